#include "data/Isolate.h"

#include <algorithm>
#include <cerrno>
#include <csignal>
#include <cstdint>
#include <cstdlib>

#if !defined(_WIN32)
#  include <fcntl.h>
#  include <sys/mman.h>
#  include <sys/resource.h>
#  include <sys/wait.h>
#  include <unistd.h>
#endif

namespace fmlbr::app
{
namespace
{

enum class Outcome : std::uint8_t
{
  Crashed,
  Threw,
  Done,
  NotRun
};

Outcome
Attempt(const std::function<void(char *)> & work, char * block)
{
  try
  {
    work(block);
    return Outcome::Done;
  }
  catch (...)
  {
    return Outcome::Threw;
  }
}

#if defined(_WIN32)
std::shared_ptr<char>
AllocateShared(std::size_t bytes)
{
  return { new char[bytes + 1](), std::default_delete<char[]>() };
}

Outcome
AttemptInChild(const std::function<void(char *)> &, char *, std::size_t)
{
  return Outcome::NotRun;
}
#else
/** With a byte more, for the outcome: the exit status is lost if the program ignores SIGCHLD. */
std::shared_ptr<char>
AllocateShared(std::size_t bytes)
{
  void * block = mmap(nullptr, bytes + 1, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  if (block == MAP_FAILED)
  {
    throw std::bad_alloc();
  }
  return { static_cast<char *>(block), [bytes](char * start) { munmap(start, bytes + 1); } };
}

Outcome
AttemptInChild(const std::function<void(char *)> & work, char * block, std::size_t bytes)
{
  const pid_t child = fork();
  if (child == 0)
  {
    // No core file, no handler of the parent's, and none of the library's last words.
    for (const int number : { SIGABRT, SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGXCPU })
    {
      std::signal(number, [](int) { std::_Exit(1); });
    }
    // A decoder that takes a minute more than a second for each megabyte is going round in circles.
    if (rlimit limit{}; bytes > 0 && getrlimit(RLIMIT_CPU, &limit) == 0)
    {
      limit.rlim_cur = std::min<rlim_t>(limit.rlim_cur, 60 + (bytes >> 20U));
      setrlimit(RLIMIT_CPU, &limit);
    }
    const int nowhere = open("/dev/null", O_WRONLY);
    dup2(nowhere, STDOUT_FILENO);
    dup2(nowhere, STDERR_FILENO);
    block[bytes] = static_cast<char>(Attempt(work, block));
    std::_Exit(0);
  }
  while (child > 0 && waitpid(child, nullptr, 0) < 0 && errno == EINTR)
  {}
  return child < 0 ? Outcome::NotRun : static_cast<Outcome>(block[bytes]);
}
#endif

} // namespace

std::shared_ptr<char>
RunIsolated(std::size_t bytes, const std::function<void(char *)> & work)
{
  const std::shared_ptr<char> block = AllocateShared(bytes);
  const Outcome               outcome = AttemptInChild(work, block.get(), bytes);
  return (outcome == Outcome::NotRun ? Attempt(work, block.get()) : outcome) == Outcome::Done ? block : nullptr;
}

bool
Survives(const std::function<void()> & work)
{
  return AttemptInChild([&](char *) { work(); }, AllocateShared(0).get(), 0) != Outcome::Crashed;
}

} // namespace fmlbr::app
