#include "ShapeLines.h"

#include "Centering.h"
#include "Delivery.h"
#include "RoughLines.h"
#include "Strokes.h"

#include <numeric>
#include <optional>

namespace fmlbr::detail
{

template <std::size_t N>
std::vector<Tube<N>>
FindCenterlines(const Shape<N> & shape, const GraphSettings<N> & settings, const Runtime & runtime, Interior<N> * used)
{
  if (shape.voxels.empty())
  {
    return {};
  }
  const Solid<N> solid(shape, runtime);
  if (used != nullptr)
  {
    *used = { shape.interior.spacing, solid.interior.inside, solid.interior.roughness };
  }
  std::vector<std::optional<Strokes<N>>>  parts;
  std::vector<std::optional<Position<N>>> roots;
  {
    const VoxelGraph<N> voxels(solid, runtime);
    const std::size_t   count = voxels.GetParts().size();

    // The rank of a part is the number of its root, or else comes after them all.
    std::vector<std::pair<std::size_t, std::int32_t>> ranks;
    for (const auto & part : voxels.GetParts())
    {
      ranks.emplace_back(settings.roots.size(), -part.size);
    }
    for (std::size_t root = settings.roots.size(); root-- > 0;)
    {
      ranks[voxels.GetPartOf(voxels.FindNearest(solid.ToPlace(settings.roots[root])))].first = root;
    }
    std::vector<std::size_t> order(count);
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(order.begin(), order.end(), [&](std::size_t a, std::size_t b) { return ranks[a] < ranks[b]; });

    parts.resize(count);
    roots.resize(count);
    RoughLines<N> rough(voxels, settings.keepEars);
    runtime.ParallelFor(
      static_cast<std::int64_t>(count),
      [&](std::int64_t i) {
        parts[i].emplace(solid, rough.Draw(order[i]), settings.reachTips);
        if (const std::size_t root = ranks[order[i]].first; root < settings.roots.size())
        {
          roots[i] = solid.ToPlace(settings.roots[root]);
        }
      },
      0.2,
      0.6);
  }

  std::vector<std::pair<std::size_t, std::size_t>> strokes;
  for (std::size_t part = 0; part < parts.size(); ++part)
  {
    for (std::size_t stroke = 0; stroke < parts[part]->GetCount(); ++stroke)
    {
      strokes.emplace_back(part, stroke);
    }
  }
  runtime.ParallelFor(
    static_cast<std::int64_t>(strokes.size()),
    [&](std::int64_t i) { parts[strokes[i].first]->Centre(strokes[i].second, settings.smoothing); },
    0.6,
    0.9);

  const double         minimumLength = settings.minimumLength / solid.unit;
  std::vector<Tube<N>> tubes;
  for (std::size_t part = 0; part < parts.size(); ++part)
  {
    PointGraph<N> graph = parts[part]->Assemble();
    graph.Prune(minimumLength, settings.reachTips ? 0.0 : 1.0, solid.interior.spacing);
    std::vector<Tube<N>> branches = graph.ListBranches(roots[part] ? graph.FindRoot(*roots[part]) : graph.ChooseRoot());
    if (!roots[part] && branches.size() == 1 && branches[0].distances.back() < minimumLength)
    {
      continue;
    }
    std::set<Position<N>> gates;
    const auto            first = static_cast<int>(tubes.size());
    for (Tube<N> & branch : branches)
    {
      branch.parent += branch.parent < 0 ? 0 : first;
      tubes.push_back(Deliver(solid, branch, branch.parent < 0 ? 0.0 : tubes[branch.parent].distances.back(), gates));
    }
  }
  return tubes;
}

template <std::size_t N>
std::vector<Tube<N>>
FindCenteredPaths(const Shape<N> &                 shape,
                  const Position<N> &              start,
                  const std::vector<Position<N>> & ends,
                  const Runtime &                  runtime,
                  Interior<N> *                    used)
{
  std::vector<Tube<N>> tubes(ends.size());
  if (shape.voxels.empty())
  {
    return tubes;
  }
  const Solid<N> solid(shape, runtime);
  if (used != nullptr)
  {
    *used = { shape.interior.spacing, solid.interior.inside, solid.interior.roughness };
  }
  const VoxelGraph<N> voxels(solid, runtime);
  const std::int32_t  seed = voxels.FindNearest(solid.ToPlace(start));
  DepthMarch<N>       march(voxels);
  march.Run(seed);
  const auto trace = [&](std::int64_t i) {
    const std::int32_t end = voxels.FindNearest(solid.ToPlace(ends[i]));
    if (voxels.GetPartOf(end) != voxels.GetPartOf(seed))
    {
      return;
    }
    Tube<N> tube;
    tube.points = { ends[i] };
    tube.radii = { voxels.GetDepth(end) };
    for (std::int32_t voxel = march.GetParent(end); voxel >= 0 && voxel != seed; voxel = march.GetParent(voxel))
    {
      tube.points.push_back(solid.ToIndex(voxels.GetPlace(voxel)));
      tube.radii.push_back(voxels.GetDepth(voxel));
    }
    tube.points.push_back(start);
    tube.radii.push_back(voxels.GetDepth(seed));
    std::reverse(tube.points.begin(), tube.points.end());
    std::reverse(tube.radii.begin(), tube.radii.end());
    CenterTube(solid.interior, tube, { true, true });
    for (Position<N> & point : tube.points)
    {
      point = solid.ToPlace(point);
    }
    std::set<Position<N>> gates;
    tubes[i] = Deliver(solid, tube, 0.0, gates);
  };
  runtime.ParallelFor(static_cast<std::int64_t>(ends.size()), trace, 0.6, 0.9);
  return tubes;
}

template <std::size_t N>
Interior<N>
MakeInterior(const Shape<N> & shape, const Runtime & runtime)
{
  Interior<N> interior = Solid<N>(shape, runtime).interior;
  interior.spacing = shape.interior.spacing;
  return interior;
}

template std::vector<Tube<2>>
FindCenterlines(const Shape<2> &, const GraphSettings<2> &, const Runtime &, Interior<2> *);
template std::vector<Tube<3>>
FindCenterlines(const Shape<3> &, const GraphSettings<3> &, const Runtime &, Interior<3> *);
template std::vector<Tube<2>>
FindCenteredPaths(const Shape<2> &,
                  const Position<2> &,
                  const std::vector<Position<2>> &,
                  const Runtime &,
                  Interior<2> *);
template std::vector<Tube<3>>
FindCenteredPaths(const Shape<3> &,
                  const Position<3> &,
                  const std::vector<Position<3>> &,
                  const Runtime &,
                  Interior<3> *);
template Interior<2>
MakeInterior(const Shape<2> &, const Runtime &);
template Interior<3>
MakeInterior(const Shape<3> &, const Runtime &);

} // namespace fmlbr::detail
