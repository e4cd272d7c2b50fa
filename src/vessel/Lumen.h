#ifndef fmlbr_vessel_Lumen_h
#define fmlbr_vessel_Lumen_h

#include "Curve.h"
#include "Scene.h"

namespace fmlbr::detail
{

/** Moves a resampled line that runs anywhere inside a 2D vessel to about its middle, and gives it about its radius.
 *
 * One section alone cannot tell a vessel from the half of one with a bright streak, or from a junction. So the two
 * walls are chosen for the whole line at once, as the clearest pair that runs smoothly. */
void
FindLumen(Curve<2> & curve, const GreyImage<2> & grey, const Look & look);

} // namespace fmlbr::detail

#endif
