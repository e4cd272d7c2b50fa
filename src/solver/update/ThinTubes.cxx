#include "update/ThinTubes.h"

namespace fmlbr::detail
{
namespace
{

template <std::size_t D>
Position<D>
Normalize(const Position<D> & vector)
{
  return AddScaled(Position<D>{}, 1 / Norm(vector), vector);
}

/** Two rounds of inverse iteration, which are enough wherever one direction is much the fastest. */
template <std::size_t D>
Position<D>
FindFastDirection(const Tensor<D> & metric, const Position<D> & guess)
{
  const Tensor<D> inverse = metric.Invert().value_or(metric);
  return Normalize(inverse.Apply(Normalize(inverse.Apply(guess))));
}

/** Whether a vector of the reduced basis costs half as much again at its other end. */
template <std::size_t D>
bool
ChangesWithinStencil(const Terrain<D> &                 terrain,
                     const Index<D> &                   pixel,
                     const Tensor<D> &                  metric,
                     const std::array<Position<D>, D> & basis)
{
  for (const Position<D> & offset : basis)
  {
    for (const double sign : { -1.0, 1.0 })
    {
      const Index<D> end = NearestIndex(AddScaled(ToPosition(pixel), sign, offset));
      if (terrain.IsOpen(end) && terrain.GetTensor(end).Length(offset) > 1.5 * metric.Length(offset))
      {
        return true;
      }
    }
  }
  return false;
}

template <std::size_t D>
void
FollowOneWay(const Terrain<D> &                                    terrain,
             const Index<D> &                                      start,
             Position<D>                                           tangent,
             const std::function<void(const Index<D> &, double)> & visit)
{
  constexpr double step = 0.5;
  // Less of a cell than this is not in the tube; so a gap of one pixel ends it.
  constexpr double leastShare = 0.3;
  // The path takes the chord, which must stay this near the curve, in pixels.
  constexpr double mostSagitta = 0.75;

  const Position<D> firstTangent = tangent;
  const double      firstRate = terrain.GetTensor(start).Length(tangent);
  Position<D>       point = ToPosition(start);
  double            cost = 0.0;
  for (int steps = 1; steps * step < LongestShortcut - 2; ++steps)
  {
    const Position<D> middle = AddScaled(point, step / 2, tangent);
    Index<D>          first{};
    Index<D>          last{};
    for (std::size_t i = 0; i < D; ++i)
    {
      first[i] = static_cast<std::int64_t>(std::floor(middle[i]));
      last[i] = first[i] + 1;
    }
    Position<D> mean{};
    double      rate = 0.0;
    double      share = 0.0;
    ForEachIndex(first, last, [&](const Index<D> & corner) {
      if (!terrain.IsOpen(corner))
      {
        return;
      }
      const Tensor<D>   metric = terrain.GetTensor(corner);
      const Position<D> fast = FindFastDirection(metric, tangent);
      const double      cornerRate = metric.Length(fast);
      if (cornerRate < 1.5 * firstRate && Dot(fast, tangent) > 0.97)
      {
        const Position<D> apart = Subtract(ToPosition(corner), middle);
        double            weight = 1.0;
        for (const double distance : apart)
        {
          weight *= 1 - std::abs(distance);
        }
        mean = AddScaled(mean, weight, fast);
        rate += weight * cornerRate;
        share += weight;

        // The way across to the corner is spread over the whole curve, so the two costs add as squares.
        const double ahead = Dot(apart, fast);
        if (std::abs(ahead) <= step / 2 + 0.05 && steps > 2 && terrain.IsVisible(start, corner))
        {
          const double along = cost + (step / 2 + ahead) * cornerRate;
          visit(corner, std::hypot(along, metric.Length(AddScaled(apart, -ahead, fast))));
        }
      }
    });
    if (share < leastShare || steps * step * Norm(Subtract(tangent, firstTangent)) > 8 * mostSagitta)
    {
      return;
    }
    tangent = Normalize(mean);
    point = AddScaled(point, step, tangent);
    cost += step * rate / share;
  }
}

} // namespace

template <std::size_t D>
void
FollowTube(const Terrain<D> &                                    terrain,
           const Index<D> &                                      start,
           const std::function<void(const Index<D> &, double)> & visit)
{
  constexpr double leastAnisotropy = 4.0;
  const Tensor<D>  metric = terrain.GetTensor(start);
  if (metric.IsDiagonal() || ComputeAnisotropy(metric) < leastAnisotropy)
  {
    return;
  }
  const auto basis = ReduceBasis(metric);
  if (ChangesWithinStencil(terrain, start, metric, basis))
  {
    const Position<D> fast = FindFastDirection(metric, FindFastDirection(metric, basis[0]));
    FollowOneWay(terrain, start, fast, visit);
    FollowOneWay(terrain, start, Subtract(Position<D>{}, fast), visit);
  }
}

template void
FollowTube(const Terrain<2> &, const Index<2> &, const std::function<void(const Index<2> &, double)> &);
template void
FollowTube(const Terrain<3> &, const Index<3> &, const std::function<void(const Index<3> &, double)> &);

} // namespace fmlbr::detail
