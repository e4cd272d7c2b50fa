#include "Verdict.h"

#include "Lines.h"
#include "Phantom.h"

#include <gtest/gtest.h>

namespace fmlbr::detail::test
{
namespace
{

/** The gaps of a straight path of 101 points, whose support is clear but for one stretch. */
template <std::size_t N>
std::vector<Suspicion>
Judge(const Span & stretch, double evidence)
{
  const auto          phantom = MakeSlab<N>(101, 4);
  const GreyImage<N>  grey(phantom.GetScan(), phantom.GetScan().grey);
  const Tube<N>       path = Subdivide(grey, Tube<N>{ { { 0.0 }, { 100.0 } }, { 1.0, 1.0 }, {} });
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

TEST(Verdict, DoubtsALongFaintStretchOnlyInAProjection)
{
  EXPECT_STREQ(Judge<2>({ 40, 70 }, 0.8).at(0).reason, reason::Faint);
  EXPECT_TRUE(Judge<2>({ 40, 55 }, 0.8).empty());
  EXPECT_TRUE(Judge<3>({ 40, 70 }, 0.8).empty());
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
