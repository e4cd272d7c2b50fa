#include "data/Error.h"
#include "data/Loops.h"
#include "data/Units.h"
#include "fmlbr/Grid.h"
#include "write/Writers.h"

#include <algorithm>
#include <map>

namespace fmlbr::app
{
namespace
{

void
WriteCoordinates(std::ostream & file, const Vector & point, unsigned int count, char separator)
{
  for (unsigned int axis = 0; axis < count; ++axis)
  {
    // Adding zero turns -0 into 0.
    file << point[axis] + 0.0 << separator;
  }
}

/** SWC and MetaIO need a radius. A path through a field has none, and gets half a pixel. */
double
GetRadius(const Result & result, const Line & line, std::size_t point)
{
  const Vector spacing = WorkingFrame(result.geometry).GetGeometry().spacing;
  return line.radii.empty() ? std::min(spacing[0], spacing[1]) / 2 : line.radii[point];
}

} // namespace

std::string
GetLineName(const Result & result, std::size_t line)
{
  const Line &        named = result.lines[line];
  const std::string & start = named.startLabel;
  const std::string & end = named.endLabel;
  const std::string   shape = named.labelName.empty() ? "" : named.labelName + ": ";
  if (start.empty() && end.empty())
  {
    return Text(shape, result.IsGraph() ? "branch " : "path ", line);
  }
  return shape + (start.empty() || end.empty() ? start + end : start + " to " + end);
}

void
WriteCsv(const Result & result, const std::string & name)
{
  const unsigned int coordinates = result.geometry.GetCoordinateCount();
  std::ofstream      file = CreateFileStream(name);
  file << "path,x,y" << (coordinates == 3 ? ",z" : "") << ",distance" << (result.HasRadii() ? ",radius\n" : "\n");
  for (std::size_t number = 0; number < result.lines.size(); ++number)
  {
    const Line & line = result.lines[number];
    for (std::size_t i = 0; i < line.points.size(); ++i)
    {
      file << number << ',';
      WriteCoordinates(file, line.points[i], coordinates, ',');
      file << line.distances[i];
      if (result.HasRadii())
      {
        file << ',' << line.radii[i];
      }
      file << '\n';
    }
  }
  file.close();
}

void
WriteSections(const Result & result, const std::string & name)
{
  const unsigned int coordinates = result.geometry.GetCoordinateCount();
  const bool         is2D = result.geometry.GetDimension() == 2;
  std::ofstream      file = CreateFileStream(name);
  file << "path,x,y" << (coordinates == 3 ? ",z" : "") << ",length,"
       << (is2D ? "width\n" : "area,min_diameter,max_diameter\n");
  for (std::size_t number = 0; number < result.lines.size(); ++number)
  {
    const Line &              line = result.lines[number];
    const std::vector<double> abscissas = line.GetAbscissas();
    for (std::size_t i = 0; i < line.points.size(); ++i)
    {
      const Section & section = line.measures.sections.at(i);
      file << number << ',';
      WriteCoordinates(file, line.points[i], coordinates, ',');
      file << abscissas[i] << ',';
      if (!is2D)
      {
        file << section.area << ',' << section.minimumDiameter << ',';
      }
      file << section.maximumDiameter << '\n';
    }
  }
  file.close();
}

void
WriteSwc(const Result & result, const std::string & name)
{
  const std::string       unit = GetSwcUnit(result.geometry);
  const double            factor = GetUnitFactor(result.geometry.unit, unit);
  const std::vector<bool> closes = FindLoopClosers(result);
  std::ostringstream      rows;
  std::ofstream           file = CreateFileStream(name);
  rows.imbue(file.getloc());
  rows.precision(file.precision());
  file << "# Written by fmlbr, in physical LPS coordinates\n# unit: " << unit << '\n';

  // Branches that meet share one node.
  std::map<Vector, std::int64_t> nodes;
  std::int64_t                   id = 0;
  for (std::size_t number = 0; number < result.lines.size(); ++number)
  {
    const Line & line = result.lines[number];
    if (line.points.empty())
    {
      continue;
    }
    const auto   start = result.IsGraph() ? nodes.find(line.points.front()) : nodes.end();
    std::int64_t parent = start == nodes.end() ? -1 : start->second;
    for (std::size_t i = parent < 0 ? 0 : 1; i < line.points.size() - (closes[number] ? 1 : 0); ++i)
    {
      // The type "custom": NeuroM and MorphIO refuse "undefined".
      rows << ++id << " 5 ";
      WriteCoordinates(rows, detail::AddScaled({}, factor, line.points[i]), 3, ' ');
      rows << factor * GetRadius(result, line, i) << ' ' << parent << '\n';
      parent = id;
      if (i == 0 || i + 1 == line.points.size())
      {
        nodes.emplace(line.points[i], id);
      }
    }
    if (closes[number])
    {
      file << "# A loop is cut between nodes " << parent << " and " << nodes.at(line.points.back()) << '\n';
    }
  }
  file << "# id type x y z radius parent\n" << rows.str();
  file.close();
}

// ITK's SpatialObjectWriter keeps only six digits.
void
WriteTre(const Result & result, const std::string & name)
{
  const unsigned int coordinates = result.geometry.GetCoordinateCount();
  std::ofstream      file = CreateFileStream(name);
  const auto         closes = FindLoopClosers(result);
  const auto         count =
    std::count_if(result.lines.begin(), result.lines.end(), [](const Line & line) { return !line.points.empty(); });
  file << "ObjectType = Scene\nNDims = " << coordinates << "\nNObjects = " << count + 1 << '\n';
  file << "ObjectType = Group\nComment = unit: " << result.geometry.unit << "\nNDims = " << coordinates
       << "\nID = 0\nEndGroup = \n";
  for (std::size_t number = 0; number < result.lines.size(); ++number)
  {
    const Line & line = result.lines[number];
    if (line.points.empty())
    {
      continue;
    }
    file << "ObjectType = Tube\n"
         << (closes[number] ? "Comment = A loop is cut at the last point\n" : "") << "NDims = " << coordinates
         << "\nID = " << number + 1 << "\nParentID = " << line.parent + 1 << "\nBinaryData = False\n";
    if (line.parent >= 0)
    {
      file << "ParentPoint = " << result.lines.at(line.parent).points.size() - 1 << '\n';
    }
    file << "Root = " << (line.parent < 0 ? "True" : "False") << "\nPointDim = x y" << (coordinates == 3 ? " z" : "")
         << " r id\nNPoints = " << line.points.size() << "\nPoints = \n";
    for (std::size_t i = 0; i < line.points.size(); ++i)
    {
      WriteCoordinates(file, line.points[i], coordinates, ' ');
      file << GetRadius(result, line, i) << ' ' << i << " \n";
    }
  }
  file.close();
}

} // namespace fmlbr::app
