#ifndef fmlbr_Seed_h
#define fmlbr_Seed_h

#include "lattice/Terrain.h"

namespace fmlbr::detail
{

template <std::size_t N>
struct Seed
{
  Position<N> position;
  double      value;
  bool        fixed;

  /** At order 2: no other seed adjoins it, so the distance has a cone there. */
  bool isPoint;
};

/** Whether a position is a pixel's centre, up to the rounding of a physical point that was typed or computed. */
template <std::size_t N>
bool
IsOnGrid(const Position<N> & position)
{
  return Norm(Subtract(position, ToPosition(NearestIndex(position)))) < 1e-5;
}

template <std::size_t N>
void
MarkPointSources(const Terrain<N> & terrain, std::vector<Seed<N>> & seeds);

/** Interpolated where the tensors round the seed are alike, and else the nearest pixel's. */
template <std::size_t N>
Tensor<N>
FindMetricAtSeed(const Terrain<N> & terrain, const Position<N> & seed);

/** The pixels that take their values straight from a seed, each with its distance from it.
 * Off the grid these are the corners of its cell, and the lattice points that are near it in the metric. A point
 * source also has those up to two steps away, if the metric is smooth that far. */
template <std::size_t N>
std::vector<std::pair<Index<N>, double>>
ListStartPixels(const Terrain<N> & terrain, const Seed<N> & seed);

} // namespace fmlbr::detail

#endif
