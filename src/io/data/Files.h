#ifndef fmlbr_app_Files_h
#define fmlbr_app_Files_h

#include <filesystem>
#include <fstream>
#include <string>
#include <string_view>

namespace fmlbr::app
{

/** A path from its name in UTF-8. */
std::filesystem::path
ToPath(const std::string & name);

std::string
ToName(const std::filesystem::path & path);

/** Changes ASCII letters only. */
std::string
ToLower(std::string_view text);

bool
StartsWith(std::string_view text, std::string_view start);

/** Without white space at either end. */
std::string_view
Trim(std::string_view text);

/** In lower case and with its dot. ".nii.gz" and ".mrk.json" count as one. */
std::string
GetExtension(const std::string & name);

/** Opens a file in binary. Throws InputError with the reason if it cannot. */
std::ifstream
OpenFile(const std::string & name);

/** The first bytes of a file, or all of a shorter one. */
std::string
ReadStart(const std::string & name, std::size_t count);

} // namespace fmlbr::app

#endif
