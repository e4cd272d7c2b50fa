#include "Phantom.h"

#include "Doubts.h"

#include <gtest/gtest.h>

namespace fmlbr::detail::test
{
namespace
{

template <typename TDimension>
class Doubts : public testing::Test
{};
using Dimensions = testing::Types<Dimension<2>, Dimension<3>>;
TYPED_TEST_SUITE(Doubts, Dimensions, );

template <std::size_t N>
VesselSet<N>
Trace(const Phantom<N> & phantom, const std::vector<Position<N>> & route, const Position<N> & end)
{
  return Tracer<N>::Create(phantom.GetScan(), { { { Polarity::Bright } } }, {})->Trace(route, { end });
}

TYPED_TEST(Doubts, AreNoneForASoundPathOrTree)
{
  constexpr std::size_t N = TypeParam::value;
  const auto            phantom = MakeFork<N>();
  EXPECT_TRUE(Trace(phantom, { InPlane<N>(8, 32) }, InPlane<N>(72, 54)).doubts.empty());
  EXPECT_TRUE(GrowTrees(phantom.GetScan(), {}, { InPlane<N>(8, 32) }, {}).doubts.empty());
}

TYPED_TEST(Doubts, MarkAnOcclusionWhereItIs)
{
  constexpr std::size_t N = TypeParam::value;
  const auto            at = InPlane<N>;
  auto                  phantom = MakeSlab<N>(140, 40).AddTube({ at(-9, 20), at(50, 20) }, 3.0);
  const auto            found =
    Trace(phantom.AddTube({ at(90, 20), at(150, 20) }, 3.0).AddNoise(0.05), { at(10, 20) }, at(130, 20));
  ASSERT_EQ(found.doubts.size(), 1U);
  EXPECT_EQ(found.doubts[0].reason, reason::Gap);
  EXPECT_NEAR(found.tubes[0].points[found.doubts[0].start][0], 57.0, 7.0);
  EXPECT_NEAR(found.tubes[0].points[found.doubts[0].end][0], 83.0, 7.0);
}

TYPED_TEST(Doubts, NameAClickBesideTheVessel)
{
  constexpr std::size_t N = TypeParam::value;
  const auto            found = Trace(MakeFork<N>(), { InPlane<N>(8, 32) }, InPlane<N>(24, 52));
  ASSERT_EQ(found.doubts.size(), 1U);
  EXPECT_EQ(found.doubts[0].reason, reason::PointOffVessel);
  EXPECT_EQ(found.doubts[0].end + 1, found.tubes[0].points.size());
}

TYPED_TEST(Doubts, NameATieUntilAWayPointSettlesIt)
{
  constexpr std::size_t N = TypeParam::value;
  const auto            at = InPlane<N>;
  auto                  phantom = MakeSlab<N>(120, 80);
  for (const double y : { 15.0, 65.0 })
  {
    phantom.AddTube({ at(5, 40), at(20, 40), at(60, y), at(100, 40), at(115, 40) }, 2.5);
  }
  const auto found = Trace(phantom.AddNoise(0.02), { at(8, 40) }, at(112, 40));
  ASSERT_EQ(found.doubts.size(), 1U);
  EXPECT_EQ(found.doubts[0].reason, reason::NearTie);
  EXPECT_TRUE(Trace(phantom, { at(8, 40), at(60, 15) }, at(112, 40)).doubts.empty());
}

TYPED_TEST(Doubts, LeaveNoLineInNoiseAlone)
{
  constexpr std::size_t N = TypeParam::value;
  const auto            phantom = MakeSlab<N>(120, 60).AddNoise(1.0);
  for (const double y : { 10.0, 25.0, 40.0, 50.0 })
  {
    const auto found = Trace(phantom, { InPlane<N>(10, y) }, InPlane<N>(110, 30));
    EXPECT_TRUE(found.tubes[0].points.empty()) << y;
    EXPECT_EQ(found.doubts.at(0).reason, reason::NoVesselAtAll) << y;
  }
}

TEST(Doubts2D, NameAPolarityThatCouldBeEither)
{
  auto       phantom = Phantom<2>({ 128, 128 }).AddTube({ { -9, 32 }, { 140, 32 } }, 3.0);
  const auto dark = Phantom<2>({ 128, 128 }).AddTube({ { -9, 95 }, { 140, 95 } }, 3.0);
  std::transform(
    phantom.pixels.begin(), phantom.pixels.end(), dark.pixels.begin(), phantom.pixels.begin(), std::minus<>());
  const auto doubts = GrowTrees(phantom.GetScan(), {}, {}, {}).doubts;
  ASSERT_EQ(doubts.size(), 1U);
  EXPECT_EQ(doubts[0].reason, reason::Polarity);
  EXPECT_TRUE(GrowTrees(phantom.GetScan(), { { { Polarity::Dark } } }, {}, {}).doubts.empty());
}

TEST(Doubts3D, NameAWideBranchBeyondANeckAsALeak)
{
  const auto list = [](const std::vector<double> & radii) {
    std::vector<Tube<3>> chain;
    for (const double radius : radii)
    {
      Tube<3> & tube = chain.emplace_back(Tube<3>{ { {}, {} }, { radius, radius }, {} });
      tube.parent = static_cast<int>(chain.size()) - 2;
    }
    std::vector<Doubt> doubts;
    DoubtLeaks(chain, 12.0, doubts);
    return doubts;
  };
  EXPECT_TRUE(list({ 10.0, 2.0, 3.0 }).empty());
  EXPECT_TRUE(list({ 2.0, 10.0 }).empty());
  EXPECT_EQ(list({ 10.0, 2.0, 9.0 }).at(0).path, 2);
}

TEST(Doubts3D, NameAMeshOfWideBranchesButNotOneOfCapillaries)
{
  for (const double radius : { 2.0, 6.0 })
  {
    Tube<3> loop{ { {}, {} }, { radius, radius }, {} };
    loop.closesLoop = true;
    std::vector<Doubt> doubts;
    DoubtMesh(std::vector(3, loop), 3.0, doubts);
    EXPECT_TRUE(doubts.empty());
    DoubtMesh(std::vector(8, loop), 3.0, doubts);
    EXPECT_EQ(doubts.size(), radius > 3.0 ? 1U : 0U);
  }
}

} // namespace
} // namespace fmlbr::detail::test
