#ifndef fmlbr_centerline_FreeEnds_h
#define fmlbr_centerline_FreeEnds_h

#include "Across.h"
#include "Centering.h"
#include "PointGraph.h"
#include "ShapeTuning.h"
#include "Solid.h"

// A rough line ends in the farthest corner of its tube. That stretch is cut off, and the centred rest runs straight on.
namespace fmlbr::detail
{

/** By how much the section at a place is wider than it is thick. It is 0 for one that opens into another tube. */
template <std::size_t N>
double
MeasureFlatness(const Solid<N> & solid, const Position<N> & place, const Position<N> & tangent, double radius)
{
  const Across<N> across(tangent);
  const double    reach = 2.0 * shape::WallReach * (radius + 1.0);
  double          widest = 0.0;
  double          narrowest = reach;
  for (std::size_t ray = 0; ray < across.Rays / 2; ++ray)
  {
    const Position<N> direction = across.ToSpace(across.GetRays()[ray]);
    const double      ahead = FindWall(solid.interior, solid.ToIndex(place), direction, reach);
    const double      behind = FindWall(solid.interior, solid.ToIndex(place), Subtract({}, direction), reach);
    if (std::max(ahead, behind) >= reach)
    {
      return 0.0;
    }
    const double width = ahead + behind;
    widest = std::max(widest, width);
    narrowest = std::min(narrowest, width);
  }
  return widest - narrowest;
}

/** How many points at the free start of a rough chain lie in its cap. */
template <std::size_t N>
std::size_t
CountInCap(const Solid<N> & solid, const PointGraph<N> & graph, const std::vector<int> & chain)
{
  const auto at = [&](std::size_t i) -> const auto &
  {
    return graph.points[chain[std::min(i, chain.size() - 1)]];
  };
  std::size_t plain = 1;
  while (plain + 1 < chain.size() && graph.GetDegree(chain[plain]) == 2)
  {
    ++plain;
  }
  std::size_t ball = 0;
  for (std::size_t i = 1; i < plain; ++i)
  {
    const double away = graph.GetDistance(chain[i], chain[ball]);
    if (at(i).radius - at(ball).radius > shape::CapSlope * away)
    {
      ball = i;
    }
    else if (away > at(ball).radius + 2.0)
    {
      break;
    }
  }

  // In a flat tube, the way to the corner goes on at full depth until it is in the middle of the width.
  const auto span = static_cast<std::size_t>(at(ball).radius + 2.0);
  const auto flatnessAt = [&](std::size_t i) {
    const Position<N> tangent = DirectionOf(Subtract(at(i + span).place, at(i - span).place));
    return i < plain ? MeasureFlatness(solid, at(i).place, tangent, at(ball).radius) : 0.0;
  };
  std::size_t count = ball;
  while (3 * (count - ball + 1) < plain - ball &&
         graph.GetDistance(chain[count], chain[ball]) + 2.0 < flatnessAt(count + span))
  {
    ++count;
  }
  return count;
}

/** The direction in which a tube runs on beyond an end, from a stretch of about two radii. */
template <std::size_t N>
Position<N>
FindHeading(const Tube<N> & tube, bool atStart)
{
  const std::size_t last = tube.points.size() - 1;
  const std::size_t end = atStart ? 0 : last;
  const std::size_t span = std::min(last, static_cast<std::size_t>(1.5 * tube.radii[end] + 3.0));
  return DirectionOf(Subtract(tube.points[end], tube.points[atStart ? span : last - span]));
}

/** Lets the last end of a tube run straight on to the wall. */
template <std::size_t N>
void
RunToWall(const Solid<N> & solid, Tube<N> & tube, const Position<N> & heading)
{
  const Position<N> end = tube.points.back();
  const double      reach = shape::WallReach * (tube.radii.back() + 1.0);
  const double      length = FindWall(solid.interior, solid.ToIndex(end), heading, reach) - 0.1;
  const double      steps = length > 0.1 ? std::ceil(length) : 0.0;
  for (double step = 1.0; step <= steps; ++step)
  {
    tube.points.push_back(AddScaled(end, length * step / steps, heading));
    tube.radii.push_back(tube.radii.back());
    tube.distances.push_back(tube.distances.back());
  }
}

} // namespace fmlbr::detail

#endif
