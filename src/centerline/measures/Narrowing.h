#ifndef fmlbr_centerline_Narrowing_h
#define fmlbr_centerline_Narrowing_h

#include "fmlbr/Measures.h"

namespace fmlbr::detail
{

/** The regular section that is smallest against the vessel on both sides of it. A vessel that only tapers has a
 * narrowing of about 0%. There is none without three regular sections. For N of 2 and 3. */
template <std::size_t N>
std::optional<Narrowing>
FindNarrowing(const std::vector<Section> & sections, const std::vector<double> & abscissas);

} // namespace fmlbr::detail

#endif
