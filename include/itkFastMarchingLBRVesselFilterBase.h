/*=========================================================================
 *
 *  Copyright NumFOCUS
 *
 *  Licensed under the Apache License, Version 2.0 (the "License");
 *  you may not use this file except in compliance with the License.
 *  You may obtain a copy of the License at
 *
 *         https://www.apache.org/licenses/LICENSE-2.0.txt
 *
 *  Unless required by applicable law or agreed to in writing, software
 *  distributed under the License is distributed on an "AS IS" BASIS,
 *  WITHOUT WARRANTIES OR CONDITIONS OF ANY KIND, either express or implied.
 *  See the License for the specific language governing permissions and
 *  limitations under the License.
 *
 *=========================================================================*/
#ifndef itkFastMarchingLBRVesselFilterBase_h
#define itkFastMarchingLBRVesselFilterBase_h

#include "fmlbr/vessel/Vessels.h"
#include "itkFastMarchingLBRVesselEnums.h"
#include "itkFastMarchingLBRSupport.h"

namespace itk
{

namespace detail::lbr
{
template <typename TImage>
fmlbr::detail::Scan<TImage::ImageDimension>
MakeScan(const TImage * image, const Image<unsigned char, TImage::ImageDimension> * mask)
{
  fmlbr::detail::Scan<TImage::ImageDimension> scan;
  scan.size = Grid<TImage::ImageDimension>::GetSize(image);
  std::copy_n(image->GetSpacing().Begin(), TImage::ImageDimension, scan.spacing.begin());
  scan.grey = fmlbr::detail::MakePixelReader(GetPixels(image));
  scan.mask = GetPixels(mask);
  return scan;
}
} // namespace detail::lbr

/** \class FastMarchingLBRVesselFilterBase
 * \brief The inputs and settings that the vessel filters share.
 *
 * The input is a 2D or 3D image of any scalar type; see FastMarchingLBRColorToGreyImageFilter for photographs.
 * Every setting has a default that is found from the image, and the GetFound methods say what was used.
 *
 * \ingroup FastMarchingLBR
 */
template <typename TInputImage, typename TSuperclass>
class ITK_TEMPLATE_EXPORT FastMarchingLBRVesselFilterBase : public TSuperclass
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(FastMarchingLBRVesselFilterBase);

  using Self = FastMarchingLBRVesselFilterBase;
  using Superclass = TSuperclass;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  static constexpr unsigned int ImageDimension = TInputImage::ImageDimension;
  static_assert(ImageDimension == 2 || ImageDimension == 3, "Vessels are found in 2D and 3D images.");
  static_assert(std::is_arithmetic_v<typename TInputImage::PixelType>,
                "Vessels are found in a grey image. FastMarchingLBRColorToGreyImageFilter makes one.");

  using InputImageType = TInputImage;
  using MaskImageType = Image<unsigned char, ImageDimension>;
  using VesselnessImageType = Image<float, ImageDimension>;
  using PolarityEnum = FastMarchingLBRVesselEnums::Polarity;

  itkOverrideGetNameOfClassMacro(FastMarchingLBRVesselFilterBase);

  void
  SetInput(const InputImageType * image) // NOLINT(clang-diagnostic-overloaded-virtual): that one is protected
  {
    this->ProcessObject::SetNthInput(0, const_cast<InputImageType *>(image));
  }

  const InputImageType *
  GetInput() const
  {
    return static_cast<const InputImageType *>(this->GetPrimaryInput());
  }

  /** Optional, on the input's grid: vessels stay where it is not zero. */
  itkSetInputMacro(MaskImage, MaskImageType);
  itkGetInputMacro(MaskImage, MaskImageType);

  /** Optional, on the input's grid: your own vesselness or probability map, high on vessels. Vessels are then sought in
   * it, and the input only places their walls. */
  itkSetInputMacro(VesselnessImage, VesselnessImageType);
  itkGetInputMacro(VesselnessImage, VesselnessImageType);

  /** Whether the input's vessels are bright or dark. Default: Automatic. */
  itkSetEnumMacro(Polarity, PolarityEnum);
  itkGetEnumMacro(Polarity, PolarityEnum);

  /** The least radius to look for, in physical units. Default 0: the finest spacing. */
  itkSetMacro(MinimumRadius, double);
  itkGetConstMacro(MinimumRadius, double);

  /** The greatest radius to look for, in physical units. Default 0: found from the image and the points. */
  itkSetMacro(MaximumRadius, double);
  itkGetConstMacro(MaximumRadius, double);

  /** How far a main vessel stands out from its surroundings, in grey levels of the input (or of the vesselness image).
   * Much fainter structures count as background, so lower it to find more. Default 0: measured at the start point or
   * the roots, or else on the clearest vessels. */
  itkSetMacro(Contrast, double);
  itkGetConstMacro(Contrast, double);

  /** The settings that the last update used, given or found. */
  itkGetEnumMacro(FoundPolarity, PolarityEnum);
  itkGetConstMacro(FoundMinimumRadius, double);
  itkGetConstMacro(FoundMaximumRadius, double);
  itkGetConstMacro(FoundContrast, double);

protected:
  FastMarchingLBRVesselFilterBase()
  {
    this->SetNumberOfRequiredInputs(1);
    this->AddOptionalInputName("MaskImage");
    this->AddOptionalInputName("VesselnessImage");
  }
  ~FastMarchingLBRVesselFilterBase() override = default;

  fmlbrWholeImagesMacro(ImageDimension);

  fmlbr::detail::Scan<ImageDimension>
  MakeScan() const
  {
    auto scan = detail::lbr::MakeScan(GetInput(), GetMaskImage());
    if (const float * vesselness = detail::lbr::GetPixels(GetVesselnessImage()))
    {
      scan.vesselness = fmlbr::detail::MakePixelReader(vesselness);
    }
    return scan;
  }

  fmlbr::detail::Appearance
  GetGivenAppearance() const
  {
    return { static_cast<fmlbr::detail::Polarity>(m_Polarity), m_MinimumRadius, m_MaximumRadius, m_Contrast };
  }

  void
  SetFoundAppearance(const fmlbr::detail::Appearance & found)
  {
    m_FoundPolarity = static_cast<PolarityEnum>(found.polarity);
    m_FoundMinimumRadius = found.minimumRadius;
    m_FoundMaximumRadius = found.maximumRadius;
    m_FoundContrast = found.contrast;
  }

  void
  PrintSelf(std::ostream & os, Indent indent) const override
  {
    Superclass::PrintSelf(os, indent);
    os << indent << "Polarity: " << m_Polarity << " (found " << m_FoundPolarity << ")\n";
    os << indent << "MinimumRadius: " << m_MinimumRadius << " (found " << m_FoundMinimumRadius << ")\n";
    os << indent << "MaximumRadius: " << m_MaximumRadius << " (found " << m_FoundMaximumRadius << ")\n";
    os << indent << "Contrast: " << m_Contrast << " (found " << m_FoundContrast << ")\n";
  }

private:
  PolarityEnum m_Polarity{ PolarityEnum::Automatic };
  double       m_MinimumRadius{ 0.0 };
  double       m_MaximumRadius{ 0.0 };
  double       m_Contrast{ 0.0 };
  PolarityEnum m_FoundPolarity{ PolarityEnum::Automatic };
  double       m_FoundMinimumRadius{ 0.0 };
  double       m_FoundMaximumRadius{ 0.0 };
  double       m_FoundContrast{ 0.0 };
};

} // namespace itk

#endif
