#ifndef fmlbr_vessel_Ground_h
#define fmlbr_vessel_Ground_h

#include "Pyramid.h"

namespace fmlbr::detail
{

/** An image with its vessels wiped out: the morphological opening by a cube, computed where it is read. Unlike a blur,
 * it keeps the steps between wide regions, such as the rim of a field of view, as sharp as they are. */
template <std::size_t N>
class Ground
{
public:
  /** Whatever is narrower than twice the reach, in pixels, is wiped out. `sign` is -1 for dark vessels. */
  Ground(const Pyramid<N> & image, float sign, double reach);

  /** Any box; the border repeats. */
  Patch<N>
  Read(const Box<N> & box) const;

private:
  /** The greatest level within reach, or for a factor of -1 the least. The box loses the reach at each end. */
  Patch<N>
  Spread(Patch<N> levels, float factor) const;

  const Pyramid<N> &      m_Image;
  float                   m_Sign;
  int                     m_Level;
  Index<N>                m_Reach{};
  BlockCache<N, Patch<N>> m_Eroded;
  BlockCache<N, Patch<N>> m_Opened;
};

} // namespace fmlbr::detail

#endif
