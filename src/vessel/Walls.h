#ifndef fmlbr_vessel_Walls_h
#define fmlbr_vessel_Walls_h

#include "Curve.h"
#include "VesselField.h"

namespace fmlbr::detail
{

/** Where there is little evidence the field's radius means nothing: takes it from the nearest clear stretches. */
template <std::size_t N>
Curve<N>
SettleRadii(Curve<N> curve, const VesselField<N> & field);

/** Moves a rough centerline with rough radii to the middle between the vessel's walls, and measures the radii there.
 * Rays across the line find the steepest fall of the grey level, and a circle is fitted to them.
 * The ends move too, unless they are pinned. A line that keeps to the mask still does. */
template <std::size_t N>
Curve<N>
FitToWalls(const Curve<N> & rough, const GreyImage<N> & grey, const Look & look, bool pinFirst, bool pinLast);

/** The unit vectors of the rays across a curve, in terms of its normals. */
template <std::size_t N>
inline constexpr std::size_t RayCount = N == 2 ? 2 : 12;

template <std::size_t N>
Position<N>
GetRay(const std::array<Position<N>, N - 1> & normals, std::size_t ray)
{
  const double angle = 2.0 * std::acos(-1.0) * static_cast<double>(ray) / RayCount<N>;
  return AddScaled(AddScaled(Position<N>{}, std::cos(angle), normals.front()), std::sin(angle), normals.back());
}

} // namespace fmlbr::detail

#endif
