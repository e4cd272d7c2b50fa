#ifndef fmlbr_app_Pipeline_h
#define fmlbr_app_Pipeline_h

#include "Domain.h"

#include "itkImage.h"
#include "itkProcessObject.h"

namespace fmlbr::app
{

/** Updates a filter with progress and cancelling, and turns its exceptions into those that jobs throw. */
void
Run(itk::ProcessObject & filter, const std::string & stage, const Options & options, const Feedback & feedback);

template <unsigned int VDimension>
itk::Point<double, VDimension>
ToItkPoint(const Vector & point)
{
  return itk::Point<double, VDimension>(point.data());
}

template <unsigned int VDimension>
Vector
FromItkPoint(const itk::Point<double, VDimension> & point)
{
  Vector vector{};
  std::copy(point.begin(), point.end(), vector.begin());
  return vector;
}

/** An ITK image over the same pixels, on `stored` as its WorkingFrame has it. Null if the image is empty. */
template <typename TImage>
typename TImage::Pointer
ViewInItk(const Image & image, const Geometry & stored)
{
  if (image.IsEmpty())
  {
    return nullptr;
  }
  const Geometry                 geometry = WorkingFrame(stored).GetGeometry();
  typename TImage::SizeType      size;
  typename TImage::DirectionType direction;
  for (unsigned int row = 0; row < TImage::ImageDimension; ++row)
  {
    size[row] = static_cast<itk::SizeValueType>(geometry.size[row]);
    std::copy_n(geometry.direction[row].begin(), TImage::ImageDimension, direction[row]);
  }
  auto view = TImage::New();
  view->SetRegions(size);
  view->SetSpacing(geometry.spacing.data());
  view->SetOrigin(geometry.origin.data());
  view->SetDirection(direction);
  view->GetPixelContainer()->SetImportPointer(image.As<typename TImage::PixelType>(),
                                              static_cast<itk::SizeValueType>(geometry.CountPixels()));
  return view;
}

/** Takes over the pixels of a filter's output. */
template <typename TImage>
Image
TakeFromItk(TImage & output, const Geometry & stored, Scalar scalar)
{
  Image image;
  image.geometry = stored;
  image.scalar = scalar;
  image.components = static_cast<unsigned int>(sizeof(typename TImage::PixelType) / SizeOf(scalar));
  image.kind = image.components > 1 ? PixelKind::Tensor : PixelKind::Plain;
  image.data = output.GetBufferPointer();
  image.owner = std::make_shared<itk::LightObject::Pointer>(output.GetPixelContainer());
  return image;
}

} // namespace fmlbr::app

#endif
