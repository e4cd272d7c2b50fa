#include "data/Files.h"

#include "data/Error.h"

#include <algorithm>
#include <array>
#include <cerrno>

namespace fmlbr::app
{

std::filesystem::path
ToPath(const std::string & name)
{
#if defined(_WIN32)
  return std::filesystem::u8path(name);
#else
  return name;
#endif
}

std::string
ToName(const std::filesystem::path & path)
{
  const auto name = path.u8string();
  return { name.begin(), name.end() };
}

std::string
ToLower(std::string_view text)
{
  std::string lower(text);
  for (char & letter : lower)
  {
    letter = letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter - 'A' + 'a') : letter;
  }
  return lower;
}

bool
StartsWith(std::string_view text, std::string_view start)
{
  return text.substr(0, start.size()) == start;
}

std::string_view
Trim(std::string_view text)
{
  constexpr std::string_view blanks = " \t\r\n\f\v";
  text.remove_prefix(std::min(text.size(), text.find_first_not_of(blanks)));
  return text.substr(0, text.find_last_not_of(blanks) + 1);
}

std::string
GetExtension(const std::string & name)
{
  const std::filesystem::path path = ToPath(name);
  std::string                 last = ToLower(ToName(path.extension()));
  const std::string           before = ToLower(ToName(path.stem().extension()));
  return last == ".gz" || (last == ".json" && before == ".mrk") ? before + last : last;
}

std::ifstream
OpenFile(const std::string & name)
{
  std::error_code ignored;
  if (std::filesystem::is_directory(ToPath(name), ignored))
  {
    Refuse(name, " is a folder, where a file is needed");
  }
  errno = 0;
  std::ifstream file(ToPath(name), std::ios::binary);
  if (!file)
  {
    Refuse(
      "cannot open ", name.empty() ? "a file with an empty name" : name, ": ", std::generic_category().message(errno));
  }
  return file;
}

std::string
ReadStart(const std::string & name, std::size_t count)
{
  std::ifstream          file = OpenFile(name);
  std::string            bytes;
  std::array<char, 4096> chunk{};
  while (file && bytes.size() < count)
  {
    file.read(chunk.data(), static_cast<std::streamsize>(std::min(chunk.size(), count - bytes.size())));
    bytes.append(chunk.data(), static_cast<std::size_t>(file.gcount()));
  }
  return bytes;
}

} // namespace fmlbr::app
