// The solver against a plain Hopf-Lax operator that shares no numerics with it.

#include "TestFields.h"

#include <gtest/gtest.h>

#include <numeric>

namespace fmlbr::detail::testing
{
namespace
{

template <std::size_t N>
using Simplices = std::vector<std::vector<Index<N>>>;

/** The paper's mesh for the axes from `first` to before `end`, by Selling's slow algorithm. */
template <std::size_t N>
Simplices<N>
MeshBlock(const Tensor<N> & metric, std::size_t first, std::size_t end)
{
  const std::size_t     count = end - first;
  std::vector<Index<N>> e(count + 1);
  bool                  diagonal = true;
  for (std::size_t i = 0; i < count; ++i)
  {
    e[i][first + i] = 1;
    e[count][first + i] = -1;
    for (std::size_t j = 0; j < i; ++j)
    {
      diagonal = diagonal && metric(first + i, first + j) == 0.0;
    }
  }
  Simplices<N> mesh;
  if (diagonal)
  {
    for (unsigned int signs = 0; signs < 1U << count; ++signs)
    {
      mesh.emplace_back();
      for (std::size_t i = 0; i < count; ++i)
      {
        mesh.back().push_back(AddScaled(Index<N>{}, (signs >> i & 1U) != 0 ? -1 : 1, e[i]));
      }
    }
    return mesh;
  }
  for (std::size_t pair = 0; pair < e.size() * e.size(); ++pair)
  {
    const std::size_t i = pair / e.size();
    const std::size_t j = pair % e.size();
    if (i < j && metric.Product(ToPosition(e[i]), ToPosition(e[j])) > 0)
    {
      const Index<N> old = e[i];
      for (std::size_t k = 0; k < e.size(); ++k)
      {
        e[k] = AddScaled(e[k], k == i ? -2 : (k == j ? 0 : 4 - static_cast<int>(count)), old);
      }
      pair = 0;
    }
  }
  std::sort(e.begin(), e.end());
  do
  {
    mesh.emplace_back(count);
    std::partial_sum(e.begin(), e.end() - 1, mesh.back().begin(), Add<std::int64_t, N>);
  } while (std::next_permutation(e.begin(), e.end()));
  return mesh;
}

/** The larger root of (u - d)' G^-1 (u - d) = 1, if its gradient points into the face. */
template <std::size_t N>
long double
SolveFace(const Tensor<N> & metric, const std::vector<Index<N>> & vertices, const std::vector<double> & values)
{
  const std::size_t                             n = vertices.size();
  std::array<std::array<long double, N + 2>, N> rows{};
  for (std::size_t i = 0; i < n; ++i)
  {
    for (std::size_t j = 0; j < n; ++j)
    {
      rows[i][j] = metric.Product(ToPosition(vertices[i]), ToPosition(vertices[j]));
    }
    rows[i][n] = 1;
    rows[i][n + 1] = values[i] - values[0];
  }
  for (std::size_t pivot = 0; pivot < n; ++pivot)
  {
    for (std::size_t i = 0; i < n; ++i)
    {
      const long double factor = (rows[i][pivot] - (i == pivot ? 1 : 0)) / rows[pivot][pivot];
      for (std::size_t j = n + 2; j-- > pivot;)
      {
        rows[i][j] -= factor * rows[pivot][j];
      }
    }
  }
  long double a = 0;
  long double b = 0;
  long double c = -1;
  for (std::size_t i = 0; i < n; ++i)
  {
    a += rows[i][n];
    b += rows[i][n + 1];
    c += rows[i][n + 1] * (values[i] - values[0]);
  }
  const long double root = (b + std::sqrt(b * b - a * c)) / a;
  const bool        inside =
    std::all_of(rows.begin(), rows.begin() + n, [&](auto & row) { return root * row[n] >= row[n + 1]; });
  return inside ? values[0] + root : Infinity;
}

/** Nothing if a vertex lies outside the grid. */
template <std::size_t N>
std::optional<double>
ApplyHopfLax(const FormulaField<N> & field, const Solver<N> & solver, const Index<N> & pixel)
{
  const Tensor<N>   metric = field.At(pixel);
  const std::size_t spatial = N - field.GetParameterDimension();
  long double       best = Infinity;
  for (const auto & left : MeshBlock(metric, 0, spatial))
  {
    for (auto simplex : MeshBlock(metric, spatial, N))
    {
      simplex.insert(simplex.end(), left.begin(), left.end());
      for (unsigned int subset = 1; subset < 1U << N; ++subset)
      {
        std::vector<Index<N>> vertices;
        std::vector<double>   values;
        for (std::size_t i = 0; i < N; ++i)
        {
          if (!IsInside(Add(pixel, simplex[i]), field.GetSize()))
          {
            return std::nullopt;
          }
          if ((subset >> i & 1U) != 0)
          {
            vertices.push_back(simplex[i]);
            values.push_back(solver.GetValue(Add(pixel, simplex[i])));
          }
        }
        best = std::min(best, SolveFace(metric, vertices, values));
      }
    }
  }
  return static_cast<double>(best);
}

template <std::size_t N>
void
ExpectFixedPoint(const FormulaField<N> & field, const SolverSettings<N> & settings, double tolerance, int stride = 1)
{
  Index<N> seed = field.GetSize();
  std::transform(seed.begin(), seed.end(), seed.begin(), [](std::int64_t length) { return length / 2; });
  const auto solver = Solve<N>(field, { ToPosition(seed) }, settings);
  int        checked = 0;
  double     worst = 0.0;
  ForEachPixel(field.GetSize(), [&](const Index<N> & pixel) {
    ASSERT_LT(solver->GetValue(pixel), Infinity);
    if (pixel != seed && LinearIndex(pixel, field.GetSize()) % stride == 0)
    {
      if (const auto expected = ApplyHopfLax(field, *solver, pixel))
      {
        ++checked;
        worst = std::max(worst, std::abs(solver->GetValue(pixel) / *expected - 1));
      }
    }
  });
  EXPECT_GT(checked, 50);
  EXPECT_LT(worst, tolerance);
}

template <std::size_t N>
void
ExpectFixedPointInAllPrecisions(const Index<N> & size, const typename FormulaField<N>::Formula & formula, int stride)
{
  const FormulaField<N> field(size, Tabulate<N>(size, formula));
  SolverSettings<N>     settings;
  ExpectFixedPoint(field, settings, 1e-9, stride);
  settings.singlePrecision = true;
  ExpectFixedPoint(field, settings, 2e-6, stride);
  settings.vectorize = false;
  ExpectFixedPoint(field, settings, 2e-6, stride);
}

template <std::size_t N>
void
ExpectFixedPointsOfManyMetrics(const Index<N> & size, int stride)
{
  std::mt19937_64 random(N);
  for (const double kappa : { 1.5, 8.0, 30.0 })
  {
    SCOPED_TRACE(kappa);
    const Tensor<N> constant = MakeRandomTensor<N>(random, kappa);
    ExpectFixedPointInAllPrecisions<N>(
      size, [&](auto &) { return constant; }, stride);
    ExpectFixedPointInAllPrecisions<N>(
      size, [&](auto & pixel) { return MakeTurning(ToPosition(pixel), kappa, 9); }, stride);
    ExpectFixedPointInAllPrecisions<N>(
      size,
      [&](auto &) {
        return random() % 3 == 0 ? MakeTensor<N>({ 0.0, 1.0 }, 1 / kappa) : MakeRandomTensor<N>(random, kappa);
      },
      stride);
  }
}

template <std::size_t A, std::size_t B>
void
ExpectFixedPointOfProduct(const Index<A + B> & size, int stride)
{
  std::mt19937_64 random(A * B);
  const auto      draw = [&](const Index<A + B> &) {
    const Tensor<A>     spatial = random() % 5 == 0 ? MakeIsotropic<A>(0.5) : MakeRandomTensor<A>(random, 3);
    const Tensor<B>     parameter = random() % 5 == 0 ? MakeIsotropic<B>(0.7) : MakeRandomTensor<B>(random, 2);
    std::vector<double> packed(spatial.components.begin(), spatial.components.end());
    packed.insert(packed.end(), parameter.components.begin(), parameter.components.end());
    return UnpackBlocks<A + B>(packed.data(), B);
  };
  ExpectFixedPoint(FormulaField<A + B>(size, Tabulate<A + B>(size, draw), B), {}, 1e-9, stride);
}

TEST(FixedPoint, HoldsIn2D)
{
  ExpectFixedPointsOfManyMetrics<2>({ 75, 53 }, 1);
}

TEST(FixedPoint, HoldsIn3D)
{
  ExpectFixedPointsOfManyMetrics<3>({ 29, 27, 26 }, 31);
}

TEST(FixedPoint, HoldsAcrossZones)
{
  ExpectFixedPointsOfManyMetrics<2>({ 270, 140 }, 11);
  ExpectFixedPointInAllPrecisions<3>(
    { 70, 40, 36 }, [](auto & pixel) { return MakeTurning(ToPosition(pixel), 6, 9); }, 53);
  ExpectFixedPointOfProduct<2, 1>({ 70, 40, 5 }, 7);
}

TEST(FixedPoint, HoldsWhereTheSpeedLeapsAThousandfold)
{
  const auto rings = [](const Index<2> & pixel) {
    return MakeIsotropic<2>(static_cast<int>(std::hypot(pixel[0] - 190, pixel[1] - 150)) % 90 < 15 ? 1e3 : 1.0);
  };
  ExpectFixedPoint(FormulaField<2>({ 380, 300 }, rings), {}, 1e-9, 3);
}

TEST(FixedPoint, HoldsAtAnisotropy1000)
{
  std::mt19937_64 random(5);
  const Tensor<2> plane = MakeRandomTensor<2>(random, 1000);
  ExpectFixedPointInAllPrecisions<2>(
    { 301, 301 }, [&](auto &) { return plane; }, 53);
  // Nearly along an axis, the reduced basis is as lopsided as the tensor.
  for (const double along : { 1e-3, 1e3 })
  {
    const Tensor<3> lopsided = MakeTensor<3>({ 1.0, 2e-7, 3e-7 }, along);
    ExpectFixedPointInAllPrecisions<3>(
      { 15, 15, 15 }, [&](auto &) { return lopsided; }, 7);
  }
}

TEST(FixedPoint, HoldsForBlockDiagonalMetrics)
{
  ExpectFixedPointOfProduct<2, 1>({ 21, 19, 9 }, 3);
  ExpectFixedPointOfProduct<3, 1>({ 13, 12, 11, 5 }, 11);
  ExpectFixedPointOfProduct<2, 2>({ 13, 12, 7, 7 }, 11);
  ExpectFixedPointOfProduct<3, 2>({ 11, 10, 9, 5, 5 }, 29);
}

} // namespace
} // namespace fmlbr::detail::testing
