#include "data/Error.h"
#include "data/Files.h"
#include "data/Limits.h"
#include "data/Units.h"
#include "read/PointFormats.h"
#include "read/TextInput.h"

#include <algorithm>
#include <cmath>
#include <map>

namespace fmlbr::app
{
namespace
{

constexpr std::size_t none = std::string_view::npos;

/** A line of a file. */
struct Place
{
  const std::string & file;
  std::size_t         line;

  template <typename... TParts>
  [[noreturn]] void
  Refuse(const TParts &... parts) const
  {
    app::Refuse(file, ", line ", line, ": ", parts...);
  }

  std::vector<double>
  ParseNumbers(std::string_view text) const
  {
    std::vector<double> numbers;
    for (const std::string_view word : SplitWords(text, " \t,"))
    {
      const std::optional<double> number = ParseNumber(word);
      if (!number)
      {
        Refuse(Quote(word), " is not a finite number");
      }
      numbers.push_back(*number);
    }
    return numbers;
  }

  /** Takes the next "[x, y]" or "[x y z]" off the text. */
  Landmark
  TakeBracketed(std::string_view & text) const
  {
    const std::size_t open = text.find('[');
    const std::size_t close = text.find(']', open);
    const auto numbers = close == none ? std::vector<double>() : ParseNumbers(text.substr(open + 1, close - open - 1));
    if (numbers.size() < 2 || numbers.size() > 3 || open != text.find_first_not_of(" \t,="))
    {
      Refuse(Quote(text), " is not a point such as [12.5, 30]");
    }
    Landmark point;
    point.coordinates = static_cast<unsigned int>(numbers.size());
    std::copy(numbers.begin(), numbers.end(), point.position.begin());
    text = Trim(text.substr(close + 1));
    return point;
  }
};

/** Calls visit(line, place) for each line that is neither empty nor a comment. */
template <typename TVisitor>
void
ForEachLine(std::string_view text, const std::string & name, TVisitor visit)
{
  std::size_t number = 0;
  for (const std::string_view line : Split(text, '\n'))
  {
    ++number;
    if (!line.empty() && line[0] != '#')
    {
      visit(line, Place{ name, number });
    }
  }
}

/** ITKMinimalPathExtraction's "Path: [x, y] [x, y]". */
PointLists
ParsePathFile(std::string_view text, const std::string & name)
{
  PointLists lists;
  ForEachLine(text, name, [&](std::string_view line, const Place & place) {
    if (!StartsWith(ToLower(line.substr(0, 5)), "path:"))
    {
      place.Refuse("it does not start with 'Path:'");
    }
    lists.emplace_back();
    for (line = Trim(line.substr(5)); !line.empty();)
    {
      lists.back().push_back(place.TakeBracketed(line));
    }
  });
  return lists;
}

/** transformix's outputpoints.txt, of which the transformed points are taken. */
PointLists
ParseTransformixPoints(std::string_view text, const std::string & name)
{
  constexpr std::string_view key = "OutputPoint";
  PointLists                 lists(1);
  ForEachLine(text, name, [&](std::string_view line, const Place & place) {
    if (line.find(key) == none)
    {
      place.Refuse("it has no ", key);
    }
    line.remove_prefix(line.find(key) + key.size());
    lists[0].push_back(place.TakeBracketed(line));
  });
  return lists;
}

/** A list for each branch, from one fork to the next. */
PointLists
ParseSwc(std::string_view text, const std::string & name)
{
  struct Node
  {
    Landmark            point;
    double              parent{ -1 };
    std::vector<double> children;
  };
  // Release 0.1 wrote the image's unit, and said so in these words.
  const std::string_view head = text.substr(0, 1024);
  const std::size_t      key = head.find("# unit:");
  const std::string      unit = key != none ? ParseUnit(Split(head.substr(key + 7), '\n')[0])
                                : head.find("the unit of the image") != none ? ""
                                                                             : "swc";
  std::map<double, Node> nodes;
  ForEachLine(text, name, [&](std::string_view line, const Place & place) {
    const auto numbers = place.ParseNumbers(line.substr(0, line.find('#')));
    if (numbers.size() < 7 || nodes.count(numbers[0]) > 0)
    {
      place.Refuse("an SWC row has a new id, then type, x, y, z, radius and parent");
    }
    Node & node = nodes[numbers[0]];
    node.point.position = { numbers[2], numbers[3], numbers[4] };
    node.point.unit = unit;
    node.point.radius = numbers[5];
    node.parent = numbers[6];
  });
  for (const auto & [id, node] : nodes)
  {
    if (node.parent >= 0 && nodes.count(node.parent) > 0)
    {
      nodes[node.parent].children.push_back(id);
    }
    else if (node.parent > 0)
    {
      Refuse(name, ": the parent ", node.parent, " of node ", id, " is missing");
    }
  }
  PointLists lists;
  for (const auto & [id, node] : nodes)
  {
    const bool isRoot = node.parent < 0 || nodes.count(node.parent) == 0;
    if (isRoot && node.children.empty())
    {
      lists.push_back({ node.point });
    }
    for (std::size_t i = 0; i < node.children.size() && (isRoot || node.children.size() > 1); ++i)
    {
      const Node * next = &nodes[node.children[i]];
      lists.push_back({ node.point, next->point });
      while (next->children.size() == 1)
      {
        next = &nodes[next->children[0]];
        lists.back().push_back(next->point);
      }
    }
  }
  return lists;
}

/** MetaIO's text form of tubes. */
class TubeParser
{
public:
  void
  ReadLine(std::string_view line, const Place & place)
  {
    const std::size_t equals = line.find('=');
    if (m_Expected > 0 && m_IsInPoints)
    {
      ReadPoint(place.ParseNumbers(line), place);
    }
    else if (equals != none)
    {
      ReadField(Trim(line.substr(0, equals)), Trim(line.substr(equals + 1)), place);
    }
  }

