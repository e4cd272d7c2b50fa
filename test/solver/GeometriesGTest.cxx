// Periodic axes, drift and heading.

#include "TestFields.h"

#include <gtest/gtest.h>

namespace fmlbr::detail::testing
{
namespace
{

TEST(Periodic, EqualsTheMiddleOfAnImageThatRepeatsItself)
{
  for (const std::int64_t period : { 3, 37 })
  {
    for (const Scheme scheme : { Scheme::LBR, Scheme::FM8 })
    {
      const auto formula = [&](const Index<2> & pixel) {
        const double angle = 2 * Pi * static_cast<double>(pixel[0] % period) / static_cast<double>(period);
        return pixel[1] < 16 ? MakeIsotropic<2>(0.6)
                             : MakeTensor<2>({ 1, 0.3 + 0.1 * std::sin(angle) }, scheme == Scheme::LBR ? 0.1 : 0.5);
      };
      SolverSettings<2> settings;
      settings.scheme = scheme;
      const std::int64_t       middle = 150 / period * period;
      std::vector<Position<2>> seeds;
      for (std::int64_t x = 1; x < 2 * middle; x += period)
      {
        seeds.push_back(ToPosition(Index<2>{ x, 20 }));
      }
      const FormulaField<2> repeated({ 2 * middle, 40 }, formula);
      const FormulaField<2> ring({ period, 40 }, formula);
      const auto            expected = Solve<2>(repeated, seeds, settings);
      settings.periodic[0] = true;
      const auto solver = Solve<2>(ring, { { 1, 20 } }, settings);
      ForEachPixel(ring.GetSize(), [&](const Index<2> & pixel) {
        ASSERT_NEAR(solver->GetValue(pixel), expected->GetValue(Add(pixel, { middle, 0 })), 1e-6);
      });
    }
  }
}

TEST(Periodic, APathRunsOnAcrossTheSeam)
{
  const FormulaField<3> field({ 9, 10, 21 }, [](auto &) { return MakeIsotropic<3>(1); });
  SolverSettings<3>     settings;
  settings.periodic[2] = settings.trackOrigins = true;
  settings.order = 2;
  const auto    solver = Solve<3>(field, { { 4, 5, 2 } }, settings);
  const Path<3> path = *solver->Backtrack({ 4, 5, 17 }, true);
  EXPECT_EQ(path.points.front(), (Position<3>{ 4, 5, 2 }));
  EXPECT_EQ(path.points.back(), (Position<3>{ 4, 5, -4 }));
  EXPECT_NEAR(solver->GetValue({ 1, 5, 19 }), 5, 1e-6);
  EXPECT_NEAR(solver->GetOrigin({ 1, 5, 19 }).pathLength, 5, 0.1);
}

class DriftField : public FormulaField<2>
{
public:
  using FormulaField<2>::FormulaField;

  bool
  HasDrift() const override
  {
    return true;
  }

  Position<2>
  GetDrift(const Index<2> & pixel) const override
  {
    return driftAt(pixel);
  }

