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
#ifndef itkFastMarchingLBRTubeMaskFilter_h
#define itkFastMarchingLBRTubeMaskFilter_h

#include "itkFastMarchingLBRTubeSourceBase.h"
#include "itkFastMarchingLBRVesselFilterBase.h"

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

  itkOverrideGetNameOfClassMacro(FastMarchingLBRTubeMaskFilter);

  static_assert(std::is_arithmetic_v<typename TInputImage::PixelType>, "The input is a grey image.");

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

  fmlbrWholeImagesMacro(TInputImage::ImageDimension);

  void
  GenerateData() override
  {
    this->AllocateOutputs();
    this->GetOutput()->FillBuffer(0);
    detail::lbr::Generate(this, [&](const fmlbr::detail::Runtime & runtime) {
      fmlbr::detail::PaintTubes(detail::lbr::MakeScan(this->GetInput(), GetMaskImage()),
                                detail::lbr::ReadTubes<TInputImage::ImageDimension>(GetTubes(), this->GetInput()),
                                m_FitWalls,
                                runtime,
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
