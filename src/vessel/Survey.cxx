#include "Survey.h"

#include "TubeMeasure.h"
#include "Tuning.h"

namespace fmlbr::detail
{
namespace
{

/** In the pixels of a level: the square that is surveyed round a click. */
constexpr std::int64_t WindowSide = 64;

/** The tubes of one radius and polarity in a box. */
struct Tubes
{
  /** The root of their mean squared strength. */
  double amount{ 0.0 };

  /** What a stretch of tube reaches, and a spot does not: the strength of the best hundredth, or in 3D, where a tube
   * fills less of a box, the best 500th. */
  double strength{ 0.0 };
};

/** For each pixel of a box on a level: how far the levels round it differ. */
template <std::size_t N>
Patch<N>
MeasureRanges(const Pyramid<N> & pyramid, int level, const Box<N> & box)
{
  const Index<N> reach = FilledIndex<N>(std::llround(tuning::LineLength));
  const Patch<N> levels = pyramid.Read(level, box.Grown(reach));
  Patch<N>       ranges = Dilate(levels, reach);
  std::transform(levels.Channel(0), levels.Channel(1), levels.Channel(0), std::negate<>());
  std::transform(
    ranges.Channel(0), ranges.Channel(1), Dilate(levels, reach).Channel(0), ranges.Channel(0), std::plus<>());
  return ranges;
}

/** From 0 to 1: what a pixel of a projection has to say on the polarity. A vessel is as high as the levels round it
 * differ, and shading or the rim of a field of view is not. */
double
WeighVote(double strength, double range)
{
  const double square = std::pow(strength / (tuning::LumenBand * range + LeastContrast), 2);
  return square * square / (1.0 + square * square);
}

/** From 0 on the border to 1 in the middle. A shutter makes a tube of all that lies between it and a vessel. */
template <std::size_t N>
double
WeighPlace(const Index<N> & pixel, const Index<N> & size)
{
  double weight = 1.0;
  for (std::size_t i = 0; i < N; ++i)
  {
    const double share = (static_cast<double>(pixel[i]) + 0.5) / static_cast<double>(size[i]);
    weight *= 4.0 * share * (1.0 - share);
  }
  return weight;
}

template <std::size_t N>
std::array<Tubes, 2>
MeasureBox(const Pyramid<N> & pyramid, const TubeMeasure<N> & kernel, const Box<N> & box, bool hasClicks)
{
  const int        level = kernel.GetLevel();
  const Index<N> & step = pyramid.GetStep(level);
  const Patch<N>   flux = kernel.ComputeFlux(pyramid.Read(level, box.Grown(kernel.GetMargin())), box);
  const Patch<N>   ranges = N == 2 ? MeasureRanges(pyramid, level, box) : Patch<N>(box, 0);
  const Index<N>   size = pyramid.GetSize(level);

  std::array<Tubes, 2> found{};
  for (const int dark : { 0, 1 })
  {
    const Patch<N>     tubes = kernel.Measure(flux, dark ? -1.0F : 1.0F);
    std::vector<float> strengths(tubes.Channel(0), tubes.Channel(1));
    double             squares = 0.0;
    std::size_t        i = 0;
    box.ForEach([&](const Index<N> & pixel) {
      Index<N> finest{};
      std::transform(pixel.begin(), pixel.end(), step.begin(), finest.begin(), std::multiplies<>());
      strengths[i] *= !pyramid.GetImage().HasMask() || pyramid.GetImage().IsOpen(finest) ? 1.0F : 0.0F;
      const double weight =
        N == 2 ? WeighVote(strengths[i], ranges.Channel(0)[i]) * (hasClicks ? 1.0 : WeighPlace(pixel, size)) : 1.0;
      squares += std::pow(weight * strengths[i++], 2);
    });
    found[dark] = { std::sqrt(squares / static_cast<double>(i)), GetQuantile(strengths, N == 2 ? 0.99 : 0.998) };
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
    const auto                        measure = [&](std::int64_t item) {
      found[item] = MeasureBox(pyramid, kernel, boxes[item], !clicks.empty());
    };
    runtime.ParallelFor(static_cast<std::int64_t>(boxes.size()), measure, 0.0, 0.0);

    for (const int dark : { 0, 1 })
    {
      std::vector<double> strengths;
      for (const auto & pair : found)
      {
        // Shading is a wide tube of either polarity.
        seen.vote[dark] += pair[dark].amount / (radius * static_cast<double>(boxes.size()));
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

} // namespace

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
  const double weight = N == 3 ? 1.0 : 0.05 * (seen.vote[0] + seen.vote[1]);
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

template Sighting
Watch(const Scene<2> &, const Pyramid<2> &, const std::vector<Position<2>> &, const Runtime &);
template Sighting
Watch(const Scene<3> &, const Pyramid<3> &, const std::vector<Position<3>> &, const Runtime &);

} // namespace fmlbr::detail
