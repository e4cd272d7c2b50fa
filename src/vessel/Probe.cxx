#include "Probe.h"

#include "Profile.h"
#include "Tuning.h"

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

} // namespace

template <std::size_t N>
const std::vector<Position<N>> &
GetSpokes()
{
  static const auto spokes = ListSpokes<N>(N == 2 ? 24 : 96);
  return spokes;
}

template <std::size_t N>
Probe
ProbeRound(const GreyImage<N> & image, float sign, const Position<N> & click, double noise)
{
  Profile             profile;
  std::vector<double> medians;
  double              last = sign * image.Sample(click);
  profile.Extend(Reach, [&](double distance) {
    if (auto levels = ReadShell(image, sign, click, std::max(distance, 0.7)); !levels.empty())
    {
      medians.push_back(GetQuantile(levels, 0.5));
      last = GetQuantile(levels, tuning::RingQuantile);
    }
    return last;
  });

  // The nearest clear fall is the vessel's wall. Those beyond it belong to organs.
  const double least = tuning::NoiseFactor * noise + LeastContrast;
  const double clear = std::max(least, 0.2 * (profile.At(0) - profile.GetLowest()));
  const Fall   fall = profile.FindFall(1.0, false, [clear](double radius, double drop) {
    return drop * drop / (drop * drop + clear * clear) / std::cbrt(radius + 4.0);
  });

  std::array<double, 2> below{ 0.0, 1e-9 };
  for (const double median : medians)
  {
    below[medians[0] > median ? 0 : 1] += std::sqrt(std::abs(medians[0] - median) + least) - std::sqrt(least);
  }
  // Where vessels lie close together, the wall's fall ends far above the ground.
  auto         beyond = ReadShell(image, sign, click, 1.5 * fall.radius);
  const double ground = beyond.empty() ? fall.ground : std::min(fall.ground, GetQuantile(beyond, 0.5));
  // A shell has to be wider than a tube before most of it is outside.
  return { fall.level,
           fall.GetContrast(),
           fall.radius / 1.5,
           fall.GetContrast() / least,
           below[0] / (below[0] + below[1]),
           fall.level - ground };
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
    levels.insert(levels.end(), shell.begin(), shell.end());
    if (std::exchange(before, point) != point)
    {
      const Probe probe = ProbeRound(image, sign, points[point], 0.0);
      beside.push_back(probe.level - probe.height);
      levels.push_back(beside.back());
    }
  }
  // Air may be most of what lies round a vessel, but not of what lies just beside it.
  const double lowest = GetQuantile(levels, 0.05);
  const double distant = GetQuantile(levels, tuning::GroundQuantile);
  const double ground = std::max(distant, GetQuantile(beside, 0.1));
  return { ground, ground - lowest, distant - lowest, GetQuantile(levels, 0.5) };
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
