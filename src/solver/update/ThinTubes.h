#ifndef fmlbr_ThinTubes_h
#define fmlbr_ThinTubes_h

#include "lattice/Stencil.h"
#include "lattice/Terrain.h"

namespace fmlbr::detail
{

/** Marks a face that is one vertex outside the stencil, whose coordinates fill the lower bits, six each. */
inline constexpr Face ShortcutFace = 1U << 31;
inline constexpr int  LongestShortcut = 31;

template <std::size_t N>
Face
EncodeShortcut(const Index<N> & offset)
{
  Face face = ShortcutFace;
  for (std::size_t i = 0; i < N; ++i)
  {
    face |= static_cast<Face>(offset[i] + LongestShortcut) << 6 * i;
  }
  return face;
}

template <std::size_t N>
Index<N>
DecodeShortcut(Face face)
{
  Index<N> offset{};
  for (std::size_t i = 0; i < N; ++i)
  {
    offset[i] = static_cast<std::int64_t>(face >> 6 * i & 63U) - LongestShortcut;
  }
  return offset;
}

/** Calls visit(pixel, cost) for the pixels along the curve that follows the fast direction from `start`, both ways.
 *
 * In a thin, curved tube a stencil's straight offsets drift out, and pay the slow price to come back. These steps take
 * the metric all along the curve instead. They are made only where the metric changes much within the stencil. */
template <std::size_t D>
void
FollowTube(const Terrain<D> &                                    terrain,
           const Index<D> &                                      start,
           const std::function<void(const Index<D> &, double)> & visit);

} // namespace fmlbr::detail

#endif
