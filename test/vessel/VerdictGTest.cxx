#include "Verdict.h"

#include "Lines.h"
#include "Phantom.h"

#include <gtest/gtest.h>

namespace fmlbr::detail::test
{
namespace
{

/** The gaps of a path of 101 points, whose support is clear but for one stretch. It may step aside by 10 half-way. */
template <std::size_t N>
std::vector<Suspicion>
Judge(const Span & stretch, double evidence, bool hops = false)
{
  const auto         phantom = MakeSlab<N>(101, 4);
  const GreyImage<N> grey(phantom.GetScan(), phantom.GetScan().grey);
  const Tube<N>      straight{ { { 0.0 }, { 100.0 } }, { 1.0, 1.0 }, {} };
  const Tube<N>      hop{ { { 0.0 }, { 45.0 }, { 45.0, 10.0 }, { 90.0, 10.0 } }, { 1.0, 1.0, 1.0, 1.0 }, {} };
  const Tube<N>      path = Subdivide(grey, hops ? hop : straight);

  std::vector<double> support(path.points.size(), 2.0);
  std::fill_n(&support[stretch[0]], stretch[1] - stretch[0] + 1, evidence);
  return FindGaps(grey, path, support);
}

TEST(Verdict, PassesAGapAsShortAsAJunctionAndNamesALongerOneOnce)
{
  EXPECT_TRUE(Judge<2>({ 40, 46 }, 0.0).empty());
  const auto gaps = Judge<2>({ 40, 70 }, 0.0);
  ASSERT_EQ(gaps.size(), 1U);
  EXPECT_EQ(gaps[0].span, (Span{ 40, 70 }));
  EXPECT_STREQ(gaps[0].reason, reason::Gap);
}

TEST(Verdict, AsksMoreOfAnEnd)
{
  EXPECT_STREQ(Judge<3>({ 94, 100 }, 0.0).at(0).reason, reason::PointOffVessel);
}

TEST(Verdict, DoubtsAFaintStretchOnlyIfItIsLong)
{
  EXPECT_STREQ(Judge<2>({ 20, 80 }, 0.7).at(0).reason, reason::Faint);
  EXPECT_STREQ(Judge<3>({ 20, 80 }, 0.7).at(0).reason, reason::Faint);
  EXPECT_TRUE(Judge<2>({ 40, 70 }, 0.7).empty());
}

TEST(Verdict, DoubtsAHopToANeighbourThatIsTooShortForAGap)
{
  EXPECT_STREQ(Judge<2>({ 46, 53 }, 0.0, true).at(0).reason, reason::Faint);
  EXPECT_TRUE(Judge<2>({ 46, 53 }, 0.0).empty());
  EXPECT_TRUE(Judge<2>({ 46, 53 }, 1.0, true).empty());
}

TEST(Verdict, FindsNoVesselBetweenAnyTwoClicksInNoise)
{
  const auto phantom = Phantom<3>({ 80, 40, 32 }).AddNoise(1.0);
  const auto tracer = Tracer<3>::Create(phantom.GetScan(), {}, {});
  for (int k = 0; k < 16; ++k)
  {
    const auto found = tracer->Trace({ { 5.0 + k % 4, 6.0 + 2 * k, 8.0 + k } }, { { 70.0 + k % 3, 34.0 - k, 16.0 } });
    EXPECT_TRUE(found.tubes[0].points.empty()) << k;
  }
}

} // namespace
} // namespace fmlbr::detail::test
