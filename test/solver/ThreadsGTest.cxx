#include "Box.h"
#include "Crew.h"
#include "TestFields.h"

#include <gtest/gtest.h>

namespace fmlbr::detail::testing
{
namespace
{

/** Random blocks of walls, rough speeds and turning tensors. */
template <std::size_t N>
FormulaField<N>
DrawField(const Index<N> & size, std::mt19937_64 & random)
{
  const double kappa = std::pow(3.0, 1 + random() % 3);
  const auto   shift = static_cast<std::int64_t>(random() % 100);
  return { size, Tabulate<N>(size, [&](const Index<N> & pixel) {
             if (pixel[0] % 23 == 11 && (pixel[1] + shift) % 17 < 6)
             {
               return Tensor<N>();
             }
             const bool isRough = (pixel[0] + shift) / 40 % 3 == 0;
             return isRough ? MakeIsotropic<N>(0.3 + 0.01 * static_cast<double>(random() % 50))
                            : MakeTurning(ToPosition(pixel), kappa, 14);
           }) };
}

/** The values at a stop and at the end, the labels, and a path. `launches` shows that threads took part. */
template <std::size_t N>
std::vector<double>
ListResults(const FormulaField<N> & field, const SolverSettings<N> & settings, unsigned int threads, int & launches)
{
  Runtime runtime = MakeThreads(threads);
  runtime.launch = [&, launch = runtime.launch](unsigned int count, const auto & work) {
    ++launches;
    launch(count, work);
  };
  const Index<N> size = field.GetSize();
  const Index<N> last = Box<N>::OfSize(size).last;
  const auto     solver = Solver<N>::Create(field, settings, runtime);
  launches = 0;
  for (std::int64_t x = 0; x < size[0]; x += 23)
  {
    Position<N> seed = AddScaled(Position<N>{}, 0.37, ToPosition(size));
    seed[0] = static_cast<double>(x) + 0.3;
    solver->AddSeed(seed, 0.01 * seed[0]);
  }
  StopCondition<N> stop;
  stop.targets = { last, {} };
  stop.targetCount = 1;
  EXPECT_EQ(solver->Advance(stop), StopReason::Targets);
  std::vector<double> results = ListValues(*solver, size);
  solver->Advance();
  ForEachPixel(size, [&](const Index<N> & pixel) {
    results.push_back(solver->GetValue(pixel));
    if (settings.trackOrigins && results.back() < Infinity)
    {
      results.push_back(solver->GetOrigin(pixel).seed);
    }
  });
  const Path<N> path = solver->Backtrack(ToPosition(last), false).value();
  for (const Position<N> & point : path.points)
  {
    results.insert(results.end(), point.begin(), point.end());
  }
  return results;
}

template <std::size_t N>
void
ExpectSameBits(const Index<N> & size)
{
  std::mt19937_64 random(N);
  for (int trial = 0; trial < 4; ++trial)
  {
    const FormulaField<N> field = DrawField(size, random);
    SolverSettings<N>     settings;
    settings.order = 1 + trial % 2;
    settings.singlePrecision = trial / 2 == 0;
    settings.trackOrigins = trial == 1;
    settings.thinTubes = trial == 2 && N == 2;
    settings.periodic[1] = trial == 3;
    int        launches = 0;
    const auto alone = ListResults(field, settings, 1, launches);
    for (const unsigned int threads : { 2, 7 })
    {
      EXPECT_TRUE(ListResults(field, settings, threads, launches) == alone) << "trial " << trial << ", " << threads;
      EXPECT_GT(launches, 0);
    }
  }
}

TEST(Threads, OneTwoAndSevenGiveTheSameBitsOnRandomFieldsWithWalls)
{
  ExpectSameBits<2>({ 340, 140 });
  ExpectSameBits<3>({ 70, 38, 13 });
}

TEST(Threads, MostOfAMarchCanBeShared)
{
  const FormulaField<3> field({ 96, 96, 64 }, [](auto &) { return MakeIsotropic<3>(1.0); });
  std::size_t           work = 0;
  std::size_t           criticalPath = 0;
  SolverSettings<3>     settings;
  settings.tally = [&](std::size_t all, std::size_t longest) {
    work += all;
    criticalPath += longest;
  };
  Solve<3>(field, { { 50, 45, 30 } }, settings, MakeThreads(2));
  EXPECT_GT(work, 4 * criticalPath);
  // A pixel and its six listeners, the letters, and the pixels that are accepted twice.
  EXPECT_LT(work, 9 * 96 * 96 * 64U);
}

TEST(Threads, ACrewDoesEachItemOnceAndPassesOnTheFirstFailure)
{
  const auto lead = [](Crew & crew) {
    std::array<int, 64> counts{};
    for (int stage = 0; stage < 200; ++stage)
    {
      crew.ForEach(0x5555555555555555ULL << stage % 2, [&](unsigned int item) { ++counts[item]; });
    }
    EXPECT_EQ(std::count(counts.begin(), counts.end(), 100), 64);
    const auto fail = [](unsigned int item) { item == 3 ? throw std::range_error("") : throw std::length_error(""); };
    EXPECT_THROW(crew.ForEach(0xF8, fail), std::range_error);
  };
  Crew::Lead(
    MakeThreads(5), [] { return false; }, lead);
}

TEST(Threads, AnExceptionOfTheFieldReachesTheCallerFromAnyThread)
{
  FormulaField<3> field({ 48, 24, 24 }, [&](const Index<3> & pixel) {
    return pixel[0] == 47 ? throw std::range_error("broken") : MakeTensor<3>({ 1, 1, 1 }, 0.5);
  });
  field.bound = 2;
  EXPECT_THROW(Solve<3>(field, { { 0, 12, 12 } }, {}, MakeThreads(3)), std::range_error);
}

TEST(Threads, VisitorsAndPollsStayOnTheCallingThreadHoweverTheHostRunsItsUnits)
{
  const auto elsewhere = [](unsigned int count, const std::function<void(unsigned int)> & work) {
    while (count > 0)
    {
      std::thread(work, --count).join();
    }
  };
  const auto backwards = [](unsigned int count, const std::function<void(unsigned int)> & work) {
    while (count > 0)
    {
      work(--count);
    }
  };
  const FormulaField<3> field({ 20, 20, 20 }, [](auto &) { return MakeTensor<3>({ 1, 1, 1 }, 0.5); });
  const auto            caller = std::this_thread::get_id();
  const auto            poll = [&](double) { EXPECT_EQ(std::this_thread::get_id(), caller); };
  for (const Runtime & host :
       { Runtime{ 3, elsewhere, poll }, Runtime{ 3, backwards, poll }, Runtime{ 3, MakeThreads(3).launch, poll } })
  {
    const auto solver = Solver<3>::Create(field, {}, host);
    solver->AddSeed({ 10, 10, 10 });
    int              visits = 0;
    StopCondition<3> stop;
    stop.visitor = [&](const Index<3> &, double) {
      ++visits;
      return std::this_thread::get_id() != caller;
    };
    EXPECT_EQ(solver->Advance(stop), StopReason::Exhausted);
    EXPECT_EQ(visits, 8000);
  }
}

} // namespace
} // namespace fmlbr::detail::testing
