#include "write/Staging.h"

#include "data/Error.h"
#include "data/Files.h"
#include "data/ItkIO.h"

#include <cerrno>
#include <random>

namespace fmlbr::app
{
namespace
{

namespace fs = std::filesystem;

std::string
DescribeErrno()
{
  return errno != 0 ? std::generic_category().message(errno) : "the write failed";
}

/** If a write ran out of room, so does one more. */
bool
CanGrow(const fs::path & path)
{
  const auto        size = fs::file_size(path);
  const std::string block(4096, '\0');
  std::ofstream     file(path, std::ios::binary | std::ios::app);
  file.write(block.data(), static_cast<std::streamsize>(block.size()));
  file.close();
  if (file)
  {
    fs::resize_file(path, size);
  }
  return !file.fail();
}

void
Replace(const fs::path & from, const fs::path & to)
{
  std::error_code ignored;
  if (fs::exists(to, ignored))
  {
    fs::permissions(from, fs::status(to).permissions(), ignored);
  }
  fs::rename(from, to);
}

} // namespace

StagedFile::StagedFile(std::string name)
  : m_Name(std::move(name))
  , m_Target(ToPath(m_Name))
{
  std::error_code       error;
  const fs::file_status status = fs::status(m_Target, error);
  if (error && status.type() != fs::file_type::not_found)
  {
    Fail(error.message());
  }
  m_IsStream = fs::is_other(status);
  if (fs::is_directory(status))
  {
    Fail("it is a folder");
  }
  if (fs::is_regular_file(status))
  {
    errno = 0;
    if (!std::fstream(m_Target, std::ios::in | std::ios::out | std::ios::binary))
    {
      Fail(DescribeErrno());
    }
    // A link stays, and the file that it points to is replaced.
    m_Target = fs::canonical(m_Target);
  }
  const fs::path parent = m_IsStream ? fs::temp_directory_path() : m_Target.parent_path();
  m_Folder = parent / Text(".fmlbr-", std::hex, std::random_device()(), std::random_device()());
  if (!fs::create_directory(m_Folder, error))
  {
    Fail(error == std::errc::no_such_file_or_directory ? Text("the folder ", ToName(parent), " does not exist")
                                                       : error.message());
  }
  const std::string file = ToName(ToPath(m_Name).filename());
  const std::string extension = GetExtension(file);
  m_File = m_Folder / ToPath(file.substr(0, file.size() - extension.size()) + extension);
}

StagedFile::~StagedFile()
{
  std::error_code ignored;
  fs::remove_all(m_Folder, ignored);
}

void
StagedFile::Fail(const std::string & reason) const
{
  Refuse("cannot write ", m_Name, ": ", reason);
}

void
StagedFile::Write(const std::function<void(const std::string &)> & write) const
{
  std::string reason;
  try
  {
    write(ToName(m_File));
  }
  catch (const std::bad_alloc &)
  {
    throw;
  }
  catch (const std::exception & exception)
  {
    reason = GetReason(exception);
  }
  errno = 0;
  for (const fs::directory_entry & entry : fs::directory_iterator(m_Folder))
  {
    if (!CanGrow(entry.path()))
    {
      Fail(DescribeErrno() + "; free some room, or write elsewhere");
    }
  }
  if (!reason.empty() || !fs::exists(m_File))
  {
    Fail(reason.empty() ? "the disk may be full" : reason);
  }
}

void
StagedFile::Commit() const
{
  try
  {
    if (m_IsStream)
    {
      errno = 0;
      if (!(std::ofstream(m_Target, std::ios::binary) << std::ifstream(m_File, std::ios::binary).rdbuf() << std::flush))
      {
        Fail(DescribeErrno());
      }
      return;
    }
    for (const fs::path & file : std::vector<fs::path>(fs::directory_iterator(m_Folder), {}))
    {
      if (file != m_File)
      {
        Replace(file, m_Target.parent_path() / file.filename());
      }
    }
    Replace(m_File, m_Target);
  }
  catch (const fs::filesystem_error & error)
  {
    Fail(error.code().message());
  }
}

double
StagedFile::GetFreeSpace() const
{
  std::error_code      error;
  const fs::space_info space = fs::space(m_Folder, error);
  // Some network file systems report no capacity at all.
  return error || space.capacity == 0 ? std::numeric_limits<double>::infinity() : static_cast<double>(space.free);
}

} // namespace fmlbr::app
