#include "Look.h"

#include "Survey.h"
#include "Tuning.h"

#include <sstream>
#include <stdexcept>

namespace fmlbr::detail
{
namespace
{

void
Require(bool condition, const char * what, double value, const char * rule)
{
  if (!condition)
  {
    std::ostringstream message;
    message << "The " << what << " is " << value << ", but must be " << rule << '.';
    throw std::invalid_argument(message.str());
  }
}

/** The window of a look, if the clicks lie in clutter. */
template <std::size_t N>
std::optional<std::array<double, 2>>
FindWindow(const Scene<N> & scene, float sign, const std::vector<Position<N>> & clicks)
{
  std::array<double, 2> window{ Infinity, -Infinity };
  double                level = -Infinity;
  double                roughness = Infinity;
  for (const Position<N> & click : clicks)
  {
    if (const Probe probe = scene.ProbeGuide(sign, click); probe.clarity > 1.0)
    {
      level = std::max(level, probe.level);
      roughness = std::min(roughness, probe.roughness);
      window = { std::min(window[0], probe.level - (1.0 + tuning::BrightMargin) * probe.contrast),
                 std::max(window[1], probe.level + tuning::BrightMargin * probe.contrast) };
    }
  }
  if (level == -Infinity)
  {
    return std::nullopt;
  }
  // The other vessels count too, since a click may lie in a dim one, whose height any haze matches.
  const Surroundings around = MeasureSurroundings(scene.GetGuide().GetImage(), sign, clicks);
  const double       height = std::max(around.top - around.ground, 0.5 * (level - around.ground));
  // Noise spreads the levels of the ground too, but no less those of the lumen.
  return around.clutter > std::max(height, 2.0 * tuning::NoiseFactor * roughness) ? std::optional(window)
                                                                                  : std::nullopt;
}

/** The tissues of a volume make ridges as high as they differ from each other. A window has clipped them already. */
template <std::size_t N>
double
FindFaintest(const GreyImage<N> & guide, const Look & look, std::vector<Position<N>> clicks)
{
  const double usual = tuning::ContrastShare * look.contrast + LeastContrast;
  if (N == 2 || look.window)
  {
    return usual;
  }
  if (clicks.empty())
  {
    clicks.push_back(AddScaled(Position<N>{}, 0.5, ToPosition(Box<N>::OfSize(guide.GetSize()).last)));
  }
  return std::clamp(MeasureSurroundings(guide, look.sign, clicks).spread, 0.5 * usual, 2.0 * usual);
}

/** A field of view has a surround if the image's corners lie as far beyond its middle as vessels do, and hardly any
 * level lies half-way between them. A lattice of samples says so. */
template <std::size_t N>
double
FindSurround(const GreyImage<N> & guide, const Look & look)
{
  std::vector<double> levels;
  std::vector<double> middle;
  std::vector<double> corners;
  ForEachSample(guide, [&](const Position<N> & away, double sample) {
    levels.push_back(look.sign * sample);
    if (Norm(away) < 0.3 || Norm(away) > 0.62)
    {
      (Norm(away) < 0.3 ? middle : corners).push_back(levels.back());
    }
  });
  const double lit = GetQuantile(middle, 0.5);
  const double range = GetQuantile(corners, 0.3) - lit;
  const auto   between = std::count_if(
    levels.begin(), levels.end(), [&](double level) { return std::abs(level - lit - 0.65 * range) < 0.1 * range; });
  return range > look.contrast && 20 * static_cast<std::size_t>(between) < levels.size() ? lit + 0.65 * range
                                                                                         : Infinity;
}

} // namespace

void
CheckAppearance(const Appearance & given, double pixelSize)
{
  const double limit = LargestRadius * pixelSize;
  const char * range = "positive and at most 512 pixels, or 0 to have it found";
  Require(given.minimumRadius >= 0.0 && given.minimumRadius <= limit, "minimum radius", given.minimumRadius, range);
  Require(given.maximumRadius >= 0.0 && given.maximumRadius <= limit, "maximum radius", given.maximumRadius, range);
  Require(given.maximumRadius == 0.0 || given.maximumRadius >= given.minimumRadius,
          "maximum radius",
          given.maximumRadius,
          "at least the minimum radius");
  Require(given.contrast >= 0.0 && std::isfinite(given.contrast),
          "contrast",
          given.contrast,
          "positive, or 0 to have it found");
}

template <std::size_t N>
Look
FindLook(const Scene<N> &                 scene,
         const Appearance &               given,
         const std::vector<Position<N>> & clicks,
         const Runtime &                  runtime)
{
  const double unit = scene.GetGrey().GetLengthUnit();
  CheckAppearance(given, unit);
  const bool needsSize = given.maximumRadius == 0.0 || given.contrast == 0.0;
  const bool needsPolarity = given.polarity == Polarity::Automatic;

  Sighting seen;
  if (needsPolarity || (needsSize && !scene.HasVesselness()))
  {
    seen = Watch(scene, scene.GetGreyPyramid(), clicks, runtime);
  }
  bool dark = needsPolarity ? seen.vote[1] > seen.vote[0] : given.polarity == Polarity::Dark;
  Look look;
  look.greySign = dark ? -1.0F : 1.0F;
  look.isPolarityClose =
    needsPolarity && std::abs(seen.vote[1] - seen.vote[0]) < tuning::TieMargin * (seen.vote[0] + seen.vote[1]);
  if (scene.HasVesselness())
  {
    dark = false;
    seen = needsSize ? Watch(scene, scene.GetGuide(), clicks, runtime) : seen;
  }
  look.sign = dark ? -1.0F : 1.0F;

  // Rounded, so that a change of units gives the very same numbers.
  const auto round = [](double value) -> double { return static_cast<float>(value); };
  look.maximumRadius =
    round(given.maximumRadius > 0.0 ? given.maximumRadius / unit
                                    : std::max<double>(tuning::UsualRadius, tuning::Widening * seen.radius[dark]));
  look.minimumRadius =
    given.minimumRadius > 0.0 ? round(given.minimumRadius / unit) : std::min(1.0, look.maximumRadius);
  look.maximumRadius = std::max(look.maximumRadius, look.minimumRadius);
  look.contrast =
    round(given.contrast > 0.0 ? given.contrast / scene.GetGuide().GetImage().GetGreyUnit() : seen.contrast[dark]);
  look.window = N == 3 && !clicks.empty() ? FindWindow(scene, look.sign, clicks) : std::nullopt;
  look.faintest = FindFaintest(scene.GetGuide().GetImage(), look, clicks);
  look.surround = N == 2 ? FindSurround(scene.GetGuide().GetImage(), look) : Infinity;
  return look;
}

template <std::size_t N>
Appearance
Describe(const Scene<N> & scene, const Look & look)
{
  const double unit = scene.GetGrey().GetLengthUnit();
  return { look.greySign > 0.0F ? Polarity::Bright : Polarity::Dark,
           look.minimumRadius * unit,
           look.maximumRadius * unit,
           look.contrast * scene.GetGuide().GetImage().GetGreyUnit() };
}

template Look
FindLook(const Scene<2> &, const Appearance &, const std::vector<Position<2>> &, const Runtime &);
template Look
FindLook(const Scene<3> &, const Appearance &, const std::vector<Position<3>> &, const Runtime &);
template Appearance
Describe(const Scene<2> &, const Look &);
template Appearance
Describe(const Scene<3> &, const Look &);

} // namespace fmlbr::detail
