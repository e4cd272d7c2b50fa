#include "Delivery.h"

#include "Box.h"
#include "ShapeTuning.h"

#include <map>

namespace fmlbr::detail
{
namespace
{

/** The voxels in which a line of some radius may lie. In a thin tube a pinhole may be a true gap, so the line keeps out
 * of it. In a wide one it is a flaw, which should not bend the line. */
template <std::size_t N>
class Room
{
public:
  Room(const Solid<N> & solid, double radius)
    : m_Solid(solid)
    , m_IsThin(radius <
               shape::PinholeWidth * *std::max_element(solid.interior.spacing.begin(), solid.interior.spacing.end()))
  {}

  bool
  Holds(const Index<N> & voxel) const
  {
    return m_Solid.mask->Get(voxel) && !(m_IsThin && m_Solid.filled.Get(voxel));
  }

  /** The nearest continuous index in the room, if one is near. */
  Position<N>
  Admit(const Position<N> & index) const
  {
    const Index<N> nearest = NearestIndex(index);
    if (Holds(nearest))
    {
      return index;
    }
    Position<N> best = index;
    double      least = 1e30;
    Box<N>{ nearest, nearest }.Grown(FilledIndex<N>(2)).ForEach([&](const Index<N> & voxel) {
      const Position<N> moved = Clamp(index, voxel);
      const double      distance = Norm(m_Solid.ToPlace(Subtract(moved, index)));
      if (distance < least && Holds(voxel))
      {
        least = distance;
        best = moved;
      }
    });
    return best;
  }

  /** The points through which the way between two others must go to stay in the room. */
  std::vector<Position<N>>
  FindDetour(const Position<N> & from, const Position<N> & to, std::set<Position<N>> & gates) const
  {
    std::vector<Position<N>> detour;
    if (IsClear(from, to))
    {
      return detour;
    }
    Position<N>                 last = from;
    const std::vector<Index<N>> voxels = FindVoxels(NearestIndex(from), NearestIndex(to));
    for (std::size_t i = 1; i < voxels.size(); ++i)
    {
      const Position<N> next = i + 1 < voxels.size() ? Clamp(AddScaled(last, 0.5, Subtract(to, last)), voxels[i]) : to;
      if (!IsClear(last, next))
      {
        // Through the edge or corner that the two voxels share. A second line passes just beside it, so as not to meet
        // the first.
        Position<N> & gate = detour.emplace_back(AddScaled(last, 0.5, Subtract(next, last)));
        for (std::size_t axis = 0; axis < N; ++axis)
        {
          const std::int64_t sum = voxels[i - 1][axis] + voxels[i][axis];
          gate[axis] = sum % 2 == 0 ? gate[axis] : 0.5 * static_cast<double>(sum);
        }
        if (!gates.insert(gate).second)
        {
          gate = AddScaled(gate, 0.02, Subtract(last, gate));
        }
      }
      if (i + 1 < voxels.size())
      {
        detour.push_back(last = next);
      }
    }
    return detour;
  }

private:
  /** A near point that is well within a voxel. Different points stay different, since lines that share one meet. */
  static Position<N>
  Clamp(Position<N> index, const Index<N> & voxel)
  {
    for (std::size_t axis = 0; axis < N; ++axis)
    {
      const double offset = index[axis] - static_cast<double>(voxel[axis]);
      const double excess = offset - std::clamp(offset, -0.35, 0.35);
      index[axis] += 0.12 * excess / (1.0 + std::abs(excess)) - excess;
    }
    return index;
  }

  bool
  IsClear(const Position<N> & from, const Position<N> & to) const
  {
    bool isClear = true;
    for (double share = 1.0 / 32.0; share < 1.0 && NearestIndex(from) != NearestIndex(to); share += 1.0 / 16.0)
    {
      isClear = isClear && Holds(NearestIndex(AddScaled(from, share, Subtract(to, from))));
    }
    return isClear;
  }

  /** The fewest voxels that lead from one to another, both included; or none if there is no short way. */
  std::vector<Index<N>>
  FindVoxels(const Index<N> & first, const Index<N> & last) const
  {
    std::map<Index<N>, Index<N>> following{ { last, last } };
    std::vector<Index<N>>        queue{ last };
    for (std::size_t next = 0; next < std::min<std::size_t>(queue.size(), 1000) && following.count(first) == 0; ++next)
    {
      const Index<N> voxel = queue[next];
      Box<N>{ voxel, voxel }.Grown(FilledIndex<N>(1)).ForEach([&](const Index<N> & neighbour) {
        if (Holds(neighbour) && following.emplace(neighbour, voxel).second)
        {
          queue.push_back(neighbour);
        }
      });
    }
    std::vector<Index<N>> voxels(following.count(first), first);
    while (!voxels.empty() && voxels.back() != last)
    {
      voxels.push_back(following[voxels.back()]);
    }
    return voxels;
  }

  const Solid<N> & m_Solid;
  bool             m_IsThin;
};

} // namespace

template <std::size_t N>
Tube<N>
Deliver(const Solid<N> & solid, const Tube<N> & tube, double distance, std::set<Position<N>> & gates)
{
  Tube<N> result;
  result.parent = tube.parent;
  result.closesLoop = tube.closesLoop;
  const auto add = [&](const Position<N> & point, double radius) {
    distance += result.points.empty() ? 0.0 : solid.unit * Norm(solid.ToPlace(Subtract(point, result.points.back())));
    result.points.push_back(point);
    result.radii.push_back(solid.unit * radius);
    result.distances.push_back(distance);
  };
  for (std::size_t i = 0; i < tube.points.size(); ++i)
  {
    Position<N> point = solid.ToIndex(tube.points[i]);
    if (solid.isPlainMask)
    {
      const Room<N> room(solid, tube.radii[i]);
      point = room.Admit(point);
      for (const Position<N> & between : room.FindDetour(i > 0 ? result.points.back() : point, point, gates))
      {
        add(between, 0.5 * (tube.radii[i - 1] + tube.radii[i]));
      }
    }
    add(point, tube.radii[i]);
  }
  return result;
}

template Tube<2>
Deliver(const Solid<2> &, const Tube<2> &, double, std::set<Position<2>> &);
template Tube<3>
Deliver(const Solid<3> &, const Tube<3> &, double, std::set<Position<3>> &);

} // namespace fmlbr::detail