  PointLists
  Finish(const std::string & name)
  {
    if (m_Expected > 0)
    {
      Refuse(name, " is truncated: its last tube lacks ", m_Expected, " points");
    }
    return std::move(m_Lists);
  }

private:
  void
  ReadField(std::string_view key, std::string_view value, const Place & place)
  {
    m_IsInPoints = key == "Points";
    if (key == "ObjectType")
    {
      m_Spacing.clear();
      m_Lists.emplace_back();
    }
    else if (key == "ElementSpacing")
    {
      m_Spacing = place.ParseNumbers(value);
    }
    else if (key == "Comment" && StartsWith(value, "unit:"))
    {
      m_Unit = ParseUnit(value.substr(5));
    }
    else if (key == "PointDim")
    {
      m_Columns = SplitWords(value);
    }
    else if (key == "NPoints")
    {
      m_Expected = ParseNumber(value).value_or(0);
    }
    else if (key == "BinaryData" && ToLower(value) == "true")
    {
      place.Refuse("binary tubes are not read; save them as text");
    }
    else if (key == "Offset" || key == "TransformMatrix")
    {
      const auto        numbers = place.ParseNumbers(value);
      const std::size_t diagonalStep = numbers.size() == 4 ? 3 : 4;
      for (std::size_t i = 0; i < numbers.size(); ++i)
      {
        if (numbers[i] != (key != "Offset" && i % diagonalStep == 0 ? 1 : 0))
        {
          place.Refuse("tubes with a transform are not read; save their points in world space");
        }
      }
    }
  }

  void
  ReadPoint(const std::vector<double> & numbers, const Place & place)
  {
    Landmark point;
    point.coordinates = 0;
    for (const std::string_view axis : { "x", "y", "z" })
    {
      const auto column =
        static_cast<std::size_t>(std::find(m_Columns.begin(), m_Columns.end(), axis) - m_Columns.begin());
      if (column < std::min(m_Columns.size(), numbers.size()))
      {
        point.position[point.coordinates] =
          numbers[column] * (point.coordinates < m_Spacing.size() ? m_Spacing[point.coordinates] : 1);
        ++point.coordinates;
      }
    }
    if (point.coordinates < 2 || numbers.size() < m_Columns.size())
    {
      place.Refuse("it does not match PointDim");
    }
    const auto radius =
      static_cast<std::size_t>(std::find(m_Columns.begin(), m_Columns.end(), "r") - m_Columns.begin());
    point.radius = radius < m_Columns.size() ? numbers[radius] * (m_Spacing.empty() ? 1 : m_Spacing[0]) : 0;
    point.unit = m_Unit;
    m_Lists.back().push_back(point);
    --m_Expected;
  }

  PointLists                    m_Lists{ 1 };
  std::vector<std::string_view> m_Columns;
  std::vector<double>           m_Spacing;
  std::string                   m_Unit;
  double                        m_Expected{ 0 };
  bool                          m_IsInPoints{ false };
};

PointLists
ParseText(std::string_view text, const std::string & name)
{
  const std::string_view start = Trim(text).substr(0, 4096);
  const std::string      extension = GetExtension(name);
  if (StartsWith(start, "{") ||
      (StartsWith(start, "[") && (extension == ".json" || StartsWith(Trim(start.substr(1)), "["))) ||
      extension == ".mrk.json")
  {
    return ParsePointJson(text, name);
  }
  const std::string lower = '\n' + ToLower(start);
  if (lower.find("\npath: [") != none || lower.find("\npath:[") != none ||
      (extension == ".path" && lower.find("path:") != none))
  {
    return ParsePathFile(text, name);
  }
  if (start.find("; OutputPoint") != none)
  {
    return ParseTransformixPoints(text, name);
  }
  if (StartsWith(start, "ObjectType"))
  {
    TubeParser parser;
    ForEachLine(text, name, [&](std::string_view line, const Place & place) { parser.ReadLine(line, place); });
    return parser.Finish(name);
  }
  return extension == ".swc" ? ParseSwc(text, name) : ParsePointTable(text, name);
}

} // namespace

PointLists
RequirePoints(PointLists lists, const std::string & name)
{
  lists.erase(std::remove_if(lists.begin(), lists.end(), [](const auto & list) { return list.empty(); }), lists.end());
  if (lists.empty())
  {
    Refuse(name, " holds no points: give one a line, as x,y or x,y,z");
  }
  for (const auto & list : lists)
  {
    for (const Landmark & point : list)
    {
      if (!std::all_of(point.position.begin(), point.position.end(), [](double value) { return std::isfinite(value); }))
      {
        Refuse(name, " holds the point ", FormatPoint(point.position, point.coordinates), ", which is not finite");
      }
    }
  }
  return lists;
}

PointLists
ParsePoints(std::string_view bytes, const std::string & name)
{
  if (StartsWith(bytes, "PK\x03\x04") || StartsWith(bytes, "\xD0\xCF\x11\xE0"))
  {
    Refuse(name, " is a workbook or an archive: save the points as CSV");
  }
  const std::string text = DecodeText(bytes);
  if (text.find('\0') != none)
  {
    Refuse(name, " is not text: points are read from CSV, text, .fcsv, .mrk.json, .path, .swc, .tre and .vtp files");
  }
  if (static_cast<std::size_t>(std::count(text.begin(), text.end(), '\n')) > maximumPoints)
  {
    Refuse(name, " has too many lines: the limit is ", maximumPoints);
  }
  return RequirePoints(ParseText(text, name), name);
}

} // namespace fmlbr::app
