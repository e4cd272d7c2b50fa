#ifndef fmlbr_PathSmoothing_h
#define fmlbr_PathSmoothing_h

#include "lattice/Terrain.h"

namespace fmlbr::detail
{

/** Takes the zig-zags out of a path. Its ends stay, it crosses no wall, and it does not leave a fast corridor. */
template <std::size_t N>
void
SmoothPath(const Terrain<N> & terrain, std::vector<Position<N>> & points);

} // namespace fmlbr::detail

#endif
