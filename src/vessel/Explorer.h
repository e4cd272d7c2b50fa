#ifndef fmlbr_vessel_Explorer_h
#define fmlbr_vessel_Explorer_h

#include "fmlbr/vessel/Vessels.h"
#include "Skeleton.h"
#include "VesselField.h"

namespace fmlbr::detail
{

/** Every line that might be a vessel, as trees of minimal paths.
 *
 * A front runs from the roots through all that lies within half a gap of some evidence, and so stops by itself. Then
 * the farthest ridge point that no line covers yet is traced back until it meets one, and so on.
 * With no roots, fronts start from the strongest ridge points that none has reached. */
template <std::size_t N>
Skeleton<N>
Explore(const VesselField<N> &           field,
        const std::vector<Position<N>> & roots,
        const MarchSettings &            settings,
        double                           maximumGap,
        const Runtime &                  runtime);

} // namespace fmlbr::detail

#endif
