// Vessels among things that look like them: texture and spots.
#include "Phantom.h"

#include "Doubts.h"
#include "Ridges.h"
#include "VesselMetric.h"

#include <gtest/gtest.h>

namespace fmlbr::detail::test
{
namespace
{

TEST(Tissue, ARidgeIsDistinctOnAnEvenGroundAndNotAmongItsLike)
{
  auto phantom = Phantom<3>({ 48, 96, 48 }).AddTube({ { -9, 16, 24 }, { 60, 16, 24 } }, 2.0);
  ForEachPixel(phantom.size, [&](const Index<3> & pixel) {
    const Position<3> place = ToPosition(pixel);
    phantom.At(pixel) +=
      pixel[1] > 40 ? static_cast<float>(0.5 * (std::cos(0.6 * place[1]) + std::cos(0.6 * place[2]))) : 0.0F;
  });
  const Scene<3>       scene(phantom.AddNoise(0.02).GetScan());
  const VesselField<3> field(scene, FindLook<3>(scene, { Polarity::Bright }, {}, {}));
  Ridges<3>            ridges(field, Infinity, {});
  ridges.ListAll();
  EXPECT_GT(ridges.FindNearest({ 24, 16, 24 }).GetMerit(), 2.0);
  EXPECT_GT(ridges.FindNearest({ 24, 73, 21 }).evidence, 1.0);
  EXPECT_LT(ridges.FindNearest({ 24, 73, 21 }).GetMerit(), 1.0);
}

TEST(Tissue, BranchesOfAFlatTrunkAreFoundFromARootInIt)
{
  Phantom<3> phantom({ 160, 140, 40 });
  ForEachPixel(phantom.size,
               [&](const Index<3> & pixel) { phantom.At(pixel) = pixel[1] < 60 && pixel[2] < 12 ? 1.0F : 0.0F; });
  const Position<3> tip{ 140, 120, 10 };
  const auto        tubes = phantom.AddTube({ { 130, 50, 8 }, tip }, 2.0).AddNoise(0.03).Grow({ { 20, 50, 8 } });
  const auto        endsAtTip = [&](const Tube<3> & tube) { return Norm(Subtract(tube.points.back(), tip)) < 5.0; };
  EXPECT_EQ(std::count_if(tubes.begin(), tubes.end(), endsAtTip), 1);
}

TEST(Tissue, AWideVesselThatFadesWithDepthIsFoundFromARootInItsDimPart)
{
  Phantom<3> phantom({ 200, 200, 16 });
  phantom.spacing[2] = 5.0;
  ForEachPixel(phantom.size, [&](const Index<3> & pixel) {
    const Position<3> place = phantom.ToPoint(ToPosition(pixel));
    const bool        isInside = std::hypot(place[1] - 100.0, place[2] - 10.0) < 42.0;
    phantom.At(pixel) = isInside ? static_cast<float>(std::exp(-place[2] / 30.0)) : 0.0F;
  });
  phantom.AddNoise(0.05);
  const auto mask = phantom.Paint(phantom.Grow({ { 100, 100, 25 } }));
  for (const Index<3> & pixel : { Index<3>{ 20, 100, 1 }, { 180, 80, 2 }, { 100, 120, 4 } })
  {
    EXPECT_EQ(mask[LinearIndex(pixel, phantom.size)], 1);
  }
  EXPECT_EQ(mask[LinearIndex<3>({ 100, 160, 2 }, phantom.size)], 0);
}

TEST(Tissue, AWideRidgeIsDistinctThoughItIsWiderThanAnyTubeSought)
{
  auto                 phantom = Phantom<3>({ 96, 64, 34 }).AddTube({ { -9, 32, 16 }, { 110, 32, 16 } }, 11.0);
  const Scene<3>       scene(phantom.AddNoise(0.02).GetScan());
  const VesselField<3> field(scene, FindLook<3>(scene, { Polarity::Bright, 1.0, 10.0 }, {}, {}));
  Ridges<3>            ridges(field, Infinity, {});
  ridges.ListAll();
  EXPECT_GT(ridges.FindNearest({ 48, 32, 16 }).distinctness, 1.5);
}

TEST(Tissue, ARootThatLeadsNowhereIsInDoubt)
{
  auto phantom = Phantom<3>({ 48, 48, 48 }).AddTube({ { 24, 24, 24 }, { 24.1, 24, 24 } }, 2.0).AddNoise(0.03);
  EXPECT_EQ(GrowTrees<3>(phantom.GetScan(), {}, { { 24, 24, 24 } }, {}).doubts.at(0).reason, reason::PointOffVessel);
}

TEST(Tissue, AVesselThatTheBorderCutsLengthwiseIsFound)
{
  auto phantom = Phantom<3>({ 100, 64, 32 }).AddTube({ { -9, 16, 20 }, { 110, 16, 20 } }, 3.0);
  phantom.AddTube({ { -9, 44, -1 }, { 110, 44, -1 } }, 6.0).AddNoise(0.1);
  const auto mask = phantom.Paint(phantom.Grow());
  for (const std::int64_t x : { 10, 50, 90 })
  {
    EXPECT_EQ(mask[LinearIndex<3>({ x, 44, 1 }, phantom.size)], 1);
  }
}

TEST(Tissue, WhatIsFarBrighterThanTheClicksIsSlowOnlyIfTheirLumenIsEven)
{
  const auto getSpeed = [](double otherLevel, double roughness) {
    Cell<3> cell;
    cell.level = 2.2F;
    const Probe one{ 1.0, 1.0, 3.0, 10.0, 1.0, roughness };
    const Probe other{ otherLevel, otherLevel, 3.0, 10.0, 1.0, 0.0 };
    return GetSpeeds(cell, 5.0, FindLumenLevels({ one, other }, 1.0), 1.0).along;
  };
  EXPECT_LT(getSpeed(1.0, 0.05), 0.4);
  EXPECT_GT(getSpeed(1.0, 0.3), 1.0);
  EXPECT_GT(getSpeed(0.1, 0.05), 1.0);
}

TEST(Tissue, AnAortaInTheLungHasTheContrastThatItHasOverTheTissueBesideIt)
{
  Phantom<3> phantom({ 160, 160, 40 });
  ForEachPixel(phantom.size,
               [&](const Index<3> & pixel) { phantom.At(pixel) = pixel[1] > 48 && pixel[1] < 77 ? 0.85F : 0.0F; });
  phantom.AddTube({ { 80, 80, -50 }, { 80, 80, 99 } }, 10.0).AddNoise(0.005);
  const Scene<3> scene(phantom.GetScan());
  EXPECT_NEAR(scene.ProbeGuide(1.0F, { 80, 80, 20 }).contrast * scene.GetGrey().GetGreyUnit(), 0.15, 0.03);
}

TEST(Tissue, ABodyInAirIsNoLumen)
{
  auto phantom = Phantom<3>({ 96, 96, 48 }).AddTube({ { 48, 48, -50 }, { 48, 48, 99 } }, 34.0, 0.4);
  phantom.AddTube({ { 40, 44, -9 }, { 56, 50, 60 } }, 3.0).AddTube({ { 30, 60, -9 }, { 34, 62, 60 } }, 2.0, 0.7);
  // A marker, or a fold of the ear.
  phantom.AddTube({ { 6, 6, -9 }, { 6, 6, 60 } }, 2.0).AddNoise(0.01);
  const auto mask = phantom.Paint(phantom.Grow({}, { { { Polarity::Bright } } }));
  EXPECT_NEAR(static_cast<double>(std::count(mask.begin(), mask.end(), 1)), 48 * 3.14 * (9 + 4 + 4), 600.0);
}

TEST(Tissue, ABlackShutterDoesNotTurnDarkVesselsBright)
{
  auto phantom = Phantom<2>({ 360, 360 }).AddTube({ { 90, 20 }, { 80, 270 }, { 340, 280 } }, 4.0).AddNoise(0.05);
  ForEachPixel(phantom.size, [&](const Index<2> & pixel) {
    const bool isLit = Box<2>{ { 30, 30 }, { 329, 329 } }.Contains(pixel);
    phantom.At(pixel) = isLit ? 10.0F - phantom.At(pixel) : 0.0F;
  });
  EXPECT_EQ(FindLook<2>(Scene<2>(phantom.GetScan()), {}, {}, {}).sign, -1.0F);
}

TEST(Tissue, AGapBetweenTwoSpotsIsNoVessel)
{
  auto       phantom = Phantom<2>({ 240, 160 }).AddTube({ { -9, 30 }, { 250, 36 } }, 3.0).AddNoise(0.03);
  const auto spots = Phantom<2>(phantom.size)
                       .AddTube({ { 80, 100 }, { 160, 100 } }, 3.0, 0.8)
                       .AddTube({ { 80, 112 }, { 160, 112 } }, 3.0, 0.8);
  std::transform(
    phantom.pixels.begin(), phantom.pixels.end(), spots.pixels.begin(), phantom.pixels.begin(), std::minus<>());
  const auto tubes = phantom.Grow({}, { { { Polarity::Bright } } });
  ASSERT_EQ(tubes.size(), 1U);
  EXPECT_LT(phantom.Compare(tubes[0]).offset, 0.5);
}

TEST(Tissue, TwoClearBlobsWithNothingBetweenGetALineAndADoubt)
{
  auto phantom = Phantom<3>({ 200, 40, 40 });
  for (const double x : { 20.0, 180.0 })
  {
    phantom.AddTube({ { x, 20, 20 }, { x + 0.1, 20, 20 } }, 1.5);
  }
  const auto found =
    Tracer<3>::Create(phantom.AddNoise(0.03).GetScan(), {}, {})->Trace({ { 20, 20, 20 } }, { { 180, 20, 20 } });
  EXPECT_FALSE(found.tubes[0].points.empty());
  EXPECT_EQ(found.doubts.at(0).reason, reason::Gap);
}

} // namespace
} // namespace fmlbr::detail::test
