#ifndef fmlbr_Superbase_h
#define fmlbr_Superbase_h

#include "Tensor.h"

namespace fmlbr::detail
{

/** D + 1 lattice vectors that sum to zero, of which any D are a basis. The coordinates are whole numbers. */
template <std::size_t D>
using Superbase = std::array<Position<D>, D + 1>;

/** The products -<e_i, M e_j> of a superbase, in the order of LocatePair. None is negative if it is obtuse. */
template <std::size_t D>
using SellingWeights = std::array<double, CountComponents(D)>;

/** The place of the pair {i, j} in the list 01, 02, 12, 03, 13, 23. */
constexpr std::size_t
LocatePair(std::size_t i, std::size_t j)
{
  return i < j ? j * (j - 1) / 2 + i : i * (i - 1) / 2 + j;
}

template <std::size_t D>
SellingWeights<D>
ComputeWeights(const Tensor<D> & metric, const Superbase<D> & superbase)
{
  SellingWeights<D> weights{};
  for (std::size_t j = 1; j <= D; ++j)
  {
    const Position<D> image = metric.Apply(superbase[j]);
    for (std::size_t i = 0; i < j; ++i)
    {
      weights[LocatePair(i, j)] = -Dot(superbase[i], image);
    }
  }
  return weights;
}

template <std::size_t D>
Superbase<D>
CompleteSuperbase(const std::array<Position<D>, D> & basis)
{
  Superbase<D> superbase{};
  for (std::size_t i = 0; i < D; ++i)
  {
    superbase[i] = basis[i];
    superbase[D] = Subtract(superbase[D], basis[i]);
  }
  return superbase;
}

/** A basis of short vectors, by greedy reduction in O(log kappa) rounds (Lagrange; Nguyen and Stehle 2009). */
template <std::size_t D>
std::array<Position<D>, D>
ReduceBasis(const Tensor<D> & metric)
{
  std::array<Position<D>, D> basis{};
  std::array<double, D>      squares{};
  for (std::size_t i = 0; i < D; ++i)
  {
    basis[i][i] = 1.0;
    squares[i] = metric(i, i);
  }
  // Only a strict gain counts, so rounding cannot make the loop cycle.
  const auto shorten = [&](std::size_t i, const Position<D> & vector) {
    const double square = metric.Product(vector, vector);
    const bool   shorter = square < squares[i] * (1 - 1e-6);
    if (shorter)
    {
      basis[i] = vector;
      squares[i] = square;
    }
    return shorter;
  };
  for (bool shortened = true; shortened;)
  {
    for (std::size_t i = 1; i < D; ++i)
    {
      for (std::size_t j = i; j > 0 && squares[j] < squares[j - 1] * (1 - 1e-6); --j)
      {
        std::swap(basis[j], basis[j - 1]);
        std::swap(squares[j], squares[j - 1]);
      }
    }
    const Position<D> image = metric.Apply(basis[0]);
    const double      slope = Dot(basis[1], image) / squares[0];
    shortened = shorten(1, AddScaled(basis[1], -std::floor(slope + 0.5), basis[0]));
    if constexpr (D == 3)
    {
      if (!shortened)
      {
        const Position<D> normal = AddScaled(basis[1], -slope, basis[0]);
        const double      rows = metric.Product(basis[2], normal) / (squares[1] - slope * slope * squares[0]);
        const Position<D> close = AddScaled(basis[2], -std::floor(rows + 0.5), basis[1]);
        shortened = shorten(2, AddScaled(close, -std::floor(Dot(close, image) / squares[0] + 0.5), basis[0]));
      }
    }
  }
  return basis;
}

enum class Obtuseness : std::uint8_t
{
  /** No other superbase is obtuse, up to order and sign. */
  Strict,
  /** An angle is right, to rounding, so another superbase would do as well. */
  Tied,
  NotYet
};

/** Takes at most `steps` of Selling's moves towards an obtuse superbase; returns how many were taken in `steps`. */
template <std::size_t D>
Obtuseness
MakeObtuse(const Tensor<D> & metric, Superbase<D> & superbase, int & steps)
{
  const int allowed = steps;
  for (steps = 0;; ++steps)
  {
    const SellingWeights<D> weights = ComputeWeights(metric, superbase);
    double                  longest = 0.0;
    std::size_t             first = 0;
    std::size_t             second = 1;
    for (std::size_t j = 1; j <= D; ++j)
    {
      longest = std::max(longest, Dot(superbase[j], superbase[j]));
    }
    const double noise = 8 * std::numeric_limits<double>::epsilon() * metric.Trace() * longest;
    const double least = *std::min_element(weights.begin(), weights.end());
    if (least >= -noise)
    {
      return least > noise ? Obtuseness::Strict : Obtuseness::Tied;
    }
    if (steps == allowed)
    {
      return Obtuseness::NotYet;
    }
    // The first acute pair and not the most acute, so that rounding does not choose between equals.
    while (!(weights[LocatePair(first, second)] < -noise))
    {
      if (++first == second)
      {
        first = 0;
        ++second;
      }
    }
    const Position<D> flipped = superbase[first];
    for (std::size_t k = 0; k <= D; ++k)
    {
      if (k != second)
      {
        superbase[k] = AddScaled(superbase[k], k == first ? -2.0 : (D == 2 ? 2.0 : 1.0), flipped);
      }
    }
  }
}

/** An obtuse superbase of a positive definite tensor. From a reduced basis it is a bounded number of moves away. */
template <std::size_t D>
Superbase<D>
FindObtuseSuperbase(const Tensor<D> & metric)
{
  Superbase<D> superbase = CompleteSuperbase<D>(ReduceBasis(metric));
  int          steps = 64;
  MakeObtuse(metric, superbase, steps);
  return superbase;
}

} // namespace fmlbr::detail

#endif
