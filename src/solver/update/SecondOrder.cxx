#include "update/SecondOrder.h"


namespace fmlbr::detail
{
namespace
{

/** A change below the first share of a step does too little harm to be worth a look at the metric. One above the
 * second is no refinement, but a sign that the distance is not smooth. */
constexpr double SmallChange = 0.07;
constexpr double LargeChange = 0.6;

/** The cone is used along an offset only if the offset's share of the distance is the same in the cone as in fact, to
 * within this factor. Its own differences then err little more than those that it mends. Past a jump, or where the fast
 * direction has turned away from the source's, they would err far more, and give short cuts. */
constexpr double Resemblance = 4.0 / 3;

/** The largest second differences, of the distance and of a step's cost, that count as smooth, in steps. */
constexpr double SharpestBend = 0.7;
constexpr double LargestJump = 0.4;

/** A row this near a source may be the lowest of its neighbours. */
constexpr double RowWidth = 0.75;

} // namespace

template <std::size_t N>
SecondOrder<N>::SecondOrder(const Terrain<N> & terrain, const std::vector<Seed<N>> & seeds, double base)
  : m_Terrain(terrain)
{
  for (const Seed<N> & seed : seeds)
  {
    m_ConeOfSeed.push_back(seed.isPoint ? static_cast<std::int32_t>(m_Cones.size()) : -1);
    if (seed.isPoint)
    {
      m_Cones.push_back({ seed.position, seed.value - base, FindMetricAtSeed(terrain, seed.position) });
    }
  }
}

template <std::size_t N>
auto
SecondOrder<N>::Solve(const Problem & problem) const -> Solution
{
  const Simplex<N> & face = problem.face;
  std::size_t        steepest = 0;
  double             climb = 0.0;
  for (std::size_t i = 0; i < face.count; ++i)
  {
    const double drop = problem.value - face.values[i];
    const double best = problem.value - face.values[steepest];
    steepest = drop * drop * face.gram[steepest][steepest] > best * best * face.gram[i][i] ? i : steepest;
    climb = std::max(climb, drop);
  }
  const Solution firstOrder{ problem.value, problem.sources[steepest] };

  const Cone *      cone = FindCone(firstOrder.source);
  const Position<N> here = ToPosition(problem.pixel);
  const Position<N> ray = cone != nullptr ? Subtract(here, m_Terrain.BringNear(cone->apex, here)) : Position<N>{};
  const Position<N> image = cone != nullptr ? cone->metric.Apply(ray) : ray;
  const double      square = Dot(ray, image);
  const double      height = cone != nullptr ? problem.value - cone->value : 0.0;

  Simplex<N>            refined = face;
  std::array<double, N> reach{};
  bool                  isFactored = square > 0.0 && height > 0.0;
  for (std::size_t i = 0; i < face.count; ++i)
  {
    double nearer = face.values[i];
    // A far value above the near one lies beyond a valley, and is not upwind.
    double farther = problem.farValues[i] < nearer ? problem.farValues[i] : Infinity;
    if (problem.farSources[i] != problem.sources[i] &&
        (FindCone(problem.sources[i]) != nullptr || FindCone(problem.farSources[i]) != nullptr))
    {
      farther = Infinity;
    }
    // With d = cone * ratio, the slope of d is that of the ratio times the cone, plus `lean` times d.
    double lean = 0.0;
    double floor = 0.0;
    if (square > 0.0 && height > 0.0 && problem.sources[i] == firstOrder.source)
    {
      const Position<N> offset = ToPosition(problem.offsets[i]);
      const double      cross = Dot(offset, image) / square;
      const double      step = cone->metric.Product(offset, offset) / square;
      const double      inCone = step * height * height;
      const double      inFact = face.gram[i][i];
      if (std::max(inCone, inFact) <= Resemblance * Resemblance * std::min(inCone, inFact) && cross < 0.5)
      {
        const auto divide = [&](double value, double share) {
          return share > 1e-4 * step ? cone->value + (value - cone->value) / std::sqrt(share)
                                     : cone->value + std::sqrt(square);
        };
        nearer = divide(nearer, 1 + 2 * cross + step);
        farther = farther < Infinity ? divide(farther, 1 + 4 * cross + 4 * step) : farther;
        lean = cross;
        floor = cone->value;
      }
    }
    isFactored = isFactored && lean != 0.0;
    const double bend = problem.value - 2 * nearer + farther;
    const bool   isSmooth = bend * bend <= SharpestBend * SharpestBend * face.gram[i][i];
    const double rate = isSmooth ? 1.5 : 1.0;
    reach[i] = 1 / (rate - lean);
    refined.values[i] =
      floor + rate * reach[i] * ((isSmooth ? nearer + (nearer - farther) * (1.0 / 3) : nearer) - floor);
    for (std::size_t j = 0; j <= i; ++j)
    {
      refined.gram[i][j] = refined.gram[j][i] = reach[i] * reach[j] * face.gram[i][j];
    }
  }

  const bool isInRow =
    isFactored && std::any_of(ray.begin(), ray.end(), [](double apart) { return std::abs(apart) < RowWidth; });
  const Tensor<N> metric = isInRow ? m_Terrain.GetTensor(problem.pixel) : Tensor<N>();

  // A vertex that turns out to be no lower than the pixel is left out.
  for (unsigned int kept = (1U << face.count) - 1; kept != 0;)
  {
    // In the row nearest to a source, no neighbour across the row is lower, and the cone gives the slope that way.
    Simplex<N> narrowed = refined;
    if (isInRow && metric.IsDiagonal())
    {
      double slack = 1.0;
      for (std::size_t axis = 0; axis < N; ++axis)
      {
        bool isMissing = std::abs(ray[axis]) < RowWidth;
        for (std::size_t i = 0; i < face.count && isMissing; ++i)
        {
          isMissing = (kept >> i & 1U) == 0 || problem.offsets[i][axis] == 0;
        }
        slack -= isMissing ? std::pow(height * image[axis] / square, 2) / metric(axis, axis) : 0.0;
      }
      for (std::size_t i = 0; i < face.count; ++i)
      {
        narrowed.gram[i][i] *= std::max(slack, 0.5);
      }
    }
    const auto   solution = narrowed.Solve(kept);
    unsigned int used = 0;
    unsigned int higher = 0;
    for (std::size_t i = 0; i < face.count; ++i)
    {
      used |= solution.weights[i] > 0.0 ? 1U << i : 0;
      higher |= face.values[i] >= solution.value ? 1U << i : 0;
    }
    if ((used & higher) == 0)
    {
      const double change = std::abs(solution.value - problem.value);
      const bool isTrusted = change < SmallChange * climb || (change < LargeChange * climb && IsMetricSmooth(problem));
      return isTrusted ? Solution{ solution.value, firstOrder.source } : firstOrder;
    }
    kept &= ~higher;
  }
  return firstOrder;
}

/** Whether the cost of each offset changes evenly along it. Across a jump, differences fall short. */
template <std::size_t N>
bool
SecondOrder<N>::IsMetricSmooth(const Problem & problem) const
{
  for (std::size_t i = 0; i < problem.face.count; ++i)
  {
    if (problem.farValues[i] < Infinity)
    {
      const Index<N> & offset = problem.offsets[i];
      const double     here = std::sqrt(problem.face.gram[i][i]);
      const double     next = m_Terrain.GetTensor(Add(problem.pixel, offset)).Length(ToPosition(offset));
      const double     beyond = m_Terrain.GetTensor(AddScaled(problem.pixel, 2, offset)).Length(ToPosition(offset));
      if (std::abs(here - 2 * next + beyond) > LargestJump * std::min(here, next))
      {
        return false;
      }
    }
  }
  return true;
}

template class SecondOrder<2>;
template class SecondOrder<3>;
template class SecondOrder<4>;
template class SecondOrder<5>;

} // namespace fmlbr::detail
