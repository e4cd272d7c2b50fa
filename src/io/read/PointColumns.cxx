#include "read/PointColumns.h"

#include "data/Error.h"
#include "data/Files.h"
#include "data/Units.h"
#include "read/TextInput.h"

namespace fmlbr::app
{
namespace
{

constexpr std::size_t none = Columns::none;

/** The headings of the three axes, and what they imply. */
struct Naming
{
  std::array<std::string_view, 3> headings;
  bool                            isRas;
  bool                            isIndex;
};

constexpr std::array<Naming, 11> namings{ { { { "x", "y", "z" }, false, false },
                                            { { "xm", "ym", "zm" }, false, false },
                                            { { "l", "p", "s" }, false, false },
                                            { { "left", "posterior", "superior" }, false, false },
                                            { { "r", "a", "s" }, true, false },
                                            { { "right", "anterior", "superior" }, true, false },
                                            { { "i", "j", "k" }, false, true },
                                            { { "col", "row", "slice" }, false, true },
                                            { { "column", "row", "slice" }, false, true },
                                            // napari counts the axes of an array.
                                            { { "axis2", "axis1", "axis0" }, false, true },
                                            { { "axis1", "axis0", "z" }, false, true } } };

/** "PosX" as "pos x". */
std::string
SplitAtCapitals(const std::string & text)
{
  const auto  isLower = [&](std::size_t i) { return i < text.size() && text[i] >= 'a' && text[i] <= 'z'; };
  std::string split;
  for (std::size_t i = 0; i < text.size(); ++i)
  {
    const bool isCapital = text[i] >= 'A' && text[i] <= 'Z';
    split += isCapital && i > 0 && (isLower(i - 1) || isLower(i + 1)) ? " " : "";
    split += text[i];
  }
  return ToLower(split);
}

/** A heading such as "Position X [mm]", as its name and its unit or frame. */
struct Heading
{
  explicit Heading(const std::string & cell)
  {
    const std::string lower = SplitAtCapitals(cell);
    bool              isPosition = false;
    for (const std::string_view word : SplitWords(lower, " _-.:/()[]'\t\n\xC2\xA0"))
    {
      if (IsOneOf(word, { "pos", "position", "coord", "coords", "coordinate", "point", "points", "world", "physical" }))
      {
        isPosition = true;
      }
      else if (IsOneOf(word, { "mm", "cm", "m", "um", "\xB5m", "\xCE\xBCm", "micron", "microns", "nm", "ras", "lps" }))
      {
        unit = word;
      }
      else if (IsOneOf(word, { "px", "pixel", "pixels", "voxel", "voxels", "vox", "index" }))
      {
        unit = "px";
      }
      else
      {
        name += word;
        for (const char * letter : { "x", "y", "z" })
        {
          for (const std::string affix : { "", "pos", "coord", "coordinate" })
          {
            axis = word == letter + affix || word == affix + letter ? letter : axis;
          }
        }
      }
    }
    // ParaView writes "Points:0".
    if (isPosition && IsOneOf(name, { "0", "1", "2" }))
    {
      name[0] += 'x' - '0';
    }
  }

  std::string name;
  std::string unit;

  /** The x, y or z among its words, as in "centre_x"; or empty. */
  std::string axis;
};

std::optional<Columns>
MatchHeadings(const std::vector<Heading> & headings, const Row & row, const std::string & file)
{
  const auto find = [&](std::initializer_list<std::string_view> names) {
    const auto found = std::find_if(
      headings.begin(), headings.end(), [&](const Heading & heading) { return IsOneOf(heading.name, names); });
    return found == headings.end() ? none : static_cast<std::size_t>(found - headings.begin());
  };
  for (const Naming & naming : namings)
  {
    Columns columns{ { find({ naming.headings[0] }), find({ naming.headings[1] }), find({ naming.headings[2] }) },
                     find({ "label", "name" }),
                     find({ "path" }),
                     find({ "defined" }),
                     headings.size(),
                     naming.isRas,
                     naming.isIndex };
    if (columns.coordinates[0] == none || columns.coordinates[1] == none)
    {
      continue;
    }
    const Heading & first = headings[columns.coordinates[0]];
    if (std::count_if(headings.begin(), headings.end(), [&](const Heading & heading) {
          return heading.name == first.name && heading.unit == first.unit;
        }) > 1)
    {
      Refuse(file, ", line ", row.line, ": two columns give ", first.name, "; keep one");
    }
    if (IsOneOf(first.unit, { "cm", "m" }))
    {
      Refuse(file,
             ", line ",
             row.line,
             ": coordinates are in ",
             first.unit,
             "; give them in the image's unit, which is usually mm");
    }
    columns.radius = find({ "radius" });
    columns.unit = ParseUnit(first.unit);
    if (StartsWith(first.name, "axis"))
    {
      std::vector<std::size_t> axes;
      while (find({ Text("axis", axes.size()) }) != none)
      {
        axes.push_back(find({ Text("axis", axes.size()) }));
      }
      if (axes.size() > 3)
      {
        std::copy_n(axes.rbegin(), 3, columns.coordinates.begin());
        columns.leadingAxes.assign(axes.begin(), axes.end() - 2);
      }
      columns.shape = find({ "shapetype" });
      columns.path = find({ "shapetype", "vertex" }) != none ? find({ "" }) : columns.path;
    }
    const bool hasMeasures =
      find({ "area", "mean", "counter" }) != none && IsOneOf(row.cells[0], { "", "Label", "Area" });
    if (IsOneOf(first.name, { "x", "xm" }) && columns.coordinates[2] == none &&
        (find({ "slice" }) != none || hasMeasures))
    {
      columns.isImageJ = true;
      columns.coordinates[2] = find({ "slice" });
      columns.area = find({ "area" });
    }
    columns.isRas = columns.isRas || first.unit == "ras";
    columns.isIndex = columns.isIndex || first.unit == "px";
    columns.statesFrame =
      columns.isImageJ || columns.isRas || IsOneOf(first.name, { "l", "left" }) || first.unit == "lps";
    return columns;
  }
  return std::nullopt;
}

} // namespace

std::optional<Columns>
ReadHeader(const Row & row, const std::string & file)
{
  std::vector<Heading> headings(row.cells.begin(), row.cells.end());
  if (const std::optional<Columns> columns = MatchHeadings(headings, row, file))
  {
    return columns;
  }
  for (Heading & heading : headings)
  {
    heading.name = heading.axis.empty() ? heading.name : heading.axis;
  }
  return MatchHeadings(headings, row, file);
}

} // namespace fmlbr::app
