#include "Phantom.h"

#include "Bands.h"
#include "Ground.h"
#include "Lines.h"
#include "PlainLumen.h"
#include "Probe.h"
#include "Profile.h"
#include "VesselField.h"

#include <gtest/gtest.h>

namespace fmlbr::detail::test
{
namespace
{

TEST(Dilate, GivesTheGreatestValueWithinReach)
{
  const auto     phantom = Phantom<3>({ 23, 14, 9 }).AddNoise(1.0);
  const auto     levels = GreyImage<3>(phantom.GetScan(), phantom.GetScan().grey).Read(Box<3>::OfSize(phantom.size));
  const Index<3> reach{ 5, 1, 3 };
  const auto     dilated = Dilate(levels, reach);
  ASSERT_EQ(dilated.GetBox().GetSize(), (Index<3>{ 13, 12, 3 }));
  dilated.GetBox().ForEach([&](const Index<3> & pixel) {
    float greatest = *levels.At(pixel);
    Box<3>{ pixel, pixel }.Grown(reach).ForEach(
      [&](const Index<3> & near) { greatest = std::max(greatest, *levels.At(near)); });
    EXPECT_EQ(*dilated.At(pixel), greatest);
  });
}

TEST(Ground, HasNoVesselInItButKeepsAStep)
{
  auto phantom = Phantom<2>({ 120, 80 }).AddTube({ { -9, 40 }, { 130, 40 } }, 4.0);
  ForEachPixel(phantom.size, [&](const Index<2> & pixel) { phantom.At(pixel) += pixel[0] >= 60 ? 2.0F : 0.0F; });
  const Scene<2> scene(phantom.GetScan());
  const auto     ground = Ground<2>(scene.GetGuide(), 1.0F, 8.0).Read(Box<2>::OfSize(phantom.size));
  const auto     rise = [&](const Index<2> & from, const Index<2> & to) {
    return (*ground.At(to) - *ground.At(from)) * scene.GetGrey().GetGreyUnit();
  };
  EXPECT_NEAR(rise({ 30, 10 }, { 30, 40 }), 0.0, 1e-4);
  EXPECT_NEAR(rise({ 57, 40 }, { 62, 40 }), 2.0, 0.02);
}

TEST(NoiseMap, FollowsTheNoiseFromPlaceToPlace)
{
  auto phantom = Phantom<2>({ 512, 128 }).AddNoise(0.1);
  ForEachPixel(phantom.size, [&](const Index<2> & pixel) { phantom.At(pixel) *= pixel[0] >= 256 ? 4.0F : 1.0F; });
  const Scene<2> scene(phantom.GetScan());
  EXPECT_NEAR(scene.GetNoise().At({ 400, 64 }) / scene.GetNoise().At({ 100, 64 }), 4.0, 0.5);
}

TEST(Profile, FallsAtTheWall)
{
  for (const double radius : { 2.0, 5.5, 20.0 })
  {
    Profile profile;
    profile.Extend(60.0, [radius](double distance) { return 3.0 + std::erfc(distance - radius); });
    const Fall fall = profile.FindFall(1.0, false, [](double, double contrast) { return contrast; });
    EXPECT_NEAR(fall.radius, radius, 0.1 + 0.03 * radius);
    EXPECT_NEAR(fall.GetContrast(), 2.0, 0.05);
  }
}

TEST(Probe, SeesAWideVesselAndItsPolarityFromOffItsAxis)
{
  const auto     phantom = Phantom<3>({ 64, 64, 64 }).AddTube({ { -9, 32, 32 }, { 70, 32, 32 } }, 12.0).AddNoise(0.05);
  const Scene<3> scene(phantom.GetScan());
  const Position<3> click{ 30, 35, 32 };
  const Probe       bright = ProbeRound(scene.GetGrey(), 1.0F, click, scene.GetNoise().At(click));
  EXPECT_GT(bright.clarity, 2.0);
  EXPECT_NEAR(bright.radius, 12.0, 3.0);
  EXPECT_NEAR(bright.contrast * scene.GetGrey().GetGreyUnit(), 1.0, 0.15);
  EXPECT_GT(bright.prominence, 0.9);
  EXPECT_LT(ProbeRound(scene.GetGrey(), -1.0F, click, scene.GetNoise().At(click)).prominence, 0.1);
}

TEST(Look, HasAWindowOnlyWhereAirLiesNearTheVessel)
{
  auto       phantom = Phantom<3>({ 80, 80, 80 }).AddTube({ { -9, 40, 40 }, { 90, 40, 40 } }, 4.0).AddNoise(0.05);
  const auto look = [&] { return FindLook<3>(Scene<3>(phantom.GetScan()), {}, { { 40, 40, 40 } }, {}); };
  EXPECT_FALSE(look().window);
  ForEachPixel(phantom.size, [&](const Index<3> & pixel) { phantom.At(pixel) -= pixel[1] > 60 ? 5.0F : 0.0F; });
  EXPECT_TRUE(look().window);
  EXPECT_EQ(look().sign, 1.0F);
}

TEST(Look, HasAWindowThoughOneClickHasOnlyAirRoundIt)
{
  auto phantom = Phantom<3>({ 120, 64, 64 }).AddTube({ { -9, 32, 32 }, { 130, 32, 32 } }, 4.0);
  ForEachPixel(phantom.size, [&](const Index<3> & pixel) {
    phantom.At(pixel) -=
      Norm(Subtract(ToPosition(pixel), { 100, 32, 32 })) < 20.0 ? 4.0F * (1.0F - phantom.At(pixel)) : 0.0F;
  });
  const Scene<3> scene(phantom.AddNoise(0.05).GetScan());
  EXPECT_TRUE(FindLook<3>(scene, {}, { { 35, 32, 32 }, { 100, 32, 32 } }, {}).window);
}

TEST(Look, HasNoWindowWhereWideVesselsCrowdOnADarkGround)
{
  Phantom<3> phantom({ 128, 128, 24 });
  phantom.AddTube({ { -9, 64, 12 }, { 140, 64, 12 } }, 14.0).AddTube({ { 64, -9, 12 }, { 64, 140, 12 } }, 14.0, 0.6);
  EXPECT_FALSE(FindLook<3>(Scene<3>(phantom.AddNoise(0.03).GetScan()), {}, { { 64, 64, 12 } }, {}).window);
}

TEST(Look, AsksMoreOfAVesselAmongTissuesThanOnAnEvenGround)
{
  auto       phantom = Phantom<3>({ 80, 80, 80 }).AddTube({ { -9, 40, 40 }, { 90, 40, 40 } }, 4.0).AddNoise(0.01);
  const auto share = [&] {
    const Look look = FindLook<3>(Scene<3>(phantom.GetScan()), {}, { { 40, 40, 40 } }, {});
    return look.faintest / look.contrast;
  };
  EXPECT_NEAR(share(), 0.05, 0.01);
  ForEachPixel(phantom.size, [&](const Index<3> & pixel) { phantom.At(pixel) -= pixel[1] > 60 ? 0.3F : 0.0F; });
  EXPECT_NEAR(share(), 0.2, 0.01);
}

TEST(Look, TellsTheSurroundOfAPhotographFromShading)
{
  for (const bool isRound : { false, true })
  {
    auto phantom = Phantom<2>({ 200, 200 }).AddTube({ { 0, 90 }, { 200, 110 } }, 3.0).AddNoise(0.05);
    ForEachPixel(phantom.size, [&](const Index<2> & pixel) {
      const double away = std::hypot(pixel[0] - 100, pixel[1] - 100) / 95.0;
      phantom.At(pixel) = isRound && away > 1.0 ? -4.0F : static_cast<float>(3.0 - away * away) - phantom.At(pixel);
    });
    EXPECT_EQ(FindLook<2>(Scene<2>(phantom.GetScan()), { Polarity::Dark }, {}, {}).surround < Infinity, isRound);
  }
}

TEST(VesselField, GivesAPixelTheSameCellInAnyBox)
{
  const auto           phantom = MakeFork<2>();
  const Scene<2>       scene(phantom.GetScan());
  const VesselField<2> field(scene, FindLook<2>(scene, {}, {}, {}));
  const Box<2>         box{ { 27, 21 }, { 45, 40 } };
  auto                 cells = field.Compute(box);
  box.ForEach([&](const Index<2> & pixel) { EXPECT_NEAR(cells[pixel].evidence, field.At(pixel).evidence, 1e-3); });
  EXPECT_GT(field.At({ 20, 32 }).evidence, 3.0);
  EXPECT_GT(field.At({ 20, 32 }).Align({ 1, 0 }), 0.9);
  EXPECT_LT(field.At({ 20, 50 }).evidence, 0.3);
}

TEST(Bands, TakeALineFromOneFlankToTheMiddle)
{
  auto phantom = Phantom<2>({ 120, 60 }).AddTube({ { -9, 30 }, { 130, 30 } }, 6.0).AddNoise(0.03);
  ForEachPixel(phantom.size,
               [&](const Index<2> & pixel) { phantom.At(pixel) -= std::abs(pixel[1] - 30) < 2 ? 0.35F : 0.0F; });
  const Scene<2> scene(phantom.GetScan());
  Tube<2>        line = Subdivide(scene.GetGrey(), Tube<2>{ { { 5, 34 }, { 115, 34 } }, { 2.0, 2.0 }, { 0.0, 1.0 } });
  MoveToBands(scene.GetGrey(), FindLook<2>(scene, {}, {}, {}), line);
  EXPECT_NEAR(line.points[line.points.size() / 2][1], 30.0, 1.0);
  EXPECT_NEAR(line.radii[line.points.size() / 2], 6.0, 1.0);
}

TEST(PlainLumen, FillsABallAndNotItsNeighbour)
{
  auto phantom = Phantom<3>({ 48, 32, 32 }).AddTube({ { 14, 16, 16 }, { 14.01, 16, 16 } }, 9.0);
  phantom.AddTube({ { 34, 16, 16 }, { 34.01, 16, 16 } }, 8.0);
  const Scene<3> scene(phantom.GetScan());
  const double   ground = scene.GetGrey().Sample({ 0, 0, 0 });
  const double   floor = ground + 0.2 / scene.GetGrey().GetGreyUnit();
  const auto     pixels = PlainLumen<3>(scene.GetGrey(), { 1.0F, ground, floor }, { { 14, 16, 16 } }, {}).GetPixels();
  EXPECT_NEAR(static_cast<double>(pixels.size()), 4.0 / 3.0 * std::acos(-1.0) * 9 * 9 * 9, 150.0);
}

TEST(PlainLumen, InClutterKeepsOutOfASlightlyDimmerOrgan)
{
  auto phantom = Phantom<3>({ 96, 48, 48 }).AddTube({ { -9, 24, 24 }, { 56, 24, 24 } }, 8.0);
  phantom.AddTube({ { 72, 24, 24 }, { 72.01, 24, 24 } }, 20.0, 0.65);
  const Scene<3>    scene(phantom.GetScan());
  const Position<3> root{ 16, 24, 24 };
  const LumenRule   rule = ChooseClutterRule(1.0F, ProbeRound(scene.GetGrey(), 1.0F, root, 0.0), Infinity);
  const auto        pixels = PlainLumen<3>(scene.GetGrey(), rule, { root }, {}).GetPixels();
  EXPECT_EQ(std::count(pixels.begin(), pixels.end(), Index<3>{ 48, 24, 24 }), 1);
  EXPECT_EQ(std::count(pixels.begin(), pixels.end(), Index<3>{ 82, 24, 24 }), 0);
}

TEST(PlainLumen, InClutterPassesAWideNeckAndNoNarrowOne)
{
  auto phantom = Phantom<3>({ 96, 32, 32 }).AddTube({ { 16, 16, 16 }, { 48, 16, 16 } }, 7.0);
  phantom.AddTube({ { 48, 16, 16 }, { 80, 16, 16 } }, 3.0);
  for (const double x : { 16.0, 48.0, 80.0 })
  {
    phantom.AddTube({ { x, 16, 16 }, { x + 0.01, 16, 16 } }, 10.0);
  }
  const Scene<3>    scene(phantom.GetScan());
  const Position<3> root{ 48, 16, 16 };
  const auto        pixels =
    PlainLumen<3>(
      scene.GetGrey(), ChooseClutterRule(1.0F, ProbeRound(scene.GetGrey(), 1.0F, root, 0.0), Infinity), { root }, {})
      .GetPixels();
  const auto holds = [&](const Index<3> & pixel) { return std::count(pixels.begin(), pixels.end(), pixel) == 1; };
  EXPECT_TRUE(holds({ 8, 16, 16 }));
  EXPECT_FALSE(holds({ 80, 16, 16 }));
}

} // namespace
} // namespace fmlbr::detail::test
