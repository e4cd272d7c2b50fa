#include "data/Limits.h"

#include "data/Error.h"

#include <algorithm>
#include <array>
#include <fstream>
#include <iomanip>
#include <limits>

#if defined(_WIN32)
#  include <windows.h>
#else
#  include <sys/resource.h>
#  include <unistd.h>
#endif

namespace fmlbr::app
{
namespace
{

constexpr double unlimited = std::numeric_limits<double>::infinity();

#if defined(__linux__)
/** The number after `key` in a file of the kernel's, or the file's first if there is no key. */
double
ReadNumber(const std::string & path, const std::string & key, double fallback)
{
  std::ifstream file(path);
  for (std::string word; !key.empty() && file >> word && word != key;)
  {}
  double number = 0;
  return file >> number ? number : fallback;
}

double
GetRoomInContainer()
{
  const std::string root = "/sys/fs/cgroup";
  double            limit = std::min(ReadNumber(root + "/memory.max", "", unlimited),
                          ReadNumber(root + "/memory/memory.limit_in_bytes", "", unlimited));
  std::ifstream     groups("/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);)
  {
    // A batch scheduler puts its limit on one of the groups above the process's own.
    for (; line.rfind("0::/", 0) == 0; line.erase(line.rfind('/')))
    {
      limit = std::min(limit, ReadNumber(root + line.substr(3) + "/memory.max", "", unlimited));
    }
  }
  return limit - 1024 * ReadNumber("/proc/self/status", "RssAnon:", 0);
}

double
GetRoomUnder(decltype(RLIMIT_AS) resource, const std::string & usage)
{
  rlimit limit{};
  if (getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY)
  {
    return unlimited;
  }
  return static_cast<double>(limit.rlim_cur) - 1024 * ReadNumber("/proc/self/status", usage, 0);
}
#endif

} // namespace

double
GetAvailableMemory()
{
#if defined(__linux__)
  const double machine =
    1024 * (ReadNumber("/proc/meminfo", "MemAvailable:", unlimited) + ReadNumber("/proc/meminfo", "SwapFree:", 0));
  return std::max(
    0.0,
    std::min(
      { machine, GetRoomInContainer(), GetRoomUnder(RLIMIT_AS, "VmSize:"), GetRoomUnder(RLIMIT_DATA, "VmData:") }));
#elif defined(_WIN32)
  MEMORYSTATUSEX status{};
  status.dwLength = sizeof(status);
  return GlobalMemoryStatusEx(&status) ? static_cast<double>(status.ullAvailPageFile) : unlimited;
#else
  const auto pages = sysconf(_SC_PHYS_PAGES);
  return pages > 0 ? static_cast<double>(pages) * static_cast<double>(sysconf(_SC_PAGESIZE)) : unlimited;
#endif
}

void
RequireMemory(double bytes, const std::string & task)
{
  constexpr double notWorthAsking = 16e6;
  if (bytes < notWorthAsking)
  {
    return;
  }
  const double available = GetAvailableMemory();
  if (bytes > available)
  {
    Refuse(task,
           " needs about ",
           FormatBytes(bytes),
           " of memory, and ",
           FormatBytes(available),
           " is available: crop or downsample the image");
  }
}

std::string
FormatBytes(double bytes)
{
  constexpr std::array units{ " bytes", " kB", " MB", " GB", " TB" };
  std::size_t          unit = 0;
  for (; bytes >= 999.5 && unit + 1 < units.size(); ++unit)
  {
    bytes /= 1000;
  }
  return Text(std::setprecision(3), bytes, units[unit]);
}

} // namespace fmlbr::app
