// Vessels that are no plain tubes, or that have something beside them.
#include "Phantom.h"

#include <gtest/gtest.h>

namespace fmlbr::detail::test
{
namespace
{

/** The point of a line that is nearest to a plane across the first axis. */
template <std::size_t N>
std::size_t
FindAt(const Tube<N> & tube, double x)
{
  const auto isNearer = [x](const auto & a, const auto & b) { return std::abs(a[0] - x) < std::abs(b[0] - x); };
  return std::min_element(tube.points.begin(), tube.points.end(), isNearer) - tube.points.begin();
}

TEST(Anatomy, APathRunsThroughTheMiddleOfAnAneurysm)
{
  Phantom<3> phantom({ 120, 56, 56 });
  for (int x = -4; x < 124; x += 2)
  {
    phantom.AddTube({ { x + 0.0, 28, 28 }, { x + 2.0, 28, 28 } }, 6.0 + 11.0 * std::exp(-std::pow((x - 59) / 22.0, 2)));
  }
  const auto tube = phantom.AddNoise(0.05).Trace({ 6, 28, 28 }, { 114, 28, 28 });
  EXPECT_LT(phantom.Compare(tube).offset, 0.5);
  EXPECT_NEAR(tube.radii.at(FindAt(tube, 60.0)), 17.0, 1.5);
}

TEST(Anatomy, APathKeepsOutOfTheBoneThatItsVesselLiesOn)
{
  auto phantom = Phantom<3>({ 90, 44, 36 }).AddTube({ { -9, 27, 18 }, { 99, 27, 18 } }, 6.0, 3.5);
  phantom.AddTube({ { -9, 18, 18 }, { 99, 18, 18 } }, 3.0).AddNoise(0.05);
  const auto tube = phantom.Trace({ 5, 18, 18 }, { 85, 18, 18 });
  EXPECT_NEAR(tube.points.at(FindAt(tube, 45.0))[1], 18.0, 1.0);
  EXPECT_NEAR(tube.radii.at(FindAt(tube, 45.0)), 3.0, 0.7);
}

TEST(Anatomy, ACrescentHasTheRadiusOfItsInscribedCircle)
{
  // A plaque, soft or calcified, leaves 7 of the 12 pixels across the lumen.
  for (const float level : { 0.0F, 3.0F })
  {
    auto       phantom = Phantom<3>({ 100, 40, 32 }).AddTube({ { -9, 16, 16 }, { 109, 16, 16 } }, 6.0);
    const auto plaque = Phantom<3>(phantom.size).AddTube({ { 38, 22, 16 }, { 62, 22, 16 } }, 5.0);
    std::transform(phantom.pixels.begin(),
                   phantom.pixels.end(),
                   plaque.pixels.begin(),
                   phantom.pixels.begin(),
                   [level](float lumen, float share) { return lumen + share * (level - lumen); });
    const auto tube = phantom.AddNoise(0.03).Trace({ 5, 16, 16 }, { 95, 16, 16 });
    EXPECT_NEAR(tube.points.at(FindAt(tube, 50.0))[1], 13.5, 1.0) << level;
    EXPECT_NEAR(tube.radii.at(FindAt(tube, 50.0)), 3.5, 0.6) << level;
  }
}

TEST(Anatomy, FaintNeuritesLeaveABrightCellBody)
{
  const Position<3> center{ 44, 44, 16 };
  auto              phantom = Phantom<3>({ 88, 88, 32 }).AddTube({ center, Add(center, { 0.01, 0.0, 0.0 }) }, 9.0, 5.0);
  const std::vector<Position<3>> tips{ { 83, 50, 18 }, { 30, 83, 12 }, { 5, 31, 20 }, { 58, 5, 15 } };
  for (const Position<3> & tip : tips)
  {
    phantom.AddTube({ center, tip }, 1.3);
  }
  const auto tubes = phantom.AddNoise(0.08).Grow({ center });
  for (const Position<3> & tip : tips)
  {
    const auto endsThere = [&](const Tube<3> & tube) { return Norm(Subtract(tube.points.back(), tip)) < 4.0; };
    EXPECT_EQ(std::count_if(tubes.begin(), tubes.end(), endsThere), 1) << tip[0];
  }
}

TEST(Anatomy, ATreeGoesOnAmongAirBeyondAStretchWithNoRidge)
{
  auto phantom = Phantom<3>({ 200, 72, 48 }).AddTube({ { -9, 30, 24 }, { 150, 30, 24 } }, 7.0);
  phantom.AddTube({ { 150, 30, 24 }, { 192, 38, 24 } }, 2.5).AddTube({ { 74, 30, 24 }, { 86, 30, 24 } }, 23.0);
  ForEachPixel(phantom.size, [&](const Index<3> & pixel) {
    float & level = phantom.At(pixel);
    level -= pixel[0] > 115 || pixel[1] > 60 ? 4.0F * (1.0F - level) : 0.0F;
  });
  const auto tubes = phantom.AddNoise(0.05).Grow({ { 10, 30, 24 } });
  const auto endsAtTip = [](const Tube<3> & tube) { return Norm(Subtract(tube.points.back(), { 192, 38, 24 })) < 5.0; };
  EXPECT_EQ(std::count_if(tubes.begin(), tubes.end(), endsAtTip), 1);
}

TEST(Anatomy, ATurnCostKeepsAPathInAFaintVesselThatStrongOnesCross)
{
  auto phantom = Phantom<2>({ 220, 80 }).AddTube({ { -9, 30 }, { 230, 30 } }, 2.0, 0.2);
  phantom.AddTube({ { 30, -9 }, { 30, 90 } }, 2.0).AddTube({ { 190, -9 }, { 190, 90 } }, 2.0);
  phantom.AddTube({ { 30, 50 }, { 190, 50 } }, 2.0).AddNoise(0.01);
  const auto getHeight = [&](double turnCost) {
    const auto tube = phantom.Trace({ 10, 30 }, { 210, 30 }, { {}, false, true, turnCost });
    return tube.points.at(FindAt(tube, 110.0))[1];
  };
  EXPECT_NEAR(getHeight(0.0), 50.0, 1.0);
  EXPECT_NEAR(getHeight(150.0), 30.0, 1.0);
}

} // namespace
} // namespace fmlbr::detail::test
