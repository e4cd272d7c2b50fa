#include "itkFastMarchingLBRCenterlineFilter.h"
#include "itkFastMarchingLBRColorToGreyImageFilter.h"
#include "itkFastMarchingLBRTubeMaskFilter.h"
#include "itkFastMarchingLBRTubularityImageFilter.h"
#include "itkFastMarchingLBRVesselMetricImageFilter.h"
#include "itkFastMarchingLBRVesselTreeFilter.h"
#include "itkRGBPixel.h"
#include "vessel/Phantom.h"

#include <gtest/gtest.h>

namespace
{

using ImageType = itk::Image<short, 2>;
using Centerlines = itk::FastMarchingLBRCenterlineFilter<ImageType>;

/** The fork, on a turned grid with half-unit pixels and a start index. */
class VesselFilters : public testing::Test
{
protected:
  VesselFilters()
  {
    m_Image->SetRegions({ { { 100, -40 } }, { { 80, 64 } } });
    m_Image->SetSpacing(ImageType::SpacingType(0.5));
    ImageType::DirectionType direction;
    direction(0, 0) = direction(1, 1) = 0.6;
    direction(1, 0) = 0.8;
    direction(0, 1) = -0.8;
    m_Image->SetDirection(direction);
    m_Image->Allocate();
    const auto pixels = fmlbr::detail::test::MakeFork<2>().pixels;
    std::transform(
      pixels.begin(), pixels.end(), m_Image->GetBufferPointer(), [](float v) { return static_cast<short>(400 * v); });
  }

  static ImageType::IndexType
  Pixel(int x, int y)
  {
    return { { 100 + x, y - 40 } };
  }

  ImageType::PointType
  Point(int x, int y) const
  {
    return m_Image->TransformIndexToPhysicalPoint<double>(Pixel(x, y));
  }

  template <typename TFilter>
  typename TFilter::Pointer
  Make() const
  {
    auto filter = TFilter::New();
    filter->SetInput(m_Image);
    return filter;
  }

  ImageType::Pointer m_Image = ImageType::New();
};

std::string
GetError(itk::ProcessObject * filter)
{
  try
  {
    filter->Update();
  }
  catch (const itk::InvalidArgumentError & error)
  {
    return error.GetDescription();
  }
  return "no error";
}

TEST_F(VesselFilters, CenterlinesArePhysicalAndOutliveTheNextUpdate)
{
  const auto filter = Make<Centerlines>();
  filter->SetStartPoint(Point(8, 32));
  filter->AddEndPoint(Point(30, 32));
  filter->Update();
  const Centerlines::TubeType::Pointer first = filter->GetTube(0);
  filter->SetEndPoint(Point(72, 10));
  filter->Update();

  ASSERT_GT(first->GetNumberOfPoints(), 20U);
  EXPECT_LT(first->GetPoints().back().GetPositionInObjectSpace().EuclideanDistanceTo(Point(30, 32)), 1e-9);
  EXPECT_NEAR(first->GetPoints()[10].GetRadiusInObjectSpace(), 2.0, 0.15);
  EXPECT_LT(filter->GetTube(0)->GetPoints().back().GetPositionInObjectSpace().EuclideanDistanceTo(Point(72, 10)), 1e-9);
  EXPECT_EQ(filter->GetFoundPolarity(), Centerlines::PolarityEnum::Bright);
}

TEST_F(VesselFilters, BadSettingsAreNamedAndLeaveTheFilterUsable)
{
  const auto filter = Make<Centerlines>();
  EXPECT_NE(GetError(filter).find("start point"), std::string::npos);
  filter->SetStartPoint(Point(8, 32));
  filter->SetEndPoint(Point(200, 32));
  EXPECT_NE(GetError(filter).find("outside the image"), std::string::npos);
  filter->SetEndPoint(Point(72, 10));
  filter->SetAnisotropy(0.5);
  EXPECT_NE(GetError(filter).find("anisotropy is 0.5"), std::string::npos);
  filter->SetAnisotropy(2.0);
  filter->SetMaximumRadius(-1.0);
  EXPECT_NE(GetError(filter).find("maximum radius is -1"), std::string::npos);
  filter->SetMaximumRadius(3.0);
  EXPECT_EQ(GetError(filter), "no error");
}

TEST_F(VesselFilters, ATreeHangsInItsGroupAndGivesAMask)
{
  const auto tree = Make<itk::FastMarchingLBRVesselTreeFilter<ImageType>>();
  tree->SetRootPoint(Point(8, 32));
  const auto mask = Make<itk::FastMarchingLBRTubeMaskFilter<ImageType>>();
  mask->SetTubes(tree->GetOutput());
  mask->SetInsideValue(9);
  mask->Update();
  ASSERT_EQ(tree->GetNumberOfTubes(), 3U);
  EXPECT_EQ(tree->GetTube(2)->GetParent(), tree->GetTube(0));
  EXPECT_EQ(mask->GetOutput()->GetPixel(Pixel(20, 35)), 9);
  EXPECT_EQ(mask->GetOutput()->GetPixel(Pixel(20, 38)), 0);
}

TEST_F(VesselFilters, TubularityIsHighOnTheAxisAndGivesThePhysicalRadius)
{
  const auto filter = Make<itk::FastMarchingLBRTubularityImageFilter<ImageType>>();
  filter->Update();
  EXPECT_GT(filter->GetOutput()->GetPixel(Pixel(22, 32)), 0.75F);
  EXPECT_LT(filter->GetOutput()->GetPixel(Pixel(22, 40)), 0.25F);
  EXPECT_NEAR(filter->GetRadiusImage()->GetPixel(Pixel(22, 32)), 2.0, 0.5);
}

TEST_F(VesselFilters, TheMetricIsCheapAlongTheVesselInPhysicalSpace)
{
  const auto filter = Make<itk::FastMarchingLBRVesselMetricImageFilter<ImageType>>();
  filter->SetAnisotropy(2.0);
  filter->Update();
  const auto cost = [&](const ImageType::IndexType & pixel, double x, double y) {
    const auto & m = filter->GetOutput()->GetPixel(pixel);
    return std::sqrt(m[0] * x * x + 2.0 * m[1] * x * y + m[2] * y * y);
  };
  EXPECT_NEAR(cost(Pixel(22, 32), -0.8, 0.6) / cost(Pixel(22, 32), 0.6, 0.8), 2.0, 0.1);
  EXPECT_GT(cost(Pixel(22, 42), 0.6, 0.8), 20.0 * cost(Pixel(22, 32), 0.6, 0.8));
}

TEST(ColorToGrey, GivesAVesselTheSameContrastInDimAndBrightLight)
{
  using ColorType = itk::Image<itk::RGBPixel<unsigned char>, 2>;
  const auto color = ColorType::New();
  color->SetRegions(ColorType::SizeType{ { 4, 1 } });
  color->Allocate();
  const std::array<unsigned char, 4> greens{ 200, 100, 100, 50 };
  for (std::size_t i = 0; i < greens.size(); ++i)
  {
    color->GetBufferPointer()[i].Set(250, greens[i], 10);
  }
  const auto filter = itk::FastMarchingLBRColorToGreyImageFilter<ColorType>::New();
  filter->SetInput(color);
  filter->Update();
  const float * grey = filter->GetOutput()->GetBufferPointer();
  EXPECT_NEAR((grey[0] - grey[1]) / (grey[2] - grey[3]), 1.0, 0.1);
}

} // namespace
