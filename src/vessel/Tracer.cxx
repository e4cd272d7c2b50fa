#include "Doubts.h"
#include "Leg.h"
#include "Lines.h"
#include "Lumen.h"
#include "Stage.h"
#include "VesselMetric.h"
#include "measures/Measure.h"

#include <map>
#include <stdexcept>

namespace fmlbr::detail
{
namespace
{

/** Each leg depends only on its two clicks and the polarity, which the first leg sets. So a leg is traced once. */
template <std::size_t N>
class LegTracer : public Tracer<N>
{
public:
  LegTracer(const Scan<N> & scan, const TraceSettings & settings, Runtime runtime)
    : m_Settings(settings)
    , m_Runtime(std::move(runtime))
    , m_Scene(scan)
  {
    CheckAppearance(settings.appearance, m_Scene.GetGrey().GetLengthUnit());
  }

  VesselSet<N>
  Trace(const std::vector<Position<N>> & route, const std::vector<Position<N>> & ends) override
  {
    const Ends first{ route.front(), route.size() > 1 ? route[1] : ends.front() };
    if (first != m_First)
    {
      m_Look = FindLook<N>(m_Scene, m_Settings.appearance, { first[0], first[1] }, Stage(m_Runtime, 0.0, 0.0));
      m_First = first;
    }
    VesselSet<N> result{ {}, Describe(m_Scene, m_Look) };
    const double share = 1.0 / static_cast<double>(ends.size() * (route.size() + 1));
    double       done = 0.0;
    const auto   nextStage = [&] {
      done += share;
      return Stage(m_Runtime, done - share, std::min(done, 1.0));
    };
    for (const Position<N> & end : ends)
    {
      Leg<N> whole;
      for (std::size_t i = 0; i < route.size() && (i == 0 || !whole.tube.points.empty()); ++i)
      {
        Join(whole, GetLeg({ route[i], i + 1 < route.size() ? route[i + 1] : end }, nextStage()));
      }
      for (Doubt & doubt : whole.doubts)
      {
        doubt.path = static_cast<int>(result.tubes.size());
        result.doubts.push_back(std::move(doubt));
      }
      result.tubes.push_back(ToPhysical(m_Scene.GetGrey(), whole.tube));
      Append(result.measures, MeasureTube(whole.tube, result.tubes.back(), nextStage()));
    }
    DoubtPolarity(m_Look, result.doubts);
    return result;
  }

private:
  using Ends = std::array<Position<N>, 2>;

  const Leg<N> &
  GetLeg(const Ends & ends, const Runtime & runtime)
  {
    const std::pair key{ m_Look.greySign, ends };
    if (m_Legs.count(key) == 0)
    {
      Appearance given = m_Settings.appearance;
      given.polarity = Describe(m_Scene, m_Look).polarity;
      const Look look =
        ends == m_First ? m_Look : FindLook<N>(m_Scene, given, { ends[0], ends[1] }, Stage(runtime, 0.0, 0.0));
      if (!m_Field || !(look == m_Field->GetLook()))
      {
        m_Field = std::make_unique<VesselField<N>>(m_Scene, look);
      }
      Leg<N> leg = TraceLeg(*m_Field, m_Settings, ends, runtime);
      m_Legs.emplace(key, std::move(leg));
    }
    return m_Legs.at(key);
  }

  static void
  Join(Leg<N> & whole, const Leg<N> & leg)
  {
    if (whole.tube.points.empty() || leg.tube.points.empty())
    {
      whole = leg;
      return;
    }
    const std::size_t joint = whole.tube.points.size() - 1;
    const double      before = whole.tube.distances.back();
    for (std::size_t i = 1; i < leg.tube.points.size(); ++i)
    {
      whole.tube.points.push_back(leg.tube.points[i]);
      whole.tube.radii.push_back(leg.tube.radii[i]);
      whole.tube.distances.push_back(before + leg.tube.distances[i]);
    }
    for (const Doubt & doubt : leg.doubts)
    {
      whole.doubts.push_back({ doubt.path, joint + doubt.start, joint + doubt.end, doubt.reason });
    }
  }

  Measures
  MeasureTube(const Tube<N> & inPixels, const Tube<N> & physical, const Runtime & runtime) const
  {
    const GreyImage<N> & grey = m_Scene.GetGrey();
    const Lumen<N>       lumen(grey, m_Look.greySign, { ThreadBeads(grey, m_Look, inPixels) }, false);
    return Measure<N>({ physical }, false, ToPhysical(grey, lumen.GetInterior()), runtime);
  }

  TraceSettings                            m_Settings;
  Runtime                                  m_Runtime;
  Scene<N>                                 m_Scene;
  std::optional<Ends>                      m_First;
  Look                                     m_Look;
  std::unique_ptr<VesselField<N>>          m_Field;
  std::map<std::pair<float, Ends>, Leg<N>> m_Legs;
};

} // namespace

template <std::size_t N>
std::unique_ptr<Tracer<N>>
Tracer<N>::Create(const Scan<N> & scan, const TraceSettings & settings, const Runtime & runtime)
{
  CheckAnisotropy(settings.anisotropy.value_or(DefaultPathAnisotropy<N>));
  const double turnCost = settings.turnCost.value_or(0.0);
  if (!(turnCost >= 0.0 && std::isfinite(turnCost)))
  {
    throw std::invalid_argument("The turn cost must be a positive length, or 0 for none.");
  }
  if (turnCost > 0.0 && (N != 2 || settings.lifted))
  {
    throw std::invalid_argument("A turn cost needs a 2D image, and does not go with lifting to the radius.");
  }
  return std::make_unique<LegTracer<N>>(scan, settings, runtime);
}

template class Tracer<2>;
template class Tracer<3>;

} // namespace fmlbr::detail
