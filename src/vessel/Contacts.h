#ifndef fmlbr_vessel_Contacts_h
#define fmlbr_vessel_Contacts_h

#include "Skeleton.h"
#include "VesselField.h"

// Minimal paths join whatever lies close, and never close a loop. These put both right.
namespace fmlbr::detail
{

/** Whether the grey level at a place is nearer to that of a vessel's station than to the background round that. */
template <std::size_t N>
bool
LooksLike(const Position<N> & place, const Station<N> & station, const VesselField<N> & field);

/** Drops each subtree that belongs to a vessel which only touches its parent, or passes near it. Such a vessel,
 * followed backwards, goes on past the parent, where a branch would enter it or end. */
Skeleton<3>
DropPassersBy(const Skeleton<3> & skeleton, const VesselField<3> & field);

/** Extends each tip that stops just short of another line, or of the image's border, up to it. */
template <std::size_t N>
void
ExtendTips(Skeleton<N> & skeleton, const VesselField<N> & field);

} // namespace fmlbr::detail

#endif
