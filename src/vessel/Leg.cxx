#include "Leg.h"

#include "Lines.h"
#include "Stage.h"
#include "Tuning.h"
#include "Verdict.h"
#include "Walls.h"

namespace fmlbr::detail
{
template <std::size_t N>
Leg<N>
TraceLeg(const VesselField<N> &             field,
         const TraceSettings &              settings,
         const std::array<Position<N>, 2> & ends,
         const Runtime &                    runtime)
{
  const GreyImage<N> & grey = field.GetGrey();
  std::vector<Probe>   probes;
  // In a projection the level says little: it changes with the light, the width and whatever lies behind.
  for (std::size_t end = 0; N == 3 && end < ends.size(); ++end)
  {
    probes.push_back(field.GetScene().ProbeGuide(field.GetLook().sign, ends[end]));
  }
  const LumenLevels lumen = FindLumenLevels(probes, 1.0);
  const Tube<N>     path = ends[0] == ends[1]
                             ? Tube<N>{ { ends[0] }, { field.Near(ends[0]).radius }, { 0.0 } }
                             : Subdivide(grey, FindMinimalPath(field, lumen, settings, ends, Stage(runtime, 0.0, 0.6)));
  if (path.points.empty())
  {
    return {};
  }
  if (HasNoVessel(field, probes, path))
  {
    return { {}, { { 0, 0, 0, reason::NoVesselAtAll } } };
  }
  // A click may hit a spike of noise, whose level must not vouch for a vessel.
  const auto support =
    ListSupport(field, field.GetLook().window ? lumen : FindLumenLevels(probes, tuning::NoiseFactor), path);

  // One kind of doubt is enough to send the user to the picture, and ties cost a second search.
  auto suspicions = FindGaps(grey, path, support);
  if (suspicions.empty() && path.points.size() > 2 * tuning::DoubtfulLength)
  {
    for (const Span & tie : FindTies(field, lumen, settings, path, Stage(runtime, 0.6, 1.0)))
    {
      suspicions.push_back({ tie, reason::NearTie });
    }
  }

  Leg<N> leg{ settings.refine ? CenterBetweenWalls(grey, field.GetLook(), path) : path, {} };
  if (ends[0] == ends[1])
  {
    leg.tube = { { ends[0], ends[1] }, { leg.tube.radii.front(), leg.tube.radii.front() }, { 0.0, 0.0 } };
  }
  for (const auto & [span, why] : suspicions)
  {
    leg.doubts.push_back(
      { 0, Locate(leg.tube, path.distances[span[0]]), Locate(leg.tube, path.distances[span[1]]), why });
  }
  return leg;
}

template Leg<2>
TraceLeg(const VesselField<2> &, const TraceSettings &, const std::array<Position<2>, 2> &, const Runtime &);
template Leg<3>
TraceLeg(const VesselField<3> &, const TraceSettings &, const std::array<Position<3>, 2> &, const Runtime &);

} // namespace fmlbr::detail
