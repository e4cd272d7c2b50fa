#ifndef fmlbr_SecondOrder_h
#define fmlbr_SecondOrder_h

#include "march/Seed.h"
#include "update/Simplex.h"

namespace fmlbr::detail
{

/** Solves a pixel's upwind face once more, to second order.
 *
 * A vertex v becomes 2v/3 with the value (4 d(x+v) - d(x+2v)) / 3, where the distance and the metric are smooth along
 * it. No difference can follow the cone at a point source, so the differences are taken of the distance divided by
 * the cone of the source's own metric (Treister and Haber 2016). */
template <std::size_t N>
class SecondOrder
{
public:
  /** The first-order solution, with the values one and two offsets away and the seeds that they come from. */
  struct Problem
  {
    Index<N>                pixel;
    double                  value;
    Simplex<N>              face{};
    std::array<Index<N>, N> offsets{};

    /** These may be Infinity. */
    std::array<double, N>        farValues{};
    std::array<std::uint32_t, N> sources{};
    std::array<std::uint32_t, N> farSources{};
  };

  struct Solution
  {
    double value;

    std::uint32_t source;
  };

  SecondOrder(const Terrain<N> & terrain, const std::vector<Seed<N>> & seeds, double base);

  Solution
  Solve(const Problem & problem) const;

private:
  struct Cone
  {
    Position<N> apex;
    double      value;
    Tensor<N>   metric;
  };

  const Cone *
  FindCone(std::uint32_t source) const
  {
    return m_ConeOfSeed[source] >= 0 ? &m_Cones[static_cast<std::size_t>(m_ConeOfSeed[source])] : nullptr;
  }

  bool
  IsMetricSmooth(const Problem & problem) const;

  const Terrain<N> &        m_Terrain;
  std::vector<Cone>         m_Cones;
  std::vector<std::int32_t> m_ConeOfSeed;
};

} // namespace fmlbr::detail

#endif
