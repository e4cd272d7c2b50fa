#include "data/Error.h"
#include "data/Files.h"
#include "read/PointColumns.h"
#include "read/PointFormats.h"
#include "read/TextInput.h"

#include <algorithm>
#include <set>

namespace fmlbr::app
{
namespace
{

constexpr std::size_t none = Columns::none;

std::vector<std::size_t>
FindNumbers(const Row & row)
{
  std::vector<std::size_t> places;
  for (std::size_t i = 0; i < row.cells.size() && !row.isComment; ++i)
  {
    if (ParseCell(row.cells[i]))
    {
      places.push_back(i);
    }
  }
  return places;
}

bool
AreSideBySide(const Row & row, std::size_t first, std::size_t second)
{
  while (++first < second && row.cells[first].empty())
  {}
  return first == second;
}

/** Whether a row has two numbers side by side, as a point has. */
bool
LooksLikeData(const Row & row)
{
  const auto places = FindNumbers(row);
  return std::adjacent_find(places.begin(), places.end(), [&](std::size_t a, std::size_t b) {
           return AreSideBySide(row, a, b);
         }) != places.end();
}

/** Whether a row is nothing but numbers, however they are parted. */
bool
IsAllNumbers(const Row & row)
{
  std::size_t count = 0;
  for (const std::string & cell : row.cells)
  {
    for (const std::string_view word : SplitWords(cell, " \t,;"))
    {
      if (!ParseNumber(word))
      {
        return false;
      }
      ++count;
    }
  }
  return count > 1 && !row.isComment;
}

/** Without a header, the first row of data shows the columns; or the second, if the first has a bad cell. */
Columns
GuessColumns(const std::vector<Row> & rows, std::size_t first, const std::string & file)
{
  const Row & next = rows[std::min(first + 1, rows.size() - 1)];
  const bool  isFlawed =
    next.cells.size() == rows[first].cells.size() && FindNumbers(next).size() > FindNumbers(rows[first]).size();
  const Row & row = isFlawed ? next : rows[first];
  const auto  places = FindNumbers(row);
  if (places.size() > 3 || !AreSideBySide(row, places[0], places[1]) ||
      !AreSideBySide(row, places[places.size() - 2], places.back()))
  {
    Refuse(file,
           ", line ",
           row.line,
           " has ",
           places.size(),
           " numbers and no header names them: add a first line such as id,x,y,z");
  }
  for (std::size_t i = 0; i < first; ++i)
  {
    if (IsAllNumbers(rows[i]) ||
        (i + 1 == first && rows[i].cells.size() == row.cells.size() && !FindNumbers(rows[i]).empty()))
    {
      Refuse(file,
             ", line ",
             rows[i].line,
             " is neither a header nor a point like those below: correct it, or start it with #");
    }
  }
  Columns columns;
  std::copy(places.begin(), places.end(), columns.coordinates.begin());
  columns.label = places.front() > 0 ? places.front() - 1 : places.back() + 1;
  columns.count = std::max(row.cells.size(), columns.label + 1);
  return columns;
}

/** A header typed with another separator than the row below it, split like that row. */
Row
SplitLike(Row header, const Row & below)
{
  const std::string text = header.cells[0];
  const auto        words = SplitWords(text, " \t,;");
  if (header.cells.size() == 1 && words.size() == below.cells.size())
  {
    header.cells.assign(words.begin(), words.end());
  }
  return header;
}

/** Headings that are not understood may put the axes in any order, unless they count from 1, as "V1" does. */
void
RefuseUnknownHeadings(const Row & above, const Columns & columns, const std::string & file)
{
  const std::size_t last = columns.coordinates[columns.coordinates[2] == none ? 1 : 2];
  if (!above.isComment && above.cells.size() > last && above.cells.size() <= columns.count)
  {
    const std::string & heading = above.cells[columns.coordinates[0]];
    if (!heading.empty() && heading.back() != '1')
    {
      Refuse(file,
             ", line ",
             above.line,
             ": the heading ",
             Quote(heading),
             " names no axis; call the columns x, y and z, or start the line with #");
    }
  }
}

/** Whether the titles speak of RAS, and not of LPS. */
bool
AreTitledRas(const std::vector<Row> & rows, std::size_t first)
{
  std::set<std::string_view> words;
  for (std::size_t i = 0; i < first; ++i)
  {
    for (const std::string & cell : rows[i].cells)
    {
      const auto found = SplitWords(cell, " \t,;:=()[].+");
      words.insert(found.begin(), found.end());
    }
  }
  return words.count("RAS") > words.count("LPS");
}

std::string_view
GetCell(const Row & row, std::size_t column)
{
  return column < row.cells.size() ? std::string_view(row.cells[column]) : std::string_view();
}

/** Watches that the decimal marks of a file have only one reading. */
class MarkCheck
{
public:
  void
  Add(const CellNumber & number, const Row & row, std::string_view cell)
  {
    if (number.decimalMark == 0)
    {
      return;
    }
    Use & use = number.decimalMark == ',' ? m_Comma : m_Point;
    use.isSure = use.isSure || !number.isAmbiguous;
    if (number.isAmbiguous && use.doubt.empty())
    {
      use.doubt = Text(", line ", row.line, ": ", Quote(cell));
    }
  }

