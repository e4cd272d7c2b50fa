#include "VoxelGraph.h"

#include <limits>
#include <stdexcept>

namespace fmlbr::detail
{

template <std::size_t N>
VoxelGraph<N>::VoxelGraph(const Solid<N> & solid, const Runtime & runtime)
  : m_Solid(solid)
{
  const auto count = static_cast<std::int64_t>(solid.keys.size());
  if (count >= std::numeric_limits<std::int32_t>::max())
  {
    throw std::invalid_argument("The shape has over 2^31 voxels: resample it on a coarser grid.");
  }
  const auto inBlocks = [&](auto && work) {
    constexpr std::int64_t block = 8192;
    runtime.ParallelFor((count + block - 1) / block,
                        [&](std::int64_t i) {
                          work(static_cast<std::int32_t>(i * block),
                               static_cast<std::int32_t>(std::min(count, (i + 1) * block)));
                        },
                        0.1,
                        0.1);
  };
  m_Links.resize(count);
  inBlocks([&](std::int32_t first, std::int32_t end) { Link(first, end); });
  m_Depths.assign(count, 1e30F);
  for (std::size_t axis = 0; axis < N; ++axis)
  {
    inBlocks([&](std::int32_t first, std::int32_t end) { SpreadDepths(axis, first, end); });
  }
  for (float & depth : m_Depths)
  {
    depth = std::sqrt(depth);
  }
  FindParts();
}

template <std::size_t N>
void
VoxelGraph<N>::Link(std::int32_t first, std::int32_t end)
{
  const std::vector<std::int64_t> & keys = m_Solid.keys;
  for (int row = 0; row < Cells / 3; ++row)
  {
    const std::int64_t shift = VoxelKey<N>::Pack(GetOffset(3 * row)) - VoxelKey<N>::Pack({});
    std::size_t        next = std::lower_bound(keys.begin(), keys.end(), keys[first] + shift) - keys.begin();
    for (std::int32_t voxel = first; voxel < end; ++voxel)
    {
      const std::int64_t start = keys[voxel] + shift;
      while (next < keys.size() && keys[next] < start)
      {
        ++next;
      }
      m_Links[voxel].rows[row] = static_cast<std::int32_t>(next);
      for (std::size_t other = next; other < keys.size() && keys[other] < start + 3; ++other)
      {
        m_Links[voxel].cells |= 1U << (keys[other] - start) << (3 * row);
      }
    }
  }
}

/** One pass of the separable squared distance transform, over the runs along an axis that start on some voxels. The way
 * to the nearest wall stays inside, so each run stands alone, with a wall at either end. */
template <std::size_t N>
void
VoxelGraph<N>::SpreadDepths(std::size_t axis, std::int32_t first, std::int32_t end)
{
  const auto toWall = [&](std::int32_t voxel, double side) {
    if (m_Solid.isPlainMask)
    {
      return 0.5;
    }
    Position<N>  index = ToPosition(VoxelKey<N>::Unpack(m_Solid.keys[voxel]));
    const double inner = m_Solid.interior.inside(index);
    index[axis] += side;
    const double outer = m_Solid.interior.inside(index);
    return inner > 0.0 && outer <= 0.0 ? std::max(inner / (inner - outer), 0.1) : 0.5;
  };

  // The lower envelope of the parabolas height + (x - apex)^2. Each is the lowest from `start` on.
  struct Parabola
  {
    double apex;
    double height;
    double start;
  };
  std::vector<Parabola> envelope;
  const auto            add = [&](double apex, double height) {
    double start = -std::numeric_limits<double>::infinity();
    while (!envelope.empty())
    {
      const Parabola & last = envelope.back();
      start = 0.5 * ((height - last.height) / (apex - last.apex) + apex + last.apex);
      if (start > last.start)
      {
        break;
      }
      envelope.pop_back();
    }
    envelope.push_back({ apex, height, start });
  };

  const double              step = m_Solid.interior.spacing[axis];
  const int                 ahead = Centre + CellStride(axis);
  std::vector<std::int32_t> run;
  for (std::int32_t voxel = first; voxel < end; ++voxel)
  {
    if (GetCells(voxel) >> (Centre - CellStride(axis)) & 1U)
    {
      continue;
    }
    run.assign(1, voxel);
    while (GetCells(run.back()) >> ahead & 1U)
    {
      run.push_back(GetNeighbour(run.back(), ahead));
    }
    envelope.clear();
    add(-step * toWall(voxel, -1.0), 0.0);
    for (std::size_t i = 0; axis > 0 && i < run.size(); ++i)
    {
      add(step * static_cast<double>(i), m_Depths[run[i]]);
    }
    add(step * (static_cast<double>(run.size() - 1) + toWall(run.back(), 1.0)), 0.0);
    for (std::size_t i = 0, lowest = 0; i < run.size(); ++i)
    {
      const double x = step * static_cast<double>(i);
      while (lowest + 1 < envelope.size() && envelope[lowest + 1].start < x)
      {
        ++lowest;
      }
      const double away = x - envelope[lowest].apex;
      m_Depths[run[i]] = static_cast<float>(envelope[lowest].height + away * away);
    }
  }
}

template <std::size_t N>
void
VoxelGraph<N>::FindParts()
{
  m_PartOf.assign(GetSize(), -1);
  std::vector<std::int32_t> queue;
  for (std::int32_t seed = 0; seed < static_cast<std::int32_t>(GetSize()); ++seed)
  {
    if (m_PartOf[seed] >= 0)
    {
      continue;
    }
    const auto part = static_cast<std::int32_t>(m_Parts.size());
    m_PartOf[seed] = part;
    queue.assign(1, seed);
    for (std::size_t next = 0; next < queue.size(); ++next)
    {
      ForEachNeighbour(queue[next], [&](std::int32_t neighbour, int) {
        if (m_PartOf[neighbour] < 0)
        {
          m_PartOf[neighbour] = part;
          queue.push_back(neighbour);
        }
      });
    }
    m_Parts.push_back({ static_cast<std::int32_t>(queue.size()), queue.back() });
  }
}

template <std::size_t N>
std::int32_t
VoxelGraph<N>::Find(const Position<N> & place) const
{
  const std::vector<std::int64_t> & keys = m_Solid.keys;
  const std::int64_t                key = VoxelKey<N>::Pack(NearestIndex(m_Solid.ToIndex(place)));
  const auto                        found = std::lower_bound(keys.begin(), keys.end(), key);
  return found != keys.end() && *found == key ? static_cast<std::int32_t>(found - keys.begin()) : -1;
}

template <std::size_t N>
std::int32_t
VoxelGraph<N>::FindNearest(const Position<N> & place) const
{
  std::int32_t nearest = Find(place);
  double       least = nearest < 0 ? std::numeric_limits<double>::infinity() : 0.0;
  for (std::int32_t voxel = 0; least > 0.0 && voxel < static_cast<std::int32_t>(GetSize()); ++voxel)
  {
    const double distance = Norm(Subtract(GetPlace(voxel), place));
    if (distance < least)
    {
      least = distance;
      nearest = voxel;
    }
  }
  return nearest;
}

template class VoxelGraph<2>;
template class VoxelGraph<3>;

} // namespace fmlbr::detail
