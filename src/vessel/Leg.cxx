#include "Leg.h"

#include "Bands.h"
#include "Centering.h"
#include "Doubts.h"
#include "Lines.h"
#include "Lumen.h"
#include "Probe.h"
#include "Search.h"
#include "Stage.h"
#include "Tuning.h"

#include <numeric>

namespace fmlbr::detail
{
namespace
{

/** In a projection the level says little: it changes with the light, the width and whatever lies behind. */
template <std::size_t N>
std::vector<Probe>
ProbeEnds(const VesselField<N> & field, const std::array<Position<N>, 2> & ends)
{
  if constexpr (N == 2)
  {
    return {};
  }
  else
  {
    const Scene<N> & scene = field.GetScene();
    const auto       probe = [&](const Position<N> & end) {
      return ProbeRound(scene.GetGuide().GetImage(), field.GetLook().sign, end, scene.GetNoise().At(end));
    };
    return { probe(ends[0]), probe(ends[1]) };
  }
}

/** From those of the probes that are clear enough. */
LumenLevels
FindLumenLevels(std::vector<Probe> probes, double leastClarity)
{
  const auto isUnclear = [leastClarity](const Probe & probe) { return !(probe.clarity > leastClarity); };
  probes.erase(std::remove_if(probes.begin(), probes.end(), isUnclear), probes.end());
  if (probes.empty())
  {
    return {};
  }
  const auto [low, high] = std::minmax(probes.front().level, probes.back().level);
  return { low, high, 0.5 * (probes.front().contrast + probes.back().contrast) };
}

/** The evidence of a vessel under each point of a path. */
template <std::size_t N>
std::vector<double>
ListSupport(const VesselField<N> & field, const LumenLevels & lumen, const Tube<N> & path)
{
  std::vector<double> support;
  for (std::size_t i = 0; i < path.points.size(); ++i)
  {
    // Noise makes short ridges, which a minimal path seeks out, so a few points are judged together.
    std::vector<double> evidence;
    for (std::size_t k = i - std::min<std::size_t>(i, 2); k < std::min(i + 3, path.points.size()); ++k)
    {
      const Cell<N> & cell = field.Near(path.points[k]);
      // In clutter, other tissues reach the lumen's level too, but are not as even.
      const bool isLumen = field.GetLook().window
                             ? lumen.Holds(cell) > 0.5
                             : lumen.contrast > 0.0 && cell.level > lumen.low - 0.5 * lumen.contrast;
      evidence.push_back(isLumen ? tuning::Saturation : cell.evidence);
    }
    support.push_back(GetQuantile(evidence, 0.5));
  }
  if (N == 3 && !field.GetLook().window && !field.GetScene().HasVesselness())
  {
    // In a volume a ring has enough samples to show a wall where no tube fits, as in a flat or a branching lumen.
    // In clutter, organs have walls too.
    std::size_t i = 0;
    for (const Bead<N> & bead : ThreadBeads(field.GetGrey(), field.GetLook(), path))
    {
      const double least = tuning::NoiseFactor * field.GetScene().GetNoise().At(bead.index) + field.GetLook().faintest;
      for (; i <= bead.point; ++i)
      {
        support[i] = std::max(support[i], bead.GetContrast() > least ? 1.0 : 0.0);
      }
    }
  }
  return support;
}

/** The pixels within a margin of the walls of a path. */
template <std::size_t N>
class Corridor
{
public:
  Corridor(const GreyImage<N> & grey, const Tube<N> & path, double margin)
    : m_Blocks(grey.GetSize(), BlockShift<N>, [](const Box<N> & box) { return Block<N, std::uint8_t>(box); })
  {
    for (std::size_t i = 0; i < path.points.size(); i += static_cast<std::size_t>(1.0 + 0.5 * path.radii[i]))
    {
      for (const Box<N> & part : m_Blocks.Split(grey.Around(path.points[i], path.radii[i] + margin)))
      {
        ForEachRow(part, [&](const Index<N> & row, int count) { std::fill_n(&m_Blocks.Get(row)[row], count, 1); });
      }
    }
  }

