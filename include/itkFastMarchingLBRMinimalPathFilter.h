#ifndef itkFastMarchingLBRMinimalPathFilter_h
#define itkFastMarchingLBRMinimalPathFilter_h

#include "itkFastMarchingLBRBase.h"

#include "itkPathSource.h"
#include "itkPolyLineParametricPath.h"

#include <map>
#include <tuple>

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

  const char *
  GetNameOfClass() const override
  {
    return "FastMarchingLBRMinimalPathFilter";
  }

  using Superclass::SetInput;
  void
  SetInput(const TMetricImage * metric);

  const TMetricImage *
  GetInput() const
  {
    return this->GetMetric();
  }

  /** Adds a physical point from which paths may start. Of several, a path takes the nearest. */
  void
  AddStartPoint(const PointType & point);

  /** Makes this the only start point. */
  void
  SetStartPoint(const PointType & point);

  void
  ClearStartPoints();

  /** Adds a physical point that every path passes through, after the way points added so far. */
  void
  AddWayPoint(const PointType & point);

  void
  ClearWayPoints();

  /** Adds a physical point, and an output for the path to it. */
  void
  AddEndPoint(const PointType & point);

  /** Makes this the only end point. */
  void
  SetEndPoint(const PointType & point);

  void
  ClearEndPoints();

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
  GetDistances(unsigned int path) const;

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

  /** All that the march depends on, but for the end points. */
  using Recipe = std::tuple<std::vector<std::uintptr_t>, std::vector<PointType>, std::vector<PointType>>;

  /** The march from the last way point, or from the start. */
  struct March
  {
    Recipe                            recipe;
    typename Superclass::Engine       engine;
    RouteType                         trunk;
    bool                              isCutOff{ false };
    std::map<PositionType, RouteType> legs;
  };

  Recipe
  GetRecipe() const;

  std::vector<PositionType>
  LocateAll(March & march, const std::vector<PointType> & points, const char * role) const;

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
