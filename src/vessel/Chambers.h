#ifndef fmlbr_vessel_Chambers_h
#define fmlbr_vessel_Chambers_h

#include "GreyImage.h"
#include "fmlbr/Centerline.h"
#include "fmlbr/Measures.h"

namespace fmlbr::detail
{

/** Ends a graph where its lumen opens into a chamber, and gives a doubt for each such end. A valve is often too thin to
 * show, so only the shape tells a ventricle from its artery: over a long stretch its section is far greater than any
 * circle that fits in it, or in the vessels before it. An aneurysm is round, and a junction is short. What holds a
 * root is kept. Lengths are physical. */
std::vector<Doubt>
CutOffChambers(std::vector<Tube<3>> &           tubes,
               const GreyImage<3> &             grey,
               const Interior<3> &              interior,
               const std::vector<Position<3>> & roots);

} // namespace fmlbr::detail

#endif
