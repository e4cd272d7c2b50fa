#include "VesselMetric.h"
#include "Walls.h"

namespace fmlbr::detail
{
namespace
{

/** A march from one point, in N dimensions or, lifted, in M = N + 1. */
template <std::size_t N, std::size_t M>
class March
{
public:
  March(const VesselField<N> & field,
        const MarchSettings &  settings,
        const Runtime &        runtime,
        const Position<N> &    start)
    : m_Field(field)
    , m_Metric(field, settings.anisotropy.value_or(DefaultPathAnisotropy<N>))
    , m_Solver(m_Metric.MakeSolver(settings, runtime))
  {
    for (const Position<M> & seed : Lift(start))
    {
      m_Solver->AddSeed(seed);
    }
  }

  /** The minimal path with the radii of the field, or nothing. */
  Curve<N>
  Reach(const Position<N> & end)
  {
    const auto       ends = Lift(end);
    StopCondition<M> stop;
    stop.targetCount = 1;
    std::transform(ends.begin(), ends.end(), std::back_inserter(stop.targets), NearestIndex<M>);
    m_Solver->Advance(stop);

    const auto nearest = std::min_element(ends.begin(), ends.end(), [&](const auto & a, const auto & b) {
      return m_Solver->GetValue(NearestIndex(a)) < m_Solver->GetValue(NearestIndex(b));
    });
    const auto path = m_Solver->Backtrack(*nearest, true);
    Curve<N>   curve;
    for (std::size_t i = 0; path && i < path->points.size(); ++i)
    {
      Position<N> index{};
      std::copy_n(path->points[i].begin(), N, index.begin());
      const Position<N> place = m_Field.GetGrey().ToPlace(index);
      const double      radius = M == N ? m_Field.Near(place).GetRadius() : m_Field.GetRadius(path->points[i].back());
      curve.push_back({ place, radius, path->distances[i] });
    }
    return M == N ? SettleRadii(curve, m_Field) : curve;
  }

private:
  /** The point at every radius. */
  std::vector<Position<M>>
  Lift(const Position<N> & point) const
  {
    std::vector<Position<M>> points(M == N ? 1 : m_Field.CountRadii());
    for (std::size_t k = 0; k < points.size(); ++k)
    {
      points[k].back() = static_cast<double>(k);
      std::copy(point.begin(), point.end(), points[k].begin());
    }
    return points;
  }

  const VesselField<N> &     m_Field;
  VesselMetric<N, M>         m_Metric;
  std::unique_ptr<Solver<M>> m_Solver;
};

template <std::size_t N, std::size_t M>
class ResumingTracer : public Tracer<N>
{
public:
  ResumingTracer(const Scan<N> & scan, const TraceSettings & settings, Runtime runtime)
    : m_Settings(settings)
    , m_Runtime(std::move(runtime))
    , m_Scene(scan, settings.appearance)
  {}

  VesselSet<N>
  Trace(const std::vector<Position<N>> & route, const std::vector<Position<N>> & ends) override
  {
    std::vector<Position<N>> points = route;
    points.insert(points.end(), ends.begin(), ends.end());
    const Look look = m_Scene.LookAt(points, 1);
    if (!m_Field || !(look == m_Field->GetLook()))
    {
      m_March.reset();
      m_Route.clear();
      m_Field = std::make_unique<VesselField<N>>(m_Scene, look, M > N);
    }
    if (route != m_Route)
    {
      Follow(route);
    }

    VesselSet<N> result{ {}, m_Scene.Describe(look) };
    for (const Position<N> & end : ends)
    {
      auto [tube, isNew] = m_Tubes.try_emplace(end);
      if (isNew && m_March)
      {
        tube->second = ToTube(Continue(m_Trunk, end), m_Scene.GetGrey());
      }
      result.tubes.push_back(tube->second);
    }
    return result;
  }

private:
  /** Traces the trunk through the way points, and starts the march from the last, if it can be reached. */
  void
  Follow(const std::vector<Position<N>> & route)
  {
    m_Route = route;
    m_Trunk.clear();
    m_Tubes.clear();
    for (std::size_t i = 0; i < route.size(); ++i)
    {
      if (i > 0)
      {
        m_Trunk = Continue(m_Trunk, route[i]);
      }
      m_March.reset();
      if (i > 0 && m_Trunk.empty())
      {
        return;
      }
      m_March = std::make_unique<March<N, M>>(*m_Field, m_Settings, m_Runtime, route[i]);
    }
  }

  /** The curve and then the way to the end, or nothing. */
  Curve<N>
  Continue(Curve<N> curve, const Position<N> & end)
  {
    Curve<N> leg = m_March->Reach(end);
    if (leg.empty())
    {
      return leg;
    }
    if (leg.size() == 1)
    {
      leg.push_back(leg.front());
    }
    if (m_Settings.refine)
    {
      leg = FitToWalls(leg, m_Scene.GetGrey(), m_Field->GetLook(), true, true);
    }
    const double before = curve.empty() ? 0.0 : curve.back().distance;
    for (std::size_t i = curve.empty() ? 0 : 1; i < leg.size(); ++i)
    {
      curve.push_back({ leg[i].place, leg[i].radius, before + leg[i].distance });
    }
    return curve;
  }

  TraceSettings                   m_Settings;
  Runtime                         m_Runtime;
  Scene<N>                        m_Scene;
  std::unique_ptr<VesselField<N>> m_Field;
  std::vector<Position<N>>        m_Route;
  Curve<N>                        m_Trunk;
  std::unique_ptr<March<N, M>>    m_March;
  std::map<Position<N>, Tube<N>>  m_Tubes;
};

} // namespace

template <std::size_t N>
std::unique_ptr<Tracer<N>>
Tracer<N>::Create(const Scan<N> & scan, const TraceSettings & settings, const Runtime & runtime)
{
  CheckAnisotropy(settings.anisotropy.value_or(DefaultPathAnisotropy<N>));
  if (settings.lifted)
  {
    return std::make_unique<ResumingTracer<N, N + 1>>(scan, settings, runtime);
  }
  return std::make_unique<ResumingTracer<N, N>>(scan, settings, runtime);
}

template class Tracer<2>;
template class Tracer<3>;

} // namespace fmlbr::detail
