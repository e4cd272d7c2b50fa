#ifndef fmlbr_centerline_Across_h
#define fmlbr_centerline_Across_h

#include "fmlbr/Grid.h"

#include <algorithm>

namespace fmlbr::detail
{

/** The unit vector along a vector, or along the first axis if that is zero. */
template <std::size_t N>
Position<N>
DirectionOf(const Position<N> & vector)
{
  const double length = Norm(vector);
  return length > 0.0 ? AddScaled(Position<N>{}, 1.0 / length, vector) : Position<N>{ 1.0 };
}

/** The plane across a line, or in 2D the line across it, with a fan of directions in it. */
template <std::size_t N>
struct Across
{
  using Vector = Position<N - 1>;

  static constexpr std::size_t Rays = N == 2 ? 2 : 16;

  /** Evenly spread, and in order round the line. */
  static const std::array<Vector, Rays> &
  GetRays()
  {
    static const auto rays = [] {
      std::array<Vector, Rays> all{};
      for (std::size_t ray = 0; ray < Rays; ++ray)
      {
        const double angle = 2.0 * std::acos(-1.0) * static_cast<double>(ray) / Rays;
        all[ray].back() = std::sin(angle);
        all[ray].front() = std::cos(angle);
      }
      return all;
    }();
    return rays;
  }

  /** The first axis is as near to `hint` as it can be. */
  explicit Across(const Position<N> & tangent, [[maybe_unused]] Position<N> hint = {})
  {
    if constexpr (N == 2)
    {
      axes[0] = { -tangent[1], tangent[0] };
    }
    else
    {
      if (Norm(AddScaled(hint, -Dot(hint, tangent), tangent)) < 0.1)
      {
        hint = std::abs(tangent[2]) < 0.7 ? Position<N>{ 0.0, 0.0, 1.0 } : Position<N>{ 1.0, 0.0, 0.0 };
      }
      const Position<N> & u = axes[0] = DirectionOf(AddScaled(hint, -Dot(hint, tangent), tangent));
      axes[1] = { tangent[1] * u[2] - tangent[2] * u[1],
                  tangent[2] * u[0] - tangent[0] * u[2],
                  tangent[0] * u[1] - tangent[1] * u[0] };
    }
  }

  Position<N>
  ToSpace(const Vector & vector) const
  {
    Position<N> result{};
    for (std::size_t i = 0; i + 1 < N; ++i)
    {
      result = AddScaled(result, vector[i], axes[i]);
    }
    return result;
  }

  std::array<Position<N>, N - 1> axes{};
};

} // namespace fmlbr::detail

#endif
