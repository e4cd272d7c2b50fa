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
#ifndef itkFastMarchingLBRTubularityImageFilter_h
#define itkFastMarchingLBRTubularityImageFilter_h

#include "itkFastMarchingLBRVesselFilterBase.h"

#include "itkImageSource.h"

namespace itk
{

/** \class FastMarchingLBRTubularityImageFilter
 * \brief Scores each pixel from 0 to 1 for lying on the axis of a vessel.
 *
 * The measure is the optimally oriented flux (Law and Chung 2008) over a range of radii, less its antisymmetric part,
 * so that an edge, which has one wall, scores nothing. It is set against the local noise and the vessels' contrast: 0.5
 * is the limit between background and vessel. Any a * I + b of the input gives the same score.
 *
 * \ingroup FastMarchingLBR
 */
template <typename TInputImage>
class ITK_TEMPLATE_EXPORT FastMarchingLBRTubularityImageFilter
  : public FastMarchingLBRVesselFilterBase<TInputImage, ImageSource<Image<float, TInputImage::ImageDimension>>>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(FastMarchingLBRTubularityImageFilter);

  using Self = FastMarchingLBRTubularityImageFilter;
  using Superclass =
    FastMarchingLBRVesselFilterBase<TInputImage, ImageSource<Image<float, TInputImage::ImageDimension>>>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);

  itkOverrideGetNameOfClassMacro(FastMarchingLBRTubularityImageFilter);

  using OutputImageType = Image<float, TInputImage::ImageDimension>;

  /** The radius that fits best, in physical units. It means little where the score is low. */
  OutputImageType *
  GetRadiusImage()
  {
    return this->GetOutput(1);
  }

protected:
  FastMarchingLBRTubularityImageFilter()
  {
    this->SetNumberOfRequiredOutputs(2);
    this->SetNthOutput(1, OutputImageType::New());
  }
  ~FastMarchingLBRTubularityImageFilter() override = default;

  void
  GenerateData() override
  {
    this->AllocateOutputs();
    detail::lbr::Generate(this, [&](const fmlbr::detail::Runtime & runtime) {
      this->SetFoundAppearance(fmlbr::detail::ComputeTubularity(this->MakeScan(),
                                                                this->GetGivenAppearance(),
                                                                runtime,
                                                                this->GetOutput()->GetBufferPointer(),
                                                                GetRadiusImage()->GetBufferPointer()));
    });
  }
};

} // namespace itk

#endif
