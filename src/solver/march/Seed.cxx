#include "march/Seed.h"

#include "lattice/Stencil.h"

#include <set>

namespace fmlbr::detail
{
namespace
{

/** The corners of the seed's cell in the reduced basis of the spatial block, and their lattice neighbours. */
template <std::size_t D, std::size_t N>
void
AddLatticeCorners(const Tensor<N> & whole, const Position<N> & seed, std::set<Index<N>> & pixels)
{
  const Index<N> nearest = NearestIndex(seed);
  Tensor<D>      metric;
  Position<D>    offset{};
  for (std::size_t i = 0; i < D; ++i)
  {
    offset[i] = seed[i] - static_cast<double>(nearest[i]);
    for (std::size_t j = i; j < D; ++j)
    {
      metric(i, j) = whole(i, j);
    }
  }
  if (metric.IsDiagonal())
  {
    return;
  }
  const auto  basis = ReduceBasis(metric);
  Tensor<D>   gram;
  Position<D> products{};
  for (std::size_t i = 0; i < D; ++i)
  {
    products[i] = metric.Product(basis[i], offset);
    for (std::size_t j = i; j < D; ++j)
    {
      gram(i, j) = metric.Product(basis[i], basis[j]);
    }
  }
  const Position<D> coordinates = gram.Invert().value_or(Tensor<D>()).Apply(products);
  Index<D>          first{};
  Index<D>          last{};
  for (std::size_t i = 0; i < D; ++i)
  {
    first[i] = static_cast<std::int64_t>(std::ceil(coordinates[i] - 1.5));
    last[i] = first[i] + 2;
  }
  ForEachIndex(first, last, [&](const Index<D> & factors) {
    Index<N> pixel = nearest;
    for (std::size_t i = 0; i < D * D; ++i)
    {
      pixel[i % D] += factors[i / D] * static_cast<std::int64_t>(basis[i / D][i % D]);
    }
    pixels.insert(pixel);
  });
}

} // namespace

template <std::size_t N>
std::vector<std::pair<Index<N>, double>>
ListStartPixels(const Terrain<N> & terrain, const Position<N> & seed)
{
  const Index<N> nearest = NearestIndex(seed);
  if (IsOnGrid(seed))
  {
    return { { nearest, 0.0 } };
  }
  std::set<Index<N>> corners;
  Index<N>           first{};
  Index<N>           last{};
  for (std::size_t i = 0; i < N; ++i)
  {
    first[i] = static_cast<std::int64_t>(std::floor(seed[i] + 1e-5));
    last[i] = static_cast<std::int64_t>(std::ceil(seed[i] - 1e-5));
  }
  ForEachIndex(first, last, [&](const Index<N> & corner) { corners.insert(corner); });

  const Tensor<N>    metric = terrain.GetTensor(nearest);
  std::set<Index<N>> pixels = corners;
  if (N - terrain.GetParameterDimension() == 2)
  {
    AddLatticeCorners<2>(metric, seed, pixels);
  }
  else
  {
    AddLatticeCorners<std::min<std::size_t>(N, 3)>(metric, seed, pixels);
  }

  std::vector<std::pair<Index<N>, double>> starts;
  for (const Index<N> & pixel : pixels)
  {
    if (terrain.IsVisible(seed, ToPosition(pixel)))
    {
      // A pixel beyond the cell is a long step away, which is cheap only if it is so at both its ends.
      const Position<N> step = Subtract(ToPosition(pixel), seed);
      const double      there = terrain.GetTensor(pixel).Length(step);
      starts.emplace_back(pixel, corners.count(pixel) != 0 ? there : std::max(there, metric.Length(step)));
    }
  }
  return starts;
}

template std::vector<std::pair<Index<2>, double>>
ListStartPixels(const Terrain<2> &, const Position<2> &);
template std::vector<std::pair<Index<3>, double>>
ListStartPixels(const Terrain<3> &, const Position<3> &);
template std::vector<std::pair<Index<4>, double>>
ListStartPixels(const Terrain<4> &, const Position<4> &);
template std::vector<std::pair<Index<5>, double>>
ListStartPixels(const Terrain<5> &, const Position<5> &);

} // namespace fmlbr::detail
