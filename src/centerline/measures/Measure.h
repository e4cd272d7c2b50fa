#ifndef fmlbr_centerline_Measure_h
#define fmlbr_centerline_Measure_h

#include "fmlbr/Centerline.h"
#include "fmlbr/Measures.h"
#include "fmlbr/Runtime.h"

namespace fmlbr::detail
{

/** Measures tubes, which may be empty, in the interior that holds them. For N of 2 and 3.
 *
 * With `isGraph` they are branches, which meet in junctions. Otherwise each is a path of its own. */
template <std::size_t N>
Measures
Measure(const std::vector<Tube<N>> & tubes, bool isGraph, const Interior<N> & interior, const Runtime & runtime);

/** Adds the measures of further tubes, which were counted from 0. */
void
Append(Measures & whole, Measures part);

} // namespace fmlbr::detail

#endif
