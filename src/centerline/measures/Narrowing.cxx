#include "measures/Narrowing.h"

#include "measures/Sections.h"

#include <algorithm>

namespace fmlbr::detail
{
namespace
{

/** A narrowing ends where the vessel is back to this share of its width, which the ripple of a sound wall stays above.
 */
constexpr double recovery = 0.95;

/** The sound vessel is judged over this many diameters: over twice the mouth of a side branch, which a median ignores.
 */
constexpr double soundLength = 3;

/** The diameters of the regular sections. */
struct Profile
{
  std::vector<std::size_t> points;
  std::vector<double>      abscissas;
  std::vector<double>      diameters;

  /** The middle of the diameters between two abscissas, of which there must be one, and the middle of their places. */
  std::array<double, 2>
  GetMedian(double from, double to) const
  {
    const auto          first = std::lower_bound(abscissas.begin(), abscissas.end(), from) - abscissas.begin();
    const auto          end = std::upper_bound(abscissas.begin(), abscissas.end(), to) - abscissas.begin();
    std::vector<double> values(diameters.begin() + first, diameters.begin() + end);
    const auto          middle = values.begin() + (end - first) / 2;
    std::nth_element(values.begin(), middle, values.end());
    return { *middle, (abscissas[first] + abscissas[end - 1]) / 2 };
  }

  /** For each place, the widest that the vessel gets on its narrower side, bulges aside. */
  std::vector<double>
  GetLevels() const
  {
    std::vector<double> before(diameters.size());
    for (std::size_t i = 0; i < before.size(); ++i)
    {
      const double half = soundLength * diameters[i] / 2;
      before[i] = std::min(diameters[i], GetMedian(abscissas[i] - half, abscissas[i] + half)[0]);
    }
    std::vector<double> after = before;
    for (std::size_t i = 1, j = before.size() - 1; j > 0; ++i, --j)
    {
      before[i] = std::max(before[i], before[i - 1]);
      after[j - 1] = std::max(after[j - 1], after[j]);
    }
    std::transform(
      before.begin(), before.end(), after.begin(), before.begin(), [](double a, double b) { return std::min(a, b); });
    return before;
  }
};

} // namespace

template <std::size_t N>
std::optional<Narrowing>
FindNarrowing(const std::vector<Section> & sections, const std::vector<double> & abscissas)
{
  Profile profile;
  for (std::size_t i = 0; i < sections.size(); ++i)
  {
    if (sections[i].isRegular)
    {
      profile.points.push_back(i);
      profile.abscissas.push_back(abscissas[i]);
      profile.diameters.push_back(GetEquivalentDiameter<N>(sections[i].area));
    }
  }
  const std::vector<double> & diameters = profile.diameters;
  if (diameters.size() < 3)
  {
    return std::nullopt;
  }

  const std::vector<double>  levels = profile.GetLevels();
  std::optional<std::size_t> found;
  for (std::size_t i = 0; i < levels.size(); ++i)
  {
    if (levels[i] > 0 && (!found || diameters[i] / levels[i] < diameters[*found] / levels[*found]))
    {
      found = i;
    }
  }
  if (!found)
  {
    return std::nullopt;
  }

  // Each side does reach the level, so these stay in range.
  const std::size_t tightest = *found;
  const double      level = levels[tightest];
  std::size_t       first = tightest;
  std::size_t       last = tightest;
  while (diameters[first] < recovery * level)
  {
    --first;
  }
  while (diameters[last] < recovery * level)
  {
    ++last;
  }
  const std::vector<double> & along = profile.abscissas;
  const auto [before, from] = profile.GetMedian(along[first] - soundLength * level, along[first]);
  const auto [after, to] = profile.GetMedian(along[last], along[last] + soundLength * level);
  const double between = to > from ? before + (after - before) * (along[tightest] - from) / (to - from) : before;
  // A side that is much wider than the other is a trunk or an aneurysm, which must not make a narrowing of a mere dip.
  const double most = level + (level - diameters[tightest]) / 2;
  const double reference = std::max(std::min(between, most), diameters[tightest]);
  return Narrowing{ profile.points[tightest],
                    diameters[tightest],
                    GetRoundArea<N>(diameters[tightest]),
                    reference,
                    GetRoundArea<N>(reference) };
}

template std::optional<Narrowing>
FindNarrowing<2>(const std::vector<Section> &, const std::vector<double> &);
template std::optional<Narrowing>
FindNarrowing<3>(const std::vector<Section> &, const std::vector<double> &);

} // namespace fmlbr::detail
