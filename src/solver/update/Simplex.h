#ifndef fmlbr_Simplex_h
#define fmlbr_Simplex_h

#include "fmlbr/Solver.h"
#include "Tensor.h"

namespace fmlbr::detail
{

/** The Hopf-Lax problem on one face of any dimension and shape: the least of |z|_M + d(z), with d linear.
 * The hot loops have their own closed forms; this one serves everything else. */
template <std::size_t N>
struct Simplex
{
  struct Solution
  {
    double value{ Infinity };

    /** Barycentric coordinates of the best point. */
    std::array<double, N> weights{};
  };

  std::size_t                          count{ 0 };
  std::array<double, N>                values{};
  std::array<std::array<double, N>, N> gram{};

  static Simplex
  Make(const Tensor<N> & metric, std::size_t count, const Index<N> * offsets, const double * values)
  {
    Simplex simplex;
    simplex.count = count;
    for (std::size_t i = 0; i < count; ++i)
    {
      simplex.values[i] = values[i];
      const Position<N> image = metric.Apply(ToPosition(offsets[i]));
      for (std::size_t j = 0; j <= i; ++j)
      {
        simplex.gram[i][j] = simplex.gram[j][i] = Dot(image, ToPosition(offsets[j]));
      }
    }
    return simplex;
  }

  /** The least value over the face and its boundary, or over the part that some of its vertices span. */
  Solution
  Solve(unsigned int vertices = ~0U) const
  {
    vertices &= (1U << count) - 1;
    const Solution whole = SolveInside(vertices);
    if (whole.value < Infinity)
    {
      return whole;
    }
    Solution best;
    for (unsigned int subset = (vertices - 1) & vertices; subset != 0; subset = (subset - 1) & vertices)
    {
      const Solution solution = SolveInside(subset);
      best = solution.value <= best.value ? solution : best;
    }
    return best;
  }

  /** The least value, if it lies strictly between the vertices of a subset. */
  Solution
  SolveInside(unsigned int subset) const
  {
    std::array<std::size_t, N> chosen{};
    std::size_t                size = 0;
    for (std::size_t i = 0; i < count; ++i)
    {
      chosen[size] = i;
      size += subset >> i & 1U;
    }
    return Dispatch<1>(chosen, size);
  }

private:
  template <std::size_t K>
  Solution
  Dispatch(const std::array<std::size_t, N> & chosen, std::size_t size) const
  {
    if constexpr (K < N)
    {
      if (size > K)
      {
        return Dispatch<K + 1>(chosen, size);
      }
    }
    return SolveFor<K - 1>(chosen);
  }

  /** Works on the E edges from the first vertex, which stay well apart when the vertices are nearly parallel. */
  template <std::size_t E>
  Solution
  SolveFor(const std::array<std::size_t, N> & chosen) const
  {
    const std::size_t base = chosen[0];
    Solution          solution;
    solution.weights[base] = 1.0;
    if constexpr (E == 0)
    {
      solution.value = values[base] + std::sqrt(gram[base][base]);
    }
    else
    {
      Tensor<E>   edges;
      Position<E> lean{};
      Position<E> rise{};
      for (std::size_t i = 0; i < E; ++i)
      {
        lean[i] = gram[chosen[i + 1]][base] - gram[base][base];
        rise[i] = values[chosen[i + 1]] - values[base];
        for (std::size_t j = i; j < E; ++j)
        {
          edges(i, j) = gram[chosen[i + 1]][chosen[j + 1]] - gram[base][chosen[j + 1]] - lean[i];
        }
      }
      const auto inverse = edges.Invert();
      if (!inverse)
      {
        return {};
      }
      const Position<E> foot = inverse->Apply(lean);
      const Position<E> slope = inverse->Apply(rise);
      const double      slack = 1.0 - Dot(slope, rise);
      if (!(slack > 0.0))
      {
        return {};
      }
      const double length = std::sqrt((gram[base][base] - Dot(foot, lean)) / slack);
      bool         inside = true;
      for (std::size_t i = 0; i < E; ++i)
      {
        const double weight = -foot[i] - length * slope[i];
        solution.weights[chosen[i + 1]] = weight;
        solution.weights[base] -= weight;
        inside &= weight > 0.0;
      }
      if (inside && solution.weights[base] > 0.0)
      {
        solution.value = values[base] + (length * slack - Dot(foot, rise));
      }
    }
    return solution;
  }
};

} // namespace fmlbr::detail

#endif
