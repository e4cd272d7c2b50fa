#ifndef fmlbr_vessel_Verdict_h
#define fmlbr_vessel_Verdict_h

#include "Doubts.h"
#include "Search.h"

// Which stretches of a minimal path may be wrong. The path has steps of about a pixel.
namespace fmlbr::detail
{

/** A stretch of a path, and one of the reasons. */
struct Suspicion
{
  Span         span;
  const char * reason;
};

/** The evidence of a vessel under each point of a path. */
template <std::size_t N>
std::vector<double>
ListSupport(const VesselField<N> & field, const LumenLevels & lumen, const Tube<N> & path);

/** Whether noise alone would give such a path. The probes are those of its ends, or none in 2D. */
template <std::size_t N>
bool
HasNoVessel(const VesselField<N> & field, const std::vector<Probe> & probes, const Tube<N> & path);

/** The stretches with no vessel under them, and those with a barely visible one that are long or turn sharply. */
template <std::size_t N>
std::vector<Suspicion>
FindGaps(const GreyImage<N> & grey, const Tube<N> & path, const std::vector<double> & support);

/** The stretches that a path gives up for another vessel once its own costs a little more. */
template <std::size_t N>
std::vector<Span>
FindTies(const VesselField<N> & field,
         const LumenLevels &    lumen,
         const TraceSettings &  settings,
         const Tube<N> &        path,
         const Runtime &        runtime);

} // namespace fmlbr::detail

#endif
