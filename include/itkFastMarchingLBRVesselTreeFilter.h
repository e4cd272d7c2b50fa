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
#ifndef itkFastMarchingLBRVesselTreeFilter_h
#define itkFastMarchingLBRVesselTreeFilter_h

#include "itkFastMarchingLBRTubeSource.h"

namespace itk
{

/** \class FastMarchingLBRVesselTreeFilter
 * \brief Grows whole vessel trees, from roots or with no point at all.
 *
 * Each tube is a branch from one junction to the next, or to a tip. It starts on the last point of its parent, comes
 * after it in the list, and is its child in the output group. A tube may also close a loop.
 * An image with no vessels gives no tubes.
 *
 * \ingroup FastMarchingLBR
 */
template <typename TInputImage>
class ITK_TEMPLATE_EXPORT FastMarchingLBRVesselTreeFilter : public FastMarchingLBRTubeSource<TInputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(FastMarchingLBRVesselTreeFilter);

  using Self = FastMarchingLBRVesselTreeFilter;
  using Superclass = FastMarchingLBRTubeSource<TInputImage>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);

  itkOverrideGetNameOfClassMacro(FastMarchingLBRVesselTreeFilter);

  using PointType = typename Superclass::PointType;

  /** AddRootPoint and its kin: physical points inside vessels. With no root, the filter finds all the trees. */
  fmlbrPointListMacro(Root, Modified);

  /** The longest faint stretch that a branch may cross, in physical units. Default 0: 10 times the least radius. */
  itkSetMacro(MaximumGap, double);
  itkGetConstMacro(MaximumGap, double);

protected:
  FastMarchingLBRVesselTreeFilter()
    : Superclass(fmlbr::detail::DefaultTreeAnisotropy)
  {}
  ~FastMarchingLBRVesselTreeFilter() override = default;

  void
  GenerateData() override
  {
    const fmlbr::detail::TreeSettings settings{ this->GetMarchSettings(), m_MaximumGap };
    detail::lbr::Generate(this, [&](const fmlbr::detail::Runtime & runtime) {
      this->SetResult(
        fmlbr::detail::GrowTrees(this->MakeScan(), settings, this->Locate(m_RootPoints, "root"), runtime));
    });
  }

  void
  PrintSelf(std::ostream & os, Indent indent) const override
  {
    Superclass::PrintSelf(os, indent);
    os << indent << "RootPoints: " << m_RootPoints.size() << '\n';
    os << indent << "MaximumGap: " << m_MaximumGap << '\n';
  }

private:
  std::vector<PointType> m_RootPoints;
  double                 m_MaximumGap{ 0.0 };
};

} // namespace itk

#endif
