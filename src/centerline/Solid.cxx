#include "Solid.h"

#include "Box.h"
#include "ShapeTuning.h"

#include <map>
#include <numeric>
#include <stdexcept>

namespace fmlbr::detail
{
namespace
{

/** The keys from `first` to `last` in one row. */
struct Run
{
  std::int64_t first;
  std::int64_t last;
};

std::vector<Run>
ListRuns(const std::vector<std::int64_t> & keys)
{
  std::vector<Run> runs;
  for (const std::int64_t key : keys)
  {
    if (runs.empty() || runs.back().last + 1 != key)
    {
      runs.push_back({ key, key });
    }
    runs.back().last = key;
  }
  return runs;
}

/** The pockets of background that have no way out along the first axis and the given others. */
template <std::size_t N>
std::map<std::size_t, std::vector<Run>>
FindPockets(const std::vector<Run> & runs, const std::vector<std::size_t> & axes)
{
  // Gap i lies before run i. Those that span the end of a row are outside, like gap 0.
  const auto isInRow = [&](std::size_t gap) {
    return gap > 0 && gap < runs.size() && (runs[gap - 1].last ^ runs[gap].first) < VoxelKey<N>::Stride(1);
  };
  std::vector<std::size_t> leaders(runs.size() + 1);
  for (std::size_t gap = 0; gap < leaders.size(); ++gap)
  {
    leaders[gap] = isInRow(gap) ? gap : 0;
  }
  const auto lead = [&](std::size_t gap) {
    while (leaders[gap] != gap)
    {
      gap = leaders[gap] = leaders[leaders[gap]];
    }
    return gap;
  };
  for (const std::size_t axis : axes)
  {
    for (const std::int64_t step : { -VoxelKey<N>::Stride(axis), VoxelKey<N>::Stride(axis) })
    {
      std::size_t beside = 0;
      for (std::size_t gap = 1; gap < runs.size(); ++gap)
      {
        while (beside < runs.size() && runs[beside].first <= runs[gap - 1].last + 1 + step)
        {
          ++beside;
        }
        for (std::size_t other = beside;
             isInRow(gap) && other <= runs.size() && (other == 0 || runs[other - 1].last + 1 < runs[gap].first + step);
             ++other)
        {
          const std::size_t a = lead(gap);
          const std::size_t b = lead(other);
          leaders[std::max(a, b)] = std::min(a, b);
        }
      }
    }
  }
  std::map<std::size_t, std::vector<Run>> pockets;
  for (std::size_t gap = 1; gap < runs.size(); ++gap)
  {
    if (lead(gap) != 0)
    {
      pockets[lead(gap)].push_back({ runs[gap - 1].last + 1, runs[gap].first - 1 });
    }
  }
  return pockets;
}

/** Whether a hole in a slice along two axes is small for the grid, or for the shape around it. */
template <std::size_t N>
bool
IsPinhole(const Solid<N> & solid, const Box<N> & hole, const std::array<std::size_t, 2> & axes)
{
  const Position<N> & spacing = solid.interior.spacing;
  double              excess = 0.0;
  for (const std::size_t axis : axes)
  {
    excess = std::max(excess, (static_cast<double>(hole.GetSize()[axis]) - shape::PinholeWidth) * spacing[axis]);
  }
  return std::all_of(axes.begin(), axes.end(), [&](std::size_t axis) {
    double missing = shape::PinholeSurround * excess;
    for (const int step : { -1, 1 })
    {
      Index<N> voxel = NearestIndex(AddScaled(Position<N>{}, 0.5, ToPosition(Add(hole.first, hole.last))));
      voxel[axis] = (step < 0 ? hole.first : hole.last)[axis] + step;
      for (; missing > 0.0 && solid.mask->Get(voxel); voxel[axis] += step)
      {
        missing -= spacing[axis];
      }
    }
    return missing <= 0.0;
  });
}

/** The voxels of the pinholes in the slices along two axes. A tunnel shows as such a hole in some slice. */
template <std::size_t N>
std::vector<std::int64_t>
FindPinholes(const Solid<N> & solid, const std::array<std::size_t, 2> & axes)
{
  // Rows must run along the slice's first axis.
  const auto turn = [&](std::int64_t key) {
    Index<N> voxel = VoxelKey<N>::Unpack(key);
    std::swap(voxel[0], voxel[axes[0]]);
    return voxel;
  };
  std::vector<std::int64_t> turned;
  if (axes[0] != 0)
  {
    turned = solid.keys;
    for (std::int64_t & key : turned)
    {
      key = VoxelKey<N>::Pack(turn(key));
    }
    std::stable_sort(turned.begin(), turned.end());
  }
  std::vector<std::int64_t> filling;
  for (const auto & [leader, gaps] : FindPockets<N>(ListRuns(axes[0] != 0 ? turned : solid.keys), { axes[1] }))
  {
    Box<N> hole{ turn(gaps.front().first), turn(gaps.back().last) };
    for (const Run & gap : gaps)
    {
      hole.first[axes[0]] = std::min(hole.first[axes[0]], turn(gap.first)[axes[0]]);
      hole.last[axes[0]] = std::max(hole.last[axes[0]], turn(gap.last)[axes[0]]);
    }
    if (IsPinhole(solid, hole, axes))
    {
      for (const Run & gap : gaps)
      {
        for (std::int64_t key = gap.first; key <= gap.last; ++key)
        {
          filling.push_back(VoxelKey<N>::Pack(turn(key)));
        }
      }
    }
  }
  return filling;
}

template <std::size_t N>
void
AddVoxels(Solid<N> & solid, std::vector<std::int64_t> added, bool isFilling = true)
{
  if (!std::is_sorted(added.begin(), added.end()))
  {
    std::sort(added.begin(), added.end());
  }
  for (const std::int64_t key : added)
  {
    solid.mask->Set(VoxelKey<N>::Unpack(key), 1);
    if (isFilling)
    {
      solid.filled.Set(VoxelKey<N>::Unpack(key), 1);
    }
  }
  std::vector<std::int64_t> & keys = solid.keys;
  const auto                  middle = keys.insert(keys.end(), added.begin(), added.end());
  std::inplace_merge(keys.begin(), middle, keys.end());
  keys.erase(std::unique(keys.begin(), keys.end()), keys.end());
}

template <std::size_t N>
void
FillHoles(Solid<N> & solid, const Runtime & runtime)
{
  constexpr std::array<std::array<std::size_t, 2>, 3>   slices{ { { 0, 1 }, { 1, 2 }, { 0, 2 } } };
  std::array<std::vector<std::int64_t>, N == 2 ? 1 : 3> pinholes;
  runtime.ParallelFor(
    pinholes.size(), [&](std::int64_t i) { pinholes[i] = FindPinholes(solid, slices[i]); }, 0.0, 0.1);
  for (std::vector<std::int64_t> & filling : pinholes)
  {
    AddVoxels(solid, std::move(filling));
  }
  if constexpr (N == 3)
  {
    std::vector<std::int64_t> filling;
    for (const auto & [leader, gaps] : FindPockets<N>(ListRuns(solid.keys), { 1, 2 }))
    {
      for (const Run & gap : gaps)
      {
        const auto first = filling.insert(filling.end(), gap.last - gap.first + 1, 0);
        std::iota(first, filling.end(), gap.first);
      }
    }
    AddVoxels(solid, std::move(filling));
  }
}

} // namespace

template <std::size_t N>
Solid<N>::Solid(const Shape<N> & shape, const Runtime & runtime)
  : mask(std::make_shared<SparseImage<N, std::uint8_t>>(0))
  , interior(shape.interior)
  , isPlainMask(!shape.interior.inside)
  , unit(*std::min_element(interior.spacing.begin(), interior.spacing.end()))
{
  for (double & length : interior.spacing)
  {
    // Rounded, so that the last digits of a spacing break no ties.
    length = std::round(length / unit * 65536.0) / 65536.0;
  }
  const Box<N>              allowed{ FilledIndex<N>(-VoxelKey<N>::Margin / 2), FilledIndex<N>(VoxelKey<N>::Limit) };
  std::vector<std::int64_t> given;
  given.reserve(shape.voxels.size());
  for (const Index<N> & voxel : shape.voxels)
  {
    if (!allowed.Contains(voxel))
    {
      throw std::invalid_argument("The shape is over " + std::to_string(VoxelKey<N>::Limit) + " voxels long.");
    }
    given.push_back(VoxelKey<N>::Pack(voxel));
  }
  AddVoxels(*this, std::move(given), false);
  FillHoles(*this, runtime);

  if (isPlainMask)
  {
    interior.inside = [voxels = mask](const Position<N> & position) { return voxels->Interpolate(position) - 0.5; };
    return;
  }
  // Away from the border of the voxels, they decide the sign.
  interior.inside = [voxels = mask, inside = shape.interior.inside](const Position<N> & position) {
    const double share = voxels->Interpolate(position);
    const double value = inside(position);
    return (share == 1.0 && value <= 0.0) || (share == 0.0 && value > 0.0) ? 1e-30 - value : value;
  };
}

template <std::size_t N>
bool
Solid<N>::Sees(const Position<N> & from, const Position<N> & to) const
{
  const Position<N> way = Subtract(to, from);
  const double      steps = std::ceil(2.0 * Norm(way));
  for (double step = 0.5; step < steps; ++step)
  {
    if (!Holds(AddScaled(from, step / steps, way)))
    {
      return false;
    }
  }
  return true;
}

template struct Solid<2>;
template struct Solid<3>;

} // namespace fmlbr::detail
