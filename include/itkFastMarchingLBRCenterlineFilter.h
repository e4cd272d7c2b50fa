#ifndef itkFastMarchingLBRCenterlineFilter_h
#define itkFastMarchingLBRCenterlineFilter_h

#include "itkFastMarchingLBRTubeSource.h"

#include <tuple>

namespace itk
{

/** \class FastMarchingLBRCenterlineFilter
 * \brief Traces the centerline and radius of a vessel between points.
 *
 * There is one tube for each end point. It runs from the start point through the way points to that end, and joins
 * exactly those points. Time and memory follow the region that the search visits, not the size of the image.
 * After a further AddEndPoint, Update resumes the search, and gives what a new filter would.
 *
 * \ingroup FastMarchingLBR
 */
template <typename TInputImage>
class ITK_TEMPLATE_EXPORT FastMarchingLBRCenterlineFilter : public FastMarchingLBRTubeSource<TInputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(FastMarchingLBRCenterlineFilter);

  using Self = FastMarchingLBRCenterlineFilter;
  using Superclass = FastMarchingLBRTubeSource<TInputImage>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);

  const char *
  GetNameOfClass() const override
  {
    return "FastMarchingLBRCenterlineFilter";
  }

  using PointType = typename Superclass::PointType;

  /** A physical point inside the vessel. */
  void
  SetStartPoint(const PointType & point)
  {
    m_StartPoints = { point };
    this->Modified();
  }

  /** A physical point that every tube passes, in the order added. */
  void
  AddWayPoint(const PointType & point)
  {
    m_WayPoints.push_back(point);
    this->Modified();
  }

  void
  ClearWayPoints()
  {
    m_WayPoints.clear();
    this->Modified();
  }

  /** A physical point at which a tube ends. */
  void
  AddEndPoint(const PointType & point)
  {
    m_EndPoints.push_back(point);
    this->Modified();
  }

  /** Makes this the only end point. */
  void
  SetEndPoint(const PointType & point)
  {
    m_EndPoints = { point };
    this->Modified();
  }

  void
  ClearEndPoints()
  {
    m_EndPoints.clear();
    this->Modified();
  }

  /** Marches over position and radius together (Benmansour and Cohen 2011), which takes longer. Default: off. */
  itkSetMacro(RadiusLifting, bool);
  itkGetConstMacro(RadiusLifting, bool);
  itkBooleanMacro(RadiusLifting);

  /** False if the mask parts end point i from the start. Its tube then has no points. */
  bool
  IsReached(unsigned int i) const
  {
    return !this->GetResult(i).points.empty();
  }

protected:
  FastMarchingLBRCenterlineFilter()
    : Superclass(fmlbr::detail::DefaultPathAnisotropy<TInputImage::ImageDimension>)
  {}
  ~FastMarchingLBRCenterlineFilter() override = default;

  void
  GenerateData() override
  {
    if (m_StartPoints.empty() || m_EndPoints.empty())
    {
      detail::RefuseVesselInput("A centerline needs a start point and at least one end point.");
    }
    auto       route = this->Locate(m_StartPoints, "start point");
    const auto ways = this->Locate(m_WayPoints, "way point");
    const auto ends = this->Locate(m_EndPoints, "end point");
    route.insert(route.end(), ways.begin(), ways.end());

    const fmlbr::detail::TraceSettings settings{ this->GetMarchSettings(), m_RadiusLifting };
    const auto                         runtime = detail::MakeFastMarchingLBRRuntime(this);
    const Stamp                        stamp{ settings.appearance, settings.anisotropy, settings.scheme, settings.order,
                       settings.lifted,     runtime.threads,     GetInputTimes() };
    detail::RunVesselStep([&] {
      // An exception drops the tracer, whose march may be half done.
      auto tracer = std::move(m_Tracer);
      if (!tracer || stamp != m_Stamp)
      {
        tracer = Tracer::Create(this->MakeScan(), settings, runtime);
      }
      this->SetResult(tracer->Trace(route, ends));
      m_Tracer = std::move(tracer);
      m_Stamp = stamp;
    });
  }

  void
  PrintSelf(std::ostream & os, Indent indent) const override
  {
    Superclass::PrintSelf(os, indent);
    for (const PointType & point : m_StartPoints)
    {
      os << indent << "StartPoint: " << point << '\n';
    }
    os << indent << "WayPoints: " << m_WayPoints.size() << '\n';
    os << indent << "EndPoints: " << m_EndPoints.size() << '\n';
    os << indent << "RadiusLifting: " << m_RadiusLifting << '\n';
  }

private:
  using Tracer = fmlbr::detail::Tracer<TInputImage::ImageDimension>;

  /** All that the tracer depends on. */
  using Stamp = std::tuple<fmlbr::detail::Appearance,
                           std::optional<double>,
                           fmlbr::detail::Scheme,
                           int,
                           bool,
                           unsigned int,
                           std::vector<ModifiedTimeType>>;

  std::vector<ModifiedTimeType>
  GetInputTimes()
  {
    std::vector<ModifiedTimeType> times;
    for (const auto & input : this->GetInputs())
    {
      times.push_back(input ? std::max(input->GetMTime(), input->GetUpdateMTime()) : 0);
    }
    return times;
  }

  std::vector<PointType>  m_StartPoints;
  std::vector<PointType>  m_WayPoints;
  std::vector<PointType>  m_EndPoints;
  bool                    m_RadiusLifting{ false };
  std::unique_ptr<Tracer> m_Tracer;
  Stamp                   m_Stamp;
};

} // namespace itk

#endif
