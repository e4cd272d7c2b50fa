#include "Verdict.h"

#include "Bead.h"
#include "Lines.h"
#include "Tuning.h"

namespace fmlbr::detail
{
namespace
{

/** Noise makes short ridges, which a minimal path seeks out, so a point is judged with this many to each side. */
constexpr std::ptrdiff_t Together = 2;

/** For each value, the median of those within a reach of it. */
std::vector<double>
ListMedians(const std::vector<double> & values, std::ptrdiff_t reach)
{
  std::vector<double> medians;
  std::vector<double> near;
  for (auto value = values.begin(); value != values.end(); ++value)
  {
    near.assign(value - std::min(reach, value - values.begin()), value + std::min(reach + 1, values.end() - value));
    medians.push_back(GetQuantile(near, 0.5));
  }
  return medians;
}

/** Whether so little of a path lies on a tube that noise would give as much. */
bool
LacksTubes(const std::vector<double> & evidence)
{
  const auto countAbove = [&](double least) {
    return static_cast<double>(
      std::count_if(evidence.begin(), evidence.end(), [least](double value) { return value > least; }));
  };
  const auto length = static_cast<double>(evidence.size());
  return length > tuning::DoubtfulLength && countAbove(tuning::FaintEvidence) < 0.5 * length &&
         countAbove(1.0) < 0.15 * length && countAbove(tuning::Saturation) < 0.5 * tuning::DoubtfulLength;
}

/** In radians: the angle between the chords to and from a point. Near an end there is too little path to tell. */
template <std::size_t N>
double
MeasureTurn(const GreyImage<N> & grey, const Tube<N> & path, std::size_t point)
{
  const auto        chord = static_cast<std::size_t>(1.5 * tuning::LineLength);
  const std::size_t before = std::min(chord, point);
  const std::size_t after = std::min(chord, path.points.size() - 1 - point);
  const double      cosine = Dot(DirectionOf(grey.Between(path.points[point - before], path.points[point])),
                            DirectionOf(grey.Between(path.points[point], path.points[point + after])));
  return 3 * std::min(before, after) < chord ? 0.0 : std::acos(std::clamp(cosine, -1.0, 1.0));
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

} // namespace

template <std::size_t N>
std::vector<double>
ListSupport(const VesselField<N> & field, const LumenLevels & lumen, const Tube<N> & path)
{
  std::vector<double> support;
  for (const Position<N> & point : path.points)
  {
    const Cell<N> & cell = field.Near(point);
    // In clutter, other tissues reach the lumen's level too, but are not as even.
    const bool isLumen = field.GetLook().window ? lumen.Holds(cell) > 0.2
                                                : lumen.contrast > 0.0 && cell.level > lumen.low - 0.5 * lumen.contrast;
    support.push_back(isLumen ? tuning::Saturation : cell.evidence);
  }
  support = ListMedians(support, Together);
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

template <std::size_t N>
bool
HasNoVessel(const VesselField<N> & field, const std::vector<Probe> & probes, const Tube<N> & path)
{
  std::vector<double> evidence;
  std::vector<double> levels;
  for (const Position<N> & point : path.points)
  {
    evidence.push_back(field.Near(point).evidence);
    levels.push_back(field.Near(point).level);
  }
  // A click may hit a spike, and a minimal path seeks out the highest noise, so both must do better than that.
  const double sure = 2.0 * tuning::NoiseFactor;
  const auto   isSure = [sure](const Probe & probe) { return probe.clarity > sure; };
  if (!LacksTubes(ListMedians(evidence, Together)) || std::any_of(probes.begin(), probes.end(), isSure))
  {
    return false;
  }
  if (probes.empty())
  {
    return true;
  }
  const Scene<N> &               scene = field.GetScene();
  const std::vector<Position<N>> ends{ path.points.front(), path.points.back() };
  const double ground = MeasureSurroundings(scene.GetGuide().GetImage(), field.GetLook().sign, ends).ground;
  return GetQuantile(levels, 0.5) - ground < sure * scene.GetNoise().At(ends[0]) + LeastContrast;
}

template <std::size_t N>
std::vector<Suspicion>
FindGaps(const GreyImage<N> & grey, const Tube<N> & path, const std::vector<double> & support)
{
  const std::size_t count = support.size();
  const auto        measure = [&](const Span & span) {
    return Norm(grey.Between(path.points[span[0]], path.points[span[1]]));
  };
  // A thick slice spreads the ends of a stretch.
  const double longest =
    tuning::DoubtfulLength + *std::max_element(grey.GetSpacing().begin(), grey.GetSpacing().end()) - 1.0;

  std::vector<Suspicion> gaps;
  for (const Span & gap : ListSpans(count, [&](std::size_t i) { return support[i] < tuning::FaintEvidence; }))
  {
    if (const bool isEnd = gap[0] == 0 || gap[1] + 1 == count;
        isEnd && (gap[1] - gap[0] + 1 == count || measure(gap) > longest - 0.5 * tuning::DoubtfulLength))
    {
      gaps.push_back({ gap, reason::PointOffVessel });
    }
    else if (measure(gap) > longest)
    {
      gaps.push_back({ gap, reason::Gap });
    }
  }
  // A faint vessel runs on, whereas a path that hops to a neighbour turns twice.
  for (const Span & faint : ListSpans(count, [&](std::size_t i) { return support[i] < 1.0; }))
  {
    double lack = 0.0;
    double turn = 0.0;
    for (std::size_t i = faint[0]; i <= faint[1]; ++i)
    {
      lack += 1.0 - support[i];
      turn = std::max(turn, MeasureTurn(grey, path, i));
    }
    const auto isWithin = [&](const Suspicion & gap) { return gap.span[0] >= faint[0] && gap.span[1] <= faint[1]; };
    if (lack * (1.0 + turn * turn) > 2.0 * tuning::DoubtfulLength && std::none_of(gaps.begin(), gaps.end(), isWithin))
    {
      gaps.push_back({ faint, reason::Faint });
    }
  }
  return gaps;
}

template <std::size_t N>
std::vector<Span>
FindTies(const VesselField<N> & field,
         const LumenLevels &    lumen,
         const TraceSettings &  settings,
         const Tube<N> &        path,
         const Runtime &        runtime)
{
  const Corridor<N> own(field.GetGrey(), path, tuning::ResolvedRadius);
  const Toll<N>     toll = [&](const Index<N> & pixel) {
    return own.Contains(pixel) ? 1.0 + 0.5 * tuning::TieMargin : 1.0;
  };
  const Corridor<N> other(
    field.GetGrey(),
    Subdivide(field.GetGrey(),
              FindMinimalPath(field, lumen, settings, { path.points.front(), path.points.back() }, runtime, toll)),
    tuning::DoubtfulLength);
  const auto isGivenUp = [&](std::size_t i) { return !other.Contains(NearestIndex(path.points[i])); };
  return ListSpans(path.points.size(), isGivenUp);
}

template std::vector<double>
ListSupport(const VesselField<2> &, const LumenLevels &, const Tube<2> &);
template bool
HasNoVessel(const VesselField<2> &, const std::vector<Probe> &, const Tube<2> &);
template std::vector<Suspicion>
FindGaps(const GreyImage<2> &, const Tube<2> &, const std::vector<double> &);
template std::vector<Span>
FindTies(const VesselField<2> &, const LumenLevels &, const TraceSettings &, const Tube<2> &, const Runtime &);
template std::vector<double>
ListSupport(const VesselField<3> &, const LumenLevels &, const Tube<3> &);
template bool
HasNoVessel(const VesselField<3> &, const std::vector<Probe> &, const Tube<3> &);
template std::vector<Suspicion>
FindGaps(const GreyImage<3> &, const Tube<3> &, const std::vector<double> &);
template std::vector<Span>
FindTies(const VesselField<3> &, const LumenLevels &, const TraceSettings &, const Tube<3> &, const Runtime &);

} // namespace fmlbr::detail
