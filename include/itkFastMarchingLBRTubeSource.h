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
#ifndef itkFastMarchingLBRTubeSource_h
#define itkFastMarchingLBRTubeSource_h

#include "itkFastMarchingLBREnums.h"
#include "itkFastMarchingLBRTubeSourceBase.h"
#include "itkFastMarchingLBRVesselFilterBase.h"

namespace itk
{

/** \class FastMarchingLBRTubeSource
 * \brief The base of the filters that turn a grey image into tubes.
 *
 * FastMarchingLBRVesselFilterBase describes the inputs, and FastMarchingLBRTubeSourceBase the output.
 *
 * \ingroup FastMarchingLBR
 */
template <typename TInputImage>
class ITK_TEMPLATE_EXPORT FastMarchingLBRTubeSource
  : public FastMarchingLBRVesselFilterBase<TInputImage, FastMarchingLBRTubeSourceBase<TInputImage::ImageDimension>>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(FastMarchingLBRTubeSource);

  using Self = FastMarchingLBRTubeSource;
  using Superclass =
    FastMarchingLBRVesselFilterBase<TInputImage, FastMarchingLBRTubeSourceBase<TInputImage::ImageDimension>>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkOverrideGetNameOfClassMacro(FastMarchingLBRTubeSource);

  using PointType = Point<double, TInputImage::ImageDimension>;
  using TubeType = TubeSpatialObject<TInputImage::ImageDimension>;
  using GroupType = GroupSpatialObject<TInputImage::ImageDimension>;

  /** How many times dearer a step across a clear vessel is than a step along it: 1 to 20. Default 3, but 5 for a
   * centerline in 2D. */
  itkSetMacro(Anisotropy, double);
  itkGetConstMacro(Anisotropy, double);

  /** The solver's scheme and order, as in FastMarchingLBRImageFilter. Defaults: LBR and 1. */
  itkSetEnumMacro(Scheme, FastMarchingLBREnums::Scheme);
  itkGetEnumMacro(Scheme, FastMarchingLBREnums::Scheme);
  itkSetMacro(Order, unsigned int);
  itkGetConstMacro(Order, unsigned int);

protected:
  explicit FastMarchingLBRTubeSource(double anisotropy)
    : m_Anisotropy(anisotropy)
  {}
  ~FastMarchingLBRTubeSource() override = default;

  fmlbr::detail::MarchSettings
  GetMarchSettings() const
  {
    return {
      this->GetGivenAppearance(), m_Anisotropy, static_cast<fmlbr::detail::Scheme>(m_Scheme), static_cast<int>(m_Order)
    };
  }

  std::vector<fmlbr::detail::Position<TInputImage::ImageDimension>>
  Locate(const std::vector<PointType> & points, const char * role) const
  {
    const auto scan = this->MakeScan();
    return detail::lbr::Grid<TInputImage::ImageDimension>::Locate(
      this->GetInput(), points, role, [&](const auto & pixel) {
        const bool isMasked = scan.mask != nullptr && scan.mask[fmlbr::detail::LinearIndex(pixel, scan.size)] == 0;
        return isMasked ? "outside the mask" : nullptr;
      });
  }

  void
  SetResult(fmlbr::detail::VesselSet<TInputImage::ImageDimension> result)
  {
    this->SetFoundAppearance(result.appearance);
    this->SetTubes(this->GetInput(), std::move(result.tubes), std::move(result.measures), std::move(result.doubts));
  }

  void
  PrintSelf(std::ostream & os, Indent indent) const override
  {
    Superclass::PrintSelf(os, indent);
    os << indent << "Anisotropy: " << m_Anisotropy << '\n';
    os << indent << "Scheme: " << m_Scheme << '\n';
    os << indent << "Order: " << m_Order << '\n';
  }

private:
  double                       m_Anisotropy;
  FastMarchingLBREnums::Scheme m_Scheme{ FastMarchingLBREnums::Scheme::LBR };
  unsigned int                 m_Order{ 1 };
};

} // namespace itk

#endif
