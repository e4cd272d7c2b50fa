#include "Chambers.h"

#include "Centering.h"
#include "Doubts.h"
#include "Lines.h"
#include "ShapeTuning.h"
#include "Tuning.h"

#include <set>

namespace fmlbr::detail
{
namespace
{

/** In radii: the length from which a wide section is a chamber's, and how far before its end the mouth is sought. */
constexpr double ChamberLength = 2.0;
constexpr double MouthReach = 5.0;

/** A point of a graph, with what the way from its root has shown. */
struct Station
{
  std::size_t tube;
  std::size_t point;
  int         before;
  double      length;

  /** The radius of the circle with the area of its section, and the greatest inscribed radius so far. */
  double size;
  double widest;

  /** For how long the section has been a chamber's. */
  double run;
};

double
MeasureSize(const GreyImage<3> & grey, const Interior<3> & interior, const Tube<3> & tube, std::size_t point)
{
  const Across<3> across(GetTangent(grey, tube, point));
  double          sum = 0.0;
  for (const auto & ray : Across<3>::GetRays())
  {
    sum +=
      std::pow(FindWall(interior, tube.points[point], across.ToSpace(ray), shape::WallReach * tube.radii[point]), 2);
  }
  return std::sqrt(sum / Across<3>::Rays);
}

/** The narrowest station before each chamber. The tubes and the interior have their lengths in pixels. */
std::vector<Station>
FindMouths(const std::vector<Tube<3>> & tubes, const GreyImage<3> & grey, const Interior<3> & interior)
{
  std::vector<Station> stations;
  std::vector<int>     ends;
  std::vector<Station> mouths;
  for (const Tube<3> & tube : tubes)
  {
    int before = tube.parent < 0 ? -1 : ends[tube.parent];
    for (std::size_t i = 1; i < tube.points.size(); ++i)
    {
      const Station last = before < 0 ? Station{} : stations[before];
      const double  step = Norm(grey.Between(tube.points[i - 1], tube.points[i]));
      const double  widest = std::max(last.widest, tube.radii[i]);
      // A branch's first sections run along its trunk, but it soon narrows.
      const bool   isWide = tube.radii[i] > std::max<double>(widest / tuning::Widening, tuning::ResolvedRadius);
      const double size = isWide ? MeasureSize(grey, interior, tube, i) : tube.radii[i];
      const double run = std::max(0.0, last.run + (size > tuning::Widening * widest ? step : -step));
      stations.push_back({ ends.size(), i, before, last.length + step, size, widest, run });
      before = static_cast<int>(stations.size()) - 1;
      if (run > ChamberLength * widest && last.run <= ChamberLength * last.widest)
      {
        Station mouth = stations.back();
        for (int k = before; k >= 0 && last.length - stations[k].length < MouthReach * widest; k = stations[k].before)
        {
          mouth = stations[k].size < mouth.size ? stations[k] : mouth;
        }
        // With no narrower place, the root lies in the chamber.
        if (mouth.size < tuning::Widening * widest)
        {
          mouths.push_back(mouth);
        }
      }
    }
    ends.push_back(before);
  }
  return mouths;
}

/** Whether a root lies in a tube, from one of its points on. */
bool
HoldsRoot(const Tube<3> & tube, std::size_t first, const GreyImage<3> & grey, const std::vector<Position<3>> & roots)
{
  for (std::size_t i = first; i < tube.points.size(); ++i)
  {
    const auto isNear = [&](const Position<3> & root) {
      return Norm(grey.Between(tube.points[i], root)) < shape::WallReach * tube.radii[i];
    };
    if (std::any_of(roots.begin(), roots.end(), isNear))
    {
      return true;
    }
  }
  return false;
}

} // namespace

std::vector<Doubt>
CutOffChambers(std::vector<Tube<3>> &           tubes,
               const GreyImage<3> &             grey,
               const Interior<3> &              interior,
               const std::vector<Position<3>> & roots)
{
  std::vector<Tube<3>> inPixels = tubes;
  for (Tube<3> & tube : inPixels)
  {
    std::transform(tube.radii.begin(), tube.radii.end(), tube.radii.begin(), [&](double radius) {
      return radius / grey.GetLengthUnit();
    });
  }
  // The first root starts the graph, so it lies before every mouth.
  const std::vector<Position<3>> others(roots.begin() + 1, roots.end());
  std::vector<std::size_t>       counts;
  std::transform(
    tubes.begin(), tubes.end(), std::back_inserter(counts), [](const auto & tube) { return tube.points.size(); });
  for (const Station & mouth : FindMouths(inPixels, grey, { grey.GetSpacing(), interior.inside }))
  {
    std::vector<std::size_t> left = counts;
    left[mouth.tube] = std::min(left[mouth.tube], mouth.point + 1);
    std::set beyond{ static_cast<int>(mouth.tube) };
    bool     isWanted = HoldsRoot(inPixels[mouth.tube], mouth.point, grey, others);
    for (std::size_t k = mouth.tube + 1; k < tubes.size(); ++k)
    {
      if (beyond.count(tubes[k].parent) != 0)
      {
        beyond.insert(static_cast<int>(k));
        left[k] = 0;
        isWanted = isWanted || HoldsRoot(inPixels[k], 0, grey, others);
      }
    }
    counts = isWanted ? counts : left;
  }

  std::vector<Tube<3>>  kept;
  std::vector<int>      numbers;
  std::set<Position<3>> nodes;
  std::vector<Doubt>    doubts;
  for (std::size_t k = 0; k < tubes.size(); ++k)
  {
    Tube<3> &  tube = tubes[k];
    const auto number = static_cast<int>(kept.size());
    numbers.push_back(number);
    nodes.insert(counts[k] == 0 ? tubes[0].points[0] : tube.points[0]);
    const bool isCut = counts[k] < tube.points.size();
    // A loop may have closed in what is gone.
    if (counts[k] == 0 || (!isCut && tube.closesLoop && nodes.count(tube.points.back()) == 0))
    {
      continue;
    }
    tube.points.resize(counts[k]);
    tube.radii.resize(counts[k]);
    tube.distances.resize(counts[k]);
    tube.parent = tube.parent < 0 ? -1 : numbers[tube.parent];
    tube.closesLoop = tube.closesLoop && !isCut;
    nodes.insert(tube.points.back());
    kept.push_back(tube);
    if (isCut)
    {
      doubts.push_back({ number, counts[k] - 1, counts[k] - 1, reason::Chamber });
    }
  }
  tubes = std::move(kept);
  return doubts;
}

} // namespace fmlbr::detail
