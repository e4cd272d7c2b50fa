#include "ShapeLines.h"

#include "DepthMarch.h"
#include "ShapePhantoms.h"

#include <random>
#include <thread>

namespace fmlbr::detail::phantoms
{
namespace
{

template <std::size_t N>
std::vector<Tube<N>>
Find(const Shape<N> & shape, const GraphSettings<N> & settings = {})
{
  return FindCenterlines(shape, settings, {});
}

const Region<3> fork = Rods<3>({ { { 8, 25, 9 }, { 35, 25, 9 }, 4.5 },
                                 { { 35, 25, 9 }, { 65, 43, 11 }, 3.5 },
                                 { { 35, 25, 9 }, { 55, 6, 7 }, 2.5 } });

const Region<3> rod = Rods<3>({ { { 10, 15.3, 14.8 }, { 60, 15.3, 14.8 }, 6 } });

bool
IsInRing(const Position<3> & p)
{
  return std::hypot(std::hypot(p[0] - 20, p[1] - 20) - 14, p[2] - 6) <= 3;
}

/** Random rods, which cross and touch. */
template <std::size_t N>
Shape<N>
DrawTangle(unsigned int seed, std::int64_t side, double greatestRadius)
{
  std::mt19937        random(seed);
  const auto          draw = [&] { return static_cast<double>(random() % 10000) / 10000.0; };
  std::vector<Rod<N>> rods(14);
  Index<N>            size{};
  for (Rod<N> & each : rods)
  {
    for (std::size_t axis = 0; axis < N; ++axis)
    {
      size[axis] = side;
      each.a[axis] = draw() * static_cast<double>(side);
      each.b[axis] = draw() * static_cast<double>(side);
    }
    each.radius = 0.6 + draw() * greatestRadius;
  }
  return Draw<N>(size, Rods<N>(rods));
}

/** Parts less loops, plus cavities: from the cells of the union of closed voxels. */
template <std::size_t N>
int
CountEuler(const Solid<N> & solid)
{
  std::set<Index<N>> cells;
  for (const std::int64_t key : solid.keys)
  {
    const Index<N> first = AddScaled(Index<N>{}, 2, VoxelKey<N>::Unpack(key));
    Index<N>       last = first;
    std::for_each(last.begin(), last.end(), [](std::int64_t & entry) { entry += 2; });
    ForEachIndex(first, last, [&](const Index<N> & cell) { cells.insert(cell); });
  }
  int euler = 0;
  for (const Index<N> & cell : cells)
  {
    euler +=
      std::count_if(cell.begin(), cell.end(), [](std::int64_t entry) { return entry % 2 != 0; }) % 2 == 0 ? 1 : -1;
  }
  return euler;
}

/** Adds the loops of a shape, and those of them that its lines lack. */
template <std::size_t N>
void
CountLoops(const Shape<N> & shape, int & loops, int & lost)
{
  const Solid<N>      solid(shape, {});
  const VoxelGraph<N> voxels(solid, {});
  DepthMarch<N>       march(voxels);
  int                 meetings = 0;
  for (const auto & part : voxels.GetParts())
  {
    meetings += static_cast<int>(march.Run(part.extremity).meetings.size());
  }
  const Topology found = Count(Find(shape));
  EXPECT_EQ(found.parts, static_cast<int>(voxels.GetParts().size()));
  EXPECT_EQ(found.parts - meetings, CountEuler(solid));
  EXPECT_LE(found.loops, meetings);
  loops += meetings;
  lost += meetings - found.loops;
}

TEST(ShapeLines, TheMarchCountsTheLoopsOfTanglesExactlyAndTheLinesKeep99InAHundred)
{
  int loops = 0;
  int lost = 0;
  for (unsigned int seed = 0; seed < 12; ++seed)
  {
    SCOPED_TRACE(seed);
    CountLoops(DrawTangle<2>(seed, 150, 4.0), loops, lost);
    CountLoops(DrawTangle<3>(seed, 36, 2.5), loops, lost);
  }
  EXPECT_LT(100 * lost, loops);
}

template <std::size_t N>
void
ExpectSoundGraphOfNoise(unsigned int seed, const Index<N> & size)
{
  std::mt19937 random(seed);
  const auto   share = 5 + random() % 90;
  Shape<N>     shape = Draw<N>(size, [&](const Position<N> &) { return random() % 100 < share; });
  shape.interior.spacing.back() = 1 + seed % 4;
  const auto     tubes = Find<N>(shape, { {}, 0.0, seed % 3 == 0 });
  const Solid<N> solid(shape, {});
  EXPECT_EQ(Count(tubes).parts, static_cast<int>(VoxelGraph<N>(solid, {}).GetParts().size()));
  for (const Tube<N> & tube : tubes)
  {
    EXPECT_GT(tube.distances.back(), tube.distances.front());
  }
}

TEST(ShapeLines, PureNoiseGivesASoundGraphWithALineInEachPart)
{
  for (unsigned int seed = 0; seed < 60; ++seed)
  {
    SCOPED_TRACE(seed);
    ExpectSoundGraphOfNoise<2>(seed, { 30, 20 });
    ExpectSoundGraphOfNoise<3>(seed, { 9, 7, 5 });
  }
}

TEST(ShapeLines, DepthsAreTheDistancesToTheNearestWallWithinAVoxel)
{
  const Shape<3>      shape = Draw<3>({ 30, 30, 16 }, Rods<3>({ { { 12, 14, 15 }, { 17, 15, 14 }, 9 } }), { 1, 1, 2 });
  const Solid<3>      solid(shape, {});
  const VoxelGraph<3> voxels(solid, {});
  for (std::int32_t voxel = 0; voxel < static_cast<std::int32_t>(voxels.GetSize()); voxel += 7)
  {
    // The walls lie half-way between the voxels inside and their neighbours outside.
    double nearest = 1e9;
    for (const Index<3> & other : shape.voxels)
    {
      for (std::size_t side = 0; side < 6; ++side)
      {
        Position<3> wall = ToPosition(other);
        wall[side / 2] += side % 2 == 0 ? 0.5 : -0.5;
        nearest = solid.interior.inside(wall) > 0
                    ? nearest
                    : std::min(nearest, Norm(Subtract(solid.ToPlace(wall), voxels.GetPlace(voxel))));
      }
    }
    ASSERT_GE(voxels.GetDepth(voxel), nearest - 1e-5);
    ASSERT_LE(voxels.GetDepth(voxel), nearest + 1.0);
  }
}

TEST(ShapeLines, ARodOnThickSlicesHasItsAxisAndRadiusAndReachesBothTips)
{
  const Rod<3>      truth{ { 5, 5, 5 }, { 31, 12, 17 }, 2.0 };
  const Position<3> spacing{ 0.5, 0.5, 0.8 };
  const auto        tubes = Find(Draw<3>({ 72, 36, 28 }, Rods<3>({ truth }), spacing));
  ASSERT_EQ(tubes.size(), 1U);
  for (std::size_t i = 6; i + 6 < tubes[0].points.size(); ++i)
  {
    EXPECT_LT(DistanceToSegment(Scale(tubes[0].points[i], spacing), truth.a, truth.b), 0.1);
    EXPECT_NEAR(tubes[0].radii[i], truth.radius, 0.1);
  }
  EXPECT_NEAR(tubes[0].distances.back(), Norm(Subtract(truth.a, truth.b)) + 2 * truth.radius, 0.6);
}

TEST(ShapeLines, WithoutReachingTipsALineEndsOnItsLastBall)
{
  GraphSettings<3> settings;
  settings.reachTips = false;
  EXPECT_NEAR(Find(Draw<3>({ 70, 30, 30 }, rod), settings).at(0).distances.back(), 50, 2);
}

TEST(ShapeLines, ALineRunsStraightIntoASlantedCut)
{
  const Rod<2> truth{ { -20, -5 }, { 80, 65 }, 6 };
  const auto   tubes = Find(Draw<2>({ 60, 70 }, Rods<2>({ truth })));
  ASSERT_EQ(tubes.size(), 1U);
  for (const Position<2> & end : { tubes[0].points.front(), tubes[0].points.back() })
  {
    EXPECT_LT(DistanceToSegment(end, truth.a, truth.b), 1.0);
    EXPECT_GT(std::abs(end[0] - 29.5), 29.5);
  }
}

TEST(ShapeLines, AForkStartsOnItsWidestEndAndPartsWhereTheAxesMeet)
{
  const auto tubes = Find(Draw<3>({ 72, 50, 18 }, fork));
  EXPECT_EQ(Count(tubes), (Topology{ 1, 0, 3 }));
  EXPECT_LT(tubes.at(0).points.front()[0], 5);
  EXPECT_LT(Norm(Subtract(tubes[0].points.back(), { 35, 25, 9 })), 1.5);
}

TEST(ShapeLines, ARootOnlyTurnsTheGraph)
{
  const Shape<3> shape = Draw<3>({ 72, 50, 18 }, fork);
  const auto     rooted = Find<3>(shape, { { { 55, 6, 7 } } });
  EXPECT_EQ(Count(rooted), (Topology{ 1, 0, 3 }));
  EXPECT_LT(rooted.at(0).points.front()[1], 6);
  EXPECT_EQ(rooted[0].points.back(), Find(shape)[0].points.back());
}

TEST(ShapeLines, ARingIsOneClosedTube)
{
  const auto tubes = Find(Draw<3>({ 41, 41, 13 }, IsInRing));
  EXPECT_EQ(Count(tubes), (Topology{ 1, 1, 0 }));
  EXPECT_NEAR(tubes.at(0).distances.back(), 2 * std::acos(-1.0) * 14, 0.5);
}

TEST(ShapeLines, PinholesAndCavitiesChangeNothing)
{
  const auto plain = Find(Draw<3>({ 70, 30, 30 }, rod));
  const auto flaws = Rods<3>({ { { 20, 0, 15 }, { 20, 30, 15 }, 0.5 },
                               { { 28, 0, 2 }, { 36, 30, 28 }, 0.9 },
                               { { 44, 15, 15 }, { 50, 15, 15 }, 3.5 } });
  const auto flawed = Find(Draw<3>({ 70, 30, 30 }, [&](const Position<3> & p) { return rod(p) && !flaws(p); }));
  EXPECT_EQ(Count(flawed), (Topology{ 1, 0, 2 }));
  for (std::size_t i = 0; i < flawed.at(0).points.size(); ++i)
  {
    EXPECT_LT(DistanceToSegment(flawed[0].points[i], plain[0].points.front(), plain[0].points.back()), 0.5);
    EXPECT_NEAR(flawed[0].radii[i], 6, 0.5);
  }
}

TEST(ShapeLines, ABumpIsNoBranchButAShortThinTwigIs)
{
  const auto with = [](const Rod<3> & extra) {
    return Count(Find(Draw<3>({ 90, 56, 30 }, Rods<3>({ { { 14, 15, 15 }, { 75, 15, 15 }, 12 }, extra }))));
  };
  EXPECT_EQ(with({ { 40, 27, 15 }, { 40, 27, 15 }, 7 }).tips, 2);
  EXPECT_EQ(with({ { 40, 15, 15 }, { 40, 38, 15 }, 1.2 }).tips, 3);
}

TEST(ShapeLines, AFlatVesselHasOneLineInItsMiddle)
{
  const auto tubes = Find(Draw<3>({ 120, 24, 6 }, [](const Position<3> &) { return true; }));
  ASSERT_EQ(tubes.size(), 1U);
  const Position<3> & middle = tubes[0].points[tubes[0].points.size() / 2];
  EXPECT_NEAR(middle[1], 11.5, 1.0);
  EXPECT_NEAR(middle[2], 2.5, 0.1);
}

TEST(ShapeLines, AnOvalTubeThatIsCutOffEndsInTheMiddleOfTheCutAndNotInACorner)
{
  const auto isInOval = [](const Position<3> & p) { return std::hypot((p[1] - 12.2) / 9, (p[2] - 6.4) / 4) < 1; };
  const auto tubes = Find(Draw<3>({ 80, 25, 13 }, isInOval));
  ASSERT_EQ(tubes.size(), 1U);
  EXPECT_NEAR(tubes[0].points.front()[1], 12.2, 1.0);
  EXPECT_NEAR(tubes[0].points.back()[1], 12.2, 1.0);
  EXPECT_NEAR(tubes[0].distances.back(), 80, 0.5);
}

TEST(ShapeLines, PruningDropsShortEndsAndSpecksButNoLoop)
{
  const auto extras = Rods<3>({ { { 34, 20, 6 }, { 50, 20, 6 }, 2 }, { { 60, 5, 6 }, { 64, 5, 6 }, 2 } });
  const auto shape = Draw<3>({ 70, 41, 13 }, [&](const Position<3> & p) { return IsInRing(p) || extras(p); });
  EXPECT_EQ(Count(Find<3>(shape, { {}, 5.0 })), (Topology{ 2, 1, 3 }));
  EXPECT_EQ(Count(Find<3>(shape, { {}, 60.0 })), (Topology{ 1, 1, 0 }));
}

TEST(ShapeLines, EveryPartGetsALineThatStaysInsideEvenIfOneVoxelThick)
{
  Shape<3> shape{ { { 50, 50, 50 }, { 60, 0, 0 }, { 61, 0, 0 } }, { { 1, 1, 2 }, {} } };
  for (std::int64_t i = 0; i < 40; ++i)
  {
    shape.voxels.push_back({ i, i * 2 / 3, i / 3 });
  }
  const std::set<Index<3>> voxels(shape.voxels.begin(), shape.voxels.end());
  const auto               tubes = Find(shape);
  EXPECT_EQ(Count(tubes), (Topology{ 3, 0, 6 }));
  EXPECT_GT(std::abs(tubes.at(0).points.front()[0] - tubes[0].points.back()[0]), 38);
  for (const Tube<3> & tube : tubes)
  {
    for (std::size_t i = 1; i < tube.points.size(); ++i)
    {
      for (const double share : { 0.23, 0.49, 0.77 })
      {
        EXPECT_EQ(voxels.count(
                    NearestIndex(AddScaled(tube.points[i - 1], share, Subtract(tube.points[i], tube.points[i - 1])))),
                  1U);
      }
    }
  }
}

TEST(ShapeLines, NeitherThreadsNorTheUnitNorTheOrderOfVoxelsChangeAPoint)
{
  Shape<3> shape = DrawTangle<3>(5, 60, 3.0);
  shape.interior.spacing = { 0.7, 0.7, 1.1 };
  const auto first = Find(shape);
  shape.interior.spacing = { 0.7e-6, 0.7e-6, 1.1e-6 };
  std::reverse(shape.voxels.begin(), shape.voxels.end());
  const auto launch = [](unsigned int count, const std::function<void(unsigned int)> & work) {
    std::vector<std::thread> threads;
    for (unsigned int worker = 0; worker < count; ++worker)
    {
      threads.emplace_back(work, worker);
    }
    std::for_each(threads.begin(), threads.end(), [](std::thread & thread) { thread.join(); });
  };
  const auto second = FindCenterlines<3>(shape, {}, { 4, launch, {} });
  ASSERT_EQ(first.size(), second.size());
  for (std::size_t i = 0; i < first.size(); ++i)
  {
    EXPECT_EQ(first[i].points, second[i].points);
    EXPECT_NEAR(first[i].radii[0], 1e6 * second[i].radii[0], 1e-9);
  }
}

TEST(ShapeLines, PathsJoinTheirVeryPointsAndCrossNoGap)
{
  const Region<3> other = Rods<3>({ { { 5, 45, 9 }, { 30, 45, 9 }, 3 } });
  const Shape<3>  shape = Draw<3>({ 72, 50, 18 }, [&](const Position<3> & p) { return fork(p) || other(p); });
  const auto paths = FindCenteredPaths<3>(shape, { 9.5, 26, 9 }, { { 65, 43, 11 }, { 20, 45, 9 }, { 9.5, 26, 9 } }, {});
  EXPECT_EQ(paths.at(0).points.front(), (Position<3>{ 9.5, 26, 9 }));
  EXPECT_EQ(paths[0].points.back(), (Position<3>{ 65, 43, 11 }));
  EXPECT_NEAR(paths[0].distances.back(), 25.5 + 35, 1.0);
  EXPECT_TRUE(paths.at(1).points.empty());
  EXPECT_EQ(paths.at(2).distances.back(), 0.0);
}

} // namespace
} // namespace fmlbr::detail::phantoms
