#include "Phantom.h"

#include <gtest/gtest.h>

#include <numeric>

namespace fmlbr::detail::test
{
namespace
{

template <typename TDimension>
class Trees : public testing::Test
{};
using Dimensions = testing::Types<Dimension<2>, Dimension<3>>;
TYPED_TEST_SUITE(Trees, Dimensions, );

template <std::size_t N>
double
GetDice(const Phantom<N> & truth, const std::vector<unsigned char> & mask)
{
  double both = 0.0;
  double sum = 0.0;
  for (std::size_t i = 0; i < mask.size(); ++i)
  {
    const int inside = truth.pixels[i] > 0.5F ? 1 : 0;
    both += inside * mask[i];
    sum += inside + mask[i];
  }
  return 2.0 * both / sum;
}

TYPED_TEST(Trees, GiveAForkOneTrunkAndOneJunction)
{
  constexpr std::size_t N = TypeParam::value;
  using Roots = std::vector<Position<N>>;
  const auto phantom = MakeFork<N>();
  for (const Roots & roots : { Roots{ InPlane<N>(8, 32) }, Roots{ InPlane<N>(72, 54) }, Roots{} })
  {
    SCOPED_TRACE(testing::PrintToString(roots));
    const auto tubes = phantom.Grow(roots);
    ASSERT_EQ(tubes.size(), 3U);
    EXPECT_EQ(tubes[0].parent, -1);
    EXPECT_LT(Norm(Subtract(tubes[0].points.front(), roots.empty() ? InPlane<N>(8, 32) : roots[0])),
              roots.empty() ? 5.0 : 1.5);
    EXPECT_LT(Norm(Subtract(tubes[0].points.back(), InPlane<N>(40, 32))), 8.0);
    for (const auto & child : { tubes[1], tubes[2] })
    {
      EXPECT_EQ(child.parent, 0);
      EXPECT_EQ(child.points.front(), tubes[0].points.back());
    }
    EXPECT_GT(GetDice(phantom, phantom.Paint(tubes)), 0.95);
  }
}

TYPED_TEST(Trees, LoseNothingAndDoubleNothingBetweenTwoInlets)
{
  constexpr std::size_t N = TypeParam::value;
  const auto            phantom = MakeFork<N>();
  const auto            tubes = phantom.Grow({ InPlane<N>(72, 10), InPlane<N>(72, 54) });
  EXPECT_EQ(std::count_if(tubes.begin(), tubes.end(), [](const auto & tube) { return tube.parent < 0; }), 1);
  EXPECT_NEAR(phantom.GetLength(tubes), 110.0, 8.0);
  EXPECT_GT(GetDice(phantom, phantom.Paint(tubes)), 0.95);
}

TYPED_TEST(Trees, LeaveNoBreakInARing)
{
  constexpr std::size_t N = TypeParam::value;
  using Roots = std::vector<Position<N>>;
  std::vector<Position<N>> ring;
  for (int i = 0; i <= 24; ++i)
  {
    ring.push_back(InPlane<N>(32.0 + 20.0 * std::cos(i * 0.2618), 32.0 + 20.0 * std::sin(i * 0.2618)));
  }
  const auto phantom = MakeSlab<N>(64, 64).AddTube(ring, 2.0).AddNoise(0.05);
  for (const Roots & roots : { Roots{ ring[0] }, Roots{} })
  {
    const auto tubes = phantom.Grow(roots);
    EXPECT_NEAR(phantom.GetLength(tubes), 125.0, 6.0) << roots.size();
    EXPECT_GT(GetDice(phantom, phantom.Paint(tubes)), 0.95) << roots.size();
  }
}

TYPED_TEST(Trees, BridgeAShortGapButNotALongOneUnlessAsked)
{
  constexpr std::size_t N = TypeParam::value;
  const auto            at = InPlane<N>;
  auto                  phantom = MakeSlab<N>(160, 32);
  phantom.AddTube({ at(6, 16), at(40, 16) }, 2.0).AddTube({ at(50, 16), at(85, 16) }, 2.0);
  phantom.AddTube({ at(115, 16), at(154, 16) }, 2.0).AddNoise(0.05);
  EXPECT_NEAR(phantom.GetLength(phantom.Grow({ at(6, 16) })), 80.0, 4.0);
  EXPECT_NEAR(phantom.GetLength(phantom.Grow({ at(6, 16) }, { {}, 40.0 })), 149.0, 4.0);
}

TYPED_TEST(Trees, FindNothingInAConstantInNoiseOrAlongAnEdge)
{
  constexpr std::size_t N = TypeParam::value;
  const std::int64_t    side = N == 2 ? 400 : 80;
  auto                  phantom = MakeSlab<N>(side, side);
  EXPECT_TRUE(phantom.Grow().empty());
  EXPECT_TRUE(phantom.AddNoise(0.02).Grow().empty());
  ForEachPixel(phantom.size,
               [&](const Index<N> & pixel) { phantom.At(pixel) += 3 * pixel[0] + pixel[1] > 2 * side ? 1.0F : 0.0F; });
  EXPECT_TRUE(phantom.Grow().empty());
}

TYPED_TEST(Trees, FollowAVesselToTheEdgeOfTheImageAndNotAlongIt)
{
  constexpr std::size_t N = TypeParam::value;
  const auto phantom = MakeSlab<N>(64, 64).AddTube({ InPlane<N>(-21, 9), InPlane<N>(84, 54) }, 4.0).AddNoise(0.05);
  const auto tubes = phantom.Grow();
  ASSERT_EQ(tubes.size(), 1U);
  EXPECT_NEAR(phantom.GetLength(tubes), 68.5, 8.0);
  EXPECT_GT(GetDice(phantom, phantom.Paint(tubes)), 0.96);
}

TYPED_TEST(Trees, DoNotDependOnTheNumberOfThreads)
{
  constexpr std::size_t N = TypeParam::value;
  const auto            phantom = MakeFork<N>();
  const auto            one = phantom.Grow();
  const auto            three = GrowTrees(phantom.GetScan(), {}, {}, MakeThreadedRuntime(3)).tubes;
  ASSERT_EQ(one.size(), three.size());
  ASSERT_FALSE(one.empty());
  for (std::size_t i = 0; i < one.size(); ++i)
  {
    EXPECT_EQ(one[i].points, three[i].points);
    EXPECT_EQ(one[i].radii, three[i].radii);
  }
}

TYPED_TEST(Trees, AreTheSameInANegative)
{
  constexpr std::size_t N = TypeParam::value;
  const auto            bright = MakeFork<N>();
  auto                  dark = bright;
  std::transform(
    dark.pixels.begin(), dark.pixels.end(), dark.pixels.begin(), [](float v) { return 900.0F - 250.0F * v; });
  const auto found = GrowTrees(dark.GetScan(), {}, {}, {});
  EXPECT_EQ(found.appearance.polarity, Polarity::Dark);
  const auto a = dark.Paint(found.tubes);
  const auto b = bright.Paint(bright.Grow());
  EXPECT_LT(std::inner_product(a.begin(), a.end(), b.begin(), 0, std::plus<>(), std::not_equal_to<>()), 4);
}

TYPED_TEST(Trees, AreNotRuledByAFarBrighterBall)
{
  constexpr std::size_t N = TypeParam::value;
  auto                  phantom = MakeSlab<N>(128, 96).AddTube({ InPlane<N>(8, 20), InPlane<N>(120, 26) }, 2.5);
  phantom.AddTube({ InPlane<N>(60, 70), InPlane<N>(60.1, 70) }, 6.0, 10.0).AddNoise(0.05);
  const auto mask = phantom.Paint(phantom.Grow());
  for (const double x : { 15.0, 60.0, 110.0 })
  {
    EXPECT_EQ(mask[LinearIndex(NearestIndex(InPlane<N>(x, 20.0 + (x - 8.0) * 6.0 / 112.0)), phantom.size)], 1) << x;
  }
}

TEST(Trees2D, KeepOffTheBlackSurroundOfAPhotograph)
{
  auto phantom = Phantom<2>({ 300, 300 }).AddTube({ { 0, 130 }, { 300, 170 } }, 3.0).AddNoise(0.05);
  ForEachPixel(phantom.size, [&](const Index<2> & pixel) {
    const bool lit = std::hypot(pixel[0] - 150, pixel[1] - 150) < 135.0;
    phantom.At(pixel) = lit ? 3.0F - phantom.At(pixel) : 0.0F;
  });
  const auto tubes = phantom.Grow();
  ASSERT_EQ(tubes.size(), 1U);
  EXPECT_NEAR(phantom.GetLength(tubes), 265.0, 15.0);
}

TEST(Trees3D, DoNotLeakIntoAVesselThatTouchesOrPassesClose)
{
  const auto at = InPlane<3>;
  for (const double space : { 0.0, 1.0, 3.0 })
  {
    auto         phantom = MakeSlab<3>(100, 60).AddTube({ at(8, 16), at(92, 16) }, 3.0);
    const double y = 22.0 + space;
    phantom.AddTube({ at(10, y + 24), at(36, y + 4), at(50, y), at(64, y + 4), at(90, y + 24) }, 3.0).AddNoise(0.05);
    const auto tubes = phantom.Grow({ at(8, 16) });
    EXPECT_EQ(tubes.size(), 1U) << space;
    EXPECT_NEAR(phantom.GetLength(tubes), 85.0, 4.0) << space;
  }
}

TEST(Trees3D, DropBothArmsOfANeighbourThatCurvesPast)
{
  for (const double radius : { 2.5, 3.0, 4.0 })
  {
    std::vector<Position<3>> neighbour;
    for (int x = 10; x <= 90; x += 8)
    {
      neighbour.push_back(InPlane<3>(x, 19.5 + radius + std::pow((x - 50) / 9.0, 2)));
    }
    auto phantom = MakeSlab<3>(100, 52).AddTube({ InPlane<3>(8, 16), InPlane<3>(92, 16) }, 3.5);
    phantom.AddTube(neighbour, radius).AddNoise(0.05);
    EXPECT_NEAR(phantom.GetLength(phantom.Grow({ InPlane<3>(8, 16) })), 85.0, 4.0) << radius;
  }
}

TEST(Trees3D, KeepThinBranchesOnBothSidesOfAWideTrunk)
{
  const auto at = InPlane<3>;
  auto       phantom = MakeSlab<3>(72, 96).AddTube({ at(-20, 48), at(92, 48) }, 11.0);
  phantom.AddTube({ at(40, 6), at(40, 90) }, 1.5).AddNoise(0.05);
  const auto tubes = phantom.Grow({ at(2, 48) });
  EXPECT_LE(tubes.size(), 5U);
  for (const Position<3> & tip : { at(40, 6), at(40, 90), at(71, 48) })
  {
    const auto endsThere = [&](const Tube<3> & tube) { return Norm(Subtract(tube.points.back(), tip)) < 3.0; };
    EXPECT_EQ(std::count_if(tubes.begin(), tubes.end(), endsThere), 1) << tip[1];
  }
}

TEST(Trees3D, FindASideBranchWhoseMouthIsHiddenByItsTrunk)
{
  const auto at = InPlane<3>;
  auto       phantom = MakeSlab<3>(120, 72).AddTube({ at(-20, 16), at(140, 16) }, 6.0);
  phantom.AddTube({ at(70, 28), at(70, 66) }, 1.5, 0.4).AddNoise(0.02);
  EXPECT_NEAR(phantom.GetLength(phantom.Grow({ at(5, 16) })), 119.0 + 50.0, 8.0);
}

TEST(Trees3D, GiveTwoLinesToVesselsThatRunAVoxelApart)
{
  const auto at = InPlane<3>;
  auto       phantom = MakeSlab<3>(80, 40).AddTube({ at(8, 16), at(72, 16) }, 3.5);
  phantom.AddTube({ at(8, 24), at(72, 24) }, 3.5).AddNoise(0.05);
  const auto tubes = phantom.Grow();
  ASSERT_EQ(tubes.size(), 2U);
  EXPECT_LT(phantom.Compare(tubes[0]).offset, 0.4);
}

TEST(Trees3D, AreNotJoinedByAFaintPatchBetweenThem)
{
  const auto at = InPlane<3>;
  auto       phantom = MakeSlab<3>(80, 56).AddTube({ at(-9, 14), at(90, 14) }, 2.5);
  phantom.AddTube({ at(-9, 40), at(90, 40) }, 2.5).AddTube({ at(40, 16), at(40, 38) }, 5.0, 0.09).AddNoise(0.005);
  EXPECT_EQ(phantom.Grow().size(), 2U);
}

TEST(Masks, OfAWideVesselHoldNothingFromBehindItsWall)
{
  auto              phantom = Phantom<3>({ 48, 80, 64 }).AddTube({ { -30, 30, 32 }, { 80, 30, 32 } }, 20.0);
  const std::vector tubes{ phantom.Trace({ 2, 30, 32 }, { 45, 30, 32 }) };
  ForEachPixel(phantom.size, [&](const Index<3> & pixel) { phantom.At(pixel) += pixel[1] > 52 ? 1.0F : 0.0F; });
  const auto mask = phantom.Paint(tubes);
  EXPECT_EQ(mask[LinearIndex(Index<3>{ 24, 49, 32 }, phantom.size)], 1);
  EXPECT_EQ(mask[LinearIndex(Index<3>{ 24, 55, 32 }, phantom.size)], 0);
}

TEST(Trees3D, HaveNoMeshInAWideSpeckledVessel)
{
  auto       phantom = Phantom<3>({ 120, 72, 72 }).AddTube({ { -40, 36, 36 }, { 160, 36, 36 } }, 22.0);
  const auto speckle = Phantom<3>({ 60, 36, 36 }).AddNoise(0.3);
  ForEachPixel(phantom.size, [&](const Index<3> & pixel) {
    const float grain = speckle.pixels[LinearIndex(Index<3>{ pixel[0] / 2, pixel[1] / 2, pixel[2] / 2 }, speckle.size)];
    phantom.At(pixel) *= 1.0F + grain;
  });
  const auto tubes = phantom.AddNoise(0.01).Grow();
  EXPECT_LE(tubes.size(), 3U);
  EXPECT_NEAR(phantom.GetLength(tubes), 119.0, 40.0);
}

TEST(Masks, FollowAWallThatIsNotRound)
{
  auto phantom = MakeSlab<3>(48, 40);
  for (const double y : { 18.0, 20.0, 22.0 })
  {
    phantom.AddTube({ InPlane<3>(-9, y), InPlane<3>(60, y) }, 4.0);
  }
  const std::vector tubes{ phantom.Trace(InPlane<3>(0, 20), InPlane<3>(47, 20)) };
  EXPECT_GT(GetDice(phantom, phantom.Paint(tubes)), 0.95);
  EXPECT_LT(GetDice(phantom, phantom.Paint(tubes, false)), 0.92);
}

} // namespace
} // namespace fmlbr::detail::test