  void
  Finish(const std::string & file, char separator) const
  {
    const bool commaInDoubt =
      !m_Comma.doubt.empty() && (m_Point.isSure || (!m_Comma.isSure && (separator == ',' || !m_Point.doubt.empty())));
    if (commaInDoubt || (!m_Point.doubt.empty() && m_Comma.isSure))
    {
      Refuse(file,
             commaInDoubt ? m_Comma.doubt : m_Point.doubt,
             " may be a fraction or thousands: write numbers with a decimal point and no grouping");
    }
  }

private:
  struct Use
  {
    bool        isSure{ false };
    std::string doubt;
  };
  Use m_Comma;
  Use m_Point;
};

Landmark
ReadPoint(const Row & row, const Columns & columns, bool hasHeader, MarkCheck & marks, const std::string & file)
{
  Landmark point;
  point.isIndex = columns.isIndex;
  point.hasStatedFrame = columns.statesFrame;
  point.coordinates =
    columns.coordinates[2] == none || (hasHeader && GetCell(row, columns.coordinates[2]).empty()) ? 2 : 3;
  for (unsigned int axis = 0; axis < point.coordinates; ++axis)
  {
    const std::string_view          cell = GetCell(row, columns.coordinates[axis]);
    const std::optional<CellNumber> number = ParseCell(cell);
    if (!number)
    {
      Refuse(file,
             ", line ",
             row.line,
             ": ",
             "xyz"[axis],
             " is ",
             cell.empty() ? "missing" : Quote(cell) + ", which is not a finite number");
    }
    marks.Add(*number, row, cell);
    point.position[axis] = columns.isRas && axis < 2 ? 0 - number->value : number->value;
  }
  point.label = GetCell(row, columns.label);
  point.unit = columns.unit;
  point.radius = ParseCell(GetCell(row, columns.radius)).value_or(CellNumber{}).value;
  if (columns.isImageJ)
  {
    point.isFromImageJ = true;
    point.isFromCorner = ParseCell(GetCell(row, columns.area)).value_or(CellNumber{}).value > 0;
    if (point.coordinates == 3 && --point.position[2] < 0)
    {
      Refuse(file,
             ", line ",
             row.line,
             ": slices count from 1, as in ImageJ; if these count from 0, call the columns i, j and k");
    }
  }
  if (row.cells.size() > columns.count || (!hasHeader && FindNumbers(row).size() != point.coordinates))
  {
    Refuse(file,
           ", line ",
           row.line,
           " has more values than the lines above it: with decimal commas, part the columns by semicolons");
  }
  return point;
}

/** Subtitles, units and sums hold none. Any other row with a digit may be a point that is mistyped. */
bool
HoldsNoPoint(const Row & row, const Columns & columns)
{
  if (row.isComment || GetCell(row, columns.defined) == "0" ||
      IsOneOf(GetCell(row, columns.shape), { "rectangle", "ellipse" }))
  {
    return true;
  }
  if (row.cells.size() == 1)
  {
    return row.cells[0].find_first_of("0123456789") == none;
  }
  const auto isBlank = [&](std::size_t column) {
    return IsOneOf(GetCell(row, column), { "", "-", "mm", "(mm)", "[mm]" });
  };
  return IsOneOf(ToLower(row.cells[0]), { "total", "sum", "mean", "average" }) ||
         std::all_of(columns.coordinates.begin(), columns.coordinates.end(), isBlank);
}

/** Of napari's leading axes, z is the one along which the points differ, or else the last. */
void
FindDepthAxis(const std::vector<Row> & rows, std::size_t first, Columns & columns, const std::string & file)
{
  std::vector<std::size_t> varying;
  for (const std::size_t axis : columns.leadingAxes)
  {
    for (std::size_t i = first; i < rows.size() && (varying.empty() || varying.back() != axis); ++i)
    {
      if (!HoldsNoPoint(rows[i], columns) && GetCell(rows[i], axis) != GetCell(rows[first], axis))
      {
        varying.push_back(axis);
      }
    }
  }
  if (varying.size() > 1)
  {
    Refuse(file, " has points in several frames or channels: keep those of one");
  }
  columns.coordinates[2] = varying.empty() ? columns.coordinates[2] : varying[0];
}

/** What the comments of Slicer's files say. Without a word, they are in RAS. */
void
ApplySlicerHeader(const std::string & head, Columns & columns, const std::string & file)
{
  const std::size_t      key = head.find("coordinatesystem");
  const std::string_view line = key == none ? "" : std::string_view(head).substr(key, head.find('\n', key) - key);
  const auto             words = SplitWords(line, " \t=:,;\"");
  const std::string_view system = key == none ? "ras" : words.size() > 1 ? words[1] : "";
  if (!IsOneOf(system, { "0", "ras", "1", "lps", "2", "ijk" }))
  {
    Refuse(file, " has the coordinate system ", Quote(system), ", which is neither RAS nor LPS");
  }
  columns.isRas = IsOneOf(system, { "0", "ras" });
  columns.isIndex = IsOneOf(system, { "2", "ijk" });
  columns.statesFrame = true;
  columns.count = none;
}

/** The separator under which most lines show a point. */
char
FindSeparator(std::string_view text)
{
  constexpr std::size_t enough = 1U << 16U;
  char                  best = ',';
  std::ptrdiff_t        most = 0;
  for (const char separator : { '\t', ';', '|', ',', ' ' })
  {
    const std::vector<Row> rows = SplitTable(text.substr(0, enough), separator);
    // The later ones also occur inside cells, so they win only by a wide margin.
    const std::ptrdiff_t count = std::count_if(rows.begin(), rows.end(), [&](const Row & row) {
      return separator == ',' || separator == ' ' ? LooksLikeData(row) : FindNumbers(row).size() > 1;
    });
    if (count > 2 * most)
    {
      best = separator;
      most = count;
    }
  }
  // Typed by hand, some lines have tabs and others blanks.
  const std::vector<Row> rows = SplitTable(text.substr(0, enough), ' ');
  const auto             isPoint = [](const Row & row) {
    return row.cells.size() > 1 && FindNumbers(row).size() == row.cells.size();
  };
  return best == '\t' && std::count_if(rows.begin(), rows.end(), isPoint) > most ? ' ' : best;
}

/** elastix states "point" or "index", then the number of points; a number alone means indices. */
void
ApplyElastixHeader(const std::vector<Row> & rows, std::size_t first, Columns & columns, const std::string & file)
{
  const auto        count = first > 0 && first <= 2 && rows[first - 1].cells.size() == 1 && !rows[first - 1].isComment
                              ? ParseNumber(rows[first - 1].cells[0])
                              : std::nullopt;
  const std::string word = first > 0 && rows[0].cells.size() == 1 ? ToLower(rows[0].cells[0]) : "";
  if (count && *count != static_cast<double>(rows.size() - first))
  {
    Refuse(file,
           " announces ",
           *count,
           " points and holds ",
           rows.size() - first,
           ": it is truncated, or line ",
           rows[first - 1].line,
           " is wrong");
  }
  columns.isIndex = word == "index" || (count && first == 1);
}

} // namespace

PointLists
ParsePointTable(std::string_view text, const std::string & name)
{
  const std::string head = ToLower(text.substr(0, 4096));
  const bool        isSlicer = head.find("coordinatesystem") != none || head.find("fiducial file") != none ||
                        head.find("fiducial list") != none || head.find("# annotation file") != none;
  const char             separator = FindSeparator(text);
  const std::vector<Row> rows = SplitTable(text, separator);

  // Titles may stand above the header, and look like anything.
  constexpr std::size_t  mostTitles = 100;
  std::optional<Columns> columns;
  std::size_t            first = 0;
  for (std::size_t i = 0, seenData = 0; i < std::min(rows.size(), mostTitles) && seenData < (columns ? 1 : 2); ++i)
  {
    const Row row = i + 1 < rows.size() ? SplitLike(rows[i], rows[i + 1]) : rows[i];
    if (const auto header = LooksLikeData(row) ? std::nullopt : ReadHeader(row, name))
    {
      // Blanks also part the words of a sentence, which is no header even if it speaks of x and y.
      if (separator != ' ' || (i + 1 < rows.size() &&
                               rows[i + 1].cells.size() >= std::min(rows[i].cells.size(), header->coordinates[1] + 1) &&
                               rows[i].cells.size() <= rows[i + 1].cells.size() + 1))
      {
        columns = header;
        first = i + 1;
      }
    }
    seenData += LooksLikeData(rows[i]) ? 1 : 0;
  }
  if (!columns && isSlicer && GetExtension(name) == ".fcsv")
  {
    const bool isOld = head.find("fiducial list") != none;
    columns = Columns{ { 1, 2, 3 }, isOld ? 0U : 11U };
  }
  const bool hasHeader = columns.has_value();
  if (!hasHeader)
  {
    first = static_cast<std::size_t>(std::find_if(rows.begin(), rows.end(), LooksLikeData) - rows.begin());
    if (first == rows.size())
    {
      if (!rows.empty() && !rows.back().isComment)
      {
        Refuse(name,
               " holds no points: line ",
               rows.back().line,
               ", which starts with ",
               Quote(rows.back().cells[0]),
               ", is not x,y or x,y,z");
      }
      return {};
    }
    columns = GuessColumns(rows, first, name);
    ApplyElastixHeader(rows, first, *columns, name);
    // Blanks also part the words of a title.
    if (first > 0 && separator != ' ')
    {
      RefuseUnknownHeadings(rows[first - 1], *columns, name);
    }
  }
  if (isSlicer)
  {
    ApplySlicerHeader(head, *columns, name);
  }
  else if (!columns->statesFrame && !columns->isIndex && AreTitledRas(rows, first))
  {
    columns->isRas = columns->statesFrame = true;
  }

  FindDepthAxis(rows, first, *columns, name);

  PointLists       lists;
  MarkCheck        marks;
  std::string_view path;
  for (std::size_t i = first; i < rows.size(); ++i)
  {
    if (HoldsNoPoint(rows[i], *columns) || (hasHeader && first > 0 && rows[i].cells == rows[first - 1].cells))
    {
      continue;
    }
    const std::string_view stated = GetCell(rows[i], columns->path);
    if (lists.empty() || (!stated.empty() && stated != path))
    {
      lists.emplace_back();
      path = stated;
    }
    lists.back().push_back(ReadPoint(rows[i], *columns, hasHeader, marks, name));
  }
  marks.Finish(name, separator);
  return lists;
}

} // namespace fmlbr::app
