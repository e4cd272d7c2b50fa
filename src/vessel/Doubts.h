#ifndef fmlbr_vessel_Doubts_h
#define fmlbr_vessel_Doubts_h

#include "Look.h"
#include "fmlbr/Measures.h"

#include <functional>

// What may be wrong with a result, and the words for it.
namespace fmlbr::detail
{

namespace reason
{
inline constexpr const char * NoVesselAtAll =
  "there is no vessel at its points or between them; check the points, or say whether vessels are bright or dark";
inline constexpr const char * Gap = "no vessel is seen there, so the line and its radius are a guess; this may be an "
                                    "occlusion, or a wrong route that a way point would mend";
inline constexpr const char * Faint =
  "the vessel is barely seen there, so the line may follow texture or hop to a neighbour; add a way point if it does";
inline constexpr const char * BridgedGap =
  "no vessel is seen there, so the link is a guess; a shorter gap would leave it out";
inline constexpr const char * PointOffVessel =
  "the given point lies on no vessel, so the line to it is a guess; move it into the vessel";
inline constexpr const char * NearTie = "another route there is nearly as good; add a way point on the right one";
inline constexpr const char * Leak =
  "it is far wider than the vessel that leads to it, so the tree may have leaked into "
  "an organ, a bone or a vein; a mask would keep it out";
inline constexpr const char * Mesh = "wide branches form a mesh there, so the lines may run through a chamber, an "
                                     "organ or a very uneven vessel; a mask would keep them out";
inline constexpr const char * Chamber = "the lumen opens into a chamber or an organ there, which was left out; a "
                                        "further root in it would keep it";
inline constexpr const char * Polarity =
  "it is not clear whether the vessels are bright or dark; check what was assumed, and say which they are";
} // namespace reason

/** The first and the last point of a stretch of a line. */
using Span = std::array<std::size_t, 2>;

/** The runs of points for which `holds` is true. */
std::vector<Span>
ListSpans(std::size_t count, const std::function<bool(std::size_t)> & holds);

/** Adds a doubt about the whole result if its polarity was a close call. */
void
DoubtPolarity(const Look & look, std::vector<Doubt> & doubts);

/** Adds a doubt for the widest branch that lies beyond a neck, or that is wider than any vessel sought. */
template <std::size_t N>
void
DoubtLeaks(const std::vector<Tube<N>> & tubes, double greatestRadius, std::vector<Doubt> & doubts);

/** Adds a doubt if several branches above a radius close loops. Wide vessels seldom do, but lines through a chamber do.
 */
void
DoubtMesh(const std::vector<Tube<3>> & tubes, double leastRadius, std::vector<Doubt> & doubts);

} // namespace fmlbr::detail

#endif
