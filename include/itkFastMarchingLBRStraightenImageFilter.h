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
#ifndef itkFastMarchingLBRStraightenImageFilter_h
#define itkFastMarchingLBRStraightenImageFilter_h

#include "itkFastMarchingLBRSupport.h"

#include "itkImageToImageFilter.h"
#include "itkLinearInterpolateImageFunction.h"
#include "itkTubeSpatialObject.h"

namespace itk
{
namespace detail
{

// The part of straightening that does not depend on the pixel type. It is compiled for 2D and 3D.
template <unsigned int VDimension>
class Straightening
{
public:
  using PointType = Point<double, VDimension>;

  /** Gives the output its grid. A width or step of 0 takes its default. Throws InvalidArgumentError. */
  void
  Plan(const TubeSpatialObject<VDimension> & tube,
       const ImageBase<VDimension> &         input,
       double                                width,
       double                                step,
       ImageBase<VDimension> &               output);

  /** Where a physical point of the output lies in the input. */
  PointType
  ToInput(const PointType & point) const;

private:
  /** A point of the line, and then the unit vectors across it. */
  using Frame = std::array<std::array<double, VDimension>, VDimension>;

  std::vector<Frame> m_Frames;
  double             m_Step{ 1.0 };
};

extern template class Straightening<2>;
extern template class Straightening<3>;

} // namespace detail

/** \class FastMarchingLBRStraightenImageFilter
 * \brief Resamples an image along a tube, so that the tube becomes straight.
 *
 * In 3D each slice of the output is a square cut normal to the tube: z is the length along it, and it runs through
 * x = y = 0. Each cut is turned from the last by as little as can be, so the image does not twist. In 2D, x is the
 * length and the tube runs along y = 0. The output's pixels are cubes, and it is never mirrored.
 *
 * \ingroup FastMarchingLBR
 */
template <typename TInputImage>
class ITK_TEMPLATE_EXPORT FastMarchingLBRStraightenImageFilter
  : public ImageToImageFilter<TInputImage, Image<float, TInputImage::ImageDimension>>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(FastMarchingLBRStraightenImageFilter);

  using OutputImageType = Image<float, TInputImage::ImageDimension>;
  using Self = FastMarchingLBRStraightenImageFilter;
  using Superclass = ImageToImageFilter<TInputImage, OutputImageType>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);

  itkOverrideGetNameOfClassMacro(FastMarchingLBRStraightenImageFilter);

  using PointType = Point<double, TInputImage::ImageDimension>;
  using TubeType = TubeSpatialObject<TInputImage::ImageDimension>;
  using InterpolatorType = InterpolateImageFunction<TInputImage, double>;

  static_assert(std::is_arithmetic_v<typename TInputImage::PixelType>, "The image must have one value a pixel.");

  /** The line to follow, in world space. The filter that found it must have been updated. */
  itkSetInputMacro(Tube, TubeType);
  itkGetInputMacro(Tube, TubeType);

  /** The physical width of the output across the tube. The default, 0, takes six times the tube's greatest radius, or
   * 40 pixels if that is 0. */
  itkSetMacro(Width, double);
  itkGetConstMacro(Width, double);

  /** The physical size of the output's pixels. The default, 0, takes the input's finest spacing. */
  itkSetMacro(Step, double);
  itkGetConstMacro(Step, double);

  /** The value where the output reaches beyond the input. Default 0. */
  itkSetMacro(DefaultPixelValue, float);
  itkGetConstMacro(DefaultPixelValue, float);

  /** Default: linear. For a label map, give a NearestNeighborInterpolateImageFunction. */
  itkSetObjectMacro(Interpolator, InterpolatorType);
  itkGetModifiableObjectMacro(Interpolator, InterpolatorType);

  /** After an update: where a physical point of the output lies in the input. */
  PointType
  TransformOutputPointToInputPoint(const PointType & point) const
  {
    return m_Straightening.ToInput(point);
  }

protected:
  FastMarchingLBRStraightenImageFilter() { this->AddRequiredInputName("Tube"); }
  ~FastMarchingLBRStraightenImageFilter() override = default;

  fmlbrWholeImagesMacro(TInputImage::ImageDimension);

  void
  GenerateOutputInformation() override
  {
    if (GetTube() == nullptr || !m_Interpolator)
    {
      detail::lbr::Refuse("Straightening needs a tube and an interpolator.");
    }
    m_Straightening.Plan(*GetTube(), *this->GetInput(), m_Width, m_Step, *this->GetOutput());
  }

  void
  GenerateData() override
  {
    detail::lbr::Generate(this, [&](const fmlbr::detail::Runtime & runtime) {
      detail::lbr::GetPixels(this->GetInput());
      m_Interpolator->SetInputImage(this->GetInput());
      this->AllocateOutputs();
      OutputImageType * output = this->GetOutput();
      const auto        rowLength = static_cast<std::int64_t>(output->GetBufferedRegion().GetSize(0));
      const auto        fillRow = [&](std::int64_t row) {
        auto index = output->ComputeIndex(row * rowLength);
        for (; index[0] < rowLength; ++index[0])
        {
          const PointType point =
            m_Straightening.ToInput(output->template TransformIndexToPhysicalPoint<double>(index));
          output->SetPixel(index,
                           m_Interpolator->IsInsideBuffer(point) ? static_cast<float>(m_Interpolator->Evaluate(point))
                                                                        : m_DefaultPixelValue);
        }
      };
      runtime.ParallelFor(output->GetBufferedRegion().GetNumberOfPixels() / rowLength, fillRow, 0, 1);
    });
  }

  void
  PrintSelf(std::ostream & os, Indent indent) const override
  {
    Superclass::PrintSelf(os, indent);
    os << indent << "Width: " << m_Width << '\n';
    os << indent << "Step: " << m_Step << '\n';
    os << indent << "DefaultPixelValue: " << m_DefaultPixelValue << '\n';
    itkPrintSelfObjectMacro(Interpolator);
  }

private:
  double m_Width{ 0.0 };
  double m_Step{ 0.0 };
  float  m_DefaultPixelValue{ 0.0F };

  typename InterpolatorType::Pointer m_Interpolator{ LinearInterpolateImageFunction<TInputImage>::New().GetPointer() };

  detail::Straightening<TInputImage::ImageDimension> m_Straightening;
};

} // namespace itk

#endif
