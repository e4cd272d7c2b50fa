#include "Phantom.h"

#include <gtest/gtest.h>

namespace fmlbr::detail::test
{
namespace
{

template <typename TDimension>
class Tracing : public testing::Test
{};
using Dimensions = testing::Types<Dimension<2>, Dimension<3>>;
TYPED_TEST_SUITE(Tracing, Dimensions, );

template <std::size_t N>
double
GetGreatestMove(const Tube<N> & a, const Tube<N> & b)
{
  double move = a.points.size() == b.points.size() && !a.points.empty() ? 0.0 : Infinity;
  for (std::size_t i = 0; i < std::min(a.points.size(), b.points.size()); ++i)
  {
    move = std::max(move, Norm(Subtract(a.points[i], b.points[i])));
  }
  return move;
}

TYPED_TEST(Tracing, FindsAxisAndRadiusToAFractionOfAPixel)
{
  constexpr std::size_t N = TypeParam::value;
  const auto            from = InPlane<N>(6.3, 20.6);
  const auto            to = InPlane<N>(66.5, 27.2);
  for (const double radius : { 1.5, 3.0, 8.0 })
  {
    const auto phantom = MakeSlab<N>(72, 48).AddTube({ from, to }, radius).AddNoise(0.1);
    for (const bool lifted : { false, true })
    {
      SCOPED_TRACE(testing::Message() << "radius " << radius << ", lifted " << lifted);
      const auto tube = phantom.Trace(from, to, { {}, lifted });
      EXPECT_LT(phantom.Compare(tube).offset, 0.25);
      EXPECT_LT(phantom.Compare(tube).radius, 0.25);
      EXPECT_EQ(tube.points.front(), from);
      EXPECT_EQ(tube.points.back(), to);
      EXPECT_TRUE(std::is_sorted(tube.distances.begin(), tube.distances.end()));
    }
  }
}

TYPED_TEST(Tracing, GoesRoundAHairpin)
{
  constexpr std::size_t N = TypeParam::value;
  const auto            at = InPlane<N>;
  const auto            phantom =
    MakeSlab<N>(88, 40).AddTube({ at(8, 16), at(74, 16), at(78, 20), at(74, 24), at(8, 24) }, 2.5).AddNoise(0.05);
  EXPECT_NEAR(phantom.GetLength({ phantom.Trace(at(8, 16), at(8, 24)) }), 140.0, 6.0);
}

TYPED_TEST(Tracing, KeepsAWideTubeWholeAndTwoThinOnesApart)
{
  constexpr std::size_t N = TypeParam::value;
  const auto            at = InPlane<N>;
  auto                  phantom = MakeSlab<N>(64, 72);
  phantom.AddTube({ at(-20, 20), at(90, 20) }, 12.0).AddTube({ at(-20, 46), at(90, 46) }, 1.5);
  phantom.AddTube({ at(-20, 52), at(90, 52) }, 1.5).AddNoise(0.03);
  for (const double y : { 20.0, 46.0, 52.0 })
  {
    const auto errors = phantom.Compare(phantom.Trace(at(4, y), at(60, y)));
    EXPECT_LT(errors.offset, 0.3) << y;
    EXPECT_LT(errors.radius, 0.3) << y;
  }
  const auto tubes = phantom.Grow();
  const auto mask = phantom.Paint(tubes);
  for (const double y : { 10.0, 20.0, 30.0, 39.0, 46.0, 49.0, 52.0 })
  {
    EXPECT_EQ(mask[LinearIndex(NearestIndex(at(32, y)), phantom.size)], y == 39.0 || y == 49.0 ? 0 : 1) << y;
  }
  EXPECT_NEAR(phantom.GetLength(tubes), 3 * 63.0, 20.0);
}

TEST(Tracing2D, KeepsAStenosisAndCalmsTheRadiiElsewhere)
{
  const auto at = InPlane<2>;
  auto       phantom = MakeSlab<2>(300, 48);
  for (int x = 0; x < 300; ++x)
  {
    phantom.AddTube({ at(x, 24), at(x + 1, 24) }, 6.0 - 3.0 * std::exp(-0.5 * std::pow((x - 150) / 10.0, 2)));
  }
  const auto tube = phantom.AddNoise(0.1).Trace(at(20, 24), at(280, 24));
  EXPECT_NEAR(*std::min_element(tube.radii.begin(), tube.radii.end()), 3.0, 0.5);
  const auto [least, most] = std::minmax_element(tube.radii.begin(), tube.radii.begin() + 50);
  EXPECT_LT(*most - *least, 0.15);
}

TEST(Tracing2D, MeasuresAWideFaintVesselBesideAThinStrongOne)
{
  const auto at = InPlane<2>;
  for (const double radius : { 14.0, 20.0, 30.0 })
  {
    auto phantom = MakeSlab<2>(240, 240).AddTube({ at(-40, 90), at(280, 90) }, radius, 0.3);
    phantom.AddTube({ at(-40, 200), at(280, 200) }, 3.0).AddNoise(0.02);
    EXPECT_LT(phantom.Compare(phantom.Trace(at(20, 90), at(220, 90))).radius, 1.0) << radius;
  }
}

TYPED_TEST(Tracing, IgnoresGainOffsetAndPolarity)
{
  constexpr std::size_t N = TypeParam::value;
  const auto            phantom = MakeFork<N>();
  const auto            expected = phantom.Trace(InPlane<N>(8, 32), InPlane<N>(72, 54));
  for (const float gain : { 1e-12F, -300.0F })
  {
    auto changed = phantom;
    for (float & pixel : changed.pixels)
    {
      pixel = gain * (pixel + 7.0F);
    }
    EXPECT_LT(GetGreatestMove(changed.Trace(InPlane<N>(8, 32), InPlane<N>(72, 54)), expected), 0.05) << gain;
  }
}

TYPED_TEST(Tracing, ScalesWithTheUnitOfLength)
{
  constexpr std::size_t N = TypeParam::value;
  auto                  phantom = MakeFork<N>();
  const auto            expected = phantom.Trace(InPlane<N>(8, 32), InPlane<N>(72, 10));
  phantom.spacing.fill(1e-6);
  const auto tube = phantom.Trace(phantom.ToPoint(InPlane<N>(8, 32)), phantom.ToPoint(InPlane<N>(72, 10)));
  ASSERT_LT(GetGreatestMove(tube, expected), 1e-4);
  EXPECT_NEAR(tube.radii[10] / expected.radii[10], 1e-6, 1e-10);
  EXPECT_NEAR(tube.distances.back() / expected.distances.back(), 1e-6, 1e-10);
}

TYPED_TEST(Tracing, ResumesToTheResultOfANewTracerAndReadsLess)
{
  constexpr std::size_t N = TypeParam::value;
  const auto            phantom = MakeFork<N>();
  const auto            at = InPlane<N>;
  std::int64_t          pixelsRead = 0;
  Scan<N>               scan = phantom.GetScan();
  scan.grey = [&, read = scan.grey](std::int64_t first, std::int64_t count, double offset, double scale, float * to) {
    pixelsRead += count;
    read(first, count, offset, scale, to);
  };
  const auto tracer = Tracer<N>::Create(scan, {}, {});
  tracer->Trace({ at(8, 32) }, { at(72, 10) });
  const std::int64_t before = pixelsRead;
  const auto         resumed = tracer->Trace({ at(8, 32) }, { at(72, 10), at(56, 43) }).tubes;
  const std::int64_t further = pixelsRead - before;

  pixelsRead = 0;
  const auto fresh = Tracer<N>::Create(scan, {}, {})->Trace({ at(8, 32) }, { at(72, 10), at(56, 43) }).tubes;
  EXPECT_EQ(resumed[1].points, fresh[1].points);
  EXPECT_EQ(resumed[1].radii, fresh[1].radii);
  EXPECT_LT(2 * further, pixelsRead);
}

TYPED_TEST(Tracing, InventsNoLineThroughAMask)
{
  constexpr std::size_t N = TypeParam::value;
  auto                  phantom = MakeFork<N>();
  ForEachPixel(phantom.size, [&](const Index<N> & pixel) { phantom.mask.push_back(pixel[0] == 50 ? 0 : 1); });
  EXPECT_TRUE(phantom.Trace(InPlane<N>(8, 32), InPlane<N>(72, 10)).points.empty());
  EXPECT_FALSE(phantom.Trace(InPlane<N>(8, 32), InPlane<N>(44, 32)).points.empty());
}

TYPED_TEST(Tracing, JoinsAPointToItself)
{
  const auto from = InPlane<TypeParam::value>(20, 32);
  const auto tube = MakeFork<TypeParam::value>().Trace(from, from);
  EXPECT_EQ(tube.points, (std::vector{ from, from }));
  EXPECT_NEAR(tube.radii.at(0), 4.0, 1.0);
}

TYPED_TEST(Tracing, FollowsAGivenVesselnessAndMeasuresTheWallsInTheImage)
{
  constexpr std::size_t N = TypeParam::value;
  const auto            at = InPlane<N>;
  const std::vector     detour{ at(8, 10), at(32, 40), at(56, 10) };
  const auto            image = MakeSlab<N>(64, 52).AddTube(detour, 3.0).AddTube({ at(8, 10), at(56, 10) }, 3.0);
  const auto            guide = MakeSlab<N>(64, 52).AddTube(detour, 2.0);
  Scan<N>               scan = image.GetScan();
  scan.vesselness = guide.GetScan().grey;
  const auto tube = Tracer<N>::Create(scan, {}, {})->Trace({ at(8, 10) }, { at(56, 10) }).tubes[0];
  EXPECT_NEAR(image.GetLength({ tube }), 76.0, 4.0);
  EXPECT_LT(image.Compare(tube).radius, 0.4);
}

TYPED_TEST(Tracing, TakesAboutThePathOfTheWholeImageMetric)
{
  constexpr std::size_t N = TypeParam::value;
  struct Whole : MetricField<N>
  {
    Index<N>
    GetSize() const override
    {
      return size;
    }

    void
    Read(const Index<N> & first, int count, double * to) const override
    {
      std::copy_n(&tensors[LinearIndex(first, size) * CountComponents(N)], count * CountComponents(N), to);
    }

    Index<N>            size;
    std::vector<double> tensors;
  };

  const auto phantom = MakeFork<N>();
  const auto from = InPlane<N>(8, 32);
  const auto to = InPlane<N>(72, 54);
  const auto local = Tracer<N>::Create(phantom.GetScan(), { {}, false, false }, {})->Trace({ from }, { to });
  Whole      whole;
  whole.size = phantom.size;
  whole.tensors.resize(phantom.pixels.size() * CountComponents(N));
  const auto write = [&](std::int64_t first, int count, const double * tensors) {
    std::copy_n(tensors, count * CountComponents(N), &whole.tensors[first * CountComponents(N)]);
  };
  ComputeVesselMetric(phantom.GetScan(), local.appearance, DefaultPathAnisotropy<N>, {}, write);
  const auto solver = Solver<N>::Create(whole, {});
  solver->AddSeed(from);
  solver->Advance();
  // A trace knows the lumen's level too, which the metric of a whole image cannot.
  const Tube<N> path{ solver->Backtrack(to, true).value_or(Path<N>{}).points, {}, {} };
  EXPECT_NEAR(phantom.GetLength({ path }), phantom.GetLength(local.tubes), 1.5);
  EXPECT_LT(phantom.Compare({ path.points, std::vector(path.points.size(), 0.0), {} }).offset, 1.0);
}

TEST(Tracing2D, SeesOneVesselWhereItHasABrightStreak)
{
  const auto streak = Phantom<2>({ 120, 60 }).AddTube({ { -9, 28 }, { 130, 32 } }, 1.5, 0.55);
  auto       phantom = Phantom<2>({ 120, 60 }).AddTube({ { -9, 28 }, { 130, 32 } }, 6.0).AddNoise(0.05);
  std::transform(
    phantom.pixels.begin(), phantom.pixels.end(), streak.pixels.begin(), phantom.pixels.begin(), std::minus<>());
  const auto errors = phantom.Compare(phantom.Trace({ 5, 28.4 }, { 115, 31.6 }));
  EXPECT_LT(errors.offset, 0.4);
  EXPECT_LT(errors.radius, 0.4);
}

TEST(Tracing2D, TakesThePolarityFromTheImageWhereThePointsMislead)
{
  // Dark vessels, one with a glint beside the points.
  Phantom<2> phantom({ 256, 256 });
  for (const double y : { 30.0, 90.0, 160.0, 220.0 })
  {
    phantom.AddTube({ { -9, y }, { 270, y + 9.0 } }, 3.0);
  }
  const auto glint = Phantom<2>({ 256, 256 }).AddTube({ { 20, 91.5 }, { 50, 92.5 } }, 1.5, 2.5).AddNoise(0.03);
  std::transform(
    glint.pixels.begin(), glint.pixels.end(), phantom.pixels.begin(), phantom.pixels.begin(), std::minus<>());
  const auto found = Tracer<2>::Create(phantom.GetScan(), {}, {})->Trace({ { 30, 91.8 } }, { { 200, 96.7 } });
  EXPECT_EQ(found.appearance.polarity, Polarity::Dark);
}

TEST(Tracing3D, MeasuresATubeAlikeAlongAndAcrossThickSlices)
{
  for (const Position<3> & to : { Position<3>{ 40.0, 10.0, 9.7 }, Position<3>{ 10.0, 10.0, 39.7 } })
  {
    Phantom<3> phantom({ 96, 40, 32 });
    phantom.spacing = { 0.5, 0.5, 1.5 };
    const Position<3> from{ 10.0, 10.0, 9.7 };
    const auto        tube = phantom.AddTube({ from, to }, 2.0).Trace(from, to);
    EXPECT_NEAR(phantom.GetLength({ tube }), 30.0, 0.3);
    EXPECT_LT(phantom.Compare(tube).radius, 0.25);
  }
}

TEST(Tracing3D, ReadsLittleOfAScanOfMoreThanFourBillionVoxels)
{
  constexpr std::int64_t side = 1700;
  std::int64_t           pixelsRead = 0;
  const auto             read = [&](std::int64_t first, std::int64_t count, double offset, double scale, float * to) {
    pixelsRead += count;
    const std::int64_t y = first / side % side;
    const std::int64_t z = first / (side * side);
    const double       across = std::hypot(y - 1600, z - 1600);
    const double       shading = 1e-5 * static_cast<double>(z);
    std::fill_n(to, count, static_cast<float>((std::clamp(3.5 - across, 0.0, 1.0) + shading - offset) * scale));
  };
  const Scan<3> scan{ { side, side, side }, { 1.0, 1.0, 1.0 }, read, {}, nullptr };
  const auto tube = Tracer<3>::Create(scan, {}, {})->Trace({ { 800, 1600, 1600 } }, { { 830, 1600, 1600 } }).tubes[0];
  ASSERT_EQ(tube.points.size(), 31U);
  EXPECT_NEAR(tube.radii[15], 3.0, 0.2);
  EXPECT_LT(pixelsRead, side * side * side / 100);
}

} // namespace
} // namespace fmlbr::detail::test
