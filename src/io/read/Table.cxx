#include "read/Table.h"

#include "data/Files.h"
#include "read/TextInput.h"

#include <algorithm>

namespace fmlbr::app
{
namespace
{

constexpr std::size_t none = std::string_view::npos;

void
ReplaceAll(std::string & text, std::string_view from, std::string_view to)
{
  for (std::size_t at = text.find(from); at != none; at = text.find(from, at + to.size()))
  {
    text.replace(at, from.size(), to);
  }
}

/** The place of the quote that closes the cell at the start of `text`, if it is quoted. */
std::size_t
FindClosingQuote(std::string_view text)
{
  std::size_t at = StartsWith(text, "\"") ? text.find('"', 1) : none;
  while (at != none && StartsWith(text.substr(at), "\"\""))
  {
    at = text.find('"', at + 2);
  }
  return at;
}

/** Removes one cell from `text`, up to its separator or the end of its line. */
std::string
TakeCell(std::string_view & text, std::string_view ends, std::size_t & line)
{
  text.remove_prefix(std::min(text.size(), text.find_first_not_of(ends[1] == '\t' ? " " : " \t")));
  const std::size_t quote = FindClosingQuote(text);
  const std::size_t end = std::min(text.size(), text.find_first_of(ends, quote == none ? 0 : quote));
  std::string       cell(text.substr(0, end));
  if (quote != none && Trim(text.substr(0, end)).size() == quote + 1)
  {
    cell = text.substr(1, quote - 1);
    ReplaceAll(cell, "\"\"", "\"");
  }
  else if (cell.find('\n') != none)
  {
    // A stray quote must not swallow the rows below it.
    cell = text.substr(0, text.find_first_of(ends));
    text.remove_prefix(cell.size());
    return std::string(Trim(cell));
  }
  line += static_cast<std::size_t>(std::count(cell.begin(), cell.end(), '\n'));
  text.remove_prefix(end);
  return std::string(Trim(cell));
}

/** "#3" is a label, and "#N/A" or "#REF!" a spreadsheet's error. */
bool
IsComment(const Row & row)
{
  const std::string & first = row.cells[0];
  const bool isLabel = first.size() > 1 && first.find_first_not_of("0123456789", 1) == none && row.cells.size() > 2;
  const bool isError =
    first == "#N/A" || (first.find_first_of("!?") != none && first.find(' ') == none && row.cells.size() > 1);
  return (StartsWith(first, "#") && !isLabel && !isError) || StartsWith(first, "%");
}

/** Where a remark starts on the first line of `text`, as in "1, 2 # start"; or none. */
std::size_t
FindRemark(std::string_view text)
{
  const std::size_t      at = text.find_first_not_of("0123456789+-.eE,; \t");
  const std::string_view numbers = Trim(text.substr(0, at));
  const bool             followsNumber = !numbers.empty() && numbers.back() >= '0' && numbers.back() <= '9';
  return at != none && text[at] == '#' && followsNumber && text[at - 1] == ' ' ? at : none;
}

/** Whether the marks in a whole number stand before every third digit. */
bool
IsGrouped(std::string_view whole, char mark)
{
  whole.remove_prefix(StartsWith(whole, "-") || StartsWith(whole, "+") ? 1 : 0);
  const auto groups = Split(whole, mark);
  return !groups[0].empty() && groups[0].size() <= 3 && groups[0][0] != '0' &&
         std::all_of(groups.begin() + 1, groups.end(), [](std::string_view group) { return group.size() == 3; });
}

} // namespace

std::vector<Row>
SplitTable(std::string_view text, char separator)
{
  const std::string ends = separator == ' ' ? "\n \t" : std::string{ '\n', separator };
  std::vector<Row>  rows;
  for (std::size_t line = 1; !text.empty(); ++line)
  {
    Row               row{ line, {}, false };
    const std::size_t remark = FindRemark(text);
    std::string_view  rest = text.substr(0, remark);
    for (bool isLast = false; !isLast;)
    {
      row.cells.push_back(TakeCell(rest, ends, line));
      isLast = rest.empty() || rest[0] == '\n';
      rest.remove_prefix(rest.empty() ? 0 : 1);
    }
    text = remark == none ? rest : text.substr(std::min(text.find('\n'), text.size() - 1) + 1);

    std::string & first = row.cells[0];
    row.isComment = IsComment(row);
    if (row.isComment)
    {
      const std::size_t equals = ToLower(first).find("columns =");
      first = std::string(Trim(std::string_view(first).substr(equals == none ? 1 : equals + 9)));
      if (first.empty() && separator == ' ')
      {
        row.cells.erase(row.cells.begin());
      }
    }
    while (!row.cells.empty() && row.cells.back().empty())
    {
      row.cells.pop_back();
    }
    if (!row.cells.empty())
    {
      rows.push_back(std::move(row));
    }
  }
  return rows;
}

std::optional<CellNumber>
ParseCell(std::string_view cell)
{
  constexpr std::size_t longest = 400;
  if (cell.size() > longest)
  {
    return std::nullopt;
  }
  std::string text(cell);
  ReplaceAll(text, "\u2212", "-");
  ReplaceAll(text, "\u2013", "-");
  ReplaceAll(text, "\u00A0", "");
  ReplaceAll(text, "\u202F", "");
  ReplaceAll(text, "\u200B", "");
  text.erase(0, text.find_first_not_of("([{'=\" "));
  text.erase(text.find_last_not_of(")]}\";, ") + 1);
  if (text.size() > 2 && text.compare(text.size() - 2, 2, "mm") == 0)
  {
    text.erase(text.size() - 2);
  }
  // Accountants' brackets mean a minus; in a tuple, no cell has both.
  if (StartsWith(cell, "(") && cell.back() == ')')
  {
    return std::nullopt;
  }

  CellNumber        number;
  const std::size_t mark = text.find_last_of(".,");
  if (mark != none)
  {
    number.decimalMark = text[mark];
    const char  other = number.decimalMark == '.' ? ',' : '.';
    std::string whole = text.substr(0, mark);
    number.isAmbiguous = whole.find(other) == none && IsGrouped(text, number.decimalMark);
    if (IsGrouped(whole, other))
    {
      whole.erase(std::remove(whole.begin(), whole.end(), other), whole.end());
    }
    text = whole + '.' + text.substr(mark + 1);
  }
  const std::optional<double> value = ParseNumber(text);
  number.value = value.value_or(0);
  return value ? std::optional(number) : std::nullopt;
}

} // namespace fmlbr::app
