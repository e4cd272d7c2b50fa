#ifndef fmlbr_vessel_NoiseMap_h
#define fmlbr_vessel_NoiseMap_h

#include "OrientedFlux.h"

namespace fmlbr::detail
{

/** The size of the oriented flux where there is no vessel: noise and texture, by place and radius.
 * It is measured round the nodes of a coarse grid, as they are needed. */
template <std::size_t N>
class NoiseMap
{
public:
  /** The radii 1, 2, 4... that are measured. Larger ones count as the last, to keep the work local. */
  static constexpr std::size_t Octaves = N == 2 ? 4 : 3;

  explicit NoiseMap(const Pyramid<N> & pyramid);

  /** One channel for each octave. */
  Patch<N>
  Read(const Box<N> & box) const;

  /** For thin tubes, at a continuous index in the image. */
  double
  At(const Position<N> & index) const
  {
    const Index<N> pixel = Box<N>::OfSize(m_Pyramid.GetImage().GetSize()).Clamp(NearestIndex(index));
    return *Read({ pixel, pixel }).Channel(0);
  }

  /** The noise at a pixel of Read's result, for the radius 2^octave. */
  static float
  Interpolate(const Patch<N> & noise, std::int64_t pixel, float octave)
  {
    const float clamped = std::min(std::max(octave, 0.0F), Octaves - 1.001F);
    const auto  below = static_cast<int>(clamped);
    const float low = noise.Channel(below)[pixel];
    return low + (clamped - static_cast<float>(below)) * (noise.Channel(below + 1)[pixel] - low);
  }

private:
  using Node = std::array<float, Octaves>;

  Node
  Measure(const Index<N> & node) const;

  const Pyramid<N> &           m_Pyramid;
  std::vector<OrientedFlux<N>> m_Fluxes;

  /** The pixels from one node to the next. */
  Index<N>            m_Cell;
  BlockCache<N, Node> m_Nodes;
};

} // namespace fmlbr::detail

#endif
