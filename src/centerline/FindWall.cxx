#include "Centering.h"

#include <algorithm>

namespace fmlbr::detail
{

template <std::size_t N>
double
FindWall(const Interior<N> & interior, const Position<N> & from, const Position<N> & direction, double reach)
{
  Position<N> pace{};
  for (std::size_t axis = 0; axis < N; ++axis)
  {
    pace[axis] = direction[axis] / interior.spacing[axis];
  }
  const auto valueAt = [&](double distance) { return interior.inside(AddScaled(from, distance, pace)); };

  // A longer step could pass over a gap of one voxel.
  const double step = 0.8 / Norm(pace);
  double       inner = 0.0;
  double       innerValue = interior.inside(from);
  while (innerValue > 0.0 && inner < reach)
  {
    double outer = std::min(inner + step, reach);
    double outerValue = valueAt(outer);
    if (outerValue <= 0.0)
    {
      // The function may level off on either side, so one secant is not enough.
      const auto   secant = [&] { return inner + (outer - inner) * innerValue / (innerValue - outerValue); };
      const double guess = secant();
      const double value = valueAt(guess);
      (value > 0.0 ? inner : outer) = guess;
      (value > 0.0 ? innerValue : outerValue) = value;
      return secant();
    }
    inner = outer;
    innerValue = outerValue;
  }
  return inner;
}

template double
FindWall(const Interior<2> &, const Position<2> &, const Position<2> &, double);
template double
FindWall(const Interior<3> &, const Position<3> &, const Position<3> &, double);

} // namespace fmlbr::detail