  bool
  Contains(const Index<N> & pixel) const
  {
    const Index<N> nearest = m_Blocks.GetWhole().Clamp(pixel);
    return m_Blocks.Get(nearest)[nearest] != 0;
  }

private:
  BlockCache<N, Block<N, std::uint8_t>> m_Blocks;
};

/** The stretches that a path gives up for another vessel once its own costs a little more. */
template <std::size_t N>
std::vector<Span>
FindTies(const VesselField<N> & field,
         const LumenLevels &    lumen,
         const TraceSettings &  settings,
         const Tube<N> &        path,
         const Runtime &        runtime)
{
  const Corridor<N> own(field.GetGrey(), path, tuning::ResolvedRadius);
  const Toll<N>     toll = [&](const Index<N> & pixel) { return own.Contains(pixel) ? 1.0 + tuning::TieMargin : 1.0; };
  const Corridor<N> other(
    field.GetGrey(),
    Subdivide(field.GetGrey(),
              FindMinimalPath(field, lumen, settings, { path.points.front(), path.points.back() }, runtime, toll)),
    tuning::DoubtfulLength);
  return ListSpans(path.points.size(), [&](std::size_t i) { return !other.Contains(NearestIndex(path.points[i])); });
}

/** The first point of a tube that is at least this far along it, or its last. */
template <std::size_t N>
std::size_t
Locate(const Tube<N> & tube, double distance)
{
  return std::lower_bound(tube.distances.begin(), tube.distances.end() - 1, distance) - tube.distances.begin();
}

template <std::size_t N>
Tube<N>
CenterBetweenWalls(const GreyImage<N> & grey, const Look & look, Tube<N> rough)
{
  // A path may keep to one flank of a vessel that has a reflex down its middle.
  Tube<N> tube = rough;
  if constexpr (N == 2)
  {
    MoveToBands(grey, look, tube);
  }
  // In a wide lumen it may run far from the axis, and the rings see the whole wall only once it is near.
  for (int pass = 0; pass < (N == 2 ? 1 : 2); ++pass)
  {
    auto beads = ThreadBeads(grey, look, tube);
    for (std::size_t i = 0, k = 0; i < tube.points.size(); ++i)
    {
      k += i > beads[k].point ? 1 : 0;
      tube.radii[i] = beads[k].radius;
    }
    const Lumen<N> lumen(grey, look.greySign, { std::move(beads) }, false);
    CenterTube(lumen.GetInterior(), tube, { true, true, 2.0 });
    KeepInImage(grey, tube);
  }
  if (IsOpen(grey, tube))
  {
    return tube;
  }
  // The middle of the vessel is masked out somewhere, so the path moves only where it may.
  for (std::size_t i = 0; i < rough.points.size(); ++i)
  {
    const std::size_t k = Locate(tube, rough.distances[i]);
    rough.radii[i] = tube.radii[k];
    if (i > 0 && i + 1 < rough.points.size() && grey.IsOpen(rough.points[i - 1], tube.points[k]) &&
        grey.IsOpen(tube.points[k], rough.points[i + 1]))
    {
      rough.points[i] = tube.points[k];
    }
  }
  return rough;
}

} // namespace

template <std::size_t N>
Leg<N>
TraceLeg(const VesselField<N> &             field,
         const TraceSettings &              settings,
         const std::array<Position<N>, 2> & ends,
         const Runtime &                    runtime)
{
  const GreyImage<N> & grey = field.GetGrey();
  const auto           probes = ProbeEnds(field, ends);
  const LumenLevels    lumen = FindLumenLevels(probes, 1.0);
  const Tube<N>        path = ends[0] == ends[1]
                                ? Tube<N>{ { ends[0] }, { field.Near(ends[0]).radius }, { 0.0 } }
                                : Subdivide(grey, FindMinimalPath(field, lumen, settings, ends, Stage(runtime, 0.0, 0.6)));
  if (path.points.empty())
  {
    return {};
  }
  const std::size_t count = path.points.size();
  // A click may hit a spike of noise, whose level must not vouch for a vessel.
  const auto support =
    ListSupport(field, field.GetLook().window ? lumen : FindLumenLevels(probes, tuning::NoiseFactor), path);
  const auto gaps = ListSpans(count, [&](std::size_t i) { return support[i] < tuning::FaintEvidence; });
  const auto countAbove = [&](double least) {
    return static_cast<double>(
      std::count_if(support.begin(), support.end(), [least](double value) { return value > least; }));
  };
  if (const auto length = static_cast<double>(count);
      length > tuning::DoubtfulLength && countAbove(tuning::FaintEvidence) < 0.5 * length &&
      countAbove(1.0) < std::min<double>(tuning::DoubtfulLength, 0.1 * length))
  {
    return { {}, { { 0, 0, 0, reason::NoVesselAtAll } } };
  }

  Leg<N> leg{ settings.refine ? CenterBetweenWalls(grey, field.GetLook(), path) : path, {} };
  if (ends[0] == ends[1])
  {
    leg.tube = { { ends[0], ends[1] }, { leg.tube.radii.front(), leg.tube.radii.front() }, { 0.0, 0.0 } };
  }
  const auto doubt = [&](const Span & span, const char * why) {
    leg.doubts.push_back(
      { 0, Locate(leg.tube, path.distances[span[0]]), Locate(leg.tube, path.distances[span[1]]), why });
  };
  for (const Span & gap : gaps)
  {
    const double length = Norm(grey.Between(path.points[gap[0]], path.points[gap[1]]));
    if (const bool isEnd = gap[0] == 0 || gap[1] + 1 == count;
        isEnd && (gap[1] - gap[0] + 1 == count || length > 0.5 * tuning::DoubtfulLength))
    {
      doubt(gap, reason::PointOffVessel);
    }
    else if (length > tuning::DoubtfulLength)
    {
      doubt(gap, reason::Gap);
    }
  }
  if (leg.doubts.empty() && count > 2 * tuning::DoubtfulLength)
  {
    for (const Span & tie : FindTies(field, lumen, settings, path, Stage(runtime, 0.6, 1.0)))
    {
      doubt(tie, reason::NearTie);
    }
  }
  return leg;
}

template Leg<2>
TraceLeg(const VesselField<2> &, const TraceSettings &, const std::array<Position<2>, 2> &, const Runtime &);
template Leg<3>
TraceLeg(const VesselField<3> &, const TraceSettings &, const std::array<Position<3>, 2> &, const Runtime &);

} // namespace fmlbr::detail
