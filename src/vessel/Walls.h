#ifndef fmlbr_vessel_Walls_h
#define fmlbr_vessel_Walls_h

#include "Look.h"

namespace fmlbr::detail
{

/** Moves a rough line, whose steps are about a pixel, to the middle between its walls, and gives it their radii in
 * pixels. Its ends stay where they are, and it stays in the mask. */
template <std::size_t N>
Tube<N>
CenterBetweenWalls(const GreyImage<N> & grey, const Look & look, Tube<N> rough);

} // namespace fmlbr::detail

#endif
