#include "TestFields.h"

#include <gtest/gtest.h>

#include <set>

namespace fmlbr::detail::testing
{
namespace
{

template <std::size_t N>
bool
IsOpen(const FormulaField<N> & field, const Index<N> & pixel)
{
  return IsInside(pixel, field.GetSize()) && field.At(pixel)(0, 0) != 0.0;
}

template <std::size_t N>
std::set<Index<N>>
FloodFill(const FormulaField<N> & field, const Index<N> & seed)
{
  std::set<Index<N>> filled;
  for (std::vector<Index<N>> pending{ seed }; !pending.empty();)
  {
    const Index<N> pixel = pending.back();
    pending.pop_back();
    if (IsOpen(field, pixel) && filled.insert(pixel).second)
    {
      for (std::size_t side = 0; side < 2 * N; ++side)
      {
        pending.push_back(pixel);
        pending.back()[side / 2] += side % 2 == 0 ? 1 : -1;
      }
    }
  }
  return filled;
}

template <std::size_t N>
void
ExpectPathInside(const FormulaField<N> & field, const Path<N> & path, const Position<N> & from, const Position<N> & to)
{
  ASSERT_EQ(path.points.front(), from);
  ASSERT_EQ(path.points.back(), to);
  ASSERT_TRUE(std::is_sorted(path.distances.begin(), path.distances.end()));
  for (std::size_t i = 1; i < path.points.size(); ++i)
  {
    const Position<N> step = Subtract(path.points[i], path.points[i - 1]);
    const int         samples = 1 + static_cast<int>(20 * Norm(step));
    for (int sample = 0; sample < samples; ++sample)
    {
      ASSERT_TRUE(IsOpen(field, NearestIndex(AddScaled(path.points[i - 1], 1.0 * sample / samples, step))));
    }
  }
}

template <std::size_t N>
void
ExpectFaceConnectedPixelsReached(const FormulaField<N> &   field,
                                 const Position<N> &       seed,
                                 const SolverSettings<N> & settings)
{
  const auto connected = FloodFill(field, NearestIndex(seed));
  const auto solver = Solve<N>(field, { seed }, settings);
  ForEachPixel(field.GetSize(), [&](const Index<N> & pixel) {
    ASSERT_EQ(solver->GetValue(pixel) < Infinity, connected.count(pixel) == 1);
    if (LinearIndex(pixel, field.GetSize()) % 97 == 0)
    {
      const Position<N> end = Add(ToPosition(pixel), { 0.4, -0.3 });
      const auto        path = solver->Backtrack(end, pixel[0] % 2 == 0);
      ASSERT_EQ(path.has_value(), connected.count(pixel) == 1);
      if (path)
      {
        ExpectPathInside(field, *path, seed, end);
      }
    }
  });
}

template <std::size_t N>
std::vector<SolverSettings<N>>
ListMethods()
{
  std::vector<SolverSettings<N>> methods(N == 2 ? 7 : 6);
  methods[1].singlePrecision = true;
  methods[2].order = 2;
  methods[3].thinTubes = true;
  methods[4].scheme = Scheme::FM8;
  methods[5].scheme = Scheme::AGSI;
  methods.back().scheme = N == 2 ? Scheme::MAOUM : Scheme::AGSI;
  return methods;
}

template <std::size_t N>
void
ExpectRandomMazesSolved(const Index<N> & size, int trials, unsigned int mostWallPercent)
{
  std::mt19937_64 random(N);
  for (int trial = 0; trial < trials; ++trial)
  {
    const Position<N> seed = Add(ToPosition(Index<N>{ 5, 4 }), { trial % 2 * 0.45, trial % 2 * -0.2 });
    const auto        wallPercent = random() % mostWallPercent;
    const Tensor<N>   common = MakeRandomTensor<N>(random, 30);
    const auto        draw = [&](const Index<N> & pixel) {
      if (pixel != NearestIndex(seed) && random() % 100 < wallPercent)
      {
        return Tensor<N>();
      }
      return trial % 3 == 0 ? MakeRandomTensor<N>(random, 30) : common;
    };
    const FormulaField<N> field(size, Tabulate<N>(size, draw));
    for (const SolverSettings<N> & settings : ListMethods<N>())
    {
      SCOPED_TRACE(::testing::Message() << "trial " << trial << ", scheme " << static_cast<int>(settings.scheme));
      ExpectFaceConnectedPixelsReached(field, seed, settings);
    }
  }
}

TEST(Walls, InRandomMazesJustTheFaceConnectedPixelsAreReachedAndPathsStayInside)
{
  ExpectRandomMazesSolved<2>({ 37, 21 }, 12, 45);
  ExpectRandomMazesSolved<3>({ 11, 10, 9 }, 6, 70);
}

TEST(Walls, OnePixelThickStopAnObliqueAnisotropyOf50)
{
  for (const int slope : { 0, 1 })
  {
    const FormulaField<2> field({ 40, 40 }, [&](const Index<2> & pixel) {
      return pixel[0] + slope * pixel[1] == 25 ? Tensor<2>() : MakeTensor<2>({ 1, 0.37 }, 0.02);
    });
    for (const SolverSettings<2> & settings : ListMethods<2>())
    {
      ExpectFaceConnectedPixelsReached<2>(field, { 3, 3 }, settings);
    }
  }
}

TEST(Walls, DoNotStopBlockDiagonalMetricsFromReachingAllElse)
{
  const FormulaField<4> field(
    { 12, 9, 3, 3 },
    [](const Index<4> & pixel) {
      Tensor<4> metric = MakeTensor<4>({ 1, 0.37, 0, 0 }, 0.05);
      metric(2, 3) = 0.98;
      return pixel[0] == 9 ? Tensor<4>() : metric;
    },
    2);
  ExpectFaceConnectedPixelsReached<4>(field, { 0, 0, 0, 2 }, {});
}

TEST(Walls, AChannelOnePixelWideHasItsExactLength)
{
  const Tensor<3>       metric = MakeTensor<3>({ 1, 0.61, 0.3 }, 0.01);
  const FormulaField<3> field({ 30, 30, 5 }, [&](const Index<3> & pixel) {
    return pixel[2] == 2 && (pixel[1] == 0 || pixel[0] == 29) ? metric : Tensor<3>();
  });
  const auto            solver = Solve<3>(field, { { 0, 0, 2 } });
  EXPECT_NEAR(solver->GetValue({ 29, 29, 2 }), metric.Length({ 29, 0, 0 }) + metric.Length({ 0, 29, 0 }), 1e-9);
  ExpectPathInside<3>(field, *solver->Backtrack({ 29, 29, 2 }, true), { 0, 0, 2 }, { 29, 29, 2 });
}

TEST(Walls, TheBorderHidesNoCornerOfASmallImage)
{
  std::mt19937_64 random(3);
  for (int trial = 0; trial < 40; ++trial)
  {
    const Tensor<2> metric = MakeRandomTensor<2>(random, trial < 20 ? 10 : 1000);
    ExpectFaceConnectedPixelsReached<2>(
      FormulaField<2>({ 5, trial % 2 == 0 ? 5 : 1 }, [&](auto &) { return metric; }), {}, {});
  }
}

} // namespace
} // namespace fmlbr::detail::testing
