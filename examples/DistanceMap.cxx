// The distance from a point, in a 2D image of metric tensors (xx, xy, yy).
#include "itkFastMarchingLBRImageFilter.h"
#include "itkImageFileReader.h"
#include "itkImageFileWriter.h"

int
main(int argc, char ** argv)
try
{
  if (argc != 5)
  {
    std::cerr << "Usage: DistanceMap metric.mha X Y distance.mha\n";
    return EXIT_FAILURE;
  }
  using MetricImage = itk::Image<itk::SymmetricSecondRankTensor<float, 2>, 2>;
  using DistanceImage = itk::Image<float, 2>;

  const auto marching = itk::FastMarchingLBRImageFilter<MetricImage, DistanceImage>::New();
  marching->SetInput(itk::ReadImage<MetricImage>(argv[1]));
  marching->AddTrialPoint(MetricImage::PointType({ std::stod(argv[2]), std::stod(argv[3]) }));
  itk::WriteImage(marching->GetOutput(), argv[4]);
  return EXIT_SUCCESS;
}
catch (const std::exception & error)
{
  std::cerr << error.what() << '\n';
  return EXIT_FAILURE;
}
