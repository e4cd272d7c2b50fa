#include "Color.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace fmlbr::detail
{
namespace
{

/** Added before the logarithm, as a share of the bright level: the darkest parts hold mostly noise. */
constexpr float Veil = 0.1F;

/** A photograph is lit: a quarter of it is brighter than this share of its range. A stain covers less. */
constexpr float LitShare = 0.15F;

/** Green gives way to a channel with this many times its range; or to a stain with this many times its detail. */
constexpr float  EmptyGreen = 8.0F;
constexpr double WeakGreen = 4.0;

float
Quantile(std::vector<float> & values, double share)
{
  const auto at = values.begin() + static_cast<std::ptrdiff_t>(share * static_cast<double>(values.size() - 1));
  std::nth_element(values.begin(), at, values.end());
  return *at;
}

/** Sums over one channel of how far each pixel stands out from those a vessel's width to either side. */
struct Relief
{
  static constexpr std::int64_t Reach = 8;

  double count{ 0 };
  double squares{ 0 };
  double fourthPowers{ 0 };
  double neighbourProducts{ 0 };
  float  peak{ 0 };

  /** The median of each short stretch, which a hot pixel does not move. */
  std::vector<float> levels;

  void
  Add(const float * first, std::int64_t length, std::int64_t step)
  {
    double last = 0;
    for (std::int64_t i = Reach; i < length - Reach; ++i)
    {
      const double height = first[i * step] - 0.5 * (first[(i - Reach) * step] + first[(i + Reach) * step]);
      if (std::isfinite(height))
      {
        count += 1;
        squares += height * height;
        fourthPowers += height * height * height * height;
        neighbourProducts += height * last;
        last = height;
      }
    }
    for (std::int64_t i = 0; i < length; ++i)
    {
      peak = std::max(peak, first[i * step]);
    }
    for (std::int64_t start = 0; start + Reach <= length; start += Reach)
    {
      std::array<float, Reach> stretch{};
      for (std::int64_t i = 0; i < Reach; ++i)
      {
        stretch[i] = std::isfinite(first[(start + i) * step]) ? first[(start + i) * step] : 0;
      }
      std::nth_element(stretch.begin(), stretch.begin() + Reach / 2, stretch.end());
      levels.push_back(stretch[Reach / 2]);
    }
  }

  /** The variance that neighbours share. A vessel that runs along the rows has no relief in them, so the levels that
   * lie far outside the usual ones count too. */
  double
  MeasureDetail()
  {
    if (count == 0)
    {
      return 0;
    }
    const double usual = Quantile(levels, 0.5);
    const double margin = 3 * (Quantile(levels, 0.75) - Quantile(levels, 0.25) + std::sqrt(squares / count));
    double       excess = 0;
    for (const float level : levels)
    {
      excess += std::pow(std::max(std::abs(level - usual) - margin, 0.0), 2);
    }
    return neighbourProducts / count + excess / static_cast<double>(levels.size());
  }
};

/** Whether red, green and blue are the same everywhere. */
bool
IsGrey(const PixelReader & color, std::int64_t count, int channels)
{
  std::array<float, 3> pixel{};
  for (std::int64_t i = 0; i < count && pixel[0] == pixel[1] && pixel[1] == pixel[2]; ++i)
  {
    color(i * channels, 3, 0.0, 1.0, pixel.data());
  }
  return pixel[0] == pixel[1] && pixel[1] == pixel[2];
}

} // namespace

std::vector<ChannelContent>
SurveyChannels(const PixelReader & pixels, std::int64_t count, std::int64_t width, int channels)
{
  constexpr std::int64_t mostRuns = 2048;
  const std::int64_t     run = std::min<std::int64_t>(width, 256);
  const std::int64_t     runs = run > 0 ? std::min(mostRuns, (count + run - 1) / run) : 0;
  std::vector<float>     values(static_cast<std::size_t>(run * channels));
  std::vector<Relief>    reliefs(static_cast<std::size_t>(channels));
  for (std::int64_t i = 0; i < runs; ++i)
  {
    // Steps of the golden ratio do not fall in with the rows.
    const double share = static_cast<double>(i) + std::fmod(0.618034 * static_cast<double>(i), 1.0);
    const auto   place = static_cast<std::int64_t>(share / static_cast<double>(runs) * static_cast<double>(count));
    const std::int64_t first = place / width * width + std::min(place % width, width - run);
    pixels(first * channels, run * channels, 0.0, 1.0, values.data());
    for (int channel = 0; channel < channels; ++channel)
    {
      reliefs[channel].Add(&values[channel], run, channels);
    }
  }
  std::vector<ChannelContent> contents(reliefs.size());
  double                      most = 0;
  for (int channel = 0; channel < channels; ++channel)
  {
    contents[channel].peak = reliefs[channel].peak;
    contents[channel].detail = reliefs[channel].MeasureDetail();
    most = std::max(most, contents[channel].detail);
  }
  for (int channel = 0; channel < channels; ++channel)
  {
    Relief &         relief = reliefs[channel];
    ChannelContent & content = contents[channel];
    if (content.detail <= 0)
    {
      continue;
    }
    // Noise that was blurred is shared by neighbours too, but is faint and has a Gaussian's kurtosis of 3.
    const bool isWhiteNoise = content.detail * relief.count < (0.02 + 5 / std::sqrt(relief.count)) * relief.squares;
    const bool isSmoothNoise =
      content.detail < most / 10 && relief.fourthPowers * relief.count < 4 * relief.squares * relief.squares;
    content.hasSignal = !isWhiteNoise && !isSmoothNoise;
    const float dark = Quantile(relief.levels, 0.1);
    content.isSparse = Quantile(relief.levels, 0.75) - dark < LitShare * (relief.peak - dark);
  }
  return contents;
}

int
ChooseColor(const std::vector<ChannelContent> & colors)
{
  const ChannelContent & green = colors[1];
  const int              other = colors[2].detail > colors[0].detail ? 2 : 0;
  const ChannelContent & rival = colors[other];
  const bool             isStain = rival.isSparse && rival.detail > WeakGreen * green.detail;
  return (rival.hasSignal && (!green.hasSignal || isStain)) || rival.peak > EmptyGreen * green.peak ? other : 1;
}

GreyRule
ChooseGreyRule(const PixelReader & color, std::int64_t count, int channels)
{
  if (channels < 3)
  {
    throw std::invalid_argument("A colour image needs at least three channels.");
  }
  const std::vector<ChannelContent> contents = SurveyChannels(color, count, count, channels);
  GreyRule                          rule{ ChooseColor(contents), [](float value) { return value; } };
  // A stain adds its light to the haze, whereas blood takes a share of the light away.
  if (IsGrey(color, count, channels) || (rule.channel != 1 && contents[rule.channel].isSparse))
  {
    return rule;
  }
  std::vector<float> sample;
  for (std::int64_t i = 0; i < count; i += (count / 20000) | 1)
  {
    float value = 0.0F;
    color(i * channels + rule.channel, 1, 0.0, 1.0, &value);
    sample.push_back(std::isfinite(value) ? value : 0.0F);
  }
  if (const float lit = Quantile(sample, 0.75); lit > LitShare * Quantile(sample, 0.999) && lit > 0.0F)
  {
    rule.convert = [lit](float value) { return std::log(std::max(value, 0.0F) / lit + Veil); };
  }
  return rule;
}

} // namespace fmlbr::detail
