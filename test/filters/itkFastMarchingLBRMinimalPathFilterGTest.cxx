#include "itkFastMarchingLBRMinimalPathFilter.h"

#include "TestImages.h"

namespace itk::testing
{
namespace
{

using PlaneFilter = FastMarchingLBRMinimalPathFilter<Image<float, 2>>;

template <typename TFilter>
auto
ListVertices(const SmartPointer<TFilter> & filter, unsigned int path = 0)
{
  filter->Update();
  std::vector<Point<double, TFilter::ImageDimension>> vertices;
  for (const auto & vertex : filter->GetOutput(path)->GetVertexList()->CastToSTLConstContainer())
  {
    vertices.push_back(vertex);
  }
  return vertices;
}

PlaneFilter::Pointer
MakeFilter(const Image<float, 2> * speed, const Point<double, 2> & start, const Point<double, 2> & end)
{
  auto filter = PlaneFilter::New();
  filter->SetInput(speed);
  filter->SetStartPoint(start);
  filter->SetEndPoint(end);
  return filter;
}

template <typename TVertices>
void
ExpectSameVertices(const TVertices & found, const TVertices & expected)
{
  ASSERT_EQ(found.size(), expected.size());
  for (std::size_t i = 0; i < found.size(); ++i)
  {
    ASSERT_LT(found[i].EuclideanDistanceTo(expected[i]), 1e-5) << i;
  }
}

TEST(FastMarchingLBRMinimalPathFilter, GivesTheSameVerticesAtAnySpeed)
{
  const auto trace = [](float speed) {
    return ListVertices(MakeFilter(MakeImage<float, 2>({ { 50, 50 } }, speed), At(3, 4), At(44.5, 27.2)));
  };
  ExpectSameVertices(trace(1e-3F), trace(1));
  ExpectSameVertices(trace(1e3F), trace(1));
  EXPECT_EQ(trace(1).front(), At(3, 4));
  EXPECT_EQ(trace(1).back(), At(44.5, 27.2));
}

TEST(FastMarchingLBRMinimalPathFilter, MovesWithTheImage)
{
  const auto trace = [](bool isMoved) {
    const Index<3> start = isMoved ? Index<3>{ { -7, 40, 2 } } : Index<3>{};
    const auto     speed = MakeImage<float, 3>({ { 24, 24, 8 } }, 1, start);
    for (int i = 0; i < 24 * 24 * 8; ++i)
    {
      speed->GetBufferPointer()[i] = 2 + std::sin(0.3F * static_cast<float>(i % 24 + 2 * (i / 24 % 24)));
    }
    speed->SetSpacing(At(0.65, 0.65, 3).GetVectorFromOrigin());
    if (isMoved)
    {
      PlaceObliquely(speed);
    }
    const auto shift = At(start[0], start[1], start[2]).GetVectorFromOrigin();
    const auto place = [&](const Point<double, 3> & index) {
      ContinuousIndex<double, 3> shifted;
      shifted.CastFrom(index + shift);
      return speed->TransformContinuousIndexToPhysicalPoint<double>(shifted);
    };
    const auto filter = FastMarchingLBRMinimalPathFilter<Image<float, 3>>::New();
    filter->SetInput(speed);
    filter->SetStartPoint(place(At(2, 3, 1)));
    filter->SetEndPoint(place(At(20.3, 17, 6.2)));
    auto vertices = ListVertices(filter);
    std::for_each(vertices.begin(), vertices.end(), [&](auto & vertex) { vertex -= shift; });
    return vertices;
  };
  ExpectSameVertices(trace(true), trace(false));
}

TEST(FastMarchingLBRMinimalPathFilter, RunsAlongTheFirstRowFromTheNearestOfAFaceOfStarts)
{
  const auto filter = MakeFilter(MakeImage<float, 2>({ { 30, 9 } }, 1), At(0, 8), At(25, 0));
  for (int y = 0; y < 8; ++y)
  {
    filter->AddStartPoint(At(0, y));
  }
  const auto vertices = ListVertices(filter);
  EXPECT_EQ(vertices.front(), At(0, 0));
  EXPECT_TRUE(std::all_of(vertices.begin(), vertices.end(), [](auto & vertex) { return vertex[1] == 0; }));
  EXPECT_DOUBLE_EQ(filter->GetDistances(0).back(), 25);
}

TEST(FastMarchingLBRMinimalPathFilter, PassesWayPointsInOrderAndAddsTheirDistances)
{
  const auto filter = MakeFilter(MakeImage<float, 2>({ { 30, 30 } }, 2), At(2, 2), At(2, 22));
  filter->AddWayPoint(At(12, 2));
  filter->AddWayPoint(At(12, 22));
  filter->AddEndPoint(At(28, 22));
  for (const unsigned int path : { 0U, 1U })
  {
    const auto vertices = ListVertices(filter, path);
    const auto distances = filter->GetDistances(path);
    const auto distanceAt = [&](auto point) {
      return distances.at(std::find(vertices.begin(), vertices.end(), point) - vertices.begin());
    };
    EXPECT_DOUBLE_EQ(distanceAt(At(12, 2)), 5);
    EXPECT_DOUBLE_EQ(distanceAt(At(12, 22)), 15);
    EXPECT_DOUBLE_EQ(distances.back(), path == 0 ? 20 : 23);
  }
}

TEST(FastMarchingLBRMinimalPathFilter, InventsNoLineAcrossAGap)
{
  const auto speed = MakeImage<float, 2>({ { 20, 9 } }, 1);
  const auto filter = MakeFilter(speed, At(1, 1), At(15, 1));
  filter->AddEndPoint(At(15, 7));
  EXPECT_FALSE(ListVertices(filter, 1).empty());

  std::fill_n(speed->GetBufferPointer() + 80, 20, 0.0F);
  speed->Modified();
  EXPECT_TRUE(ListVertices(filter, 1).empty());
  EXPECT_TRUE(filter->IsReached(0));
  EXPECT_FALSE(filter->IsReached(1));

  filter->AddWayPoint(At(3, 7));
  EXPECT_TRUE(ListVertices(filter, 0).empty());
  EXPECT_TRUE(ListVertices(filter, 1).empty());
  filter->AddEndPoint(At(3, 4));
  ExpectRefusal(filter, "end point [3, 4] is on a wall");
}

TEST(FastMarchingLBRMinimalPathFilter, GivesTwoVerticesWhenStartEqualsEnd)
{
  for (const auto & point : { At(3, 3), At(3.4, 2.8) })
  {
    const auto filter = MakeFilter(MakeImage<float, 2>({ { 9, 9 } }, 1), point, point);
    ExpectSameVertices(ListVertices(filter), { point, point });
    EXPECT_EQ(filter->GetDistances(0), (std::vector<double>{ 0, 0 }));
  }
}

TEST(FastMarchingLBRMinimalPathFilter, ResumesForAFurtherEndAndMarchesNoMoreForANearerOne)
{
  const auto speed = MakeImage<float, 2>({ { 400, 400 } }, 1);
  const auto filter = MakeFilter(speed, At(0, 0), At(250, 100));
  filter->Update();
  // A pixel that is read again after this would fail the update.
  speed->SetPixel({ { 1, 1 } }, std::nanf(""));
  filter->AddEndPoint(At(390, 200));
  filter->AddEndPoint(At(0, 30));
  const auto resumed = ListVertices(filter, 1);
  EXPECT_DOUBLE_EQ(filter->GetDistances(2).back(), 30);
  filter->SetStartPoint(At(0, 1));
  ExpectRefusal(filter, "[1, 1] is not finite");

  const auto fresh = ListVertices(MakeFilter(MakeImage<float, 2>({ { 400, 400 } }, 1), At(0, 0), At(390, 200)));
  ASSERT_EQ(resumed.size(), fresh.size());
  // Smoothing sees the spoilt pixel, so the first vertices differ.
  ExpectSameVertices(std::vector(resumed.begin() + 60, resumed.end()), std::vector(fresh.begin() + 60, fresh.end()));
}

TEST(FastMarchingLBRMinimalPathFilter, FollowsEveryChangeOfOption)
{
  const auto metric =
    MakeImage<SymmetricSecondRankTensor<float, 2>, 2>({ { 40, 40 } }, MakeTensor<float, 2>({ 2, 1, 1 }));
  const auto filter = FastMarchingLBRMinimalPathFilter<std::remove_reference_t<decltype(*metric)>>::New();
  filter->SetInput(metric);
  filter->SetStartPoint(At(3, 3));
  filter->SetEndPoint(At(33, 14));
  auto       previous = ListVertices(filter);
  const auto expectChange = [&] { EXPECT_NE(std::exchange(previous, ListVertices(filter)), ListVertices(filter)); };
  filter->SmoothingOff();
  expectChange();
  filter->InputIsDiffusionOn();
  expectChange();
  filter->SetScheme(FastMarchingLBREnums::Scheme::AGSI);
  filter->InputIsDiffusionOff();
  expectChange();
  filter->SetScheme(FastMarchingLBREnums::Scheme::LBR);
  filter->SetOrder(2);
  expectChange();
}

} // namespace
} // namespace itk::testing
