#include "itkFastMarchingLBRImageFilter.h"

#include "TestImages.h"

#include "itkDiffusionTensor3D.h"
#include "itkFastMarchingImageFilter.h"

namespace itk::testing
{
namespace
{

using Plane = Image<float, 2>;
using SpeedFilter = FastMarchingLBRImageFilter<Plane>;
using Tensor3 = SymmetricSecondRankTensor<double, 3>;
using TensorFilter = FastMarchingLBRImageFilter<Image<Tensor3, 3>, Image<double, 3>>;
using StopReason = FastMarchingLBREnums::StopReason;

SpeedFilter::Pointer
MakeUnitSpeedFilter()
{
  auto filter = SpeedFilter::New();
  filter->SetInput(MakeImage<float, 2>({ { 41, 31 } }, 1));
  filter->AddTrialIndex({ { 10, 10 } });
  return filter;
}

float
ValueAt(SpeedFilter * filter, IndexValueType x, IndexValueType y)
{
  filter->Update();
  return filter->GetOutput()->GetPixel({ { x, y } });
}

SpeedFilter::NodeContainer::Pointer
MakeNodes(const Index<2> & index, float value)
{
  auto nodes = SpeedFilter::NodeContainer::New();
  nodes->CreateElementAt(0).SetIndex(index);
  nodes->ElementAt(0).SetValue(value);
  return nodes;
}

template <typename TPixelsA, typename TPixelsB>
void
ExpectClose(const TPixelsA & found, const TPixelsB & expected, double tolerance)
{
  ASSERT_EQ(found.size(), expected.size());
  for (std::size_t i = 0; i < found.size(); ++i)
  {
    ASSERT_NEAR(found[i], expected[i], tolerance * expected[i]) << i;
  }
}

TEST(FastMarchingLBRImageFilter, EqualsITKsFilterOnASpeedImage)
{
  // ITK's filter does not pass values inwards from the border, so the border is made slow.
  const auto speed = MakeImage<float, 2>({ { 40, 30 } }, 1e-3F);
  speed->SetSpacing(At(0.5, 1.25).GetVectorFromOrigin());
  for (IndexValueType i = 0; i < IndexValueType{ 38 } * 28; ++i)
  {
    speed->SetPixel({ { 1 + i % 38, 1 + i / 38 } }, 1.5F + std::sin(static_cast<float>(i * i)));
  }
  const auto ours = SpeedFilter::New();
  const auto theirs = FastMarchingImageFilter<Plane>::New();
  ours->SetInput(speed);
  theirs->SetInput(speed);
  ours->SetTrialPoints(MakeNodes({ { 12, 9 } }, 2));
  theirs->SetTrialPoints(MakeNodes({ { 12, 9 } }, 2));
  theirs->Update();
  for (IndexValueType i = 0; i < IndexValueType{ 38 } * 28; ++i)
  {
    ASSERT_NEAR(
      ValueAt(ours, 1 + i % 38, 1 + i / 38), theirs->GetOutput()->GetPixel({ { 1 + i % 38, 1 + i / 38 } }), 1e-4);
  }
}

TEST(FastMarchingLBRImageFilter, ReadsTensorsInPhysicalSpace)
{
  const Tensor3 tensor = MakeTensor<double, 3>({ 2, 0.9, -0.5, 1, 0.1, 0.7 });
  const auto    metric = MakeImage<Tensor3, 3>({ { 31, 29, 11 } }, tensor, { { -5, 100, 3 } });
  PlaceObliquely(metric);
  const auto filter = TensorFilter::New();
  const auto seed =
    metric->TransformIndexToPhysicalPoint<double>({ { 8, 112, 8 } }) + At(0.2, 0.1, -0.4).GetVectorFromOrigin();
  filter->SetInput(metric);
  filter->AddTrialPoint(seed, 5);
  filter->SetOrder(2);
  filter->GenerateDirectionImageOn();
  filter->GeneratePathLengthImageOn();
  filter->Update();
  for (const Index<3> & index : { Index<3>{ { 20, 104, 10 } }, Index<3>{ { -1, 124, 5 } } })
  {
    const auto way = metric->TransformIndexToPhysicalPoint<double>(index) - seed;
    double     square = 0.0;
    for (unsigned int i = 0; i < 9; ++i)
    {
      square += way[i / 3] * tensor(i / 3, i % 3) * way[i % 3];
    }
    EXPECT_NEAR(filter->GetOutput()->GetPixel(index), 5 + std::sqrt(square), 0.01 * std::sqrt(square));
    EXPECT_LT(filter->GetDirectionImage()->GetPixel(index) * way / way.GetNorm(), -0.97);
    EXPECT_NEAR(filter->GetPathLengthImage()->GetPixel(index) / way.GetNorm(), 1.0, 0.1);
  }
  EXPECT_EQ(filter->GetOutput()->GetLargestPossibleRegion(), metric->GetLargestPossibleRegion());
  EXPECT_EQ(filter->GetOutput()->GetDirection(), metric->GetDirection());
}

TEST(FastMarchingLBRImageFilter, GivesOneMapForAMetricInAnyOfItsForms)
{
  const Size<3> size{ { 12, 11, 6 } };
  const auto    solve = [](const auto & image, bool isDiffusion, bool alongAxes, bool isOblique = true) {
    using ImageType = std::remove_reference_t<decltype(*image)>;
    const auto filter = FastMarchingLBRImageFilter<ImageType, Image<double, 3>>::New();
    PlaceObliquely(image);
    if (!isOblique)
    {
      image->SetDirection(Matrix<double, 3, 3>(vnl_matrix<double>(3, 3).set_identity()));
    }
    filter->SetInput(image);
    filter->SetInputIsDiffusion(isDiffusion);
    filter->SetTensorsAlongImageAxes(alongAxes);
    filter->AddTrialIndex({ { 3, 4, 2 } });
    filter->Update();
    return ListPixels(filter->GetOutput());
  };
  const auto metric = MakeImage(size, MakeTensor<double, 3>({ 2, 1, 0, 1, 0, 4 }));
  const auto inverse = MakeImage(size, DiffusionTensor3D<double>(MakeTensor<double, 3>({ 1, -1, 0, 2, 0, 0.25 })));
  ExpectClose(solve(inverse, true, false), solve(metric, false, false), 1e-9);
  ExpectClose(solve(metric, false, true), solve(metric, false, false, false), 1e-9);
  EXPECT_NE(solve(metric, false, true), solve(metric, false, false));
  const auto isotropic = MakeImage(size, MakeTensor<double, 3>({ 4, 0, 0, 4, 0, 4 }));
  ExpectClose(solve(isotropic, false, false), solve(MakeImage(size, 0.5), false, false, false), 1e-9);
}

TEST(FastMarchingLBRImageFilter, TakesBlocksWholeOrPackedAndRefusesCoupledOnes)
{
  const Size<3> size{ { 14, 13, 5 } };
  const auto    metric = MakeImage(size, MakeTensor<double, 3>({ 2, 1.2, 0, 1, 0, 4 }));
  const auto    whole = TensorFilter::New();
  const auto    packed = FastMarchingLBRImageFilter<Image<Vector<double, 4>, 3>, Image<double, 3>>::New();
  whole->SetInput(metric);
  packed->SetInput(MakeImage(size, At(2, 1.2, 1, 4).GetVectorFromOrigin()));
  whole->AddTrialIndex({ { 1, 1, 0 } });
  packed->AddTrialIndex({ { 1, 1, 0 } });
  ExpectRefusal(packed, "4 components");
  whole->SetParameterDimension(1);
  packed->SetParameterDimension(1);
  whole->Update();
  packed->Update();
  EXPECT_EQ(ListPixels(packed->GetOutput()), ListPixels(whole->GetOutput()));
  EXPECT_DOUBLE_EQ(whole->GetOutput()->GetPixel({ { 1, 1, 4 } }), 8);

  metric->GetPixel({ { 9, 8, 3 } })(1, 2) = 0.1;
  metric->Modified();
  ExpectRefusal(whole, "[9, 8, 3] is not block diagonal");
}

TEST(FastMarchingLBRImageFilter, NamesAnInvalidTensorUnlessItIsMaskedOrAWall)
{
  const auto metric =
    MakeImage<Tensor3, 3>({ { 6, 6, 6 } }, MakeTensor<double, 3>({ 1, 0, 0, 1, 0, 1 }), { { 10, 0, 0 } });
  const auto mask = MakeImage<unsigned char, 3>({ { 6, 6, 6 } }, 1, { { 10, 0, 0 } });
  metric->SetPixel({ { 12, 3, 4 } }, Tensor3(0.0));
  mask->SetPixel({ { 12, 3, 4 } }, 0);
  const auto filter = TensorFilter::New();
  filter->SetInput(metric);
  filter->AddTrialIndex({ { 10, 0, 0 } });
  ExpectRefusal(filter, "[12, 3, 4] is not positive definite");
  filter->SetMaskImage(mask);
  filter->Update();
  const auto masked = ListPixels(filter->GetOutput());
  filter->SetMaskImage(nullptr);
  filter->InvalidTensorsAreWallsOn();
  filter->Update();
  EXPECT_EQ(filter->GetNumberOfInvalidTensors(), 1U);
  EXPECT_EQ(ListPixels(filter->GetOutput()), masked);
  EXPECT_EQ(filter->GetOutput()->GetPixel({ { 12, 3, 4 } }), TensorFilter::GetLargeValue());
}

TEST(FastMarchingLBRImageFilter, RefusesWhatItCannotUseAndSaysWhy)
{
  const auto speed = MakeImage<float, 2>({ { 9, 9 } }, 1);
  const auto filter = SpeedFilter::New();
  speed->SetPixel({ { 4, 4 } }, -1);
  filter->SetInput(speed);
  ExpectRefusal(filter, "no seed");
  filter->SetTrialPoint(At(3, 8.6));
  ExpectRefusal(filter, "[3, 8.6] is outside the image. The image runs from [0, 0] to [8, 8]");
  filter->SetTrialPoint(At(4, 4));
  ExpectRefusal(filter, "on a wall");
  filter->SetTrialPoint(At(1, 1));
  filter->SetTargetReachedModeToAllTargets();
  ExpectRefusal(filter, "0 targets");
  filter->SetOrder(3);
  ExpectRefusal(filter, "order");
  speed->SetPixel({ { 7, 2 } }, std::nanf(""));
  ExpectRefusal(filter, "[7, 2] is not finite");
  const auto mask = MakeImage<unsigned char, 2>({ { 9, 9 } }, 1);
  mask->SetOrigin(At(0, 0.5));
  filter->SetMaskImage(mask);
  ExpectRefusal(filter, "not on the input's grid");
}

TEST(FastMarchingLBRImageFilter, SurvivesExtremeSpeedsAndStartValues)
{
  const auto speed = MakeImage<float, 2>({ { 30, 30 } }, 1);
  for (int i = 30; i < 900; ++i)
  {
    speed->GetBufferPointer()[i] = std::pow(10.0F, static_cast<float>(-(i * i % 9)));
  }
  const auto filter = SpeedFilter::New();
  filter->SetInput(speed);
  filter->AddTrialIndex({ { 0, 0 } }, 1e7);
  EXPECT_EQ(ValueAt(filter, 29, 0), 1e7F + 29);
  const auto values = ListPixels(filter->GetOutput());
  EXPECT_TRUE(std::all_of(values.begin(), values.end(), [](float value) { return value >= 1e7F && value < 1e10F; }));
}

TEST(FastMarchingLBRImageFilter, StopsAtAValueOrPathLengthAndLeavesNothingTentative)
{
  const auto filter = MakeUnitSpeedFilter();
  EXPECT_EQ(filter->GetStopReason(), StopReason::NotRun);
  filter->Update();
  EXPECT_EQ(filter->GetStopReason(), StopReason::Exhausted);
  auto expected = ListPixels(filter->GetOutput());
  std::replace_if(
    expected.begin(), expected.end(), [](float value) { return value > 7; }, SpeedFilter::GetLargeValue());
  filter->SetStoppingValue(7);
  filter->Update();
  EXPECT_EQ(filter->GetStopReason(), StopReason::StoppingValue);
  EXPECT_EQ(ListPixels(filter->GetOutput()), expected);

  filter->SetStoppingPathLength(4.5);
  EXPECT_EQ(ValueAt(filter, 14, 10), 4);
  EXPECT_EQ(ValueAt(filter, 16, 10), SpeedFilter::GetLargeValue());
  EXPECT_EQ(filter->GetStopReason(), StopReason::PathLength);
}

TEST(FastMarchingLBRImageFilter, StopsAtOneSomeOrAllTargetsEvenRepeatedOnes)
{
  const auto filter = MakeUnitSpeedFilter();
  filter->AddTargetIndex({ { 13, 10 } });
  filter->SetTargetPoints(MakeNodes({ { 10, 16 } }, 0));
  filter->AddTargetPoint(At(20.2, 10));
  filter->AddTargetPoint(At(19.9, 10.1));
  const auto expectStopAt = [&](double value) {
    EXPECT_EQ(ValueAt(filter, 11 + static_cast<IndexValueType>(value), 10), SpeedFilter::GetLargeValue());
    EXPECT_EQ(filter->GetStopReason(), StopReason::TargetsReached);
    EXPECT_EQ(filter->GetTargetValue(), value);
  };
  filter->SetTargetReachedModeToOneTarget();
  expectStopAt(3);
  filter->SetTargetReachedModeToSomeTargets(2);
  expectStopAt(6);
  filter->SetTargetReachedModeToAllTargets();
  expectStopAt(10);
}

TEST(FastMarchingLBRImageFilter, LabelsSplitOnTheBisector)
{
  const auto filter = MakeUnitSpeedFilter();
  filter->AddTrialPoint(At(31, 20));
  filter->GenerateLabelImageOn();
  filter->Update();
  for (IndexValueType i = 0; i < IndexValueType{ 41 } * 31; ++i)
  {
    const double lead =
      At(i % 41, i / 41).EuclideanDistanceTo(At(31, 20)) - At(i % 41, i / 41).EuclideanDistanceTo(At(10, 10));
    if (std::abs(lead) > 1)
    {
      ASSERT_EQ(filter->GetLabelImage()->GetBufferPointer()[i], lead > 0 ? 1U : 2U) << i;
    }
  }
}

TEST(FastMarchingLBRImageFilter, TakesAWholeFaceAsSeedImageAndKeepsAlivePoints)
{
  const auto filter = MakeUnitSpeedFilter();
  const auto seeds = MakeImage<float, 2>({ { 41, 31 } }, SpeedFilter::GetLargeValue());
  std::fill_n(seeds->GetBufferPointer(), 41, 2.0F);
  filter->ClearTrialPoints();
  filter->SetSeedImage(seeds);
  filter->SetAlivePoints(MakeNodes({ { 3, 30 } }, 99));
  EXPECT_EQ(ValueAt(filter, 17, 30), 32);
  EXPECT_EQ(ValueAt(filter, 3, 30), 99);
}

TEST(FastMarchingLBRImageFilter, RunsAgainOnlyAfterAChangeAndLeavesEarlierResults)
{
  const auto filter = MakeUnitSpeedFilter();
  const auto nodes = MakeNodes({ { 30, 10 } }, 0);
  filter->SetTrialPoints(nodes);
  filter->GetOutput()->SetRequestedRegion({ { { 0, 0 } }, { { 2, 2 } } });
  EXPECT_EQ(ValueAt(filter, 40, 10), 10);
  const auto time = filter->GetOutput()->GetUpdateMTime();
  filter->Update();
  EXPECT_EQ(filter->GetOutput()->GetUpdateMTime(), time);

  const Plane::Pointer earlier = filter->GetOutput();
  earlier->DisconnectPipeline();
  nodes->ElementAt(0).SetValue(1);
  EXPECT_EQ(ValueAt(filter, 40, 10), 11);
  nodes->ElementAt(0).SetValue(2);
  EXPECT_EQ(ValueAt(filter, 40, 10), 12);
  EXPECT_EQ(earlier->GetPixel({ { 40, 10 } }), 10);

  std::ostringstream text;
  filter->Print(text);
  EXPECT_NE(text.str().find("StopReason: Exhausted"), std::string::npos);
}

TEST(FastMarchingLBRImageFilter, ReportsProgressAndCanBeAborted)
{
  const auto filter = MakeUnitSpeedFilter();
  filter->SetInput(MakeImage<float, 2>({ { 300, 300 } }, 1));
  const auto tag = filter->AddObserver(ProgressEvent(), [&](const EventObject &) {
    filter->SetAbortGenerateData(filter->GetProgress() > 0.3F && filter->GetProgress() < 0.7F);
  });
  EXPECT_THROW(filter->Update(), ProcessAborted);
  filter->RemoveObserver(tag);
  EXPECT_EQ(ValueAt(filter, 299, 10), 289);
}

} // namespace
} // namespace itk::testing
