#include "TestFields.h"

#include <gtest/gtest.h>

namespace fmlbr::detail::testing
{
namespace
{

template <std::size_t N>
FormulaField<N>
MakeTurningField(const Index<N> & size)
{
  return { size, Tabulate<N>(size, [](const Index<N> & pixel) { return MakeTurning(ToPosition(pixel), 12, 8); }) };
}

TEST(March, VectorInstructionsAgreeWithThePortablePath)
{
  const Index<3>    size{ 30, 30, 30 };
  const auto        field = MakeTurningField(size);
  SolverSettings<3> settings;
  settings.singlePrecision = true;
  const auto tuned = ListValues(*Solve<3>(field, { { 3, 11, 7 } }, settings), size);
  settings.vectorize = false;
  const auto portable = ListValues(*Solve<3>(field, { { 3, 11, 7 } }, settings), size);
  for (std::size_t i = 0; i < tuned.size(); ++i)
  {
    ASSERT_NEAR(tuned[i], portable[i], 1e-5 * portable[i]);
  }
}

TEST(March, ResumesWhereItStoppedOnSeveralThreads)
{
  const Index<2> size{ 90, 70 };
  const auto     field = MakeTurningField(size);
  const auto     whole = ListValues(*Solve<2>(field, { { 40, 30 } }), size);
  const auto     solver = Solver<2>::Create(field, {}, MakeThreads(3));
  solver->AddSeed({ 40, 30 });
  for (const double limit : { 0.0, 2.0, 5.0 })
  {
    StopCondition<2> stop;
    stop.value = limit;
    ASSERT_EQ(solver->Advance(stop), StopReason::Value);
    std::vector<double> expected = whole;
    std::replace_if(
      expected.begin(), expected.end(), [&](double value) { return value > limit; }, Infinity);
    ASSERT_EQ(ListValues(*solver, size), expected);
  }
  EXPECT_EQ(solver->Advance(), StopReason::Exhausted);
  EXPECT_EQ(ListValues(*solver, size), whole);
}

TEST(March, OfABoundedFieldReadsOnlyNearTheFrontAndEqualsTheSurveyedOne)
{
  const auto      turning = [](const Index<3> & pixel) { return MakeTurning(ToPosition(pixel), 3, 8); };
  FormulaField<3> lazy({ 512, 512, 512 }, turning);
  lazy.bound = 3;
  StopCondition<3> stop;
  stop.value = 4;
  const auto reach = [&](const MetricField<3> & field) {
    const auto solver = Solver<3>::Create(field, {}, MakeThreads(2));
    solver->AddSeed({ 20, 20, 20 });
    solver->Advance(stop);
    return ListValues<3>(*solver, { 48, 48, 48 });
  };
  EXPECT_EQ(reach(lazy), reach(FormulaField<3>({ 48, 48, 48 }, turning)));
  EXPECT_LT(lazy.reads, 400000);
}

TEST(March, WorksPastTwoToThe32Pixels)
{
  FormulaField<3> field({ 3000, 2000, 1000 }, [](auto &) { return MakeTensor<3>({ 1, 1, 1 }, 0.5); });
  field.bound = 2;
  const auto solver = Solver<3>::Create(field, {});
  solver->AddSeed({ 2999, 1999, 999 });
  StopCondition<3> stop;
  stop.targets = { { 2982, 1982, 982 } };
  stop.targetCount = 1;
  ASSERT_EQ(solver->Advance(stop), StopReason::Targets);
  EXPECT_NEAR(solver->GetValue(stop.targets[0]), 0.5 * 17 * std::sqrt(3.0), 1e-9);
  EXPECT_EQ(solver->Backtrack({ 2982, 1982, 982 }, true)->points.front(), (Position<3>{ 2999, 1999, 999 }));
}

TEST(March, ScalesExactlyWithTheUnit)
{
  const Index<3>    size{ 17, 16, 15 };
  SolverSettings<3> settings;
  settings.singlePrecision = true;
  const auto solveAt = [&](double unit) {
    const FormulaField<3> field(size, [&](const Index<3> & pixel) {
      const Tensor<3> metric = pixel[2] < 4 ? MakeIsotropic<3>(0.4) : MakeTurning(ToPosition(pixel), 20, 8);
      return Tensor<3>{ AddScaled(Tensor<3>().components, unit * unit, metric.components) };
    });
    auto                  values = ListValues(*Solve<3>(field, { { 8.3, 8, 7.6 } }, settings), size);
    std::transform(values.begin(), values.end(), values.begin(), [&](double value) { return value / unit; });
    return values;
  };
  EXPECT_EQ(solveAt(std::ldexp(1.0, 80)), solveAt(1));
  EXPECT_EQ(solveAt(std::ldexp(1.0, -80)), solveAt(1));
}

TEST(March, TakesTheLeastOverSeedsButKeepsFixedValues)
{
  const FormulaField<2> field({ 20, 5 }, [](auto &) { return MakeIsotropic<2>(1); });
  for (const Scheme scheme : { Scheme::LBR, Scheme::FM8, Scheme::AGSI, Scheme::MAOUM })
  {
    SolverSettings<2> settings;
    settings.scheme = scheme;
    const auto solver = Solver<2>::Create(field, settings);
    solver->AddSeed({ 0, 2 }, -3);
    solver->AddSeed({ 5, 2 }, 100);
    solver->AddSeed({ 10, 2 }, 100, true);
    solver->Advance();
    EXPECT_EQ(solver->GetValue({ 5, 2 }), 2);
    EXPECT_EQ(solver->GetValue({ 10, 2 }), 100);
  }
}

TEST(March, NamesTheFirstInvalidTensorOnAnyNumberOfThreads)
{
  for (const Tensor<2> & bad : { Tensor<2>{ { 1, 2, 1 } },
                                 Tensor<2>{ { 1, 1, 1 } },
                                 Tensor<2>{ { 1, 0, -1 } },
                                 Tensor<2>{ { 1, std::nan(""), 1 } },
                                 Tensor<2>{ { Infinity, 0, 1 } },
                                 MakeTensor<2>({ 1, 0.3 }, 1e-6) })
  {
    const FormulaField<2> field({ 50, 200 }, [&](const Index<2> & pixel) {
      return pixel[0] == 41 && pixel[1] % 20 == 17 ? bad : MakeIsotropic<2>(1);
    });
    try
    {
      Solver<2>::Create(field, {}, MakeThreads(4));
      ADD_FAILURE() << "The tensor was taken.";
    }
    catch (const InvalidTensor & fault)
    {
      EXPECT_EQ(fault.pixel, (std::vector<std::int64_t>{ 41, 17 }));
    }
    SolverSettings<2> settings;
    settings.invalidIsWall = true;
    const auto solver = Solve<2>(field, { { 0, 0 } }, settings);
    EXPECT_EQ(solver->CountInvalidTensors(), 10);
    EXPECT_EQ(solver->GetValue({ 41, 17 }), Infinity);
  }
}

} // namespace
} // namespace fmlbr::detail::testing