  std::function<Position<2>(const Index<2> &)> driftAt;
};

/** A drift that is the gradient of f adds f(x) - f(seed) to every path. Its strength here reaches 0.9. */
double
MeasureDrift(std::int64_t side)
{
  const double    h = 1.0 / static_cast<double>(side - 1);
  const Tensor<2> metric = MakeTensor<2>({ 1, 0.4 }, h / 3, h);
  DriftField      field({ side, side }, [&](auto &) { return metric; });
  field.driftAt = [&](const Index<2> & pixel) {
    const auto [x, y] = AddScaled({}, h, ToPosition(pixel));
    return Position<2>{ 0.31 * h * x, -0.2 * h * y };
  };
  const auto potential = [&](const Position<2> & at) { return h * h * (0.155 * at[0] * at[0] - 0.1 * at[1] * at[1]); };
  const Position<2> seed = ToPosition(Index<2>{ side / 2, side / 2 });
  const auto        solver = Solve<2>(field, { seed });
  double            error = 0.0;
  ForEachPixel(field.GetSize(), [&](const Index<2> & pixel) {
    const Position<2> at = ToPosition(pixel);
    error +=
      h * h * std::abs(solver->GetValue(pixel) - metric.Length(Subtract(at, seed)) - potential(at) + potential(seed));
  });
  return error;
}

TEST(Drift, ConvergesToAnExactSolution)
{
  EXPECT_LT(MeasureDrift(161), 0.4 * MeasureDrift(41));
  EXPECT_LT(MeasureDrift(161), 0.005);
}

TEST(Drift, IsPaidAwayFromTheSeedAndLeavesPathsStraight)
{
  DriftField field({ 61, 61 }, [](auto &) { return MakeIsotropic<2>(1); });
  field.driftAt = [](auto &) { return Position<2>{ 0.95, 0.0 }; };
  const auto solver = Solve<2>(field, { { 30, 30 } });
  EXPECT_NEAR(solver->GetValue({ 60, 30 }), 30 * 1.95, 1e-9);
  EXPECT_NEAR(solver->GetValue({ 0, 30 }), 30 * 0.05, 1e-9);
  const Path<2> path = *solver->Backtrack({ 2, 44 }, true);
  for (const auto & [x, y] : path.points)
  {
    EXPECT_NEAR(y - 30, (30 - x) / 2, 1.0);
  }
}

TEST(Drift, ThatIsTooStrongNamesItsPixel)
{
  DriftField field({ 9, 9 }, [](auto &) { return MakeIsotropic<2>(2); });
  field.driftAt = [](const Index<2> & pixel) { return Position<2>{ 0.0, pixel == Index<2>{ 3, 5 } ? 2.0 : 1.9 }; };
  try
  {
    Solver<2>::Create(field, {});
    ADD_FAILURE() << "The drift was taken.";
  }
  catch (const InvalidTensor & fault)
  {
    EXPECT_EQ(fault.pixel, (std::vector<std::int64_t>{ 3, 5 }));
  }
}

TEST(Heading, ATurnOnTheSpotCostsItsAngleTimesTheLength)
{
  const FormulaField<2> field(
    { 31, 31 }, [](auto & pixel) { return pixel[1] == 0 || pixel[0] == 30 ? MakeIsotropic<2>(3) : Tensor<2>(); });
  SolverSettings<2> settings;
  settings.spacing = { 0.5, 0.5 };
  settings.turnCost = 10;
  const auto solver = Solve<2>(field, { { 0, 0 } }, settings);
  EXPECT_NEAR(solver->GetValue({ 30, 0 }), 90, 1e-9);
  // A pixel is half a unit long, so a radian costs 20 pixels. Turning while sliding saves some of that.
  EXPECT_LT(solver->GetValue({ 30, 30 }), 180 + 3 * 20 * Pi / 2);
  EXPECT_GT(solver->GetValue({ 30, 30 }), 180 + 3 * 20 * Pi / 4);
}

TEST(Heading, KeepsAPathOffAShorterWayThatZigZags)
{
  // The straight way is dearer by the pixel; the other has four right angles.
  const FormulaField<2> field({ 41, 12 }, [](const Index<2> & pixel) {
    const bool isDetour = (pixel[1] == 10 && std::abs(pixel[0] - 20) <= 10) || std::abs(pixel[0] - 20) == 10;
    return MakeIsotropic<2>(pixel[1] == 0 ? (std::abs(pixel[0] - 20) < 10 ? 3 : 1) : (isDetour ? 1 : 30));
  });
  for (const double turnCost : { 0.0, 20.0 })
  {
    SolverSettings<2> settings;
    settings.turnCost = turnCost;
    const auto solver = Solver<2>::Create(field, settings);
    solver->AddSeed({ 0, 0 });
    StopCondition<2> stop;
    stop.targets = { { 40, 0 }, { 5, 0 } };
    stop.targetCount = 2;
    ASSERT_EQ(solver->Advance(stop), StopReason::Targets);
    const Path<2> path = *solver->Backtrack({ 40, 0 }, true);
    EXPECT_EQ(path.points.front(), (Position<2>{ 0, 0 }));
    EXPECT_EQ(path.points.back(), (Position<2>{ 40, 0 }));
    EXPECT_EQ(std::any_of(path.points.begin(), path.points.end(), [](auto & point) { return point[1] > 5; }),
              turnCost == 0.0);
  }
}

} // namespace
} // namespace fmlbr::detail::testing
