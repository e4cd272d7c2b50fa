#include "itkFastMarchingLBRStraightenImageFilter.h"

#include "itkNearestNeighborInterpolateImageFunction.h"

#include <gtest/gtest.h>

namespace
{

using ImageType = itk::Image<short, 2>;
using FilterType = itk::FastMarchingLBRStraightenImageFilter<ImageType>;

/** On an image of 10 x + y, along a tube that its transform has moved to run from (2, 0) to (2, 8). */
FilterType::Pointer
MakeFilter()
{
  const auto image = ImageType::New();
  image->SetRegions(ImageType::SizeType{ 10, 10 });
  image->Allocate();
  for (short pixel = 0; pixel < 100; ++pixel)
  {
    image->SetPixel({ pixel / 10, pixel % 10 }, pixel);
  }
  const auto tube = FilterType::TubeType::New();
  for (const double y : { 0.0, 8.0 })
  {
    FilterType::TubeType::TubePointType point;
    point.SetPositionInObjectSpace(FilterType::PointType({ 0.0, y }));
    point.SetRadiusInObjectSpace(1);
    tube->AddPoint(point);
  }
  tube->GetModifiableObjectToParentTransform()->Translate(FilterType::PointType({ 2.0, 0.0 }).GetVectorFromOrigin());
  tube->Update();
  auto filter = FilterType::New();
  filter->SetInput(image);
  filter->SetTube(tube);
  return filter;
}

TEST(StraightenImageFilter, TurnsTheImageWithoutMirroringItAndFillsWhatLiesBeyond)
{
  const auto filter = MakeFilter();
  filter->SetDefaultPixelValue(-1);
  filter->Update();
  EXPECT_EQ(filter->GetOutput()->GetBufferedRegion().GetSize(), (ImageType::SizeType{ 9, 7 }));
  EXPECT_EQ(filter->GetOutput()->GetPixel({ 5, 3 }), 25);
  EXPECT_EQ(filter->GetOutput()->GetPixel({ 5, 0 }), 55);
  EXPECT_EQ(filter->GetOutput()->GetPixel({ 5, 6 }), -1);
  EXPECT_EQ(filter->TransformOutputPointToInputPoint(FilterType::PointType({ 4.5, -1.0 })),
            FilterType::PointType({ 3.0, 4.5 }));
}

TEST(StraightenImageFilter, TakesAnotherInterpolator)
{
  const auto filter = MakeFilter();
  filter->SetStep(0.25);
  filter->Update();
  EXPECT_EQ(filter->GetOutput()->GetPixel({ 1, 12 }), 20.25);
  filter->SetInterpolator(itk::NearestNeighborInterpolateImageFunction<ImageType>::New());
  filter->Update();
  EXPECT_EQ(filter->GetOutput()->GetPixel({ 1, 12 }), 20);
}

TEST(StraightenImageFilter, RefusesAnEmptyTubeAndANegativeWidth)
{
  const auto filter = MakeFilter();
  filter->SetWidth(-1);
  EXPECT_THROW(filter->Update(), itk::InvalidArgumentError);
  filter->SetWidth(0);
  filter->SetTube(FilterType::TubeType::New());
  EXPECT_THROW(filter->Update(), itk::InvalidArgumentError);
}

} // namespace
