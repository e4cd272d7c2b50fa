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
#ifndef itkFastMarchingLBRShapeSource_h
#define itkFastMarchingLBRShapeSource_h

#include "fmlbr/LabelMap.h"
#include "itkFastMarchingLBRTubeSourceBase.h"

#include <map>

namespace itk
{

/** \class FastMarchingLBRShapeSource
 * \brief The base of the filters that find the centerlines of a shape.
 *
 * With no end point, the tubes are the branches of the whole graph, loops included. Every connected part of the shape
 * gets lines, and no two parts are joined. With a start point and end points, there is one tube for each end point.
 * The radius is that of the largest circle that fits across the line.
 *
 * \ingroup FastMarchingLBR
 */
template <unsigned int VDimension>
class ITK_TEMPLATE_EXPORT FastMarchingLBRShapeSource : public FastMarchingLBRTubeSourceBase<VDimension>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(FastMarchingLBRShapeSource);

  using Self = FastMarchingLBRShapeSource;
  using Superclass = FastMarchingLBRTubeSourceBase<VDimension>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkOverrideGetNameOfClassMacro(FastMarchingLBRShapeSource);

  using PointType = typename Superclass::PointType;

  /** AddStartPoint and its kin: physical points in the shape. Each is the root of its part; a part with none starts on
   * its widest free end. With end points there must be exactly one. */
  fmlbrPointListMacro(Start, Modified);

  /** AddEndPoint and its kin: physical points in the shape. One in another part than the start is not reached. */
  fmlbrPointListMacro(End, Modified);

  /** End branches and whole parts that are shorter than this physical length are dropped. Default 0: only bumps. */
  itkSetMacro(MinimumBranchLength, double);
  itkGetConstMacro(MinimumBranchLength, double);

  /** The label of the shape that holds tube i, or 0 for merged labels and for a surface. */
  OffsetValueType
  GetTubeLabel(unsigned int i) const
  {
    return static_cast<OffsetValueType>(this->GetResult(i).label);
  }

protected:
  FastMarchingLBRShapeSource() = default;
  ~FastMarchingLBRShapeSource() override = default;

#ifndef ITK_WRAPPING_PARSER
  using Shapes = std::map<std::int64_t, fmlbr::detail::Shape<VDimension>>;
  using Runtime = fmlbr::detail::Runtime;

  /** Refuses a grey image. */
  static Shapes
  ListShapes(const fmlbr::detail::LabelMap<VDimension> & map, const Runtime & runtime);

  /** Each of these two fills the output. No labels stand for all. */
  void
  FindInLabels(const ImageBase<VDimension> *     grid,
               Shapes                            shapes,
               const std::vector<std::int64_t> & labels,
               bool                              merge,
               const Runtime &                   runtime);

  void
  FindInSurface(std::vector<fmlbr::detail::Position<3>>  vertices,
                std::vector<std::array<std::int64_t, 3>> triangles,
                const Runtime &                          runtime);
#endif

  void
  PrintSelf(std::ostream & os, Indent indent) const override;

private:
#ifndef ITK_WRAPPING_PARSER
  /** A point may lie `tolerance` voxels beside the shape. */
  void
  Find(const ImageBase<VDimension> * grid,
       const Shapes &                shapes,
       double                        tolerance,
       std::vector<fmlbr::Doubt>     doubts,
       const Runtime &               runtime);
#endif

  std::vector<PointType> m_StartPoints;
  std::vector<PointType> m_EndPoints;
  double                 m_MinimumBranchLength{ 0.0 };
};

#ifndef ITK_WRAPPING_PARSER
extern template class FastMarchingLBRShapeSource<2>;
extern template class FastMarchingLBRShapeSource<3>;
#endif

} // namespace itk

#endif
