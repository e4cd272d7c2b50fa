#include "TestFields.h"

#include <gtest/gtest.h>

namespace fmlbr::detail::testing
{
namespace
{

template <std::size_t N>
double
MeasureStray(const Path<N> & path)
{
  const Position<N> chord = Subtract(path.points.back(), path.points.front());
  double            stray = 0.0;
  for (const Position<N> & point : path.points)
  {
    const Position<N> offset = Subtract(point, path.points.front());
    stray = std::max(stray, Norm(AddScaled(offset, -Dot(offset, chord) / Dot(chord, chord), chord)));
  }
  return stray;
}

double
MeasureTurning(const Path<2> & path)
{
  double turning = 0.0;
  for (std::size_t i = 2; i < path.points.size(); ++i)
  {
    const Position<2> before = Subtract(path.points[i - 1], path.points[i - 2]);
    const Position<2> after = Subtract(path.points[i], path.points[i - 1]);
    turning += std::abs(std::atan2(before[0] * after[1] - before[1] * after[0], Dot(before, after)));
  }
  return turning;
}

TEST(Backtrack, IsStraightInAConstantMetricWithEveryScheme)
{
  const Tensor<2>       metric = MakeTensor<2>({ 1, 0.4 }, 0.5);
  const FormulaField<2> field({ 80, 80 }, [&](auto &) { return metric; });
  for (const Scheme scheme : { Scheme::LBR, Scheme::FM8, Scheme::AGSI, Scheme::MAOUM })
  {
    SolverSettings<2> settings;
    settings.scheme = scheme;
    const auto solver = Solve<2>(field, { { 10.3, 10.7 } }, settings);
    for (const Position<2> & end : { Position<2>{ 70.2, 31.9 }, Position<2>{ 25, 77 }, Position<2>{ 79, 0 } })
    {
      const Path<2> path = *solver->Backtrack(end, true);
      EXPECT_EQ(path.points.front(), (Position<2>{ 10.3, 10.7 }));
      EXPECT_EQ(path.points.back(), end);
      EXPECT_LT(MeasureStray(path), 1.2);
      EXPECT_NEAR(path.distances.back() / metric.Length(Subtract(end, path.points.front())), 1.0, 0.05);
    }
  }
}

TEST(Backtrack, IsStraightInABlockDiagonalMetric)
{
  const FormulaField<4> field(
    { 20, 16, 12, 8 },
    [](auto &) {
      return MakeTensor<4>({ 1, 0.4, 0.2, 0 }, 0.4);
    },
    1);
  EXPECT_LT(MeasureStray(*Solve<4>(field, { { 1, 1, 1, 1 } })->Backtrack({ 18, 9, 10, 6 }, true)), 1.2);
}

/** The paper bounds the offset by a multiple of R^3 for stencils of radius R; it stays below R. */
TEST(Backtrack, StaysWithinAStencilOfItsGridPoints)
{
  for (const double kappa : { 2.0, 10.0, 50.0 })
  {
    const FormulaField<2> field({ 120, 120 }, [&](auto & pixel) { return MakeTurning(ToPosition(pixel), kappa, 30); });
    const auto            solver = Solve<2>(field, { { 60, 60 } });
    for (const Index<2> & end : { Index<2>{ 10, 20 }, Index<2>{ 110, 30 }, Index<2>{ 40, 112 } })
    {
      // The grid points of a path descend from its end through upwind faces, with distances that match its points'.
      std::vector<Index<2>> upstream{ end };
      double                radius = 0.0;
      for (std::size_t i = 0; i < upstream.size(); ++i)
      {
        const Upwind<2> upwind = solver->GetUpwind(upstream[i]);
        for (std::size_t j = 0; j < upwind.count; ++j)
        {
          const Index<2> vertex = Add(upstream[i], upwind.offsets[j]);
          ASSERT_LE(solver->GetValue(vertex), solver->GetValue(upstream[i]));
          radius = std::max(radius, Norm(ToPosition(upwind.offsets[j])));
          if (std::find(upstream.begin(), upstream.end(), vertex) == upstream.end())
          {
            upstream.push_back(vertex);
          }
        }
      }
      ASSERT_LE(radius, 2 * kappa);
      const Path<2> path = *solver->Backtrack(ToPosition(end), false);
      for (std::size_t i = 0; i < path.points.size(); ++i)
      {
        const auto isNear = [&](const Index<2> & pixel) {
          const Position<2> offset = Subtract(path.points[i], ToPosition(pixel));
          return Norm(offset) < radius &&
                 std::abs(solver->GetValue(pixel) - path.distances[i]) <= field.At(pixel).Length(offset) + 0.05;
        };
        ASSERT_TRUE(std::any_of(upstream.begin(), upstream.end(), isNear));
      }
    }
  }
}

TEST(Backtrack, EndsOnTheDistanceOfItsPixel)
{
  const FormulaField<3> field({ 20, 20, 20 }, [](auto & pixel) { return MakeTurning(ToPosition(pixel), 6, 9); });
  const auto            solver = Solve<3>(field, { { 2, 3, 4 }, { 19, 0, 0 } });
  const Path<3>         path = *solver->Backtrack({ 5, 17, 15 }, true);
  EXPECT_EQ(path.distances.back(), solver->GetValue({ 5, 17, 15 }));
  EXPECT_EQ(path.distances.front(), 0.0);
  EXPECT_EQ(path.points.front(), (Position<3>{ 2, 3, 4 }));
}

TEST(Backtrack, StaysInACorridorAMillionTimesFasterThanItsSurroundings)
{
  const auto            isCorridor = [](const Index<2> & pixel) { return pixel[1] == 3 || pixel[0] == 30; };
  const FormulaField<2> field({ 40, 40 }, [&](auto & pixel) { return MakeIsotropic<2>(isCorridor(pixel) ? 1 : 1e6); });
  const auto            solver = Solver<2>::Create(field, {});
  solver->AddSeed({ 2, 3 });
  StopCondition<2> stop;
  stop.targets = { { 30, 35 } };
  stop.targetCount = 1;
  solver->Advance(stop);
  const Path<2> path = *solver->Backtrack({ 30, 35 }, true);
  EXPECT_DOUBLE_EQ(path.distances.back(), 60);
  EXPECT_TRUE(
    std::all_of(path.points.begin(), path.points.end(), [&](auto & p) { return isCorridor(NearestIndex(p)); }));
}

TEST(Backtrack, ArrivesWhereStepsAreLostToRounding)
{
  const FormulaField<2> field({ 40, 40 }, [](auto & pixel) { return MakeIsotropic<2>(pixel[0] == 5 ? 1e12 : 1); });
  SolverSettings<2>     settings;
  settings.singlePrecision = true;
  EXPECT_EQ(Solve<2>(field, { { 1, 1 } }, settings)->Backtrack({ 35, 35 }, true)->points.front(),
            (Position<2>{ 1, 1 }));
}

TEST(Backtrack, SmoothingTakesOutZigZags)
{
  const FormulaField<2> field({ 64, 64 }, [&](const Index<2> & pixel) {
    const Position<2> at = ToPosition(pixel);
    return std::abs(Norm(at) - 60) < 0.6 ? MakeTensor<2>({ -at[1], at[0] }, 0.01) : MakeIsotropic<2>(1);
  });
  const auto            solver = Solve<2>(field, { { 60, 0 } });
  const double          raw = MeasureTurning(*solver->Backtrack({ 0, 60 }, false)) - Pi / 2;
  EXPECT_GT(raw, 1.0);
  EXPECT_LT(MeasureTurning(*solver->Backtrack({ 0, 60 }, true)) - Pi / 2, 0.3 * raw);
}

} // namespace
} // namespace fmlbr::detail::testing
