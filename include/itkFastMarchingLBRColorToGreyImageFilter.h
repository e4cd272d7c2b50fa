#ifndef itkFastMarchingLBRColorToGreyImageFilter_h
#define itkFastMarchingLBRColorToGreyImageFilter_h

#include "fmlbr/vessel/Vessels.h"
#include "itkFastMarchingLBRVesselSupport.h"

#include "itkImageToImageFilter.h"

namespace itk
{

/** \class FastMarchingLBRColorToGreyImageFilter
 * \brief Makes from a colour image the grey one in which to look for vessels.
 *
 * The input holds RGB or RGBA pixels, or is a VectorImage of three or more channels. The filter takes the green
 * channel, where blood shows best, unless that is nearly empty. A photograph is light with a true zero, so it takes the
 * logarithm, which evens out the lighting. It does not for a grey picture stored in colour, nor for a mostly black one
 * (fluorescence).
 *
 * \ingroup FastMarchingLBR
 */
template <typename TInputImage>
class ITK_TEMPLATE_EXPORT FastMarchingLBRColorToGreyImageFilter
  : public ImageToImageFilter<TInputImage, Image<float, TInputImage::ImageDimension>>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(FastMarchingLBRColorToGreyImageFilter);

  using Self = FastMarchingLBRColorToGreyImageFilter;
  using Superclass = ImageToImageFilter<TInputImage, Image<float, TInputImage::ImageDimension>>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);

  const char *
  GetNameOfClass() const override
  {
    return "FastMarchingLBRColorToGreyImageFilter";
  }

  using OutputImageType = Image<float, TInputImage::ImageDimension>;

protected:
  FastMarchingLBRColorToGreyImageFilter() = default;
  ~FastMarchingLBRColorToGreyImageFilter() override = default;

  void
  GenerateInputRequestedRegion() override
  {
    this->ProcessObject::GenerateInputRequestedRegion();
  }

  void
  EnlargeOutputRequestedRegion(DataObject * output) override
  {
    output->SetRequestedRegionToLargestPossibleRegion();
  }

  void
  GenerateData() override
  {
    using ComponentType = typename NumericTraits<typename TInputImage::PixelType>::ValueType;

    this->AllocateOutputs();
    const TInputImage * input = this->GetInput();
    detail::RunVesselStep([&] {
      fmlbr::detail::GreyFromColor(
        fmlbr::detail::MakePixelReader(reinterpret_cast<const ComponentType *>(input->GetBufferPointer())),
        static_cast<std::int64_t>(input->GetBufferedRegion().GetNumberOfPixels()),
        static_cast<int>(input->GetNumberOfComponentsPerPixel()),
        this->GetOutput()->GetBufferPointer());
    });
  }
};

} // namespace itk

#endif
