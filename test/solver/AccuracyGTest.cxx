#include "TestFields.h"

#include <gtest/gtest.h>

namespace fmlbr::detail::testing
{
namespace
{

template <std::size_t N>
SolverSettings<N>
WithOrder(int order, Scheme scheme = Scheme::LBR)
{
  SolverSettings<N> settings;
  settings.order = order;
  settings.scheme = scheme;
  return settings;
}

/** The mean error over the mean distance, from a seed `shift` pixels off the centre. */
template <std::size_t N>
double
MeasureConstantMetric(const Tensor<N> &         metric,
                      std::int64_t              side,
                      const SolverSettings<N> & settings,
                      const Position<N> &       shift = {},
                      std::size_t               parameters = 0)
{
  Index<N> size{};
  size.fill(side);
  const Position<N>     seed = AddScaled(shift, 0.5 - 0.5 / static_cast<double>(side), ToPosition(size));
  const FormulaField<N> field(
    size, [&](auto &) { return metric; }, parameters);
  const auto solver = Solve<N>(field, { seed }, settings);
  double     error = 0.0;
  double     total = 0.0;
  ForEachPixel(size, [&](const Index<N> & pixel) {
    const double exact = metric.Length(Subtract(ToPosition(pixel), seed));
    error += std::abs(solver->GetValue(pixel) - exact);
    total += exact;
  });
  return error / total;
}

const Position<2> HalfDiagonal{ std::cos(Pi / 8), std::sin(Pi / 8) };

TEST(Accuracy, ConstantMetricsConvergeAtFirstOrder)
{
  for (const double kappa : { 1.0, 4.0, 30.0 })
  {
    const Tensor<2> plane = MakeTensor(HalfDiagonal, 1 / kappa);
    const Tensor<3> space = MakeTensor<3>({ 0.8, 0.5, 0.3 }, 1 / std::min(kappa, 8.0));
    EXPECT_LT(MeasureConstantMetric(plane, 161, {}), 0.45 * MeasureConstantMetric(plane, 41, {}));
    EXPECT_LT(MeasureConstantMetric(plane, 161, {}), 0.02);
    EXPECT_LT(MeasureConstantMetric(space, 41, {}), 0.7 * MeasureConstantMetric(space, 21, {}));
  }
}

TEST(Accuracy, BlockDiagonalMetricsConvergeAndGainFromSecondOrder)
{
  const Tensor<3> metric = MakeTensor<3>({ 0.8, 0.5, 0 }, 0.2);
  const double    fine = MeasureConstantMetric(metric, 31, {}, {}, 1);
  EXPECT_LT(fine, 0.7 * MeasureConstantMetric(metric, 15, {}, {}, 1));
  EXPECT_LT(MeasureConstantMetric(metric, 31, WithOrder<3>(2), {}, 1), 0.2 * fine);
}

TEST(Accuracy, ASeedOffTheGridIsNoWorseThanOneOnIt)
{
  for (const double kappa : { 1.0, 20.0 })
  {
    const Tensor<2> metric = MakeTensor(HalfDiagonal, 1 / kappa);
    EXPECT_LT(MeasureConstantMetric(metric, 61, {}, { 0.3, 0.7 }), 1.1 * MeasureConstantMetric(metric, 61, {}));
    EXPECT_LT(MeasureConstantMetric(metric, 61, WithOrder<2>(2), { 0.3, 0.7 }), 0.002);
  }
}

TEST(Accuracy, FM8ConvergesOnlyWithinItsBoundAndSaysSo)
{
  for (const double kappa : { 2.4, 10.0 })
  {
    const Tensor<2>       metric = MakeTensor(HalfDiagonal, 1 / kappa);
    const auto            fm8 = WithOrder<2>(1, Scheme::FM8);
    const FormulaField<2> field({ 3, 3 }, [&](auto &) { return metric; });
    const bool converges = MeasureConstantMetric(metric, 161, fm8) < 0.45 * MeasureConstantMetric(metric, 41, fm8);
    EXPECT_EQ(converges, kappa < 1 + std::sqrt(2.0));
    EXPECT_EQ(Solver<2>::Create(field, fm8)->GetWarning().empty(), converges);
  }
}

TEST(Accuracy, TheOtherSchemesConverge)
{
  for (const Scheme scheme : { Scheme::AGSI, Scheme::MAOUM })
  {
    const Tensor<2> metric = MakeTensor(HalfDiagonal, 0.2);
    const auto      settings = WithOrder<2>(1, scheme);
    EXPECT_LT(MeasureConstantMetric(metric, 81, settings), 0.6 * MeasureConstantMetric(metric, 21, settings));
  }
  for (const Scheme scheme : { Scheme::AGSI, Scheme::FM8 })
  {
    const Tensor<3> metric = MakeTensor<3>({ 0.8, -0.5, 0.3 }, 0.6);
    const auto      settings = WithOrder<3>(1, scheme);
    EXPECT_LT(MeasureConstantMetric(metric, 23, settings), 0.75 * MeasureConstantMetric(metric, 11, settings));
  }
}

/** The half-plane of constant curvature, sheared so that it is anisotropic; its distances have a closed form.
 * The rim is left out, since there the shortest paths of the half-plane leave the image. */
double
MeasureHyperbolicPlane(std::int64_t side, int order)
{
  const double h = 1.0 / static_cast<double>(side - 1);
  const auto   place = [&](const Index<2> & pixel) {
    const auto [x, y] = ToPosition(pixel);
    return Position<2>{ h * (x + 1.7 * y), 2 + h * y };
  };
  const FormulaField<2> field({ side, side }, [&](const Index<2> & pixel) {
    return Tensor<2>{ AddScaled<double, 3>({}, std::pow(h / place(pixel)[1], 2), { 1, 1.7, 1 + 1.7 * 1.7 }) };
  });
  const Index<2>        seed{ side / 2, side / 2 };
  const auto            solver = Solve<2>(field, { ToPosition(seed) }, WithOrder<2>(order));
  double                error = 0.0;
  ForEachPixel(field.GetSize(), [&](const Index<2> & pixel) {
    const Position<2> apart = Subtract(place(pixel), place(seed));
    const double      exact = std::acosh(1 + Dot(apart, apart) / (2 * place(pixel)[1] * place(seed)[1]));
    const bool        isRim = std::min({ pixel[0], pixel[1], side - 1 - pixel[0], side - 1 - pixel[1] }) <= side / 10;
    error += isRim ? 0.0 : h * h * std::abs(solver->GetValue(pixel) - exact);
  });
  return error;
}

TEST(Accuracy, SecondOrderConvergesAtNearlyThatRate)
{
  const double fine = MeasureHyperbolicPlane(321, 2);
  EXPECT_GT(std::log2(MeasureHyperbolicPlane(161, 2) / fine), 1.8);
  EXPECT_LT(fine, 0.001 * MeasureHyperbolicPlane(321, 1));
}

TEST(Accuracy, SecondOrderIsRightToAMillionthOnALinearSpeedFromAnySource)
{
  constexpr double      h = 1.0 / 256;
  const auto            speed = [&](const Position<2> & at) { return 1.5 + h * at[1]; };
  const FormulaField<2> field({ 257, 257 },
                              [&](auto & pixel) { return MakeIsotropic<2>(h / speed(ToPosition(pixel))); });
  for (const Position<2> & seed : { Position<2>{ 128, 128 }, Position<2>{ 90.3, 141.6 } })
  {
    const auto solver = Solve<2>(field, { seed }, WithOrder<2>(2));
    double     error = 0.0;
    ForEachPixel(field.GetSize(), [&](const Index<2> & pixel) {
      const Position<2> apart = AddScaled({}, h, Subtract(ToPosition(pixel), seed));
      error += h * h *
               std::abs(solver->GetValue(pixel) -
                        std::acosh(1 + Dot(apart, apart) / (2 * speed(ToPosition(pixel)) * speed(seed))));
    });
    EXPECT_LT(error, 1e-6);
  }
}

TEST(Accuracy, SecondOrderFollowsTheConeOfEachOfSeveralSources)
{
  const FormulaField<2>          field({ 150, 150 }, [](auto &) { return MakeIsotropic<2>(1); });
  const std::vector<Position<3>> sources{ { 20.3, 30.7, 0 }, { 120.6, 45.2, 12.5 }, { 70.5, 110.4, 31 } };
  const auto                     solver = Solver<2>::Create(field, WithOrder<2>(2));
  for (const auto & [x, y, start] : sources)
  {
    solver->AddSeed({ x, y }, start);
  }
  solver->Advance();
  double error = 0.0;
  ForEachPixel(field.GetSize(), [&](const Index<2> & pixel) {
    double exact = Infinity;
    for (const auto & [x, y, start] : sources)
    {
      exact = std::min(exact, start + Norm(Subtract(ToPosition(pixel), { x, y })));
    }
    error += std::abs(solver->GetValue(pixel) - exact) / (150 * 150);
  });
  EXPECT_LT(error, 0.01);
}

/** The errors of the two orders against a grid `zoom` times finer. The metric is given at any position. */
template <std::size_t N>
void
ExpectSecondOrderNoWorse(std::int64_t                                          side,
                         std::int64_t                                          zoom,
                         const std::function<Tensor<N>(const Position<N> &)> & metricAt,
                         const std::vector<Position<N>> &                      seeds)
{
  Index<N> size{};
  Index<N> fineSize{};
  size.fill(side);
  fineSize.fill((side - 1) * zoom + 1);
  const auto               scale = static_cast<double>(zoom);
  const FormulaField<N>    field(size, [&](auto & pixel) { return metricAt(ToPosition(pixel)); });
  const FormulaField<N>    fine(fineSize,
                             [&](auto & pixel) { return metricAt(AddScaled({}, 1 / scale, ToPosition(pixel))); });
  std::vector<Position<N>> fineSeeds = seeds;
  for (Position<N> & seed : fineSeeds)
  {
    seed = AddScaled({}, scale, seed);
  }
  const auto            reference = Solve<N>(fine, fineSeeds);
  std::array<double, 2> mean{};
  std::array<double, 2> worst{};
  double                farthest = 0.0;
  for (const int order : { 1, 2 })
  {
    const auto solver = Solve<N>(field, seeds, WithOrder<N>(order));
    ForEachPixel(size, [&](const Index<N> & pixel) {
      const double expected = reference->GetValue(AddScaled({}, zoom, pixel)) / scale;
      ASSERT_EQ(solver->GetValue(pixel) < Infinity, expected < Infinity);
      if (expected < Infinity)
      {
        mean[order - 1] += std::abs(solver->GetValue(pixel) - expected);
        worst[order - 1] = std::max(worst[order - 1], std::abs(solver->GetValue(pixel) - expected));
        farthest = std::max(farthest, expected);
      }
    });
  }
  EXPECT_LT(mean[1], 1.15 * mean[0]);
  EXPECT_LT(worst[1], 1.15 * worst[0] + 0.01 * farthest);
}

template <std::size_t N>
void
ExpectSecondOrderSafe(std::int64_t side, std::int64_t zoom, int trials)
{
  std::mt19937_64                        random(7);
  std::uniform_real_distribution<double> uniform;
  Index<N>                               size{};
  size.fill(side);
  for (int trial = 0; trial < trials; ++trial)
  {
    std::vector<Position<N>> seeds(1 + trial % 3);
    for (Position<N> & seed : seeds)
    {
      std::generate(seed.begin(), seed.end(), [&] { return uniform(random) * static_cast<double>(side - 1); });
      seed[0] = std::min(seed[0], 7.4);
    }
    const Tensor<N> one = MakeRandomTensor<N>(random, 5);
    const Tensor<N> other = MakeRandomTensor<N>(random, 3);
    const auto      speckle = Tabulate<N>(size, [&](auto &) { return MakeIsotropic<N>(std::exp(uniform(random))); });
    const auto      scatter = Tabulate<N>(size, [&](auto &) { return MakeRandomTensor<N>(random, 2); });
    const std::vector<std::function<Tensor<N>(const Position<N> &)>> metrics{
      [&](auto & at) { return speckle(NearestIndex(at)); },
      [&](auto & at) { return scatter(NearestIndex(at)); },
      [&](auto & at) { return (NearestIndex(at)[0] / 6 + NearestIndex(at)[1] / 5) % 2 == 0 ? one : other; },
      [&](auto & at) { return MakeIsotropic<N>(NearestIndex(at)[0] % 5 == 4 ? 10 : 1); },
      [&](auto & at) { return NearestIndex(at)[0] == 9 && NearestIndex(at)[1] > 3 ? Tensor<N>() : one; },
      [&](auto & at) { return MakeTurning(at, 8, 10); }
    };
    for (std::size_t kind = 0; kind < metrics.size(); ++kind)
    {
      SCOPED_TRACE(::testing::Message() << N << "D, trial " << trial << ", kind " << kind);
      ExpectSecondOrderNoWorse<N>(side, zoom, metrics[kind], seeds);
    }
  }
}

TEST(Accuracy, SecondOrderIsNoWorseOnNoisyBrokenWalledOrCurvingMetrics)
{
  ExpectSecondOrderSafe<2>(31, 5, 6);
  ExpectSecondOrderSafe<3>(13, 3, 1);
}

TEST(Accuracy, ThinTubeRefinementFollowsAnArc)
{
  constexpr double radius = 60;
  const auto       measure = [](bool refine) {
    const FormulaField<2> field({ 64, 64 }, [&](const Index<2> & pixel) {
      const Position<2> at = ToPosition(pixel);
      const bool        inside = std::abs(Norm(at) - radius) < 1.2;
      return inside ? MakeTensor<2>({ -at[1], at[0] }, 0.01) : MakeIsotropic<2>(1);
    });
    SolverSettings<2>     settings;
    settings.thinTubes = refine;
    return Solve<2>(field, { { radius, 0 } }, settings)->GetValue({ 0, 60 });
  };
  const double exact = 0.01 * radius * Pi / 2;
  EXPECT_LT(std::abs(measure(true) - exact), 0.25 * (measure(false) - exact));
  EXPECT_GT(measure(true), 0.98 * exact);
}

} // namespace
} // namespace fmlbr::detail::testing
