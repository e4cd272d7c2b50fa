#include "Probe.h"

#include "Profile.h"
#include "Tuning.h"
#include "fmlbr/Solver.h"

#include <utility>

namespace fmlbr::detail
{
namespace
{

/** In pixels: how far round a point is looked at. */
constexpr double Reach = 128.0;

template <std::size_t N>
std::vector<Position<N>>
ListSpokes(std::size_t count)
{
  const double             pi = std::acos(-1.0);
  std::vector<Position<N>> spokes;
  for (std::size_t number = 0; number < count; ++number)
  {
    const double share = (static_cast<double>(number) + 0.5) / static_cast<double>(count);
    if constexpr (N == 2)
    {
      spokes.push_back({ std::cos(2.0 * pi * share), std::sin(2.0 * pi * share) });
    }
    else
    {
      const double z = 2.0 * share - 1.0;
      const double angle = pi * (3.0 - std::sqrt(5.0)) * static_cast<double>(number);
      spokes.push_back({ std::sqrt(1.0 - z * z) * std::cos(angle), std::sqrt(1.0 - z * z) * std::sin(angle), z });
    }
  }
  return spokes;
}

/** Some quantiles of the levels at a distance from a point. */
struct Shell
{
  double distance;
  double median;
  double high;

  /** One standard deviation above the median, for Gaussian noise. */
  double deviated;
};

/** The level of the brighter tissues round a vessel, which are the ones to tell it from. */
double
FindTissueLevel(const std::vector<Shell> & shells)
{
  const auto   isLower = [](const Shell & a, const Shell & b) { return a.high < b.high; };
  const double halfWay = 0.5 * (shells[0].high + std::min_element(shells.begin(), shells.end(), isLower)->high);

  std::vector<double> outside;
  for (const Shell & shell : shells)
  {
    if (shell.high <= halfWay)
    {
      outside.push_back(shell.high);
    }
  }
  return GetQuantile(outside, 0.5);
}

/** The nearest clear fall. Those beyond it belong to organs, and one below the tissue into air would outweigh it. */
Fall
FindOwnWall(Profile profile, double tissue, double leastDrop)
{
  profile.Raise(tissue);
  const double clear = std::max(leastDrop, 0.2 * (profile.At(0) - profile.GetLowest()));
  return profile.FindFall(1.0, false, [clear](double radius, double drop) {
    return drop * drop / (drop * drop + clear * clear) / std::cbrt(radius + 4.0);
  });
}

/** The level of the tissue round a vessel in a volume, where the one from its far shells may be that of air. */
double
LookPastAir(const Profile &                                    profile,
            double                                             tissue,
            double                                             leastDrop,
            const std::function<std::vector<double>(double)> & readShell)
{
  Fall fall = FindOwnWall(profile, tissue, leastDrop);
  if (fall.radius > 2.0 * tuning::UsualRadius &&
      profile.At(0) - fall.level > leastDrop + tuning::LumenBand * fall.GetContrast())
  {
    // That was the skin or the lung, and what lies inside it is the tissue.
    tissue = fall.level;
    fall = FindOwnWall(profile, tissue, leastDrop);
  }
  if (fall.radius <= tuning::UsualRadius)
  {
    return tissue;
  }
  // Lung may fill most of each shell round an aorta, but a near one still shows the soft tissue that it lies on.
  auto         near = readShell(2.0 * fall.radius);
  const double soft = near.empty() ? tissue : GetQuantile(near, 0.75);
  const double height = fall.level - soft;
  return height > 2.0 * leastDrop && soft - tissue > 2.0 * height ? soft : tissue;
}

} // namespace

template <std::size_t N>
const std::vector<Position<N>> &
GetSpokes()
{
  static const auto spokes = ListSpokes<N>(N == 2 ? 24 : 96);
  return spokes;
}

double
Probe::GetBand() const
{
  return std::clamp(tuning::NoiseFactor * roughness, 0.2 * contrast, 0.5 * contrast);
}

template <std::size_t N>
Probe
ProbeRound(const GreyImage<N> & image, float sign, const Position<N> & click, double noise)
{
  // In a volume, organs as bright as the vessel may fill most of a shell, and a low quantile still shows its wall.
  const double       quantile = N == 2 ? tuning::RingQuantile : 0.4;
  Profile            profile;
  std::vector<Shell> shells;
  double             last = sign * image.Sample(click);
  profile.Extend(Reach, [&](double distance) {
    if (auto levels = ReadShell(image, sign, click, std::max(distance, 0.7)); !levels.empty())
    {
      shells.push_back(
        { distance, GetQuantile(levels, 0.5), GetQuantile(levels, tuning::RingQuantile), GetQuantile(levels, 0.85) });
      last = GetQuantile(levels, quantile);
    }
    return last;
  });
  const double least = tuning::NoiseFactor * noise + LeastContrast;
  double       tissue = shells.empty() ? last : FindTissueLevel(shells);
  if constexpr (N == 3)
  {
    tissue =
      LookPastAir(profile, tissue, least, [&](double distance) { return ReadShell(image, sign, click, distance); });
  }
  const Fall fall = FindOwnWall(profile, N == 3 ? tissue : -Infinity, least);

  // In a limb, most of what lies round a vessel is air, but not what lies just beyond its wall.
  if (auto beyond = ReadShell(image, sign, click, 2.5 * fall.radius); !beyond.empty())
  {
    tissue = std::max(tissue, std::min(fall.ground, GetQuantile(beyond, 0.5)));
  }

  std::array<double, 2> below{ 0.0, 1e-9 };
  std::vector<double>   spreads{ 0.0 };
  for (const Shell & shell : shells)
  {
    const double drop = shells[0].median - shell.median;
    below[drop > 0.0 ? 0 : 1] += std::sqrt(std::abs(drop) + least) - std::sqrt(least);
    if (shell.distance > 1.0 && shell.distance < std::max(2.0, 0.8 * fall.radius))
    {
      spreads.push_back(shell.deviated - shell.median);
    }
  }
  // A shell has to be wider than a tube before so much of it is outside.
  return { fall.level,
           fall.GetContrast(),
           fall.radius / (N == 2 ? 1.5 : 1.1),
           fall.GetContrast() / least,
           below[0] / (below[0] + below[1]),
           GetQuantile(spreads, 0.5),
           tissue };
}

template <std::size_t N>
Surroundings
MeasureSurroundings(const GreyImage<N> & image, float sign, const std::vector<Position<N>> & points)
{
  constexpr std::size_t shells = 32;
  std::vector<double>   levels;
  std::vector<double>   beside;
  for (std::size_t k = 0, before = points.size(); k < shells; ++k)
  {
    // The distances are shuffled, so that each point has near and far ones.
    const std::size_t point = k * points.size() / shells;
    const auto shell = ReadShell(image, sign, points[point], Reach * static_cast<double>(k * 13 % shells + 1) / shells);
    // A far shell lies mostly outside a thin slab, but counts as much as a near one.
    for (std::size_t ray = 0, rays = GetSpokes<N>().size(); ray < rays && !shell.empty(); ++ray)
    {
      levels.push_back(shell[ray * shell.size() / rays]);
    }
    if (std::exchange(before, point) != point)
    {
      beside.push_back(ProbeRound(image, sign, points[point], 0.0).tissue);
      levels.push_back(beside.back());
    }
  }
  // Air may be most of what lies round a vessel, but not of what lies just beside it.
  const double lowest = GetQuantile(levels, 0.05);
  const double distant = GetQuantile(levels, tuning::GroundQuantile);
  const double ground = std::max(distant, GetQuantile(beside, 0.1));
  return { ground, ground - lowest, distant - lowest, GetQuantile(beside, 0.5), GetQuantile(levels, 0.95) };
}

template const std::vector<Position<2>> &
GetSpokes();
template const std::vector<Position<3>> &
GetSpokes();
template Probe
ProbeRound(const GreyImage<2> &, float, const Position<2> &, double);
template Probe
ProbeRound(const GreyImage<3> &, float, const Position<3> &, double);
template Surroundings
MeasureSurroundings(const GreyImage<2> &, float, const std::vector<Position<2>> &);
template Surroundings
MeasureSurroundings(const GreyImage<3> &, float, const std::vector<Position<3>> &);

} // namespace fmlbr::detail
