#include "Centering.h"

#include <gtest/gtest.h>

#include <random>

namespace fmlbr::detail
{
namespace
{

/** An exact interior along x, from a function of the two other coordinates. */
Interior<3>
Extrude(const std::function<double(double, double)> & section)
{
  return { { 1, 1, 1 }, [section](const Position<3> & p) { return section(p[1], p[2]); }, 0.02 };
}

Tube<3>
MakeLine(double y, double z)
{
  Tube<3> tube;
  tube.points = { { 0, y, z }, { 60, y, z } };
  return tube;
}

TEST(Centering, FindsAWallInPhysicalUnitsAndStopsAtItsReach)
{
  const Interior<2> interior{ { 0.5, 2.0 }, [](const Position<2> & p) { return 5.25 - p[1]; } };
  EXPECT_NEAR(FindWall<2>(interior, { 0, 1 }, { 0.6, 0.8 }, 100), 4.25 * 2.0 / 0.8, 1e-9);
  EXPECT_EQ(FindWall<2>(interior, { 0, 1 }, { 1, 0 }, 7), 7);
  EXPECT_EQ(FindWall<2>(interior, { 0, 6 }, { 0, -1 }, 7), 0);
}

TEST(Centering, MovesALineFromNearTheWallToTheAxis)
{
  for (const double radius : { 2.0, 8.0, 20.0 })
  {
    Tube<3> tube = MakeLine(0.8 * radius, 0);
    CenterTube(Extrude([=](double y, double z) { return radius - std::hypot(y, z); }), tube);
    for (std::size_t i = 0; i < tube.points.size(); ++i)
    {
      ASSERT_LT(std::hypot(tube.points[i][1], tube.points[i][2]), 0.01 * radius);
      ASSERT_NEAR(tube.radii[i], radius, 0.01 * radius);
    }
  }
}

TEST(Centering, NoRadiusRunsDownAVesselThatCrossesInAPlane)
{
  const Interior<2> cross{ { 1, 1 },
                           [](const Position<2> & p) { return 3 - std::min(std::abs(p[1]), std::abs(p[0] - 30)); } };
  Tube<2>           tube{ { { 0, 0 }, { 60, 0 } }, { 3, 3 }, {} };
  CenterTube(cross, tube);
  EXPECT_LT(*std::max_element(tube.radii.begin(), tube.radii.end()), 1.2 * std::hypot(3, 3));
}

TEST(Centering, TheRadiusOfAnEllipseOrACrescentIsTheInscribedOne)
{
  Tube<3> ellipse = MakeLine(2, 1);
  CenterTube(Extrude([](double y, double z) { return 1 - std::hypot(y / 8, z / 4); }), ellipse);
  EXPECT_NEAR(ellipse.radii[30], 4, 0.1);
  EXPECT_NEAR(ellipse.points[30][1], 0, 0.3);

  Tube<3> crescent = MakeLine(-3, 1);
  CenterTube(Extrude([](double y, double z) { return std::min(8 - std::hypot(y, z), std::hypot(y - 5, z) - 6); }),
             crescent);
  EXPECT_NEAR(crescent.radii[30], 3.5, 0.15);
  EXPECT_NEAR(crescent.points[30][1], -4.5, 0.3);
}

TEST(Centering, KeepsItsEndsIfAskedAndTellsWhereItIsNotInside)
{
  const Interior<2> broken{ { 1, 1 }, [](const Position<2> & p) {
                             return std::min(3 - std::abs(p[1]), std::abs(p[0] - 30) - 5);
                           } };
  Tube<2> tube;
  tube.points = { { 0, 1 }, { 60, 1 } };
  const std::vector<double> walled = CenterTube(broken, tube, { true, false });
  EXPECT_EQ(tube.points.front(), (Position<2>{ 0, 1 }));
  EXPECT_NEAR(tube.points.back()[1], 0, 0.01);
  EXPECT_EQ(walled.at(10), 1);
  EXPECT_EQ(walled.at(30), 0);
}

TEST(Centering, ALineDoesNotFoldInAWideRaggedInterior)
{
  for (unsigned int seed = 0; seed < 20; ++seed)
  {
    std::mt19937             random(seed);
    std::vector<Position<3>> balls(40);
    for (Position<3> & ball : balls)
    {
      ball = { static_cast<double>(random() % 60),
               static_cast<double>(random() % 31) - 15,
               static_cast<double>(random() % 15) - 7 };
    }
    const auto inside = [&](const Position<3> & p) {
      double most = 2 - std::hypot(p[1], p[2]);
      std::for_each(
        balls.begin(), balls.end(), [&](const auto & ball) { most = std::max(most, 8 - Norm(Subtract(p, ball))); });
      return most;
    };
    Tube<3> tube = MakeLine(0, 0);
    CenterTube<3>({ { 1, 1, 1 }, inside }, tube);
    EXPECT_LT(tube.points.size(), 1.5 * 60) << seed;
  }
}

} // namespace
} // namespace fmlbr::detail
