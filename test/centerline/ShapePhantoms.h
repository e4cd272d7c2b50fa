#ifndef fmlbr_test_ShapePhantoms_h
#define fmlbr_test_ShapePhantoms_h

#include "ShapeLines.h"

#include <gtest/gtest.h>

#include <map>
#include <set>

namespace fmlbr::detail::phantoms
{

/** Whether a physical point is inside. */
template <std::size_t N>
using Region = std::function<bool(const Position<N> &)>;

template <std::size_t N>
Position<N>
Scale(Position<N> index, const Position<N> & spacing)
{
  std::transform(index.begin(), index.end(), spacing.begin(), index.begin(), std::multiplies<>());
  return index;
}

template <std::size_t N>
double
DistanceToSegment(const Position<N> & point, const Position<N> & a, const Position<N> & b)
{
  const Position<N> way = Subtract(b, a);
  const Position<N> offset = Subtract(point, a);
  return Norm(AddScaled(offset, -std::clamp(Dot(offset, way) / (Dot(way, way) + 1e-30), 0.0, 1.0), way));
}

/** A straight tube with round ends. */
template <std::size_t N>
struct Rod
{
  Position<N> a;
  Position<N> b;
  double      radius;
};

template <std::size_t N>
Region<N>
Rods(std::vector<Rod<N>> rods)
{
  return [rods](const Position<N> & point) {
    return std::any_of(rods.begin(), rods.end(), [&](const Rod<N> & rod) {
      return DistanceToSegment(point, rod.a, rod.b) <= rod.radius;
    });
  };
}

/** The mask of a region. No spacing stands for ones. */
template <std::size_t N>
Shape<N>
Draw(const Index<N> & size, const Region<N> & region, Position<N> spacing = {})
{
  Shape<N> shape;
  std::replace(spacing.begin(), spacing.end(), 0.0, 1.0);
  shape.interior.spacing = spacing;
  ForEachPixel(size, [&](const Index<N> & voxel) {
    if (region(Scale(ToPosition(voxel), spacing)))
    {
      shape.voxels.push_back(voxel);
    }
  });
  return shape;
}

struct Topology
{
  int parts{ 0 };
  int loops{ 0 };
  int tips{ 0 };

  bool
  operator==(const Topology & other) const
  {
    return parts == other.parts && loops == other.loops && tips == other.tips;
  }

  friend std::ostream &
  operator<<(std::ostream & stream, const Topology & topology)
  {
    return stream << topology.parts << " parts, " << topology.loops << " loops, " << topology.tips << " tips";
  }
};

/** Counts from the end points alone, and checks that `parent` and `closesLoop` agree with them. */
template <std::size_t N>
Topology
Count(const std::vector<Tube<N>> & tubes)
{
  Topology                   topology;
  std::map<Position<N>, int> degrees;
  for (const Tube<N> & tube : tubes)
  {
    EXPECT_GE(tube.points.size(), 2U);
    EXPECT_LT(tube.parent, &tube - tubes.data());
    EXPECT_TRUE(tube.parent < 0 || tubes[tube.parent].points.back() == tube.points.front());
    topology.parts += degrees[tube.points.front()]++ == 0 ? 1 : 0;
    const bool isKnown = degrees[tube.points.back()]++ > 0;
    EXPECT_EQ(tube.closesLoop, isKnown);
    topology.loops += isKnown ? 1 : 0;
  }
  for (const auto & entry : degrees)
  {
    topology.tips += entry.second == 1 ? 1 : 0;
  }
  return topology;
}

} // namespace fmlbr::detail::phantoms

#endif
