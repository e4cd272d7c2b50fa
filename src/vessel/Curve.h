#ifndef fmlbr_vessel_Curve_h
#define fmlbr_vessel_Curve_h

#include "GreyImage.h"

namespace fmlbr::detail
{

/** A point of a centerline, in the units of a GreyImage. */
template <std::size_t N>
struct Station
{
  Position<N> place{};
  double      radius{ 1.0 };
  double      distance{ 0.0 };
};

template <std::size_t N>
using Curve = std::vector<Station<N>>;

template <std::size_t N>
double
Separation(const Station<N> & a, const Station<N> & b)
{
  return Norm(Subtract(a.place, b.place));
}

/** The same line with even steps of at most 1, the same ends, and at least two points. */
template <std::size_t N>
Curve<N>
Resample(const Curve<N> & curve);

/** A Gaussian mean along a sequence, with a width in points and a weight for each. No weights stand for equal ones. */
std::vector<double>
SmoothValues(const std::vector<double> & values,
             const std::vector<double> & widths,
             const std::vector<double> & weights = {});

/** max(least, share * radius) for each point. */
template <std::size_t N>
std::vector<double>
ListWidths(const Curve<N> & curve, double least, double share);

/** Takes the wiggles out of a resampled curve. It keeps the ends, and hardly cuts the bends. */
template <std::size_t N>
void
SmoothPlaces(Curve<N> & curve, const std::vector<double> & widths);

/** Cuts out the knots of a resampled curve: stretches that come back to within a radius of where they left. */
template <std::size_t N>
Curve<N>
Unknot(const Curve<N> & curve);

/** Bends the first or last stretch of a resampled curve so that it ends on a place. */
template <std::size_t N>
void
PullEnd(Curve<N> & curve, bool last, const Position<N> & place);

/** For each point, N - 1 unit vectors across the curve, which twist as little as they can. */
template <std::size_t N>
std::vector<std::array<Position<N>, N - 1>>
ListNormals(const Curve<N> & curve);

template <std::size_t N>
Tube<N>
ToTube(const Curve<N> & curve, const GreyImage<N> & grey);

} // namespace fmlbr::detail

#endif
