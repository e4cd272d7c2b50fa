#include "RoughLines.h"

#include "Across.h"
#include "Centering.h"
#include "ShapeTuning.h"

namespace fmlbr::detail
{

template <std::size_t N>
RoughLines<N>::RoughLines(const VoxelGraph<N> & voxels, bool keepsEars)
  : m_KeepsEars(keepsEars)
  , m_Voxels(voxels)
  , m_Solid(voxels.GetSolid())
  , m_March(voxels)
  , m_Claims(voxels.GetSize())
{}

template <std::size_t N>
PointGraph<N>
RoughLines<N>::Draw(std::size_t part)
{
  const std::int32_t seed = m_Voxels.GetParts()[part].extremity;
  const auto         findings = m_March.Run(seed);
  PointGraph<N>      graph;
  const auto         count = [&] { return static_cast<int>(graph.points.size()); };
  AddWay(graph, { { seed } });
  for (const auto & [one, other] : findings.meetings)
  {
    if (!m_KeepsEars && IsEar(one, other))
    {
      continue;
    }
    const int fresh = count();
    const int end = AddWay(graph, WalkBack(graph, one, fresh));
    graph.Join(end, AddWay(graph, WalkBack(graph, other, fresh)));
  }
  for (const std::int32_t tip : findings.tips)
  {
    if (count() == 1 || m_Claims[tip].point < 0)
    {
      const Way way = WalkBack(graph, tip, count() == 1 ? 0 : count());
      if (count() == 1 || IsBranch(way))
      {
        AddWay(graph, way);
      }
    }
  }
  graph.Prune(0.0, 1.0, m_Solid.interior.spacing);
  return graph;
}

/** The two ways round an ear soon run together again, in a vessel far wider than the place where they met. */
template <std::size_t N>
bool
RoughLines<N>::IsEar(std::int32_t one, std::int32_t other) const
{
  const double narrow = std::max(m_Voxels.GetDepth(one), m_Voxels.GetDepth(other));
  for (double length = 0.0; one != other;)
  {
    const double depth = std::min(m_Voxels.GetDepth(one), m_Voxels.GetDepth(other));
    if (depth > 2.0 * narrow && length < shape::EarLength * depth &&
        Norm(Subtract(m_Voxels.GetPlace(one), m_Voxels.GetPlace(other))) < depth)
    {
      return true;
    }
    std::int32_t &    later = m_March.GetTime(one) > m_March.GetTime(other) ? one : other;
    const Position<N> place = m_Voxels.GetPlace(later);
    later = m_March.GetParent(later);
    length += Norm(Subtract(m_Voxels.GetPlace(later), place));
  }
  return false;
}

template <std::size_t N>
auto
RoughLines<N>::WalkBack(const PointGraph<N> & graph, std::int32_t from, int fresh) const -> Way
{
  Way  way;
  bool wasClear = false;
  for (std::int32_t voxel = from; way.joins < 0; voxel = m_March.GetParent(voxel))
  {
    const Claim & claim = m_Claims[voxel];
    if (claim.distance == 0.0F)
    {
      way.joins = claim.point;
      break;
    }
    way.voxels.push_back(voxel);
    wasClear = wasClear || claim.point < 0;
    const Position<N> place = m_Voxels.GetPlace(voxel);
    const auto        canJoin = [&](int point) {
      return point >= 0 && (point < fresh || wasClear) && m_Solid.Sees(place, graph.points[point].place);
    };
    if (canJoin(claim.point))
    {
      // Paths may run side by side for long. This one joins at once, but at the slant that it has.
      std::int32_t ahead = voxel;
      while (m_Claims[ahead].distance > 0.0F &&
             Norm(Subtract(m_Voxels.GetPlace(ahead), place)) < 1.5 * std::sqrt(claim.distance))
      {
        ahead = m_March.GetParent(ahead);
      }
      way.joins = canJoin(m_Claims[ahead].point) ? m_Claims[ahead].point : claim.point;
    }
  }
  return way;
}

template <std::size_t N>
int
RoughLines<N>::AddWay(PointGraph<N> & graph, const Way & way)
{
  int                       last = way.joins;
  std::vector<std::int32_t> queue(way.voxels.rbegin(), way.voxels.rend());
  for (const std::int32_t voxel : queue)
  {
    last = graph.Add(m_Voxels.GetPlace(voxel), m_Voxels.GetDepth(voxel), last);
    m_Claims[voxel] = { last, 0.0F };
  }

  // Claims spread through the shape, so that none crosses a gap.
  std::uint32_t faces = 0;
  for (std::size_t axis = 0; axis < N; ++axis)
  {
    faces |= 1U << (m_Voxels.Centre - m_Voxels.CellStride(axis)) | 1U << (m_Voxels.Centre + m_Voxels.CellStride(axis));
  }
  for (std::size_t next = 0; next < queue.size(); ++next)
  {
    const int    point = m_Claims[queue[next]].point;
    const auto & claimant = graph.points[point];
    m_Voxels.ForEachNeighbour(
      queue[next],
      [&](std::int32_t neighbour, int) {
        if (m_Claims[neighbour].point == point)
        {
          return;
        }
        const Position<N> offset = Subtract(m_Voxels.GetPlace(neighbour), claimant.place);
        const auto        distance = static_cast<float>(Dot(offset, offset));
        if (distance < m_Claims[neighbour].distance &&
            Norm(offset) * (1.0 - 1.0 / Norm(m_Solid.ToIndex(offset))) <= shape::ClaimedRadii * claimant.radius)
        {
          m_Claims[neighbour] = { point, distance };
          queue.push_back(neighbour);
        }
      },
      faces);
  }
  return last;
}

template <std::size_t N>
bool
RoughLines<N>::IsClaimed(const Position<N> & place) const
{
  const std::int32_t voxel = m_Voxels.Find(place);
  return voxel >= 0 && m_Claims[voxel].point >= 0;
}

/** A branch has, somewhere, a section of its own that is narrow for its distance from the tip. A bump has none, nor has
 * the rim of a flat vessel. */
template <std::size_t N>
bool
RoughLines<N>::IsBranch(const Way & way) const
{
  const auto count = static_cast<int>(way.voxels.size());
  const auto placeAt = [&](int i) { return m_Voxels.GetPlace(way.voxels[std::clamp(i, 0, count - 1)]); };
  double     length = 0.0;
  for (int i = 1; i < count; ++i)
  {
    length += Norm(Subtract(placeAt(i), placeAt(i - 1)));
    const double      depth = m_Voxels.GetDepth(way.voxels[i]);
    const int         span = 2 + static_cast<int>(depth);
    const Position<N> tangent = DirectionOf(Subtract(placeAt(i - span), placeAt(i + span)));
    const double      widest = (length - 0.5 / Norm(m_Solid.ToIndex(tangent))) / shape::LeastProtrusion;
    const Across<N>   across(tangent);
    bool              isOwn = widest > 2.0 * depth && m_Claims[way.voxels[i]].point < 0;
    for (std::size_t ray = 0; isOwn && ray < across.Rays / 2; ++ray)
    {
      double left = widest;
      for (const std::size_t side : { ray, ray + across.Rays / 2 })
      {
        const Position<N> direction = across.ToSpace(across.GetRays()[side]);
        const double      wall = FindWall(m_Solid.interior, m_Solid.ToIndex(placeAt(i)), direction, left);
        left -= wall;
        isOwn = isOwn && left > 0.0;
        for (double along = 1.0; isOwn && along < wall; along += 2.0)
        {
          isOwn = !IsClaimed(AddScaled(placeAt(i), along, direction));
        }
      }
    }
    if (isOwn)
    {
      return true;
    }
  }
  return false;
}

template class RoughLines<2>;
template class RoughLines<3>;

} // namespace fmlbr::detail
