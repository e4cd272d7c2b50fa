// Trees in scenes like a CT: tissue, air, and several things as bright as the vessel.
#include "Phantom.h"

#include "Doubts.h"

#include <gtest/gtest.h>

namespace fmlbr::detail::test
{
namespace
{

/** Adds air beyond a plane of the second axis, and noise. */
Phantom<3> &
Finish(Phantom<3> & phantom, std::int64_t skin)
{
  ForEachPixel(phantom.size, [&](const Index<3> & pixel) { phantom.At(pixel) -= pixel[1] > skin ? 2.5F : 0.0F; });
  return phantom.AddNoise(0.04);
}

/** The greatest coordinate that a tree reaches along an axis. */
double
GetReach(const std::vector<Tube<3>> & tubes, std::size_t axis)
{
  double reach = -Infinity;
  for (const Tube<3> & tube : tubes)
  {
    for (const Position<3> & point : tube.points)
    {
      reach = std::max(reach, point[axis]);
    }
  }
  return reach;
}

/** An artery along the first axis that opens at 60 into a flat chamber. */
Phantom<3>
MakeVentricle()
{
  auto phantom = Phantom<3>({ 130, 110, 32 }).AddTube({ { -9, 36, 16 }, { 70, 36, 16 } }, 7.0);
  for (int y = 12; y <= 60; y += 3)
  {
    phantom.AddTube({ { 68, static_cast<double>(y), 16 }, { 116, static_cast<double>(y), 16 } }, 8.0);
  }
  return Finish(phantom, 70);
}

TEST(Clutter, ATreeEndsWithADoubtWhereItOpensIntoAChamber)
{
  const auto found = GrowTrees<3>(MakeVentricle().GetScan(), {}, { { 15, 36, 16 } }, {});
  EXPECT_GT(GetReach(found.tubes, 0), 25.0);
  EXPECT_LT(GetReach(found.tubes, 0), 62.0);
  ASSERT_EQ(found.doubts.size(), 1U);
  EXPECT_EQ(found.doubts[0].reason, reason::Chamber);
  EXPECT_EQ(found.measures.branches.size(), found.tubes.size());
}

TEST(Clutter, AChamberThatHoldsARootIsKept)
{
  EXPECT_GT(GetReach(MakeVentricle().Grow({ { 15, 36, 16 }, { 92, 36, 16 } }), 0), 70.0);
}

TEST(Clutter, AnAneurysmIsNoChamber)
{
  auto phantom = Phantom<3>({ 150, 100, 48 }).AddTube({ { -9, 28, 24 }, { 160, 28, 24 } }, 7.0);
  phantom.AddTube({ { 60, 28, 24 }, { 95, 28, 24 } }, 18.0);
  const auto found = GrowTrees<3>(Finish(phantom, 52).GetScan(), {}, { { 15, 28, 24 } }, {});
  EXPECT_GT(GetReach(found.tubes, 0), 140.0);
  EXPECT_TRUE(found.doubts.empty());
}

TEST(Clutter, AVesselThatOthersPressOnIsToldFromThemWhereverItsRootLies)
{
  Phantom<3> phantom({ 64, 96, 72 });
  phantom.AddTube({ { -9, 36, 36 }, { 80, 36, 36 } }, 7.0);
  for (const Position<3> & center : { Position<3>{ 0, 17.4, 36 }, { 0, 36, 17.4 }, { 0, 36, 54.6 } })
  {
    phantom.AddTube({ center, AddScaled(center, 64.0, { 1, 0, 0 }) }, 11.5);
  }
  Finish(phantom, 56);
  for (const double offset : { 0.0, 4.0 })
  {
    const auto tubes = phantom.Grow({ { 30, 36 + offset, 36 - 0.5 * offset } });
    EXPECT_NEAR(phantom.GetLength(tubes), 63.0, 8.0);
    const auto mask = phantom.Paint(tubes);
    EXPECT_NEAR(static_cast<double>(std::count(mask.begin(), mask.end(), 1)) / (64 * 3.14 * 49), 1.0, 0.2);
  }
}

TEST(Clutter, ARootInATwigLeadsToTheWholeTrunk)
{
  auto phantom = Phantom<3>({ 120, 110, 48 }).AddTube({ { -9, 20, 24 }, { 130, 20, 24 } }, 16.0);
  phantom.AddTube({ { 30, 20, 24 }, { 30, 50, 24 } }, 6.0).AddTube({ { 30, 50, 24 }, { 34, 78, 24 } }, 2.0);
  EXPECT_GT(GetReach(Finish(phantom, 86).Grow({ { 33, 71, 24 } }), 0), 110.0);
}

TEST(Clutter, TheBlurRoundPlaquesMakesNoLoops)
{
  auto phantom = Phantom<3>({ 170, 84, 48 }).AddTube({ { -9, 24, 24 }, { 180, 24, 24 } }, 12.0);
  for (const double x : { 40.0, 80.0 })
  {
    phantom.AddTube({ { x - 6, 34, 24 }, { x - 5, 42, 24 }, { x + 5, 42, 24 }, { x + 6, 34, 24 } }, 2.0);
  }
  const auto tubes = Finish(phantom, 47).Grow({ { 10, 24, 24 } });
  EXPECT_GT(GetReach(tubes, 0), 160.0);
  EXPECT_TRUE(std::none_of(tubes.begin(), tubes.end(), [](const Tube<3> & tube) { return tube.closesLoop; }));
}

} // namespace
} // namespace fmlbr::detail::test
