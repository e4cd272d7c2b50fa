#ifndef fmlbr_vessel_Search_h
#define fmlbr_vessel_Search_h

#include "VesselMetric.h"
#include "fmlbr/vessel/Vessels.h"

namespace fmlbr::detail
{

/** Multiplies the cost of the steps on a pixel. */
template <std::size_t N>
using Toll = std::function<double(const Index<N> &)>;

/** The minimal path between two continuous indices, with the field's radii and with lengths in pixels. It is empty if
 * the mask bars the way. The march runs over position alone, over position and radius (Benmansour and Cohen 2011), or
 * in 2D over position and heading (Duits et al. 2018). */
template <std::size_t N>
Tube<N>
FindMinimalPath(const VesselField<N> &             field,
                const LumenLevels &                lumen,
                const TraceSettings &              settings,
                const std::array<Position<N>, 2> & ends,
                const Runtime &                    runtime,
                const Toll<N> &                    toll = {});

} // namespace fmlbr::detail

#endif
