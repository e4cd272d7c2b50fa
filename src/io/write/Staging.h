#ifndef fmlbr_app_Staging_h
#define fmlbr_app_Staging_h

#include <filesystem>
#include <functional>
#include <string>

namespace fmlbr::app
{

/** An output that is written in a hidden folder beside its place, so that the old file stays whole until Commit.
 * A folder, because the header of a two-file format names its data file. */
class StagedFile
{
public:
  /** Throws InputError if the place cannot be written. */
  explicit StagedFile(std::string name);
  StagedFile(const StagedFile &) = delete;
  StagedFile &
  operator=(const StagedFile &) = delete;
  ~StagedFile();

  /** Calls `write` with the name to write to, whose extension is in lower case. Throws InputError if that fails, or
   * if the disk filled up, which several of ITK's writers do not notice. */
  void
  Write(const std::function<void(const std::string &)> & write) const;

  /** Renames the data file, if there is one, and then the file itself. */
  void
  Commit() const;

  /** The bytes that are free where it is written. */
  double
  GetFreeSpace() const;

private:
  [[noreturn]] void
  Fail(const std::string & reason) const;

  std::string           m_Name;
  std::filesystem::path m_Target;
  std::filesystem::path m_Folder;
  std::filesystem::path m_File;

  /** A device or a pipe, which is written into and never replaced. */
  bool m_IsStream{ false };
};

} // namespace fmlbr::app

#endif
