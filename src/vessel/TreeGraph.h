#ifndef fmlbr_vessel_TreeGraph_h
#define fmlbr_vessel_TreeGraph_h

#include "Growth.h"
#include "fmlbr/vessel/Vessels.h"

namespace fmlbr::detail
{

/** The centred graph of all the lumen that the rough lines of a forest lie in, with its measures. The lines' radii are
 * in pixels, and the graph's lengths are physical. */
template <std::size_t N>
VesselSet<N>
DrawGraph(const Scene<N> &                 scene,
          const Look &                     look,
          const std::vector<Tube<N>> &     lines,
          const Forest<N> &                forest,
          const std::vector<Position<N>> & roots,
          const Runtime &                  runtime);

} // namespace fmlbr::detail

#endif
