#include "VesselMetric.h"

#include "Tuning.h"

#include <sstream>
#include <stdexcept>

namespace fmlbr::detail
{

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
  const double contrast = 0.5 * (probes.front().contrast + probes.back().contrast);
  // An even lumen has no more than noise, and must get no room, or its path would take the blurred rim of a bone.
  const double roughness = std::max(probes.front().roughness, probes.back().roughness) + 0.25 * (high - low);
  const double unevenness = std::max(0.0, roughness - tuning::ContrastShare * contrast);
  return { low, high, contrast, high + 2.0 * tuning::LumenSpread * unevenness };
}

template <std::size_t N>
double
LumenLevels::Holds(const Cell<N> & cell) const
{
  if (contrast <= 0.0)
  {
    return 0.0;
  }
  const double off = cell.level - std::clamp<double>(cell.level, low, high);
  const double change = 2.0 * cell.slope;
  const double square = (off * off + change * change) / std::pow(tuning::LumenBand * contrast, 2);
  return 1.0 / ((1.0 + square * square) * (1.0 + square));
}

template <std::size_t N>
Speeds
GetSpeeds(const Cell<N> & cell, double evidence, const LumenLevels & lumen, double anisotropy)
{
  // The speed levels off, so that a strong vessel does not draw paths out of a faint one. It still rises gently, which
  // keeps them near the axis.
  const double ratio = evidence / tuning::Saturation;
  const double cube = ratio * ratio * ratio;
  double       tube = cube / (1.0 + cube) * ratio / (ratio + 0.25);
  // No tube fits in a junction or in the mouth of a branch, but neither is bare ground.
  double anyWay = tuning::BackgroundSpeed * (1.0 + 4.0 * cell.fullness);
  if (lumen.contrast > 0.0)
  {
    const double excess = std::clamp((cell.level - lumen.ceiling) / (tuning::BrightMargin * lumen.contrast), 0.0, 1.0);
    const double share = std::clamp(1.0 + (cell.level - lumen.low) / lumen.contrast, 0.0, 1.0);
    const double slowing = 1.0 + (tuning::BrightPenalty - 1.0) * excess * excess;
    tube /= slowing;
    anyWay += tuning::LumenSpeed * (0.25 * lumen.Holds(cell) + share * share / slowing);
  }
  // In the background the axis means nothing, and the two speeds meet.
  return { anyWay + tube, std::max(anyWay, (anyWay + tube) / (1.0 + (anisotropy - 1.0) * std::min(1.0, evidence))) };
}

void
CheckAnisotropy(double anisotropy)
{
  if (std::isnan(anisotropy) || anisotropy < 1.0 || anisotropy > 20.0)
  {
    std::ostringstream message;
    message << "The anisotropy is " << anisotropy << ", but must be from 1 to 20.";
    throw std::invalid_argument(message.str());
  }
}

template double
LumenLevels::Holds(const Cell<2> &) const;
template double
LumenLevels::Holds(const Cell<3> &) const;
template Speeds
GetSpeeds(const Cell<2> &, double, const LumenLevels &, double);
template Speeds
GetSpeeds(const Cell<3> &, double, const LumenLevels &, double);

} // namespace fmlbr::detail
