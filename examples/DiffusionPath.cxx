// The minimal path between two points of a diffusion tensor image, printed as physical points.
// ITK's readers do not rotate tensors, so the file must hold them in LPS axes; `fmlbr path` reads the other frames.
#include "itkDiffusionTensor3D.h"
#include "itkFastMarchingLBRMinimalPathFilter.h"
#include "itkImageFileReader.h"

int
main(int argc, char ** argv)
try
{
  if (argc != 8)
  {
    std::cerr << "Usage: DiffusionPath tensors.mha X Y Z X Y Z\n";
    return EXIT_FAILURE;
  }
  using TensorImage = itk::Image<itk::DiffusionTensor3D<float>, 3>;
  const auto readPoint = [argv](int i) {
    return TensorImage::PointType({ std::stod(argv[i]), std::stod(argv[i + 1]), std::stod(argv[i + 2]) });
  };

  const auto tensors = itk::ReadImage<TensorImage>(argv[1]);
  const auto filter = itk::FastMarchingLBRMinimalPathFilter<TensorImage>::New();
  filter->SetInput(tensors);
  filter->SetInputIsDiffusion(true);
  filter->SetInvalidTensorsAreWalls(true);
  filter->SetStartPoint(readPoint(2));
  filter->AddEndPoint(readPoint(5));
  filter->Update();
  if (!filter->IsReached(0))
  {
    std::cerr << "No path joins the points.\n";
    return EXIT_FAILURE;
  }

  for (const auto & vertex : filter->GetOutput(0)->GetVertexList()->CastToSTLConstContainer())
  {
    const auto point = tensors->TransformContinuousIndexToPhysicalPoint<double>(vertex);
    std::cout << point[0] << ' ' << point[1] << ' ' << point[2] << '\n';
  }
  return EXIT_SUCCESS;
}
catch (const std::exception & error)
{
  std::cerr << error.what() << '\n';
  return EXIT_FAILURE;
}
