#ifndef fmlbr_vessel_TubeMeasure_h
#define fmlbr_vessel_TubeMeasure_h

#include "OrientedFlux.h"
#include "Tuning.h"

namespace fmlbr::detail
{

/** The directions, over half a turn, in which a 2D tube is measured. */
template <std::size_t N>
inline constexpr std::size_t HeadingCount = N == 2 ? 12 : 0;

/** How many numbers say which way a tube runs. */
template <std::size_t N>
inline constexpr std::size_t DirectionChannels = N == 2 ? HeadingCount<2> : CountComponents(3);

/** What the strength of a tube counts for against those of other radii. */
inline double
GetWidthGain(double radius)
{
  return std::pow(radius / tuning::ResolvedRadius, -tuning::WidthPower);
}

/** How well a tube of one radius fits at each pixel, from its oriented flux.
 *
 * In 3D the flux's eigenvalues say so. A 2D section holds far fewer pixels, so there the flux is first averaged along
 * short lines in several directions, which also carries a vessel through a crossing. */
template <std::size_t N>
class TubeMeasure
{
public:
  TubeMeasure(const Pyramid<N> & pyramid, double radius);

  double
  GetRadius() const
  {
    return m_Flux.GetRadius();
  }

  int
  GetLevel() const
  {
    return m_Flux.GetLevel();
  }

  /** How far beyond a box ComputeFlux reads. */
  Index<N>
  GetMargin() const
  {
    return Add(m_Flux.GetMargin(), m_Reach);
  }

  /** What Measure needs for a box of the level. */
  Patch<N>
  ComputeFlux(const Patch<N> & image, const Box<N> & box) const
  {
    return m_Flux.Compute(image, box.Grown(m_Reach));
  }

  /** The strength, which is about the contrast of a tube of this radius and 0 for anything else. Then, in 2D, the
   * strength at each heading, and in 3D the upper triangle of t t' for the axis t. `sign` is -1 for dark tubes. */
  Patch<N>
  Measure(const Patch<N> & flux, float sign) const;

private:
  /** The points of a line on each side of its middle. */
  static constexpr std::size_t LineTaps = 4;

  struct Line
  {
    /** Across the line, in the frame of the flux. */
    std::array<float, N> normal;

    std::array<Index<N>, LineTaps> offsets;
  };

  OrientedFlux<N>   m_Flux;
  std::vector<Line> m_Lines;
  Index<N>          m_Reach{};
};

template <>
Patch<2>
TubeMeasure<2>::Measure(const Patch<2> & flux, float sign) const;
template <>
Patch<3>
TubeMeasure<3>::Measure(const Patch<3> & flux, float sign) const;

} // namespace fmlbr::detail

#endif
