#include "itkFastMarchingLBRMaskCenterlinesFilter.h"
#include "itkFastMarchingLBRSurfaceCenterlinesFilter.h"

#include "TestImages.h"

#include "itkImageRegionIteratorWithIndex.h"
#include "itkMesh.h"
#include "itkQuadrilateralCell.h"

namespace itk::testing
{
namespace
{

using Labels = Image<short, 3>;
using MeshType = Mesh<float, 3>;

/** Two bars along x that touch, round y = 24 and y = 29, on an oblique grid that does not start at 0. */
Labels::Pointer
MakeBars()
{
  auto image = MakeImage<short, 3>({ 40, 16, 3 }, 0, { -10, 20, 5 });
  PlaceObliquely(image);
  for (ImageRegionIteratorWithIndex<Labels> pixel(image, { { -7, 22, 6 }, { 34, 10, 1 } }); !pixel.IsAtEnd(); ++pixel)
  {
    pixel.Set(pixel.GetIndex()[1] < 27 ? -3 : 7);
  }
  return image;
}

TEST(MaskCenterlinesFilter, GivesEachLabelItsLineInPhysicalSpace)
{
  const auto image = MakeBars();
  const auto filter = FastMarchingLBRMaskCenterlinesFilter<Labels>::New();
  filter->SetInput(image);
  filter->Update();
  ASSERT_EQ(filter->GetNumberOfTubes(), 2U);
  EXPECT_EQ(filter->GetTubeLabel(0), -3);
  const auto &               middle = filter->GetTube(1)->GetPoints().at(16);
  ContinuousIndex<double, 3> index;
  ASSERT_TRUE(image->TransformPhysicalPointToContinuousIndex(middle.GetPositionInObjectSpace(), index));
  EXPECT_NEAR(index[1], 29, 0.2);
  EXPECT_NEAR(index[2], 6, 0.05);
  // One slice cannot show that the section of 3.25 x 3 is not round, so it is given about the circle of its area.
  EXPECT_NEAR(middle.GetRadiusInObjectSpace(), 1.76, 0.15);

  filter->MergeLabelsOn();
  filter->Update();
  EXPECT_EQ(filter->GetNumberOfTubes(), 1U);
  filter->AddLabel(2);
  ExpectRefusal(filter, "no label 2");
}

TEST(MaskCenterlinesFilter, DoesNotReachAnEndInAnotherLabelAndRefusesOneOutside)
{
  const auto image = MakeBars();
  const auto filter = FastMarchingLBRMaskCenterlinesFilter<Labels>::New();
  filter->SetInput(image);
  filter->SetStartPoint(image->TransformIndexToPhysicalPoint<double>({ -5, 24, 6 }));
  filter->AddEndPoint(image->TransformIndexToPhysicalPoint<double>({ 20, 24, 6 }));
  filter->AddEndPoint(image->TransformIndexToPhysicalPoint<double>({ 20, 29, 6 }));
  filter->Update();
  EXPECT_NEAR(filter->GetDistances(0).back(), 25 * 0.65, 0.1);
  EXPECT_FALSE(filter->IsReached(1));
  filter->SetEndPoint(image->TransformIndexToPhysicalPoint<double>({ 20, 34, 6 }));
  ExpectRefusal(filter, "outside the shape");
}

TEST(SurfaceCenterlinesFilter, FollowsADuctOfFourFacesFromOpeningToOpening)
{
  const auto mesh = MeshType::New();
  const auto filter = FastMarchingLBRSurfaceCenterlinesFilter<MeshType>::New();
  filter->SetInput(mesh);
  ExpectRefusal(filter, "no faces");
  for (unsigned int corner = 0; corner < 4; ++corner)
  {
    const unsigned int next = (corner + 1) % 4;
    mesh->SetPoint(corner, At(corner / 2 * 4, next / 2 * 4, 0));
    mesh->SetPoint(corner + 4, At(corner / 2 * 4, next / 2 * 4, 30));
    const std::array<IdentifierType, 4> ids{ corner, next, next + 4, corner + 4 };
    MeshType::CellAutoPointer           cell;
    cell.TakeOwnership(new QuadrilateralCell<MeshType::CellType>);
    cell->SetPointIds(ids.data());
    mesh->SetCell(corner, cell);
  }
  mesh->Modified();
  filter->Update();
  ASSERT_EQ(filter->GetNumberOfTubes(), 1U);
  EXPECT_NEAR(filter->GetDistances(0).back(), 30, 0.3);
  for (const auto & point : filter->GetTube(0)->GetPoints())
  {
    EXPECT_NEAR(point.GetPositionInObjectSpace()[0], 2, 0.1);
    EXPECT_NEAR(point.GetRadiusInObjectSpace(), 2, 0.05);
  }
}

} // namespace
} // namespace itk::testing
