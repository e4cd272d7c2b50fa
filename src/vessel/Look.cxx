#include "Look.h"

#include "Probe.h"
#include "TubeMeasure.h"
#include "Tuning.h"

#include <numeric>
#include <sstream>
#include <stdexcept>

namespace fmlbr::detail
{
namespace
{

/** In pixels: what the pyramid's last level takes. */
constexpr double LargestRadius = 512.0;

/** In the pixels of a level: the square that is surveyed round a click. */
constexpr std::int64_t WindowSide = 64;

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

/** What was seen of the vessels. Each pair is for bright ones, and then for dark ones. */
struct Sighting
{
  std::array<double, 2> vote{};
  std::array<double, 2> contrast{};
  std::array<double, 2> radius{ 1.0, 1.0 };
};

/** The tubes of one radius and polarity in a box. */
struct Tubes
{
  /** The root of their mean squared strength. */
  double amount{ 0.0 };

  /** What a stretch of tube reaches, and a spot does not: the strength of the best hundredth, or in 3D, where a tube
   * fills less of a box, the best 500th. */
  double strength{ 0.0 };

  /** Of the levels in the box. */
  double range{ 0.0 };
};

template <std::size_t N>
std::array<Tubes, 2>
MeasureBox(const Pyramid<N> & pyramid, const TubeMeasure<N> & kernel, const Box<N> & box)
{
  const Index<N> & step = pyramid.GetStep(kernel.GetLevel());
  const Patch<N>   image = pyramid.Read(kernel.GetLevel(), box.Grown(kernel.GetMargin()));
  const Patch<N>   flux = kernel.ComputeFlux(image, box);
  const auto [low, high] = std::minmax_element(image.Channel(0), image.Channel(1));
  std::array<Tubes, 2> found{};
  for (const int dark : { 0, 1 })
  {
    const Patch<N>     tubes = kernel.Measure(flux, dark ? -1.0F : 1.0F);
    std::vector<float> strengths(tubes.Channel(0), tubes.Channel(1));
    if (auto strength = strengths.begin(); pyramid.GetImage().HasMask())
    {
      box.ForEach([&](Index<N> pixel) {
        std::transform(pixel.begin(), pixel.end(), step.begin(), pixel.begin(), std::multiplies<>());
        *strength++ *= pyramid.GetImage().IsOpen(pixel) ? 1.0F : 0.0F;
      });
    }
    const double squares = std::inner_product(strengths.begin(), strengths.end(), strengths.begin(), 0.0);
    found[dark] = { std::sqrt(squares / static_cast<double>(strengths.size())),
                    GetQuantile(strengths, N == 2 ? 0.99 : 0.998),
                    *high - *low + LeastContrast };
  }
  return found;
}

/** Whether a window on a level says anything about its click. One that holds the whole image sees only shading, and
 * one of a megapixel is slow. A vessel too wide for the last such level shows in the click's own probe. */
template <std::size_t N>
bool
IsLocal(const Pyramid<N> & pyramid, int level)
{
  const Index<N> size = pyramid.GetSize(level);
  return level < 2 || (level < 4 && *std::max_element(size.begin(), size.end()) >= WindowSide);
}

/** Measures tubes of each radius in a window round each click, or with no click all over the image. */
template <std::size_t N>
Sighting
Survey(const Pyramid<N> & pyramid, const std::vector<Position<N>> & clicks, const Runtime & runtime)
{
  Sighting              seen;
  std::array<double, 2> strongest{};
  double                usualRange = Infinity;
  std::array<bool, 2>   isRising{ true, true };
  for (double radius = 2.4; radius < 0.1 * LargestRadius && (isRising[0] || isRising[1]); radius *= 2.0)
  {
    const TubeMeasure<N> kernel(pyramid, radius);
    if (!clicks.empty() && !IsLocal(pyramid, kernel.GetLevel()))
    {
      break;
    }
    std::vector<Box<N>> boxes;
    for (const Position<N> & click : clicks)
    {
      boxes.push_back(pyramid.GetWindow(kernel.GetLevel(), click, WindowSide));
    }
    // Both clicks may lie by a glint or a rim, so the way between them has a say too.
    for (int quarter = 1; quarter < 4 && clicks.size() == 2; ++quarter)
    {
      boxes.push_back(pyramid.GetWindow(
        kernel.GetLevel(), AddScaled(clicks[0], 0.25 * quarter, Subtract(clicks[1], clicks[0])), WindowSide));
    }
    if (clicks.empty())
    {
      boxes = SplitIntoBlocks(Box<N>::OfSize(pyramid.GetSize(kernel.GetLevel())));
    }
    if (clicks.empty() && kernel.GetLevel() == 0 && boxes.size() > 128)
    {
      // The next level sees thin vessels too, for a fraction of the work.
      continue;
    }
    std::vector<std::array<Tubes, 2>> found(boxes.size());
    const auto measure = [&](std::int64_t item) { found[item] = MeasureBox(pyramid, kernel, boxes[item]); };
    runtime.ParallelFor(static_cast<std::int64_t>(boxes.size()), measure, 0.0, 0.0);

    std::vector<double> ranges;
    std::transform(
      found.begin(), found.end(), std::back_inserter(ranges), [](const auto & pair) { return pair[0].range; });
    // In a small photograph most boxes touch the rim, and on coarse levels all do.
    usualRange = std::min(usualRange, GetQuantile(ranges, 0.05));
    for (const int dark : { 0, 1 })
    {
      std::vector<double> strengths;
      for (const auto & pair : found)
      {
        // Shading is a wide tube of either polarity, and the rim of a photograph a strong one. Both count for less.
        const double weight = (N == 2 ? std::min(1.0, usualRange / pair[dark].range) : 1.0) / radius;
        seen.vote[dark] += weight * pair[dark].amount / static_cast<double>(boxes.size());
        strengths.push_back(pair[dark].strength);
      }
      // The main vessels are as wide as the strength goes on rising. In a volume it may pause, where the grain of a
      // wide vessel passes for thin ones. In a projection what rises again is shading.
      const double first = strengths.front();
      const double strength = GetQuantile(strengths, 0.97);
      const bool   isStronger = strength > std::pow(radius / seen.radius[dark], tuning::WidthPower) * strongest[dark];
      isRising[dark] = isRising[dark] && (isStronger || N == 3);
      if (isRising[dark] && isStronger)
      {
        strongest[dark] = strength;
        seen.contrast[dark] = clicks.empty() ? strength : std::max(seen.contrast[dark], first);
        seen.radius[dark] = radius;
      }
    }
  }
  return seen;
}

template <std::size_t N>
Sighting
Watch(const Scene<N> &                 scene,
      const Pyramid<N> &               pyramid,
      const std::vector<Position<N>> & clicks,
      const Runtime &                  runtime)
{
  // In a projection a reflex, a shadow or the ground between two vessels is a tube too, so there a click only
  // breaks a tie.
  Sighting     seen = N == 2 || clicks.empty() ? Survey(pyramid, clicks, runtime) : Sighting{};
  const double weight = N == 3 ? 1.0 : 0.025 * (seen.vote[0] + seen.vote[1]);
  for (const int dark : { 0, 1 })
  {
    std::vector<double> radii;
    for (const Position<N> & click : clicks)
    {
      const Probe probe = ProbeRound(pyramid.GetImage(), dark ? -1.0F : 1.0F, click, scene.GetNoise().At(click));
      seen.vote[dark] += weight * probe.prominence;
      seen.contrast[dark] = N == 3 && radii.empty() ? probe.contrast : seen.contrast[dark];
      // What is very wide and uneven is an organ, round a vessel too faint to show.
      const bool isOrgan =
        probe.radius > 4.0 * tuning::UsualRadius && probe.roughness > tuning::LumenBand * probe.contrast;
      radii.push_back(probe.clarity > 1.0 && !isOrgan ? probe.radius : 1.0);
    }
    // In 2D, only what all the clicks show is no accident. Half octaves let nearby clicks share their tubularity.
    const double radius = radii.empty() ? 1.0 : GetQuantile(radii, N == 2 ? 0.0 : 1.0);
    seen.radius[dark] = std::max(seen.radius[dark], std::exp2(0.5 * std::round(2.0 * std::log2(radius + 0.1))));
  }
  return seen;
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
