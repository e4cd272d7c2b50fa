#ifndef fmlbr_app_TextInput_h
#define fmlbr_app_TextInput_h

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace fmlbr::app
{

/** Text as UTF-8 with line feeds, from UTF-8, UTF-16 or UTF-32 with any line ends. Other bytes are taken as
 * Windows-1252, which can only garble a label. */
std::string
DecodeText(std::string_view bytes);

/** A finite number with a decimal point and nothing else but blanks, in any locale. */
std::optional<double>
ParseNumber(std::string_view text);

/** The trimmed pieces between separators, empty ones included. */
std::vector<std::string_view>
Split(std::string_view text, char separator);

/** The pieces between runs of any of the separators. */
std::vector<std::string_view>
SplitWords(std::string_view text, std::string_view separators = " \t");

/** The start of a text, in quotes and on one line, for a message. */
std::string
Quote(std::string_view text);

} // namespace fmlbr::app

#endif
