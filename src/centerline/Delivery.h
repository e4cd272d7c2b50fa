#ifndef fmlbr_centerline_Delivery_h
#define fmlbr_centerline_Delivery_h

#include "Solid.h"

#include <set>

namespace fmlbr::detail
{

/** Turns a tube in a solid's places and unit into one for the caller, whose distances start at `distance`.
 * Smoothing may have cut the corners of a mask that is a voxel or two thick, which is mended here. `gates` gathers
 * the corners between voxels that lines were led through. */
template <std::size_t N>
Tube<N>
Deliver(const Solid<N> & solid, const Tube<N> & tube, double distance, std::set<Position<N>> & gates);

} // namespace fmlbr::detail

#endif
