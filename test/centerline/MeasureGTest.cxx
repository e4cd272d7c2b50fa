#include "measures/Measure.h"

#include "MeasurePhantoms.h"
#include "measures/Outline.h"
#include "measures/Polyline.h"

#include <gtest/gtest.h>

#include <random>

namespace fmlbr::test
{
namespace
{

using namespace detail;
using Radius = std::function<double(double)>;

double
GetDip(double along, double middle, double sigma)
{
  return std::exp(-std::pow((along - middle) / sigma, 2) / 2);
}

/** An exact round vessel along z, 60 long. */
BranchMeasures
MeasureRound(const Radius & radius)
{
  const Solid solid = [&](const Point & p) { return radius(p[2]) - std::hypot(p[0], p[1]); };
  return Measure<3>({ MakeTube({}, { 0, 0, 60 }, radius, thickSlices) }, false, MakeExact(solid, thickSlices), {})
    .branches[0];
}

TEST(Outline, GoesRoundACrescentAndPastAHole)
{
  const auto ring = [](const Position<2> & p) { return std::min(20 - Norm(p), Norm(Subtract(p, { 8, 0 })) - 4); };
  EXPECT_NEAR(GetArea(TraceOutline(ring, 50)), 400 * pi, 2);

  // Two discs of radius 20 whose centres are 20 apart share an area of 400 (2 pi / 3 - sqrt(3) / 2).
  const auto crescent = [](const Position<2> & p) {
    return std::min(20 - Norm(Subtract(p, { 10, 0 })), Norm(Subtract(p, { 30, 0 })) - 20);
  };
  EXPECT_NEAR(GetArea(TraceOutline(crescent, 50)), 400 * (pi / 3 + std::sqrt(0.75)), 4);
  EXPECT_TRUE(TraceOutline([](const Position<2> & p) { return 3 - std::abs(p[0]); }, 50).empty());
}

TEST(Outline, ASpeckIsSmoothedToASpeck)
{
  Outline speck = TraceOutline([](const Position<2> & p) { return 1e-12 - Norm(p); }, 50);
  SmoothOutline(speck, 3);
  EXPECT_NEAR(GetPerimeter(speck), 4e-12, 3e-12);
}

TEST(Polyline, NormalsOfAHelixDoNotTwist)
{
  std::vector<Point> tangents;
  for (int i = 0; i < 400; ++i)
  {
    tangents.push_back({ -0.8 * std::sin(0.05 * i), 0.8 * std::cos(0.05 * i), 0.6 });
  }
  const auto normals = TransportNormals(tangents);
  for (std::size_t i = 1; i < tangents.size(); ++i)
  {
    EXPECT_NEAR(Dot(normals[i][0], tangents[i]), 0, 1e-12);
    EXPECT_NEAR(Dot(normals[i][0], normals[i - 1][1]) - Dot(normals[i][1], normals[i - 1][0]), 0, 1e-12);
  }
}

TEST(Measure, EllipticNarrowingsOnThickSlicesAreWithinTwoPercentAndAFifthOfAVoxel)
{
  std::mt19937 random(1);
  const auto   draw = [&] { return static_cast<double>(random() % 2001) / 1000 - 1; };
  const Radius wide = [](double s) { return 3 - 0.6 * GetDip(s, 25, 3); };
  const Radius high = [](double s) { return 3 - 1.5 * GetDip(s, 25, 3); };
  double       areaError = 0;
  double       diameterError = 0;
  int          count = 0;
  for (int trial = 0; trial < 6; ++trial)
  {
    const Point start{ draw(), draw(), draw() };
    const Point heading{ draw(), draw(), draw() };
    const Point axis = AddScaled({}, 1 / Norm(heading), heading);
    const auto  across = TransportNormals<3>({ axis })[0];
    const Solid solid = [&](const Point & point) {
      const Point p = Subtract(point, start);
      return 1 - std::hypot(Dot(p, across[0]) / wide(Dot(p, axis)), Dot(p, across[1]) / high(Dot(p, axis)));
    };
    const Tube<3>        tube = MakeTube(start, AddScaled(start, 50, axis), high, thickSlices);
    const BranchMeasures found = Measure<3>({ tube }, false, MakeMask(solid, thickSlices), {}).branches[0];
    for (int i = 10; i <= 90; ++i, ++count)
    {
      const Section & section = found.sections[i];
      areaError += std::abs(section.area / (pi * wide(i / 2.0) * high(i / 2.0)) - 1);
      diameterError += std::max(std::abs(section.minimumDiameter - 2 * high(i / 2.0)),
                                std::abs(section.maximumDiameter - 2 * wide(i / 2.0)));
    }
    EXPECT_NEAR(static_cast<double>(found.narrowing->point), 50, 2);
    EXPECT_NEAR(found.narrowing->GetPercentByArea(), 60, 4);
  }
  EXPECT_LT(areaError / count, 0.02);
  EXPECT_LT(diameterError / count, 0.13);
}

TEST(Measure, ANarrowingIsJudgedAgainstTheTaperingVessel)
{
  const auto found = MeasureRound([](double s) { return (3.5 - s / 60) * (1 - 0.5 * GetDip(s, 30, 2)); }).narrowing;
  EXPECT_EQ(found->point, 60U);
  EXPECT_NEAR(found->referenceDiameter, 6, 0.06);
  EXPECT_NEAR(found->GetPercentByDiameter(), 50, 1);
  EXPECT_NEAR(found->GetPercentByArea(), 75, 1);
}

TEST(Measure, TapersStepsAndBulgesAreNoNarrowings)
{
  for (const Radius & radius : std::vector<Radius>{ [](double s) { return 4 - s / 20; },
                                                    [](double s) { return s < 30 ? 6 : 2 - 0.02 * GetDip(s, 33, 1); },
                                                    [](double s) { return 2 + 4 * GetDip(s, 30, 4); },
                                                    [](double s) { return 2 + GetDip(s, 20, 1) + GetDip(s, 40, 1); } })
  {
    EXPECT_LT(MeasureRound(radius).narrowing->GetPercentByDiameter(), 3);
  }
}

TEST(Measure, AnOcclusionIsAFullNarrowing)
{
  const Solid   solid = [](const Point & p) { return std::min(2 - std::hypot(p[0], p[1]), std::abs(p[2] - 30) - 3); };
  const Tube<3> tube = MakeTube(
    {}, { 0, 0, 60 }, [](double) { return 2; }, thickSlices);
  const auto found = Measure<3>({ tube }, false, MakeMask(solid, thickSlices), {}).branches[0];
  EXPECT_EQ(found.narrowing->GetPercentByArea(), 100);
  EXPECT_EQ(found.sections[found.narrowing->point].maximumDiameter, 0);
}

TEST(Measure, VoxelsThatShareOnlyCornersAreNoOcclusion)
{
  const Point   spacing{ 1, 1, 1 };
  const Solid   solid = [](const Point & p) { return p[0] == p[1] && p[1] == p[2] ? 1 : -1; };
  const Tube<3> tube = MakeTube(
    {}, { 20, 20, 20 }, [](double) { return 0.5; }, spacing);
  const auto found = Measure<3>({ tube }, false, MakeMask(solid, spacing), {}).branches[0];
  EXPECT_LT(found.narrowing->GetPercentByDiameter(), 25);
  EXPECT_NEAR(found.volume, 21, 10);
}

TEST(Measure, ARingHasItsCurvatureAndVolumeInAnyUnit)
{
  for (const double unit : { 1e-30, 1.0, 1e30 })
  {
    const Point spacing{ unit, unit, unit };
    Tube<3>     ring;
    for (int i = 0; i <= 120; ++i)
    {
      ring.points.push_back({ 20 * std::cos(pi * (i % 120) / 60), 20 * std::sin(pi * (i % 120) / 60), 0 });
      ring.radii.push_back(3 * unit);
    }
    const Solid solid = [&](const Point & p) {
      return 3 * unit - std::hypot(std::hypot(p[0], p[1]) - 20 * unit, p[2]);
    };
    const Measures found = Measure<3>({ ring }, true, MakeExact(solid, spacing), {});
    EXPECT_TRUE(found.junctions.empty());
    EXPECT_NEAR(found.branches[0].meanCurvature * unit, 0.05, 0.0005);
    EXPECT_NEAR(found.branches[0].volume / std::pow(unit, 3) / (9 * pi * 40 * pi), 1, 0.01);
    EXPECT_TRUE(found.branches[0].sections[0].isRegular);
  }
}

TEST(Measure, ATreeHasItsAnglesOrdersAndGenerations)
{
  const std::vector<Point> ends{ { 0, 0, 30 }, { 20, 0, 50 }, { -30, 0, 30 }, { 20, 0, 80 }, { 50, 0, 50 } };
  const std::vector<int>   parents{ -1, 0, 0, 1, 1 };
  const auto               getStart = [&](std::size_t i) { return parents[i] < 0 ? Point{} : ends[parents[i]]; };
  std::vector<Tube<3>>     tubes;
  for (std::size_t i = 0; i < ends.size(); ++i)
  {
    tubes.push_back(MakeTube(
      getStart(i), ends[i], [](double) { return 2; }, thickSlices));
    tubes.back().parent = parents[i];
  }
  const Solid solid = [&](const Point & point) {
    double depth = -HUGE_VAL;
    for (std::size_t i = 0; i < ends.size(); ++i)
    {
      depth = std::max(depth, GetRodDepth(point, getStart(i), ends[i], 2));
    }
    return depth;
  };
  Measures found;
  Append(found, Measure<3>({ Tube<3>{} }, true, MakeExact(solid, thickSlices), {}));
  Append(found, Measure(tubes, true, MakeExact(solid, thickSlices), {}));
  ASSERT_EQ(found.junctions.size(), 2U);
  EXPECT_EQ(found.junctions[0].branches, (std::vector{ 1, 2, 3 }));
  const std::array angles{ 135, 90, 135 };
  for (std::size_t i = 0; i < angles.size(); ++i)
  {
    EXPECT_NEAR(found.junctions[0].angles[i], angles[i], 1e-6);
  }
  for (std::size_t i = 0; i < ends.size(); ++i)
  {
    const BranchMeasures & branch = found.branches[i + 1];
    EXPECT_EQ(branch.generation, (std::array{ 0, 1, 1, 2, 2 })[i]);
    EXPECT_EQ(branch.strahlerOrder, i < 2 ? 2 : 1);
    EXPECT_LT(branch.narrowing->GetPercentByArea(), 1);
    EXPECT_NEAR(branch.volume / (4 * pi * Norm(Subtract(ends[i], getStart(i)))), 1, 0.01);
    for (const Section & section : branch.sections)
    {
      EXPECT_TRUE(!section.isRegular || std::abs(section.area / (4 * pi) - 1) < 0.01);
    }
  }
}

TEST(Measure, In2DASectionIsAWidth)
{
  const auto        radius = [](double x) { return 4 - 2 * GetDip(x, 40, 3); };
  const Interior<2> interior{ { 1, 2 }, [&](const Position<2> & i) { return radius(i[0]) - std::abs(2 * i[1]); }, 0 };
  Tube<2>           tube;
  for (int x = 0; x <= 80; ++x)
  {
    tube.points.push_back({ static_cast<double>(x), 0 });
    tube.radii.push_back(radius(x));
  }
  const BranchMeasures found = Measure<2>({ tube }, false, interior, {}).branches[0];
  EXPECT_NEAR(found.sections[40].maximumDiameter, 4, 1e-9);
  EXPECT_NEAR(found.narrowing->GetPercentByDiameter(), 50, 0.1);
  EXPECT_NEAR(found.volume, 640 - 12 * std::sqrt(2 * pi), 0.1);
}

} // namespace
} // namespace fmlbr::test
