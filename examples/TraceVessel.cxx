// One pipeline from a scan to the mask of the vessel between two points.
#include "itkFastMarchingLBRCenterlineFilter.h"
#include "itkFastMarchingLBRTubeMaskFilter.h"
#include "itkImageFileReader.h"
#include "itkImageFileWriter.h"

int
main(int argc, char ** argv)
try
{
  if (argc != 9)
  {
    std::cerr << "Usage: TraceVessel scan.mha X Y Z X Y Z mask.mha\n";
    return EXIT_FAILURE;
  }
  using Scan = itk::Image<short, 3>;
  const auto readPoint = [argv](int i) {
    return Scan::PointType({ std::stod(argv[i]), std::stod(argv[i + 1]), std::stod(argv[i + 2]) });
  };

  const auto reader = itk::ImageFileReader<Scan>::New();
  reader->SetFileName(argv[1]);

  const auto centerline = itk::FastMarchingLBRCenterlineFilter<Scan>::New();
  centerline->SetInput(reader->GetOutput());
  centerline->SetStartPoint(readPoint(2));
  centerline->AddEndPoint(readPoint(5));

  const auto mask = itk::FastMarchingLBRTubeMaskFilter<Scan>::New();
  mask->SetInput(reader->GetOutput());
  mask->SetTubes(centerline->GetOutput());
  itk::WriteImage(mask->GetOutput(), argv[8]);

  for (const auto & point : centerline->GetTube(0)->GetPoints())
  {
    std::cout << point.GetPositionInWorldSpace() << " radius " << point.GetRadiusInWorldSpace() << '\n';
  }
  return EXIT_SUCCESS;
}
catch (const std::exception & error)
{
  std::cerr << error.what() << '\n';
  return EXIT_FAILURE;
}
