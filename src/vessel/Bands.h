#ifndef fmlbr_vessel_Bands_h
#define fmlbr_vessel_Bands_h

#include "Look.h"

namespace fmlbr::detail
{

/** Moves a rough 2D line, whose steps are about a pixel, to the middle of the band with the highest walls, and gives it
 * that radius in pixels. A reflex down the back of a vessel splits it into two thin tubes, and a path follows one. */
void
MoveToBands(const GreyImage<2> & grey, const Look & look, Tube<2> & tube);

} // namespace fmlbr::detail

#endif
