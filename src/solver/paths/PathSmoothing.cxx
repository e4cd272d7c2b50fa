#include "paths/PathSmoothing.h"

namespace fmlbr::detail
{
namespace
{

/** The length of a segment in the metric of the pixels that it crosses; infinite if it touches a wall. */
template <std::size_t N>
double
MeasureSegment(const Terrain<N> & terrain, const Position<N> & from, const Position<N> & to)
{
  if (!terrain.IsVisible(from, to))
  {
    return Infinity;
  }
  const Position<N>   step = Subtract(to, from);
  std::vector<double> crossings{ 0.0, 1.0 };
  for (std::size_t i = 0; i < N; ++i)
  {
    for (double side = std::floor(std::min(from[i], to[i]) + 0.5) + 0.5; side < std::max(from[i], to[i]); ++side)
    {
      crossings.push_back((side - from[i]) / step[i]);
    }
  }
  std::sort(crossings.begin(), crossings.end());
  double length = 0.0;
  for (std::size_t i = 1; i < crossings.size(); ++i)
  {
    const Index<N> pixel = NearestIndex(AddScaled(from, (crossings[i - 1] + crossings[i]) / 2, step));
    length += terrain.IsOpen(pixel) ? terrain.Measure(pixel, step) * (crossings[i] - crossings[i - 1]) : Infinity;
  }
  return length;
}

/** Where a parabola fitted to the points round one puts it. Unlike a mean, this does not shrink a bend. */
template <std::size_t N>
Position<N>
FitParabola(const std::vector<Position<N>> & points, const std::vector<double> & abscissas, std::size_t centre)
{
  constexpr std::size_t reach = 3;
  const std::size_t     first = centre - std::min(centre, reach);
  const std::size_t     last = std::min(centre + reach, points.size() - 1);
  const auto            powers = [&](std::size_t i) {
    const double t = (abscissas[i] - abscissas[centre]) / (abscissas[last] - abscissas[first]);
    return Position<3>{ 1.0, t, t * t };
  };
  Tensor<3> moments;
  for (std::size_t i = first; i <= last; ++i)
  {
    for (std::size_t row = 0; row < 3; ++row)
    {
      for (std::size_t column = row; column < 3; ++column)
      {
        moments(row, column) += powers(i)[row] * powers(i)[column];
      }
    }
  }
  const Position<3> filter = moments.Invert().value_or(Tensor<3>()).Apply({ 1.0, 0.0, 0.0 });
  Position<N>       fitted = points[centre];
  for (std::size_t i = first; i <= last; ++i)
  {
    fitted = AddScaled(fitted, Dot(filter, powers(i)), Subtract(points[i], points[centre]));
  }
  return fitted;
}

} // namespace

template <std::size_t N>
void
SmoothPath(const Terrain<N> & terrain, std::vector<Position<N>> & points)
{
  constexpr int    passes = 8;
  constexpr double costAllowance = 1.1;
  const auto       measureAround = [&](std::size_t i, const Position<N> & point) {
    return MeasureSegment(terrain, points[i - 1], point) + MeasureSegment(terrain, point, points[i + 1]);
  };
  std::vector<double> budgets(points.size());
  std::vector<double> abscissas(points.size());
  for (std::size_t i = 1; i + 1 < points.size(); ++i)
  {
    budgets[i] = std::min(costAllowance * measureAround(i, points[i]), std::numeric_limits<double>::max());
  }
  for (int pass = 0; pass < passes; ++pass)
  {
    for (std::size_t i = 1; i < points.size(); ++i)
    {
      abscissas[i] = abscissas[i - 1] + Norm(Subtract(points[i], points[i - 1]));
    }
    for (std::size_t i = 1; i + 1 < points.size(); ++i)
    {
      const Position<N> moved = AddScaled(points[i], 0.7, Subtract(FitParabola(points, abscissas, i), points[i]));
      const Position<N> inside = terrain.Clamp(moved);
      if (measureAround(i, inside) <= budgets[i])
      {
        points[i] = inside;
      }
    }
  }
}

template void
SmoothPath(const Terrain<2> &, std::vector<Position<2>> &);
template void
SmoothPath(const Terrain<3> &, std::vector<Position<3>> &);
template void
SmoothPath(const Terrain<4> &, std::vector<Position<4>> &);
template void
SmoothPath(const Terrain<5> &, std::vector<Position<5>> &);

} // namespace fmlbr::detail
