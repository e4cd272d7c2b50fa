#ifndef fmlbr_vessel_Lumen_h
#define fmlbr_vessel_Lumen_h

#include "Bead.h"

namespace fmlbr::detail
{

/** The stretch of a vessel from one bead to the next. */
template <std::size_t N>
using Stretch = std::array<const Bead<N> *, 2>;

/** How far inside the vessels each point is: positive inside, and zero on the wall. Every wall, radius, section and
 * mask of a grey image comes from here.
 *
 * Near the radius of the nearest stretch the grey level decides, from both sides: the wall lies where it has fallen
 * half-way to the ground, or risen as far above the lumen as bone and calcium do. It is computed where it is read. */
template <std::size_t N>
class Lumen
{
public:
  /** One string of beads for each vessel. Where they have no contrast, the wall lies at their radius. With
   * `keepsToMask`, what is masked is outside. */
  Lumen(const GreyImage<N> & grey, float sign, std::vector<std::vector<Bead<N>>> strings, bool keepsToMask);
  Lumen(const Lumen &) = delete;
  Lumen &
  operator=(const Lumen &) = delete;

  /** For the code that centres lines and measures sections, with lengths in pixels. */
  Interior<N>
  GetInterior() const;

  /** The pixels inside, in an order that does not depend on the threads. */
  std::vector<Index<N>>
  ListPixels(const Runtime & runtime) const;

private:
  /** One pixel longer on each axis than the box, for the sake of interpolation. */
  Patch<N>
  Compute(const Box<N> & box) const;

  const GreyImage<N> &                   m_Grey;
  float                                  m_Sign;
  std::vector<std::vector<Bead<N>>>      m_Strings;
  bool                                   m_KeepsToMask;
  BlockCache<N, std::vector<Stretch<N>>> m_Nearby;
  std::vector<Index<N>>                  m_Occupied;
  BlockCache<N, Patch<N>>                m_Blocks;
};

} // namespace fmlbr::detail

#endif
