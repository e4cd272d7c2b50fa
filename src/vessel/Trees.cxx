#include "Doubts.h"
#include "Growth.h"
#include "Lines.h"
#include "Search.h"
#include "Stage.h"
#include "TreeGraph.h"
#include "Tuning.h"

#include <stdexcept>

namespace fmlbr::detail
{
namespace
{

/** In least radii. */
constexpr double DefaultGap = 10.0;

/** In pixels. */
constexpr double LargestGap = 1000.0;

/** The level from which a ridge is too like a root to be a tissue. In clutter, the tree keeps to such levels anyway. */
template <std::size_t N>
double
FindSureLevel(const VesselField<N> & field, const std::vector<Position<N>> & roots)
{
  if (roots.empty())
  {
    // With no root, the very brightest things in the scan stand for one.
    std::vector<double> levels;
    ForEachSample(field.GetScene().GetGuide().GetImage(),
                  [&](const Position<N> &, double sample) { levels.push_back(field.GetLook().sign * sample); });
    return GetQuantile(levels, 0.999);
  }
  double level = field.GetLook().window ? -Infinity : Infinity;
  for (const Position<N> & root : roots)
  {
    const Probe probe = field.GetScene().ProbeGuide(field.GetLook().sign, root);
    level = probe.clarity > 1.0 ? std::min(level, probe.level - 0.5 * probe.contrast) : level;
  }
  return level;
}

/** The line along a chain of nodes. It crosses a gap on the minimal path, unless that leads off into another vessel. */
template <std::size_t N>
Tube<N>
FollowChain(const VesselField<N> &       field,
            const TraceSettings &        march,
            const std::vector<Node<N>> & nodes,
            const std::vector<int> &     chain)
{
  const GreyImage<N> & grey = field.GetGrey();
  // A branch starts on its trunk's axis, but with a radius of its own.
  Tube<N> line{ { nodes[chain[0]].ridge.index },
                { nodes[chain[std::min<std::size_t>(1, chain.size() - 1)]].ridge.radius },
                {} };
  for (std::size_t i = 1; i < chain.size(); ++i)
  {
    const Node<N> & node = nodes[chain[i]];
    if (node.gap > tuning::DoubtfulLength)
    {
      const Tube<N> path =
        Subdivide(grey, FindMinimalPath(field, {}, march, { line.points.back(), node.ridge.index }, {}));
      if (static_cast<double>(path.points.size()) < 2.0 * Norm(grey.Between(line.points.back(), node.ridge.index)))
      {
        line.points.insert(line.points.end(), path.points.begin(), path.points.end());
        line.radii.resize(line.points.size(), std::min<double>(line.radii.back(), node.ridge.radius));
      }
    }
    line.points.push_back(node.ridge.index);
    line.radii.push_back(node.ridge.radius);
  }
  return Subdivide(grey, line);
}

/** Gives the tubes their lengths in the metric, which the nearest ridge stands for. */
template <std::size_t N>
void
SetDistances(std::vector<Tube<N>> & tubes, const GreyImage<N> & grey, const Ridges<N> & ridges, double anisotropy)
{
  for (Tube<N> & tube : tubes)
  {
    tube.distances.assign(1, tube.parent < 0 ? 0.0 : tubes[tube.parent].distances.back());
    for (std::size_t i = 1; i < tube.points.size(); ++i)
    {
      const Position<N> step = grey.Between(tube.points[i - 1], tube.points[i]);
      const Ridge<N>    ridge = ridges.FindNearest(tube.points[i]);
      const Speeds      speeds = GetSpeeds(Cell<N>{}, ridge.evidence, {}, anisotropy);
      const double      along = Dot(step, ridge.tangent);
      const double      across = Norm(AddScaled(step, -along, ridge.tangent));
      tube.distances.push_back(tube.distances.back() +
                               grey.GetLengthUnit() * std::hypot(along / speeds.along, across / speeds.across));
    }
  }
}

/** A doubt at the point of the tubes that is nearest to a continuous index. */
template <std::size_t N>
Doubt
DoubtNear(const std::vector<Tube<N>> & tubes,
          const GreyImage<N> &         grey,
          const Position<N> &          index,
          double                       length,
          const char *                 why)
{
  Doubt  doubt{ -1, 0, 0, why };
  double least = Infinity;
  for (std::size_t k = 0; k < tubes.size(); ++k)
  {
    for (std::size_t i = 0; i < tubes[k].points.size(); ++i)
    {
      if (const double distance = Norm(grey.Between(index, tubes[k].points[i])); distance < least)
      {
        const auto half = static_cast<std::size_t>(0.5 * length);
        least = distance;
        doubt = { static_cast<int>(k), i - std::min(i, half), std::min(i + half, tubes[k].points.size() - 1), why };
      }
    }
  }
  return doubt;
}

} // namespace

template <std::size_t N>
VesselSet<N>
GrowTrees(const Scan<N> &                  scan,
          const TreeSettings &             settings,
          const std::vector<Position<N>> & roots,
          const Runtime &                  runtime)
{
  TraceSettings march{ settings, false, false, 0.0 };
  march.anisotropy = settings.anisotropy.value_or(DefaultTreeAnisotropy);
  CheckAnisotropy(*march.anisotropy);
  const Scene<N>       scene(scan);
  const GreyImage<N> & grey = scene.GetGrey();
  double               gap = static_cast<float>(settings.maximumGap / grey.GetLengthUnit());
  if (std::isnan(gap) || gap < 0.0 || gap > LargestGap)
  {
    throw std::invalid_argument("The maximum gap must be positive and at most 1000 pixels, or 0 for the default.");
  }
  const Look look = FindLook(scene, settings.appearance, roots, Stage(runtime, 0.0, 0.0));
  // In clutter, what lies beyond a gap is most often something else.
  gap = gap > 0.0 ? gap : DefaultGap * std::max(1.0, look.minimumRadius) / (look.window ? 3.0 : 1.0);

  const VesselField<N> field(scene, look);
  Ridges<N>            ridges(field, FindSureLevel(field, roots), Stage(runtime, 0.0, 0.6));
  const Forest<N>      forest = GrowForest(field, ridges, roots, gap);
  const auto           chains = ListChains(forest.nodes);
  std::vector<Tube<N>> lines(chains.size());
  const auto follow = [&](std::int64_t item) { lines[item] = FollowChain(field, march, forest.nodes, chains[item]); };
  runtime.ParallelFor(static_cast<std::int64_t>(chains.size()), follow, 0.6, 0.65);

  VesselSet<N> result = lines.empty() ? VesselSet<N>{ {}, Describe(scene, look) }
                                      : DrawGraph(scene, look, lines, forest, roots, Stage(runtime, 0.65, 1.0));
  SetDistances(result.tubes, grey, ridges, *march.anisotropy);

  const bool isSpeck = static_cast<double>(ListPoints(result.tubes).size()) < tuning::DoubtfulLength;
  for (std::size_t i = 0; i < roots.size(); ++i)
  {
    if (forest.nodes[i].ridge.evidence < tuning::FaintEvidence || isSpeck)
    {
      result.doubts.push_back(DoubtNear(result.tubes, grey, roots[i], 0.0, reason::PointOffVessel));
    }
  }
  for (const auto & chain : chains)
  {
    for (std::size_t i = 1; i < chain.size(); ++i)
    {
      if (const Node<N> & node = forest.nodes[chain[i]]; node.gap > tuning::DoubtfulLength)
      {
        const Position<N> & before = forest.nodes[node.parent].ridge.index;
        const Position<N>   middle = AddScaled(before, 0.5, Subtract(node.ridge.index, before));
        result.doubts.push_back(DoubtNear(result.tubes, grey, middle, node.gap, reason::BridgedGap));
      }
    }
  }
  if (N == 3 && !roots.empty())
  {
    DoubtLeaks(result.tubes, result.appearance.maximumRadius, result.doubts);
  }
  if constexpr (N == 3)
  {
    DoubtMesh(result.tubes, tuning::ResolvedRadius * grey.GetLengthUnit(), result.doubts);
  }
  if (!result.tubes.empty())
  {
    DoubtPolarity(look, result.doubts);
  }
  return result;
}

template VesselSet<2>
GrowTrees(const Scan<2> &, const TreeSettings &, const std::vector<Position<2>> &, const Runtime &);
template VesselSet<3>
GrowTrees(const Scan<3> &, const TreeSettings &, const std::vector<Position<3>> &, const Runtime &);

} // namespace fmlbr::detail
