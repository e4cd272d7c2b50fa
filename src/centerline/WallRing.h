#ifndef fmlbr_centerline_WallRing_h
#define fmlbr_centerline_WallRing_h

#include "Across.h"
#include "ShapeTuning.h"

#include <numeric>

namespace fmlbr::detail
{

/** The walls round a point, in the plane across the line. */
template <std::size_t N>
struct WallRing
{
  using Vector = typename Across<N>::Vector;
  static constexpr std::size_t Rays = Across<N>::Rays;

  explicit WallRing(const std::array<double, Rays> & distances)
  {
    for (std::size_t k = 0; k < Rays; ++k)
    {
      walls[k] = AddScaled({}, distances[k], Across<N>::GetRays()[k]);
    }
  }

  /** The centre of the largest circle that can be reached from the origin by growing. With `softness`, walls that are
   * that much farther than the nearest have a say too, so that the noise of single walls averages out.
   * `size` is a guess of the radius. */
  Vector
  FindCentre([[maybe_unused]] double size, [[maybe_unused]] double softness) const
  {
    if constexpr (N == 2)
    {
      return { 0.5 * (walls[0][0] + walls[1][0]) };
    }
    else
    {
      std::array<Vector, Rays> sides{};
      std::array<double, Rays> inverses{};
      Vector                   middle{};
      double                   area = 1e-30;
      for (std::size_t k = 0; k < Rays; ++k)
      {
        sides[k] = Subtract(walls[(k + 1) % Rays], walls[k]);
        inverses[k] = 1.0 / (Dot(sides[k], sides[k]) + 1e-12);
        middle = AddScaled(middle, Dot(walls[k], walls[k]), walls[k]);
        area += Dot(walls[k], walls[k]);
      }
      // The centre of mass of the sectors.
      middle = AddScaled({}, 2.0 / (3.0 * area), middle);

      // Newton's step holds only over about the softness. So that starts large, and falls as the steps do.
      Vector centre{};
      double scale = std::max(softness, 0.15 * size);
      for (int iteration = 0; iteration < 20; ++iteration)
      {
        std::array<Vector, Rays> away{};
        std::array<double, Rays> distances{};
        for (std::size_t k = 0; k < Rays; ++k)
        {
          const Vector offset = Subtract(centre, walls[k]);
          away[k] = AddScaled(offset, -std::clamp(Dot(offset, sides[k]) * inverses[k], 0.0, 1.0), sides[k]);
          distances[k] = Norm(away[k]) + 1e-9;
        }
        const double nearest = *std::min_element(distances.begin(), distances.end());
        double       total = 0.0;
        Vector       push{};
        Position<3>  spread{};
        for (std::size_t k = 0; k < Rays; ++k)
        {
          const double weight = Fade((distances[k] - nearest) / scale);
          const Vector normal = AddScaled(Vector{}, 1.0 / distances[k], away[k]);
          total += weight;
          push = AddScaled(push, weight, normal);
          spread = AddScaled(spread, weight, { normal[0] * normal[0], normal[0] * normal[1], normal[1] * normal[1] });
        }
        push = AddScaled(Vector{}, 1.0 / total, push);
        const double pull = shape::MiddlePull / (nearest + scale);
        const Vector slope = AddScaled(push, pull, Subtract(middle, centre));
        const double damping = pull + Norm(slope) / (1.5 * scale);
        const double xx = (spread[0] / total - push[0] * push[0]) / scale + damping;
        const double xy = (spread[1] / total - push[0] * push[1]) / scale;
        const double yy = (spread[2] / total - push[1] * push[1]) / scale + damping;
        const Vector step = AddScaled(
          Vector{}, 1.0 / (xx * yy - xy * xy), { yy * slope[0] - xy * slope[1], xx * slope[1] - xy * slope[0] });
        centre = Add(centre, step);
        if (scale == softness && Norm(step) < 0.2 * softness)
        {
          break;
        }
        scale = Norm(step) < 0.7 * scale ? std::max(softness, 0.5 * scale) : scale;
      }
      return centre;
    }
  }

  /** The distance from a centre to the nearest walls: the mean of those within about `softness` of the nearest. */
  double
  FindRadius(const Vector & centre, double softness) const
  {
    std::array<double, Rays> distances{};
    for (std::size_t k = 0; k < Rays; ++k)
    {
      distances[k] = Norm(Subtract(walls[k], centre));
    }
    const double nearest = *std::min_element(distances.begin(), distances.end());
    double       sum = 0.0;
    double       total = 0.0;
    for (const double distance : distances)
    {
      const double weight = Fade((distance - nearest) / softness);
      sum += weight * distance;
      total += weight;
    }
    // A section that is round but for its roughness has its mean radius.
    const double gap = std::accumulate(distances.begin(), distances.end(), 0.0) / Rays - sum / total;
    return sum / total + gap * Fade(2.0 * gap * gap / (softness * softness));
  }

  /** Close to exp(-x), and quicker. */
  static double
  Fade(double x)
  {
    const double root = std::max(1.0 - x / 8.0, 0.0) * std::max(1.0 - x / 8.0, 0.0);
    return root * root * root * root;
  }

  std::array<Vector, Rays> walls{};
};

} // namespace fmlbr::detail

#endif
