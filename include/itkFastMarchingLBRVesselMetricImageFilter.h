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
#ifndef itkFastMarchingLBRVesselMetricImageFilter_h
#define itkFastMarchingLBRVesselMetricImageFilter_h

#include "itkFastMarchingLBRVesselFilterBase.h"

#include "itkImageSource.h"
#include "itkSymmetricSecondRankTensor.h"

namespace itk
{

/** \class FastMarchingLBRVesselMetricImageFilter
 * \brief Makes a metric in which the shortest paths follow vessels.
 *
 * The output is an image of SymmetricSecondRankTensor in physical space, for FastMarchingLBRImageFilter and
 * FastMarchingLBRMinimalPathFilter. A unit of length costs about 1 along a clear vessel, and far more in the
 * background. Outside the mask the tensors are those of the background; give the solver the mask too.
 * FastMarchingLBRCenterlineFilter marches in this very metric, but computes it only where it needs it.
 *
 * \ingroup FastMarchingLBR
 */
template <typename TInputImage,
          typename TOutputImage =
            Image<SymmetricSecondRankTensor<float, TInputImage::ImageDimension>, TInputImage::ImageDimension>>
class ITK_TEMPLATE_EXPORT FastMarchingLBRVesselMetricImageFilter
  : public FastMarchingLBRVesselFilterBase<TInputImage, ImageSource<TOutputImage>>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(FastMarchingLBRVesselMetricImageFilter);

  using Self = FastMarchingLBRVesselMetricImageFilter;
  using Superclass = FastMarchingLBRVesselFilterBase<TInputImage, ImageSource<TOutputImage>>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);

  itkOverrideGetNameOfClassMacro(FastMarchingLBRVesselMetricImageFilter);

  using OutputImageType = TOutputImage;

  /** How many times dearer a step across a clear vessel is than a step along it: 1 to 20. Default 5 in 2D and 3 in 3D.
   */
  itkSetMacro(Anisotropy, double);
  itkGetConstMacro(Anisotropy, double);

protected:
  FastMarchingLBRVesselMetricImageFilter() = default;
  ~FastMarchingLBRVesselMetricImageFilter() override = default;

  void
  GenerateData() override
  {
    using TensorType = SymmetricSecondRankTensor<double, TInputImage::ImageDimension>;

    this->AllocateOutputs();
    auto * const output = this->GetOutput()->GetBufferPointer();
    const auto   direction = this->GetInput()->GetInverseDirection().GetTranspose();
    const auto   write = [&](std::int64_t first, int count, const double * tensors) {
      for (int i = 0; i < count; ++i, tensors += TensorType::Length)
      {
        auto *     value = output[first + i].GetDataPointer();
        TensorType along;
        std::copy_n(tensors, TensorType::Length, along.Begin());
        for (unsigned int row = 0; row < TensorType::Dimension; ++row)
        {
          for (unsigned int column = row; column < TensorType::Dimension; ++column)
          {
            double sum = 0.0;
            for (unsigned int k = 0; k < TensorType::Dimension * TensorType::Dimension; ++k)
            {
              const unsigned int a = k / TensorType::Dimension;
              const unsigned int b = k % TensorType::Dimension;
              sum += direction(row, a) * along(a, b) * direction(column, b);
            }
            *value++ = static_cast<typename TOutputImage::PixelType::ValueType>(sum);
          }
        }
      }
    };
    detail::lbr::Generate(this, [&](const fmlbr::detail::Runtime & runtime) {
      this->SetFoundAppearance(
        fmlbr::detail::ComputeVesselMetric(this->MakeScan(), this->GetGivenAppearance(), m_Anisotropy, runtime, write));
    });
  }

  void
  PrintSelf(std::ostream & os, Indent indent) const override
  {
    Superclass::PrintSelf(os, indent);
    os << indent << "Anisotropy: " << m_Anisotropy << '\n';
  }

private:
  double m_Anisotropy{ fmlbr::detail::DefaultPathAnisotropy<TInputImage::ImageDimension> };
};

} // namespace itk

#endif
