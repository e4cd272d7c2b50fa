#include "march/Seed.h"

#include "lattice/Stencil.h"

#include <set>
#include <unordered_set>

namespace fmlbr::detail
{
namespace
{

/** The corners of the seed's cell in the reduced basis of the spatial block, and their lattice neighbours:
 * `side` points along each vector of the basis. */
template <std::size_t D, std::size_t N>
void
AddLatticeCorners(const Tensor<N> & whole, const Position<N> & seed, int side, std::set<Index<N>> & pixels)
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
  if (metric.IsDiagonal() && side == 3)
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
    first[i] = static_cast<std::int64_t>(std::ceil(coordinates[i] - 0.5 * side));
    last[i] = first[i] + side - 1;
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

template <std::size_t N>
void
AddLatticePoints(const Terrain<N> &   terrain,
                 const Tensor<N> &    metric,
                 const Position<N> &  seed,
                 int                  side,
                 std::set<Index<N>> & pixels)
{
  if (N - terrain.GetParameterDimension() == 2)
  {
    AddLatticeCorners<2>(metric, seed, side, pixels);
  }
  else
  {
    AddLatticeCorners<std::min<std::size_t>(N, 3)>(metric, seed, side, pixels);
  }
}

template <std::size_t N>
Box<N>
FindCell(const Position<N> & seed)
{
  Box<N> cell;
  for (std::size_t i = 0; i < N; ++i)
  {
    cell.first[i] = static_cast<std::int64_t>(std::floor(seed[i] + 1e-5));
    cell.last[i] = static_cast<std::int64_t>(std::ceil(seed[i] - 1e-5));
  }
  return cell;
}

/** Whether no step costs over about a tenth more or less in one tensor than in the other. */
template <std::size_t N>
bool
AreAlike(const Tensor<N> & a, const Tensor<N> & b)
{
  const Tensor<N> above{ AddScaled(b.components, -0.8, a.components) };
  const Tensor<N> below{ AddScaled(a.components, -0.8, b.components) };
  return above.Invert() && below.Invert();
}

/** Straight lines, measured at both ends, are right to second order. Nothing if the metric is not smooth. */
template <std::size_t N>
std::vector<std::pair<Index<N>, double>>
ListSmoothStart(const Terrain<N> & terrain, const Position<N> & seed)
{
  const Tensor<N>    metric = FindMetricAtSeed(terrain, seed);
  std::set<Index<N>> pixels;
  FindCell(seed).ForEach([&](const Index<N> & corner) { pixels.insert(corner); });
  AddLatticePoints(terrain, metric, seed, 5, pixels);
  std::vector<std::pair<Index<N>, double>> starts;
  for (const Index<N> & pixel : pixels)
  {
    if (terrain.IsVisible(seed, ToPosition(pixel)))
    {
      const Position<N> step = Subtract(ToPosition(pixel), seed);
      const Tensor<N>   there = terrain.GetTensor(pixel);
      const Index<N>    middle = NearestIndex(AddScaled(seed, 0.5, step));
      if (!AreAlike(metric, there) || (terrain.IsOpen(middle) && !AreAlike(metric, terrain.GetTensor(middle))))
      {
        return {};
      }
      starts.emplace_back(pixel, Norm(step) < 1e-5 ? 0.0 : (metric.Length(step) + there.Length(step)) / 2);
    }
  }
  return starts;
}

} // namespace

template <std::size_t N>
void
MarkPointSources(const Terrain<N> & terrain, std::vector<Seed<N>> & seeds)
{
  const Index<N> &                 size = terrain.GetTiling().GetSize();
  std::unordered_set<std::int64_t> taken;
  for (const Seed<N> & seed : seeds)
  {
    taken.insert(LinearIndex(terrain.Wrap(NearestIndex(seed.position)), size));
  }
  for (Seed<N> & seed : seeds)
  {
    const Index<N> own = terrain.Wrap(NearestIndex(seed.position));
    seed.isPoint = true;
    Box<N>{ own, own }.Grown(FilledIndex<N>(1)).ForEach([&](const Index<N> & image) {
      const Index<N> other = terrain.Wrap(image);
      seed.isPoint =
        seed.isPoint && (other == own || !IsInside(other, size) || taken.count(LinearIndex(other, size)) == 0);
    });
  }
}

template <std::size_t N>
Tensor<N>
FindMetricAtSeed(const Terrain<N> & terrain, const Position<N> & seed)
{
  const Tensor<N> nearest = terrain.GetTensor(NearestIndex(seed));
  Tensor<N>       mean = nearest;
  bool            isSmooth = true;
  FindCell(seed).ForEach([&](const Index<N> & corner) {
    isSmooth = isSmooth && terrain.IsOpen(corner) && AreAlike(nearest, terrain.GetTensor(corner));
    double weight = 1.0;
    for (const double apart : Subtract(ToPosition(corner), seed))
    {
      weight *= 1 - std::abs(apart);
    }
    if (isSmooth)
    {
      mean.components =
        AddScaled(mean.components, weight, Subtract(terrain.GetTensor(corner).components, nearest.components));
    }
  });
  return isSmooth ? mean : nearest;
}

template <std::size_t N>
std::vector<std::pair<Index<N>, double>>
ListStartPixels(const Terrain<N> & terrain, const Seed<N> & given)
{
  const Position<N> & seed = given.position;
  auto starts = given.isPoint ? ListSmoothStart(terrain, seed) : std::vector<std::pair<Index<N>, double>>();
  if (!starts.empty())
  {
    return starts;
  }
  if (IsOnGrid(seed))
  {
    return { { NearestIndex(seed), 0.0 } };
  }
  const Box<N>       cell = FindCell(seed);
  std::set<Index<N>> pixels;
  cell.ForEach([&](const Index<N> & corner) { pixels.insert(corner); });
  AddLatticePoints(terrain, terrain.GetTensor(NearestIndex(seed)), seed, 3, pixels);
  for (const Index<N> & pixel : pixels)
  {
    if (terrain.IsVisible(seed, ToPosition(pixel)))
    {
      // A pixel beyond the cell is a long step away, which is cheap only if it is so at both its ends.
      const Position<N> step = Subtract(ToPosition(pixel), seed);
      const double      there = terrain.Measure(pixel, step);
      starts.emplace_back(pixel,
                          cell.Contains(pixel) ? there : std::max(there, terrain.Measure(NearestIndex(seed), step)));
    }
  }
  return starts;
}

template void
MarkPointSources(const Terrain<2> &, std::vector<Seed<2>> &);
template Tensor<2>
FindMetricAtSeed(const Terrain<2> &, const Position<2> &);
template std::vector<std::pair<Index<2>, double>>
ListStartPixels(const Terrain<2> &, const Seed<2> &);
template void
MarkPointSources(const Terrain<3> &, std::vector<Seed<3>> &);
template Tensor<3>
FindMetricAtSeed(const Terrain<3> &, const Position<3> &);
template std::vector<std::pair<Index<3>, double>>
ListStartPixels(const Terrain<3> &, const Seed<3> &);
template void
MarkPointSources(const Terrain<4> &, std::vector<Seed<4>> &);
template Tensor<4>
FindMetricAtSeed(const Terrain<4> &, const Position<4> &);
template std::vector<std::pair<Index<4>, double>>
ListStartPixels(const Terrain<4> &, const Seed<4> &);
template void
MarkPointSources(const Terrain<5> &, std::vector<Seed<5>> &);
template Tensor<5>
FindMetricAtSeed(const Terrain<5> &, const Position<5> &);
template std::vector<std::pair<Index<5>, double>>
ListStartPixels(const Terrain<5> &, const Seed<5> &);

} // namespace fmlbr::detail
