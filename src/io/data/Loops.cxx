#include "data/Loops.h"

#include "data/Error.h"

#include <algorithm>
#include <set>

namespace fmlbr::app
{
namespace
{

/** Drops the last of `whole`, on which `part` starts. */
template <typename T>
void
Continue(std::vector<T> & whole, const std::vector<T> & part)
{
  whole.resize(whole.empty() ? 0 : whole.size() - 1);
  whole.insert(whole.end(), part.begin(), part.end());
}

} // namespace

std::vector<bool>
FindLoopClosers(const Result & result)
{
  std::vector<bool> closes(result.lines.size());
  std::set<Vector>  nodes;
  for (std::size_t i = 0; i < closes.size() && result.IsGraph(); ++i)
  {
    if (const Line & line = result.lines[i]; line.GetLength() > 0)
    {
      nodes.insert(line.points.front());
      closes[i] = !nodes.insert(line.points.back()).second;
    }
  }
  return closes;
}

std::string
DescribeCuts(const Result & result)
{
  constexpr int           mostListed = 5;
  const std::vector<bool> closes = FindLoopClosers(result);
  std::string             places;
  int                     count = 0;
  for (std::size_t i = 0; i < closes.size(); ++i)
  {
    if (closes[i] && ++count <= mostListed)
    {
      places +=
        Text(count > 1 ? "; " : "", FormatPoint(result.lines[i].points.back(), result.geometry.GetCoordinateCount()));
    }
  }
  return count == 0 ? ""
                    : Text(count,
                           count == 1 ? " loop is" : " loops are",
                           " cut, at ",
                           places,
                           count > mostListed ? Text(" and ", count - mostListed, " more places") : "");
}

Result
JoinFromRoots(const Result & result)
{
  const std::vector<Line> & branches = result.lines;
  std::vector<bool>         isParent(branches.size());
  for (const Line & branch : branches)
  {
    if (branch.parent >= 0)
    {
      isParent.at(branch.parent) = true;
    }
  }
  Result joined;
  joined.job = Job::Centerlines;
  joined.geometry = result.geometry;
  for (std::size_t tip = 0; tip < branches.size(); ++tip)
  {
    if (isParent[tip])
    {
      continue;
    }
    std::vector<int> chain;
    for (int branch = static_cast<int>(tip); branch >= 0; branch = branches[branch].parent)
    {
      chain.insert(chain.begin(), branch);
    }
    Line & path = joined.lines.emplace_back();
    path.label = branches[tip].label;
    path.labelName = branches[tip].labelName;
    for (const int number : chain)
    {
      const Line &      branch = branches[number];
      const std::size_t first = path.points.empty() ? 0 : path.points.size() - 1;
      Continue(path.points, branch.points);
      Continue(path.distances, branch.distances);
      Continue(path.radii, branch.radii);
      Continue(path.measures.sections, branch.measures.sections);
      Continue(path.measures.curvatures, branch.measures.curvatures);
      for (const Doubt & doubt : result.doubts)
      {
        if (doubt.path == number)
        {
          joined.doubts.push_back(
            { static_cast<int>(joined.lines.size() - 1), first + doubt.start, first + doubt.end, doubt.reason });
        }
      }
    }
  }
  std::copy_if(result.doubts.begin(), result.doubts.end(), std::back_inserter(joined.doubts), [](const Doubt & doubt) {
    return doubt.path < 0;
  });
  return joined;
}

} // namespace fmlbr::app
