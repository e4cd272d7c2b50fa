#ifndef fmlbr_SecondOrder_h
#define fmlbr_SecondOrder_h

#include "march/Seed.h"
#include "update/Simplex.h"

namespace fmlbr::detail
{

/** Solves a pixel's upwind face once more as it is accepted, to second order.
 *
 * A vertex v becomes 2v/3 with the value (4 d(x+v) - d(x+2v)) / 3, where the distance and the metric are smooth along
 * it. Near a point seed the cone of the seed's own metric is taken out first, since no difference can follow it. */
template <std::size_t N>
class SecondOrder
{
public:
  /** The first-order face, with the values one and two offsets away; the latter may be Infinity. */
  struct Problem
  {
    Index<N>                pixel;
    double                  value;
    Simplex<N>              face;
    std::array<Index<N>, N> offsets;
    std::array<double, N>   farValues{};

    /** The seed whose cone was taken out at every vertex, if any. Solve clears it where that must end. */
    const Seed<N> * seed;
  };

  SecondOrder(const Terrain<N> & terrain, double base)
    : m_Terrain(terrain)
    , m_Base(base)
  {
    // A fixed share of the image keeps the order as the grid is refined, and bounds the cost.
    const Index<N> & size = terrain.GetTiling().GetSize();
    m_ConeRadius = static_cast<double>(*std::max_element(size.begin(), size.end())) / 12;
  }

  double
  Solve(Problem & problem) const
  {
    const Simplex<N> &    face = problem.face;
    Simplex<N>            refined = face;
    std::array<double, N> farValues = problem.farValues;
    std::array<double, N> coneSlopes{};
    double                cone = 0.0;
    if (problem.seed != nullptr && !RemoveCone(problem, refined.values, farValues, coneSlopes, cone))
    {
      problem.seed = nullptr;
      refined.values = face.values;
      farValues = problem.farValues;
      coneSlopes = {};
      cone = 0.0;
    }

    std::array<double, N> reach{};
    std::size_t           lowest = 0;
    for (std::size_t i = 0; i < face.count; ++i)
    {
      const double bend = problem.value - cone - 2 * refined.values[i] + farValues[i];
      const bool   isSmooth = 2 * bend * bend <= face.gram[i][i];
      reach[i] = isSmooth ? 2.0 / 3 : 1.0;
      refined.values[i] += (isSmooth ? (refined.values[i] - farValues[i]) * (1.0 / 3) : 0.0) + cone;
      refined.values[i] += reach[i] * coneSlopes[i];
      lowest = face.values[i] < face.values[lowest] ? i : lowest;
      for (std::size_t j = 0; j <= i; ++j)
      {
        refined.gram[i][j] = refined.gram[j][i] = reach[i] * reach[j] * face.gram[i][j];
      }
    }
    const double value = refined.Solve().value;
    const double climb = problem.value - face.values[lowest];
    const double change = std::abs(value - problem.value);
    const bool   isTrusted = change < SmallChange * climb || (change < 0.4 * climb && IsMetricSmooth(problem));
    return isTrusted ? value : problem.value;
  }

private:
  /** A change below this share of a step does too little harm to be worth a look at the metric. */
  static constexpr double SmallChange = 0.07;

  /** The cone says nothing once a length differs from the seed's by this factor; used there, it gives short cuts. */
  static constexpr double Resemblance = 1.25;

  static bool
  Resembles(double a, double b, double factor)
  {
    return a <= factor * b && b <= factor * a;
  }

  bool
  RemoveCone(const Problem &         problem,
             std::array<double, N> & values,
             std::array<double, N> & farValues,
             std::array<double, N> & slopes,
             double &                cone) const
  {
    constexpr double  fewestSteps = 12;
    const Tensor<N>   metric = m_Terrain.GetTensor(NearestIndex(problem.seed->position));
    const Position<N> ray = Subtract(ToPosition(problem.pixel), problem.seed->position);
    const Position<N> image = metric.Apply(ray);
    const double      square = Dot(ray, image);
    cone = std::sqrt(square);
    bool isNear = Norm(ray) < m_ConeRadius;
    bool resembles = cone > 0.0 && Resembles(cone, problem.value - (problem.seed->value - m_Base), 1.5);
    for (std::size_t i = 0; i < problem.face.count; ++i)
    {
      const Position<N> offset = ToPosition(problem.offsets[i]);
      const double      cross = Dot(offset, image);
      const double      step = metric.Product(offset, offset);
      isNear |= square < fewestSteps * fewestSteps * step;
      resembles &= Resembles(step, problem.face.gram[i][i], Resemblance * Resemblance);
      values[i] -= std::sqrt(std::max(square + 2 * cross + step, 0.0));
      farValues[i] -= std::sqrt(std::max(square + 4 * cross + 4 * step, 0.0));
      slopes[i] = cross / cone;
    }
    return isNear && resembles;
  }

  /** Whether the cost of each offset changes evenly along it. Across a jump, differences fall short. */
  bool
  IsMetricSmooth(const Problem & problem) const
  {
    for (std::size_t i = 0; i < problem.face.count; ++i)
    {
      if (problem.farValues[i] < Infinity)
      {
        const Index<N> & offset = problem.offsets[i];
        const double     here = std::sqrt(problem.face.gram[i][i]);
        const double     next = m_Terrain.GetTensor(Add(problem.pixel, offset)).Length(ToPosition(offset));
        const double     beyond = m_Terrain.GetTensor(AddScaled(problem.pixel, 2, offset)).Length(ToPosition(offset));
        if (std::abs(here - 2 * next + beyond) > 0.4 * std::min(here, next))
        {
          return false;
        }
      }
    }
    return true;
  }

  const Terrain<N> & m_Terrain;
  double             m_Base;
  double             m_ConeRadius;
};

} // namespace fmlbr::detail

#endif
