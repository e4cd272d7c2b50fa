#ifndef fmlbr_vessel_Leg_h
#define fmlbr_vessel_Leg_h

#include "VesselField.h"
#include "fmlbr/vessel/Vessels.h"

namespace fmlbr::detail
{

/** The centerline from one click to the next, with radii and distances in pixels. */
template <std::size_t N>
struct Leg
{
  /** Empty if the mask bars the way, or if there is no vessel at all. */
  Tube<N>            tube;
  std::vector<Doubt> doubts;
};

/** Finds the minimal path, judges it, and centres it between the walls. */
template <std::size_t N>
Leg<N>
TraceLeg(const VesselField<N> &             field,
         const TraceSettings &              settings,
         const std::array<Position<N>, 2> & ends,
         const Runtime &                    runtime);

} // namespace fmlbr::detail

#endif
