#ifndef fmlbr_vessel_OrientedFlux_h
#define fmlbr_vessel_OrientedFlux_h

#include "fmlbr/MetricField.h"
#include "Pyramid.h"

namespace fmlbr::detail
{

/** The optimally oriented flux (Law and Chung 2008) at one radius, on the pyramid level where that is 2 or 3 pixels.
 *
 * The flux of the gradient through a sphere is the Hessian of the image averaged over the ball. Its antisymmetric
 * part is the gradient of the image averaged over the sphere. */
template <std::size_t N>
class OrientedFlux
{
public:
  static constexpr std::size_t Components = CountComponents(N);
  static constexpr std::size_t ReliefChannel = Components + N;

  OrientedFlux(const Pyramid<N> & pyramid, double radius);

  double
  GetRadius() const
  {
    return m_Radius;
  }

  int
  GetLevel() const
  {
    return m_Level;
  }

  /** How far beyond a box Compute reads. */
  const Index<N> &
  GetMargin() const
  {
    return m_Margin;
  }

  /** The upper triangle of the inward flux, then the N components of its antisymmetric part, then the relief: the
   * middle's level less the sphere's. */
  Patch<N>
  Compute(const Patch<N> & image, const Box<N> & box) const;

  /** For each axis, what turns a direction of the flux into one in space. */
  const std::array<float, N> &
  GetStretch() const
  {
    return m_Stretch;
  }

private:
  /** An offset with no negative entry, which stands for all its mirror images. */
  struct Tap
  {
    Index<N> offset;
    float    ball;
    float    sphere;
  };

  Patch<N>
  Average(const Patch<N> & image, const Box<N> & box) const;

  double           m_Radius;
  int              m_Level{ 0 };
  Index<N>         m_Margin{};
  std::vector<Tap> m_Taps;

  /** For each axis: the factors of a derivative in the flux and in its antisymmetric part. */
  std::array<float, N> m_FluxGain{};
  std::array<float, N> m_SlopeGain{};
  std::array<float, N> m_Stretch{};
};

} // namespace fmlbr::detail

#endif
