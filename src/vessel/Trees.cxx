#include "fmlbr/vessel/Vessels.h"
#include "Contacts.h"
#include "Explorer.h"
#include "VesselMetric.h"
#include "Walls.h"

#include <stdexcept>

namespace fmlbr::detail
{
namespace
{

/** In least radii. */
constexpr double DefaultGap = 10.0;

/** In pixels. */
constexpr double LargestGap = 1000.0;

/** A vessel from a root or a junction to a tip, taking the weightiest child at each junction. */
template <std::size_t N>
struct Limb
{
  Curve<N> curve;

  /** The limb that it starts on, or -1, and the point of that limb. */
  int         parent{ -1 };
  std::size_t joint{ 0 };
};

template <std::size_t N>
std::vector<Limb<N>>
ListLimbs(const Skeleton<N> & skeleton)
{
  const auto           children = ListChildren(skeleton);
  std::vector<int>     limbOf(skeleton.size(), -1);
  std::vector<Limb<N>> limbs;
  for (std::size_t i = 0; i < skeleton.size(); ++i)
  {
    const int parent = skeleton[i].parent;
    if (parent < 0)
    {
      continue;
    }
    if (limbOf[parent] >= 0 && children[parent].front() == static_cast<int>(i))
    {
      limbOf[i] = limbOf[parent];
    }
    else
    {
      limbOf[i] = static_cast<int>(limbs.size());
      limbs.push_back({ { skeleton[parent].station }, limbOf[parent] });
      limbs.back().curve.front().radius = skeleton[i].station.radius;
    }
    limbs[limbOf[i]].curve.push_back(skeleton[i].station);
  }
  return limbs;
}

/** Starts a limb on the fitted line of its parent. Inside the parent it has no walls, and takes its radius from beyond.
 */
template <std::size_t N>
void
Join(Limb<N> & limb, const Curve<N> & parent, const GreyImage<N> & grey)
{
  const Station<N> & start = limb.curve.front();
  const auto         gap = [&](const Station<N> & station) { return Separation(station, start); };
  const auto         nearest =
    std::min_element(parent.begin() + 1, parent.end(), [&](const auto & a, const auto & b) { return gap(a) < gap(b); });
  limb.joint = nearest - parent.begin();

  Curve<N> &  curve = limb.curve;
  std::size_t outside = 0;
  while (2 * outside + 2 < curve.size() && Separation(curve[outside], *nearest) < nearest->radius + 1.0)
  {
    ++outside;
  }
  const double shift = nearest->distance - start.distance;
  for (std::size_t i = 0; i < curve.size(); ++i)
  {
    curve[i].radius = i < outside ? std::min(curve[outside].radius, nearest->radius) : curve[i].radius;
    curve[i].distance += shift;
  }
  const Station<N> joint{ nearest->place, curve.front().radius, nearest->distance };
  if (grey.IsOpen(joint.place, curve[outside].place))
  {
    curve.erase(curve.begin(), curve.begin() + static_cast<std::ptrdiff_t>(outside));
    const Curve<N> lead = Resample(Curve<N>{ joint, curve.front() });
    curve.insert(curve.begin(), lead.begin(), lead.end() - 1);
  }
  else
  {
    curve.insert(curve.begin(), joint);
  }
}

/** Cuts the limbs at their junctions. */
template <std::size_t N>
std::vector<Tube<N>>
ListBranches(const std::vector<Limb<N>> & limbs, const GreyImage<N> & grey)
{
  // For each limb, the points at which a branch ends, and that branch.
  std::vector<std::map<std::size_t, int>> cuts(limbs.size());
  for (std::size_t i = 0; i < limbs.size(); ++i)
  {
    cuts[i][limbs[i].curve.size() - 1] = -1;
    if (limbs[i].parent >= 0)
    {
      cuts[limbs[i].parent][limbs[i].joint] = -1;
    }
  }
  std::vector<Tube<N>> tubes;
  for (std::size_t i = 0; i < limbs.size(); ++i)
  {
    int  parent = limbs[i].parent < 0 ? -1 : cuts[limbs[i].parent][limbs[i].joint];
    auto first = limbs[i].curve.begin();
    for (auto & [point, branch] : cuts[i])
    {
      const auto last = limbs[i].curve.begin() + static_cast<std::ptrdiff_t>(point);
      tubes.push_back(ToTube(Curve<N>(first, last + 1), grey));
      tubes.back().parent = parent;
      branch = static_cast<int>(tubes.size()) - 1;
      parent = branch;
      first = last;
    }
  }
  return tubes;
}

template <std::size_t N>
Skeleton<N>
FindSkeleton(const VesselField<N> &           field,
             const std::vector<Position<N>> & roots,
             const MarchSettings &            settings,
             double                           gap,
             const Runtime &                  runtime)
{
  Skeleton<N> skeleton = Prune(Explore(field, roots, settings, gap, runtime), gap, !roots.empty());
  if (roots.empty())
  {
    // The place where a front started may be left as a spur.
    skeleton = Prune(skeleton, Infinity, true);
  }
  else if constexpr (N == 3)
  {
    // In 2D, vessels that cross cannot be told from those that join.
    skeleton = DropPassersBy(skeleton, field);
  }
  ExtendTips(skeleton, field);
  return skeleton;
}

} // namespace

template <std::size_t N>
VesselSet<N>
GrowTrees(const Scan<N> &                  scan,
          const TreeSettings &             settings,
          const std::vector<Position<N>> & roots,
          const Runtime &                  runtime)
{
  CheckAnisotropy(settings.anisotropy.value_or(DefaultTreeAnisotropy));
  Scene<N>             scene(scan, settings.appearance);
  const GreyImage<N> & grey = scene.GetGrey();
  double               gap = static_cast<float>(settings.maximumGap / grey.GetLengthUnit());
  if (std::isnan(gap) || gap < 0.0 || gap > LargestGap)
  {
    throw std::invalid_argument("The maximum gap must be positive and at most 1000 pixels, or 0 for the default.");
  }
  const Look look = roots.empty() ? scene.Survey(runtime) : scene.LookAt(roots, roots.size());
  gap = gap > 0.0 ? gap : DefaultGap * std::max(1.0, look.minimumRadius);

  auto       limbs = ListLimbs(FindSkeleton(VesselField<N>(scene, look), roots, settings, gap, runtime));
  const auto fit = [&](std::int64_t i) {
    limbs[i].curve = FitToWalls(limbs[i].curve, grey, look, limbs[i].parent >= 0 || !roots.empty(), false);
  };
  runtime.ParallelFor(static_cast<std::int64_t>(limbs.size()), fit, 0.9, 1.0);
  for (Limb<N> & limb : limbs)
  {
    if (limb.parent >= 0)
    {
      Join(limb, limbs[limb.parent].curve, grey);
    }
  }
  return { ListBranches(limbs, grey), scene.Describe(look) };
}

template VesselSet<2>
GrowTrees(const Scan<2> &, const TreeSettings &, const std::vector<Position<2>> &, const Runtime &);
template VesselSet<3>
GrowTrees(const Scan<3> &, const TreeSettings &, const std::vector<Position<3>> &, const Runtime &);

} // namespace fmlbr::detail
