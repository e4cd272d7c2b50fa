#ifndef fmlbr_centerline_PointGraph_h
#define fmlbr_centerline_PointGraph_h

#include "fmlbr/Centerline.h"

namespace fmlbr::detail
{

/** The lines of one part of a solid while they are being made: points in its unit, joined by straight steps. */
template <std::size_t N>
struct PointGraph
{
  struct Point
  {
    Position<N>      place;
    double           radius;
    std::vector<int> neighbours;
  };

  /** The numbers of the points along a line. A ring ends on its first. */
  using Chain = std::vector<int>;

  /** Adds a point, joined to `previous` unless that is -1. */
  int
  Add(const Position<N> & place, double radius, int previous);

  /** Does nothing if the two are the same, or are joined already. */
  void
  Join(int a, int b);

  std::size_t
  GetDegree(int point) const
  {
    return points[point].neighbours.size();
  }

  double
  GetDistance(int a, int b) const
  {
    return Norm(Subtract(points[a].place, points[b].place));
  }

  double
  GetLength(const Chain & chain) const;

  /** The chain from a point through one of its neighbours, as far as a free end, a junction, itself or `stop`. */
  Chain
  Follow(int from, int through, int stop = -1) const;

  /** Drops the end branches that are bumps, or are shorter than `minimumLength`. `tipRadii` is how many of its radii a
   * free end lies from the wall. The points of a dropped branch stay, with no neighbours. */
  void
  Prune(double minimumLength, double tipRadii, const Position<N> & spacing);

  /** The free end of the widest end branch, or else the widest junction or point. */
  int
  ChooseRoot() const;

  /** The free end or junction at a place, or else the nearest point. */
  int
  FindRoot(const Position<N> & place) const;

  /** The branches from a root outwards, as tubes whose points are places. */
  std::vector<Tube<N>>
  ListBranches(int root) const;

  std::vector<Point> points;
};

} // namespace fmlbr::detail

#endif
