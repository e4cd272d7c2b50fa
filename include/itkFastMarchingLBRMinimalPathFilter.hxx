#ifndef itkFastMarchingLBRMinimalPathFilter_hxx
#define itkFastMarchingLBRMinimalPathFilter_hxx

#include "itkFastMarchingLBRMinimalPathFilter.h"

namespace itk
{

template <typename TMetricImage>
void
FastMarchingLBRMinimalPathFilter<TMetricImage>::SetInput(const TMetricImage * metric)
{
  this->SetNthInput(0, const_cast<TMetricImage *>(metric));
}

template <typename TMetricImage>
void
FastMarchingLBRMinimalPathFilter<TMetricImage>::AddStartPoint(const PointType & point)
{
  m_StartPoints.push_back(point);
  this->Modified();
}

template <typename TMetricImage>
void
FastMarchingLBRMinimalPathFilter<TMetricImage>::SetStartPoint(const PointType & point)
{
  this->ClearStartPoints();
  this->AddStartPoint(point);
}

template <typename TMetricImage>
void
FastMarchingLBRMinimalPathFilter<TMetricImage>::ClearStartPoints()
{
  m_StartPoints.clear();
  this->Modified();
}

template <typename TMetricImage>
void
FastMarchingLBRMinimalPathFilter<TMetricImage>::AddWayPoint(const PointType & point)
{
  m_WayPoints.push_back(point);
  this->Modified();
}

template <typename TMetricImage>
void
FastMarchingLBRMinimalPathFilter<TMetricImage>::ClearWayPoints()
{
  m_WayPoints.clear();
  this->Modified();
}

template <typename TMetricImage>
void
FastMarchingLBRMinimalPathFilter<TMetricImage>::AddEndPoint(const PointType & point)
{
  if (const std::size_t output = m_EndPoints.size(); output > 0)
  {
    this->SetNthOutput(output, PathType::New());
  }
  m_EndPoints.push_back(point);
  this->Modified();
}

template <typename TMetricImage>
void
FastMarchingLBRMinimalPathFilter<TMetricImage>::SetEndPoint(const PointType & point)
{
  this->ClearEndPoints();
  this->AddEndPoint(point);
}

template <typename TMetricImage>
void
FastMarchingLBRMinimalPathFilter<TMetricImage>::ClearEndPoints()
{
  m_EndPoints.clear();
  m_Distances.clear();
  this->SetNumberOfIndexedOutputs(1);
  this->Modified();
}

template <typename TMetricImage>
std::vector<double>
FastMarchingLBRMinimalPathFilter<TMetricImage>::GetDistances(unsigned int path) const
{
  if (path >= m_Distances.size())
  {
    this->Refuse("There is no path " + std::to_string(path) + ": the last update gave " +
                 std::to_string(m_Distances.size()) + ".");
  }
  return m_Distances[path];
}

template <typename TMetricImage>
auto
FastMarchingLBRMinimalPathFilter<TMetricImage>::GetRecipe() const -> Recipe
{
  std::vector<std::uintptr_t> settings{ this->GetInputIsDiffusion(),
                                        this->GetTensorsAlongImageAxes(),
                                        this->GetInvalidTensorsAreWalls(),
                                        this->GetParameterDimension(),
                                        static_cast<std::uintptr_t>(this->GetScheme()),
                                        this->GetOrder(),
                                        this->GetThinTubeRefinement(),
                                        this->GetNumberOfWorkUnits(),
                                        m_Smoothing };
  const auto                  identify = [&](const auto * image) {
    if (image != nullptr)
    {
      settings.push_back(static_cast<std::uintptr_t>(image->GetMTime()));
      settings.push_back(reinterpret_cast<std::uintptr_t>(image->GetBufferPointer()));
    }
  };
  identify(this->GetMetric());
  identify(this->GetMaskImage());
  return { settings, m_StartPoints, m_WayPoints };
}

template <typename TMetricImage>
auto
FastMarchingLBRMinimalPathFilter<TMetricImage>::LocateAll(March &                        march,
                                                          const std::vector<PointType> & points,
                                                          const char * role) const -> std::vector<PositionType>
{
  std::vector<PositionType> positions;
  positions.reserve(points.size());
  for (const PointType & point : points)
  {
    positions.push_back(this->Locate(*march.engine.solver, point, role));
  }
  return positions;
}

template <typename TMetricImage>
auto
FastMarchingLBRMinimalPathFilter<TMetricImage>::Extend(RouteType trunk, const RouteType & leg) -> RouteType
{
  const double covered = trunk.points.empty() ? 0.0 : trunk.distances.back();
  for (std::size_t i = trunk.points.empty() ? 0 : 1; i < leg.points.size(); ++i)
  {
    trunk.points.push_back(leg.points[i]);
    trunk.distances.push_back(covered + leg.distances[i]);
  }
  return trunk;
}

template <typename TMetricImage>
void
FastMarchingLBRMinimalPathFilter<TMetricImage>::Reach(March & march, const std::vector<PositionType> & ends)
{
  fmlbr::detail::StopCondition<ImageDimension> stop;
  for (const PositionType & end : ends)
  {
    stop.targets.push_back(fmlbr::detail::NearestIndex(end));
  }
  stop.targetCount = ends.size();
  march.engine.solver->Advance(stop);
  for (const PositionType & end : ends)
  {
    if (march.legs.count(end) == 0)
    {
      march.legs[end] = march.engine.solver->Backtrack(end, m_Smoothing).value_or(RouteType());
    }
  }
}

template <typename TMetricImage>
void
FastMarchingLBRMinimalPathFilter<TMetricImage>::PassWayPoints(March & march)
{
  auto & solver = *march.engine.solver;
  for (const PositionType & start : this->LocateAll(march, m_StartPoints, "start"))
  {
    solver.AddSeed(start);
  }
  for (const PositionType & way : this->LocateAll(march, m_WayPoints, "way"))
  {
    this->Reach(march, { way });
    march.isCutOff = march.legs[way].points.empty();
    if (march.isCutOff)
    {
      return;
    }
    march.trunk = Extend(std::move(march.trunk), march.legs[way]);
    march.legs.clear();
    solver.Restart();
    solver.AddSeed(way);
  }
}

template <typename TMetricImage>
void
FastMarchingLBRMinimalPathFilter<TMetricImage>::GenerateData()
{
  m_Distances.clear();
  if (m_StartPoints.empty() || m_EndPoints.empty())
  {
    this->Refuse("A path needs a start point and an end point.");
  }
  this->Guard([&] {
    // A march that throws is dropped, as it may have stopped half way through a pixel.
    std::unique_ptr<March> march = std::move(m_March);
    const bool             isNew = !march || march->recipe != this->GetRecipe();
    if (isNew)
    {
      march = std::make_unique<March>();
      march->recipe = this->GetRecipe();
      march->engine = this->MakeEngine({});
    }
    const std::vector<PositionType> ends = this->LocateAll(*march, m_EndPoints, "end");
    if (isNew)
    {
      this->PassWayPoints(*march);
    }
    if (!march->isCutOff)
    {
      this->Reach(*march, ends);
    }

    const auto first = this->GetMetric()->GetLargestPossibleRegion().GetIndex();
    for (unsigned int i = 0; i < ends.size(); ++i)
    {
      const bool      isReached = !march->isCutOff && !march->legs[ends[i]].points.empty();
      const RouteType route = isReached ? Extend(march->trunk, march->legs[ends[i]]) : RouteType();
      PathType *      path = this->GetOutput(i);
      path->Initialize();
      for (const PositionType & point : route.points)
      {
        typename PathType::ContinuousIndexType vertex;
        for (unsigned int axis = 0; axis < ImageDimension; ++axis)
        {
          vertex[axis] = point[axis] + static_cast<double>(first[axis]);
        }
        path->AddVertex(vertex);
      }
      m_Distances.push_back(route.distances);
    }
    m_March = std::move(march);
  });
}

template <typename TMetricImage>
void
FastMarchingLBRMinimalPathFilter<TMetricImage>::PrintSelf(std::ostream & os, Indent indent) const
{
  Superclass::PrintSelf(os, indent);
  os << indent << "StartPoints: " << m_StartPoints.size() << '\n'
     << indent << "WayPoints: " << m_WayPoints.size() << '\n'
     << indent << "EndPoints: " << m_EndPoints.size() << '\n'
     << indent << "Smoothing: " << m_Smoothing << '\n';
}

} // namespace itk

#endif
