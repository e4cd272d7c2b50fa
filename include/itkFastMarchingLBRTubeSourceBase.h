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
#ifndef itkFastMarchingLBRTubeSourceBase_h
#define itkFastMarchingLBRTubeSourceBase_h

#include "fmlbr/Centerline.h"
#include "fmlbr/Measures.h"
#include "itkFastMarchingLBRSupport.h"

#include "itkGroupSpatialObject.h"
#include "itkTubeSpatialObject.h"

namespace itk
{

/** \class FastMarchingLBRTubeSourceBase
 * \brief The output of every filter that finds centerlines: tubes, their measures, and the doubts about them.
 *
 * Points and radii are physical. Each point has a unit tangent, and unit normals that do not twist along the tube.
 * Each update makes new tubes, so those of an earlier one stay as they were.
 *
 * \ingroup FastMarchingLBR
 */
template <unsigned int VDimension>
class ITK_TEMPLATE_EXPORT FastMarchingLBRTubeSourceBase : public ProcessObject
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(FastMarchingLBRTubeSourceBase);

  using Self = FastMarchingLBRTubeSourceBase;
  using Superclass = ProcessObject;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkOverrideGetNameOfClassMacro(FastMarchingLBRTubeSourceBase);

  using PointType = Point<double, VDimension>;
  using TubeType = TubeSpatialObject<VDimension>;
  using GroupType = GroupSpatialObject<VDimension>;

  /** The group that holds the tubes. Its id is 0, and that of tube i is i + 1. It leaves out a tube with no points,
   * which ITK's writer cannot take. */
  GroupType *
  GetOutput();

  unsigned int
  GetNumberOfTubes() const;

  TubeType *
  GetTube(unsigned int i) const;

  /** False if no way was found to end point i. Its tube then has no points. */
  bool
  IsReached(unsigned int i) const
  {
    return !GetResult(i).points.empty();
  }

  /** The number of the tube on whose last point tube i starts, or -1 if it starts at a root or a start point. */
  int
  GetParent(unsigned int i) const
  {
    return GetResult(i).parent;
  }

  /** Whether tube i ends on a point that an earlier tube or its own start already holds. */
  bool
  ClosesLoop(unsigned int i) const
  {
    return GetResult(i).closesLoop;
  }

  /** For each point of a tube, the length from the start point or root: in the metric for a grey image, and physical
   * for a shape. It never falls. */
  std::vector<double>
  GetDistances(unsigned int i) const
  {
    return GetResult(i).distances;
  }

  /** For each point of a tube, the area of the section normal to it; in 2D, its width. */
  std::vector<double>
  GetAreas(unsigned int i) const;

  /** A line for each stretch that may be wrong, with its place and the reason; or nothing. */
  std::string
  GetWarning() const;

#ifndef ITK_WRAPPING_PARSER
  /** The measures of each tube and each junction. */
  const fmlbr::Measures &
  GetMeasures() const
  {
    return m_Measures;
  }

  /** The stretches that may be wrong. */
  const std::vector<fmlbr::Doubt> &
  GetDoubts() const
  {
    return m_Doubts;
  }
#endif

protected:
  FastMarchingLBRTubeSourceBase();
  ~FastMarchingLBRTubeSourceBase() override;

  using Superclass::MakeOutput;
  DataObject::Pointer
  MakeOutput(DataObjectPointerArraySizeType index) override;

  /** A group has no grid to take from the input. */
  void
  GenerateOutputInformation() override
  {}

  /** Fills the output. The points of the tubes are positions on `grid`. */
  void
  SetTubes(const ImageBase<VDimension> *                grid,
           std::vector<fmlbr::detail::Tube<VDimension>> tubes,
           fmlbr::Measures                              measures,
           std::vector<fmlbr::Doubt>                    doubts = {});

  const fmlbr::detail::Tube<VDimension> &
  GetResult(unsigned int i) const;

  void
  PrintSelf(std::ostream & os, Indent indent) const override;

private:
  std::vector<fmlbr::detail::Tube<VDimension>> m_Tubes;
  std::vector<typename TubeType::Pointer>      m_Objects;
  fmlbr::Measures                              m_Measures;
  std::vector<fmlbr::Doubt>                    m_Doubts;
};

#ifndef ITK_WRAPPING_PARSER
extern template class FastMarchingLBRTubeSourceBase<2>;
extern template class FastMarchingLBRTubeSourceBase<3>;
#endif

namespace detail::lbr
{
/** The object itself if it is a tube, and all the tubes below it, as positions on `grid`. For 2D and 3D. */
template <unsigned int VDimension>
std::vector<fmlbr::detail::Tube<VDimension>>
ReadTubes(const SpatialObject<VDimension> * object, const ImageBase<VDimension> * grid);
} // namespace detail::lbr

} // namespace itk

#endif
