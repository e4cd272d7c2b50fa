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
#ifndef itkFastMarchingLBRMinimalPathFilter_h
#define itkFastMarchingLBRMinimalPathFilter_h

#include "itkFastMarchingLBRBase.h"

#include "itkPathSource.h"
#include "itkPolyLineParametricPath.h"

#include <map>

namespace itk
{

/** \class FastMarchingLBRMinimalPathFilter
 * \brief Minimal paths in a Riemannian metric, from a start point through way points to each end point.
 *
 * Marches only until the end points are reached, in double precision, and follows the solver's own upwind faces back
 * (Algorithm 2 of Mirebeau's paper). There is no step or tolerance to tune, and a path cannot get stuck.
 * FastMarchingLBRBase describes the input.
 *
 * Output i is the path to end point i. Its vertices are continuous indices of the input and run from exactly the start
 * to exactly the end; it is empty if walls cut the end off. While only the end points change, an update resumes the
 * last march.
 *
 * \sa FastMarchingLBRImageFilter
 * \ingroup FastMarchingLBR
 */
template <typename TMetricImage>
class ITK_TEMPLATE_EXPORT FastMarchingLBRMinimalPathFilter
  : public FastMarchingLBRBase<TMetricImage, PathSource<PolyLineParametricPath<TMetricImage::ImageDimension>>>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(FastMarchingLBRMinimalPathFilter);

  static constexpr unsigned int ImageDimension = TMetricImage::ImageDimension;

  using PathType = PolyLineParametricPath<ImageDimension>;
  using Self = FastMarchingLBRMinimalPathFilter;
  using Superclass = FastMarchingLBRBase<TMetricImage, PathSource<PathType>>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;
  using PointType = typename TMetricImage::PointType;

  itkNewMacro(Self);

  itkOverrideGetNameOfClassMacro(FastMarchingLBRMinimalPathFilter);

  using Superclass::SetInput;
  void
  SetInput(const TMetricImage * metric)
  {
    this->SetNthInput(0, const_cast<TMetricImage *>(metric));
  }

  const TMetricImage *
  GetInput() const
  {
    return this->GetMetric();
  }

  /** AddStartPoint and its kin: the physical points from which paths may start. A path takes the nearest. */
  fmlbrPointListMacro(Start, Modified);

  /** AddWayPoint and its kin: the physical points that every path passes through, in the order added. */
  fmlbrPointListMacro(Way, Modified);

  /** AddEndPoint and its kin: the physical points at which paths end. Each has an output. */
  fmlbrPointListMacro(End, EndPointsModified);

  /** Whether to take out the zig-zags that strong anisotropy leaves. The path still joins the points given and crosses
   * no wall. Default: on. */
  itkSetMacro(Smoothing, bool);
  itkGetConstMacro(Smoothing, bool);
  itkBooleanMacro(Smoothing);

  /** The number of end points. */
  unsigned int
  GetNumberOfPaths() const
  {
    return static_cast<unsigned int>(m_EndPoints.size());
  }

  /** Whether the last update found a path to this end point. */
  bool
  IsReached(unsigned int path) const
  {
    return !this->GetDistances(path).empty();
  }

  /** For each vertex of a path, the length so far in the metric, which never falls. */
  std::vector<double>
  GetDistances(unsigned int path) const
  {
    return detail::lbr::At(m_Distances, path, "path");
  }

protected:
  FastMarchingLBRMinimalPathFilter() = default;
  ~FastMarchingLBRMinimalPathFilter() override = default;

  void
  PrintSelf(std::ostream & os, Indent indent) const override;

  void
  GenerateData() override;

private:
  using PositionType = fmlbr::detail::Position<ImageDimension>;
  using RouteType = fmlbr::detail::Path<ImageDimension>;

  /** The march from the last way point, or from the start. */
  struct March
  {
    typename Superclass::Engine       engine;
    RouteType                         trunk;
    bool                              isCutOff{ false };
    std::map<PositionType, RouteType> legs;
  };

  void
  EndPointsModified();

  void
  PassWayPoints(March & march);

  /** Marches on to these points, and keeps the legs to them. */
  void
  Reach(March & march, const std::vector<PositionType> & ends);

  static RouteType
  Extend(RouteType trunk, const RouteType & leg);

  std::vector<PointType>           m_StartPoints;
  std::vector<PointType>           m_WayPoints;
  std::vector<PointType>           m_EndPoints;
  bool                             m_Smoothing{ true };
  std::vector<std::vector<double>> m_Distances;
  std::unique_ptr<March>           m_March;
  detail::lbr::Resumption          m_Resumption;
};

} // namespace itk

#ifndef ITK_MANUAL_INSTANTIATION
#  include "itkFastMarchingLBRMinimalPathFilter.hxx"
#endif

#define FMLBR_PATH_FILTER(linkage, TMetric, T, D)                                                                      \
  linkage class FastMarchingLBRBase<TMetric<T, D>, PathSource<PolyLineParametricPath<(D)>>>;                           \
  linkage class FastMarchingLBRMinimalPathFilter<TMetric<T, D>>

#ifndef ITK_WRAPPING_PARSER
namespace itk
{
FMLBR_FOR_EACH_METRIC_IMAGE(FMLBR_PATH_FILTER, extern template);
} // namespace itk
#endif

#endif
