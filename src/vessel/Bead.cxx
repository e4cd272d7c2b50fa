#include "Bead.h"

#include "Lines.h"
#include "Tuning.h"

namespace fmlbr::detail
{
namespace
{

/** Prefers a fall near the guess. A high edge counts for little more than the vessel's own wall, lest the skin or the
 * lung be taken for it. */
template <std::size_t N>
Fall
FindWallNear(const Profile & profile, const Look & look, double guess)
{
  return profile.FindFall(guess, N == 2, [&](double radius, double drop) {
    const double octaves = std::log2((radius + 0.5) / (guess + 0.5));
    return drop / (drop + look.contrast + LeastContrast) / (1.0 + octaves * octaves);
  });
}

template <std::size_t N>
Profile
ReadProfile(const GreyImage<N> & grey, const Look & look, const Bead<N> & bead)
{
  const Across<N> across(bead.tangent);

  // In 3D, a ray that has met something far brighter than the axis has left the lumen for bone or calcium.
  auto         outside = ReadRing(grey, look.greySign, bead.index, across, 2.0 * (bead.radius + 1.0));
  auto         middle = ReadRing(grey, look.greySign, bead.index, across, 0.3 * bead.radius);
  const double ground = GetQuantile(outside, tuning::GroundQuantile);
  const double level = GetQuantile(middle, 0.5);
  const double ceiling = level + tuning::BrightMargin * std::max(level - ground, look.contrast);

  std::array<bool, Across<N>::Rays> hasLeft{};
  const auto                        read = [&](double distance) {
    auto levels = ReadRing(grey, look.greySign, bead.index, across, distance);
    for (std::size_t ray = 0; ray < levels.size(); ++ray)
    {
      hasLeft[ray] = hasLeft[ray] || (N == 3 && levels[ray] > ceiling);
      levels[ray] = hasLeft[ray] ? ground : levels[ray];
    }
    return GetQuantile(levels, tuning::RingQuantile);
  };
  Profile profile;
  profile.Extend(2.5 * bead.radius + 5.0, read);
  if (N == 3 && FindWallNear<N>(profile, look, bead.radius).GetContrast() < tuning::LumenBand * look.contrast)
  {
    // With no wall nearby, this may be an aneurysm, or a trunk that is wider than any tube sought.
    profile.Extend(4.0 * look.maximumRadius, read);
  }
  return profile;
}

} // namespace

template <std::size_t N>
std::vector<Bead<N>>
ThreadBeads(const GreyImage<N> & grey, const Look & look, const Tube<N> & tube)
{
  std::vector<Bead<N>> beads;
  std::vector<Profile> profiles;
  std::vector<double>  arcs;
  double               arc = 0.0;
  for (std::size_t i = 0; i < tube.points.size(); ++i)
  {
    arc += i == 0 ? 0.0 : Norm(grey.Between(tube.points[i - 1], tube.points[i]));
    if (i == 0 || i + 1 == tube.points.size() ||
        arc - arcs.back() > std::max(1.4, beads.back().radius / (N == 2 ? 4 : 2)))
    {
      beads.push_back({ { tube.radii[i] }, tube.points[i], GetTangent(grey, tube, i), i });
      profiles.push_back(ReadProfile(grey, look, beads.back()));
      arcs.push_back(arc);
    }
  }
  const auto listNear = [&](std::size_t i, double reach) {
    return std::pair{ std::lower_bound(arcs.begin(), arcs.end(), arcs[i] - reach) - arcs.begin(),
                      std::upper_bound(arcs.begin(), arcs.end(), arcs[i] + reach) - arcs.begin() };
  };
  constexpr double share = N == 2 ? 1.5 : 0.3;
  for (std::size_t i = 0; i < beads.size(); ++i)
  {
    const auto [first, end] = listNear(i, share * tuning::LineLength);
    const Profile mean = Profile::Average(profiles.data() + first, profiles.data() + end, profiles[i]);
    static_cast<Fall &>(beads[i]) = FindWallNear<N>(mean, look, beads[i].radius);
  }

  // Medians, since a junction or a neighbour spoils a few beads altogether.
  std::vector<Bead<N>> steady = beads;
  std::vector<double>  values;
  for (std::size_t i = 0; i < beads.size(); ++i)
  {
    const auto near = listNear(i, share * tuning::LineLength + beads[i].radius);
    const auto median = [&](auto member) {
      values.clear();
      std::transform(
        beads.begin() + near.first, beads.begin() + near.second, std::back_inserter(values), std::mem_fn(member));
      return GetQuantile(values, 0.5);
    };
    const double level = median(&Fall::level);
    static_cast<Fall &>(steady[i]) = {
      median(&Fall::radius), level, level - median(&Fall::GetContrast), median(&Fall::peak), median(&Fall::wall)
    };
  }
  return steady;
}

template <std::size_t N>
std::vector<std::vector<Bead<N>>>
ThreadBeads(const GreyImage<N> & grey, const Look & look, const std::vector<Tube<N>> & tubes, const Runtime & runtime)
{
  std::vector<std::vector<Bead<N>>> strings(tubes.size());
  const auto thread = [&](std::int64_t item) { strings[item] = ThreadBeads(grey, look, tubes[item]); };
  runtime.ParallelFor(static_cast<std::int64_t>(tubes.size()), thread, 0.0, 1.0);
  return strings;
}

template <std::size_t N>
double
FindWallLevel(const std::vector<std::vector<Bead<N>>> & strings)
{
  // A few rough places, such as junctions, prove nothing.
  std::array<std::vector<double>, 2> steps{ { std::vector(100, 0.0), std::vector(100, 0.0) } };
  for (const auto & beads : strings)
  {
    for (std::size_t i = 1; i < beads.size(); ++i)
    {
      // Within two pixels of a wall the blur lowers the level, so that it changes with the width.
      if (beads[i].radius < 2.0)
      {
        continue;
      }
      const double contrast = beads[i].GetContrast() + beads[i - 1].GetContrast() + LeastContrast;
      steps[0].push_back(std::abs(beads[i].ground - beads[i - 1].ground) / contrast);
      steps[1].push_back(std::abs(beads[i].level - beads[i - 1].level) / contrast);
    }
  }
  // Sampling alone makes either this rough.
  constexpr double least = 0.01;
  const double     ground = GetQuantile(steps[0], 0.75) + least;
  const double     lumen = GetQuantile(steps[1], 0.75) + least;
  return std::clamp<double>(ground * ground / (ground * ground + lumen * lumen), tuning::LowestWall, 0.5);
}

template <std::size_t N>
double
MeasureRelief(const GreyImage<N> & grey, const Tube<N> & tube, std::size_t point)
{
  const Position<N> & index = tube.points[point];
  auto around = ReadRing(grey, 1.0F, index, Across<N>(GetTangent(grey, tube, point)), 1.5 * (tube.radii[point] + 1.0));
  return grey.Sample(index) - GetQuantile(around, 0.5);
}

template std::vector<Bead<2>>
ThreadBeads(const GreyImage<2> &, const Look &, const Tube<2> &);
template std::vector<std::vector<Bead<2>>>
ThreadBeads(const GreyImage<2> &, const Look &, const std::vector<Tube<2>> &, const Runtime &);
template double
FindWallLevel(const std::vector<std::vector<Bead<2>>> &);
template double
MeasureRelief(const GreyImage<2> &, const Tube<2> &, std::size_t);
template std::vector<Bead<3>>
ThreadBeads(const GreyImage<3> &, const Look &, const Tube<3> &);
template std::vector<std::vector<Bead<3>>>
ThreadBeads(const GreyImage<3> &, const Look &, const std::vector<Tube<3>> &, const Runtime &);
template double
FindWallLevel(const std::vector<std::vector<Bead<3>>> &);
template double
MeasureRelief(const GreyImage<3> &, const Tube<3> &, std::size_t);

} // namespace fmlbr::detail
