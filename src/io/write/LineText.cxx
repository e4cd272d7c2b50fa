#include "data/Error.h"
#include "write/Writers.h"

#include <algorithm>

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
  const std::string & start = result.lines[line].startLabel;
  const std::string & end = result.lines[line].endLabel;
  if (start.empty() && end.empty())
  {
    return Text(result.job == Job::Segment ? "branch " : "path ", line);
  }
  return start.empty() || end.empty() ? start + end : start + " to " + end;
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
WriteSwc(const Result & result, const std::string & name)
{
  std::ofstream file = CreateFileStream(name);
  file << "# Written by fmlbr, in physical LPS coordinates and the unit of the image\n# id type x y z radius parent\n";
  std::vector<std::int64_t> lastIds;
  std::int64_t              id = 0;
  for (const Line & line : result.lines)
  {
    std::int64_t parent = line.parent < 0 ? -1 : lastIds.at(line.parent);
    // A branch starts on the last point of its parent, which is one node.
    for (std::size_t i = line.parent < 0 ? 0 : 1; i < line.points.size(); ++i)
    {
      // The type "custom": NeuroM and MorphIO refuse "undefined".
      file << ++id << " 5 ";
      WriteCoordinates(file, line.points[i], 3, ' ');
      file << GetRadius(result, line, i) << ' ' << parent << '\n';
      parent = id;
    }
    lastIds.push_back(parent);
  }
  file.close();
}

// ITK's SpatialObjectWriter keeps only six digits.
void
WriteTre(const Result & result, const std::string & name)
{
  const unsigned int coordinates = result.geometry.GetCoordinateCount();
  std::ofstream      file = CreateFileStream(name);
  const auto         count =
    std::count_if(result.lines.begin(), result.lines.end(), [](const Line & line) { return !line.points.empty(); });
  file << "ObjectType = Scene\nNDims = " << coordinates << "\nNObjects = " << count + 1 << '\n';
  file << "ObjectType = Group\nNDims = " << coordinates << "\nID = 0\nEndGroup = \n";
  for (std::size_t number = 0; number < result.lines.size(); ++number)
  {
    const Line & line = result.lines[number];
    if (line.points.empty())
    {
      continue;
    }
    file << "ObjectType = Tube\nNDims = " << coordinates << "\nID = " << number + 1
         << "\nParentID = " << line.parent + 1 << "\nBinaryData = False\n";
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
