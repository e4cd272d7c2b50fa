#ifndef itkFastMarchingLBRTubeMaskFilter_h
#define itkFastMarchingLBRTubeMaskFilter_h

#include "fmlbr/vessel/Vessels.h"
#include "itkFastMarchingLBRRuntime.h"
#include "itkFastMarchingLBRVesselSupport.h"

#include "itkImageToImageFilter.h"

namespace itk
{

/** \class FastMarchingLBRTubeMaskFilter
 * \brief Marks the pixels of an image that lie inside tubes.
 *
 * The input is the image in which the tubes were found. The output is on its grid, and zero outside the vessels.
 *
 * \ingroup FastMarchingLBR
 */
template <typename TInputImage>
class ITK_TEMPLATE_EXPORT FastMarchingLBRTubeMaskFilter
  : public ImageToImageFilter<TInputImage, Image<unsigned char, TInputImage::ImageDimension>>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(FastMarchingLBRTubeMaskFilter);

  using Self = FastMarchingLBRTubeMaskFilter;
  using Superclass = ImageToImageFilter<TInputImage, Image<unsigned char, TInputImage::ImageDimension>>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);

  const char *
  GetNameOfClass() const override
  {
    return "FastMarchingLBRTubeMaskFilter";
  }

  using OutputImageType = Image<unsigned char, TInputImage::ImageDimension>;
  using MaskImageType = OutputImageType;
  using SpatialObjectType = SpatialObject<TInputImage::ImageDimension>;

  /** A TubeSpatialObject, or any object with tubes below it. */
  itkSetInputMacro(Tubes, SpatialObjectType);
  itkGetInputMacro(Tubes, SpatialObjectType);

  /** Optional, on the input's grid: nothing is marked where it is zero. */
  itkSetInputMacro(MaskImage, MaskImageType);
  itkGetInputMacro(MaskImage, MaskImageType);

  /** On, the default: the border follows the walls seen in the image, round or not. Off: it is that of the tubes. */
  itkSetMacro(FitWalls, bool);
  itkGetConstMacro(FitWalls, bool);
  itkBooleanMacro(FitWalls);

  /** The value inside the vessels. Default 1. */
  itkSetMacro(InsideValue, unsigned char);
  itkGetConstMacro(InsideValue, unsigned char);

protected:
  FastMarchingLBRTubeMaskFilter()
  {
    this->AddRequiredInputName("Tubes");
    this->AddOptionalInputName("MaskImage");
  }
  ~FastMarchingLBRTubeMaskFilter() override = default;

  /** MakeScan compares the grids. */
  void
  VerifyInputInformation() const override
  {}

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
    using Support = detail::VesselSupport<TInputImage::ImageDimension>;

    auto scan = Support::MakeScan(this->GetInput(), GetMaskImage(), nullptr);
    scan.grey = fmlbr::detail::MakePixelReader(this->GetInput()->GetBufferPointer());
    this->AllocateOutputs();
    this->GetOutput()->FillBuffer(0);
    detail::RunVesselStep([&] {
      fmlbr::detail::PaintTubes(scan,
                                Support::ReadTubes(GetTubes(), this->GetInput()),
                                m_FitWalls,
                                detail::MakeFastMarchingLBRRuntime(this),
                                m_InsideValue,
                                this->GetOutput()->GetBufferPointer());
    });
  }

  void
  PrintSelf(std::ostream & os, Indent indent) const override
  {
    Superclass::PrintSelf(os, indent);
    os << indent << "FitWalls: " << m_FitWalls << '\n';
    os << indent << "InsideValue: " << static_cast<int>(m_InsideValue) << '\n';
  }

private:
  bool          m_FitWalls{ true };
  unsigned char m_InsideValue{ 1 };
};

} // namespace itk

#endif
