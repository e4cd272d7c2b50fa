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
#ifndef itkFastMarchingLBRColorToGreyImageFilter_h
#define itkFastMarchingLBRColorToGreyImageFilter_h

#include "fmlbr/vessel/Vessels.h"
#include "itkFastMarchingLBRSupport.h"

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

  itkOverrideGetNameOfClassMacro(FastMarchingLBRColorToGreyImageFilter);

  using OutputImageType = Image<float, TInputImage::ImageDimension>;

protected:
  FastMarchingLBRColorToGreyImageFilter() = default;
  ~FastMarchingLBRColorToGreyImageFilter() override = default;

  fmlbrWholeImagesMacro(TInputImage::ImageDimension);

  void
  GenerateData() override
  {
    using ComponentType = typename NumericTraits<typename TInputImage::PixelType>::ValueType;

    this->AllocateOutputs();
    const TInputImage * input = this->GetInput();
    detail::lbr::Generate(this, [&](const fmlbr::detail::Runtime &) {
      fmlbr::detail::GreyFromColor(reinterpret_cast<const ComponentType *>(detail::lbr::GetPixels(input)),
                                   static_cast<std::int64_t>(input->GetBufferedRegion().GetNumberOfPixels()),
                                   static_cast<int>(input->GetNumberOfComponentsPerPixel()),
                                   this->GetOutput()->GetBufferPointer());
    });
  }
};

} // namespace itk

#endif
