#include "read/TextInput.h"

#include "data/Files.h"

#include <algorithm>
#include <cmath>
#include <locale>
#include <sstream>

namespace fmlbr::app
{
namespace
{

using namespace std::string_view_literals;

constexpr char32_t replacement = 0xFFFD;

void
AppendUtf8(std::string & text, char32_t code)
{
  if (code > 0x10FFFF || (code >= 0xD800 && code <= 0xDFFF))
  {
    code = replacement;
  }
  const unsigned int tail = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  text += static_cast<char>((tail == 0 ? 0U : 0xFF80U >> tail) | code >> 6 * tail);
  for (unsigned int i = tail; i-- > 0;)
  {
    text += static_cast<char>(0x80U | (code >> 6 * i & 0x3FU));
  }
}

std::string
DecodeWide(std::string_view bytes, std::size_t width, bool isBigEndian)
{
  const auto unit = [&](std::size_t at) {
    char32_t code = 0;
    for (std::size_t i = 0; i < width && at + width <= bytes.size(); ++i)
    {
      code = code << 8U | static_cast<unsigned char>(bytes[at + (isBigEndian ? i : width - 1 - i)]);
    }
    return code;
  };
  std::string text;
  for (std::size_t at = 0; at + width <= bytes.size(); at += width)
  {
    char32_t code = unit(at);
    if (code >> 10U == 0x36 && unit(at + width) >> 10U == 0x37)
    {
      at += width;
      code = 0x10000 + ((code & 0x3FFU) << 10U | (unit(at) & 0x3FFU));
    }
    AppendUtf8(text, code);
  }
  return text;
}

std::string
DecodeNarrow(std::string_view bytes)
{
  constexpr std::u16string_view windows1252 = u"€\uFFFD‚ƒ„…†‡ˆ‰Š‹Œ\uFFFDŽ\uFFFD\uFFFD‘’“”•–—˜™š›œ\uFFFDžŸ";
  std::string text;
  for (std::size_t at = 0; at < bytes.size();)
  {
    const auto        lead = static_cast<unsigned char>(bytes[at]);
    const std::size_t length = lead < 0xC2 || lead > 0xF4 ? 1 : lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
    char32_t          code = lead & 0x7FU >> length;
    std::size_t       read = 1;
    for (; read < length && at + read < bytes.size() && (bytes[at + read] & 0xC0) == 0x80; ++read)
    {
      code = code << 6U | (bytes[at + read] & 0x3FU);
    }
    const bool isSequence = length > 1 && read == length;
    AppendUtf8(text, isSequence ? code : lead >= 0x80 && lead < 0xA0 ? windows1252[lead - 0x80] : lead);
    at += isSequence ? length : 1;
  }
  return text;
}

std::string
ToUtf8(std::string_view bytes)
{
  const std::string_view start = bytes.substr(0, 256);
  if (StartsWith(bytes, "\xFF\xFE\0\0"sv) || StartsWith(bytes, "\0\0\xFE\xFF"sv))
  {
    return DecodeWide(bytes, 4, bytes[0] == 0);
  }
  if (StartsWith(bytes, "\xFF\xFE") || StartsWith(bytes, "\xFE\xFF"))
  {
    return DecodeWide(bytes, 2, bytes[0] == '\xFE');
  }
  // Without a mark, UTF-16 shows in the zero half of each ASCII character.
  if (start.substr(0, 2).find('\0') != std::string_view::npos &&
      3 * static_cast<std::size_t>(std::count(start.begin(), start.end(), '\0')) > start.size())
  {
    return DecodeWide(bytes, 2, bytes[0] == 0);
  }
  return DecodeNarrow(bytes);
}

} // namespace

std::string
DecodeText(std::string_view bytes)
{
  const std::string raw = ToUtf8(bytes);
  std::string       text;
  for (std::string_view rest = raw; !rest.empty();)
  {
    if (StartsWith(rest, "\xEF\xBB\xBF"))
    {
      rest.remove_prefix(3);
      continue;
    }
    if (!StartsWith(rest, "\r\n") && rest[0] != '\x1A')
    {
      text += rest[0] == '\r' ? '\n' : rest[0];
    }
    rest.remove_prefix(1);
  }
  text.erase(text.find_last_not_of('\0') + 1);
  return text;
}

std::optional<double>
ParseNumber(std::string_view text)
{
  text = Trim(text);
  if (text.empty() || text.find_first_not_of("+-.0123456789eE") != std::string_view::npos)
  {
    return std::nullopt;
  }
  std::istringstream stream{ std::string(text) };
  stream.imbue(std::locale::classic());
  double number = 0;
  return stream >> number && stream.eof() && std::isfinite(number) ? std::optional(number) : std::nullopt;
}

std::vector<std::string_view>
Split(std::string_view text, char separator)
{
  std::vector<std::string_view> pieces;
  for (std::size_t at = 0; at <= text.size();)
  {
    const std::size_t end = std::min(text.find(separator, at), text.size());
    pieces.push_back(Trim(text.substr(at, end - at)));
    at = end + 1;
  }
  return pieces;
}

std::vector<std::string_view>
SplitWords(std::string_view text, std::string_view separators)
{
  std::vector<std::string_view> words;
  for (std::size_t at = text.find_first_not_of(separators); at < text.size();
       at = text.find_first_not_of(separators, at))
  {
    words.push_back(text.substr(at, text.find_first_of(separators, at) - at));
    at += words.back().size();
  }
  return words;
}

std::string
Quote(std::string_view text)
{
  std::size_t length = std::min<std::size_t>(text.size(), 60);
  while (length > 0 && length < text.size() && (text[length] & 0xC0) == 0x80)
  {
    --length;
  }
  std::string shown(text.substr(0, length));
  std::replace_if(
    shown.begin(), shown.end(), [](unsigned char letter) { return letter < ' '; }, ' ');
  return '\'' + shown + (length < text.size() ? "...'" : "'");
}

} // namespace fmlbr::app
