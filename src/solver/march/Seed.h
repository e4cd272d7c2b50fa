#ifndef fmlbr_Seed_h
#define fmlbr_Seed_h

#include "march/Terrain.h"

namespace fmlbr::detail
{

template <std::size_t N>
struct Seed
{
  Position<N> position;
  double      value;
  bool        fixed;
};

/** Whether a position is a pixel's centre, up to the rounding of a physical point that was typed or computed. */
template <std::size_t N>
bool
IsOnGrid(const Position<N> & position)
{
  return Norm(Subtract(position, ToPosition(NearestIndex(position)))) < 1e-5;
}

/** The pixels that take their values straight from a seed, each with its distance from it.
 * Off the grid these are the corners of its cell, and the lattice points that are near it in the metric. */
template <std::size_t N>
std::vector<std::pair<Index<N>, double>>
ListStartPixels(const Terrain<N> & terrain, const Position<N> & seed);

} // namespace fmlbr::detail

#endif
