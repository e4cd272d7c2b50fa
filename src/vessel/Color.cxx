#include "fmlbr/vessel/Vessels.h"

#include <stdexcept>

namespace fmlbr::detail
{
namespace
{

/** Added before the logarithm, as a share of the bright level: the darkest parts hold mostly noise. */
constexpr float Veil = 0.1F;

/** Green gives way to a channel with this many times its range. */
constexpr float EmptyGreen = 8.0F;

float
Quantile(std::vector<float> & values, double share)
{
  const auto at = values.begin() + static_cast<std::ptrdiff_t>(share * static_cast<double>(values.size() - 1));
  std::nth_element(values.begin(), at, values.end());
  return *at;
}

} // namespace

void
GreyFromColor(const PixelReader & color, std::int64_t count, int channels, float * grey)
{
  if (channels < 3)
  {
    throw std::invalid_argument("A colour image needs at least three channels.");
  }
  constexpr std::int64_t run = 1024;
  std::vector<float>     pixels(static_cast<std::size_t>(run * channels));
  std::array<float, 3>   peaks{};
  bool                   isGrey = true;
  const auto             copyChannel = [&](std::ptrdiff_t channel) {
    for (std::int64_t first = 0; first < count; first += run)
    {
      const std::int64_t length = std::min(run, count - first);
      color(first * channels, length * channels, 0.0, 1.0, pixels.data());
      for (std::int64_t i = 0; i < length; ++i)
      {
        const float * pixel = &pixels[i * channels];
        grey[first + i] = pixel[channel];
        isGrey = isGrey && pixel[0] == pixel[1] && pixel[1] == pixel[2];
        peaks = { std::max(peaks[0], pixel[0]), std::max(peaks[1], pixel[1]), std::max(peaks[2], pixel[2]) };
      }
    }
  };
  copyChannel(1);
  const auto brightest = std::max_element(peaks.begin(), peaks.end()) - peaks.begin();
  if (peaks[brightest] > EmptyGreen * peaks[1])
  {
    copyChannel(brightest);
  }

  std::vector<float> sample;
  for (std::int64_t i = 0; i < count; i += (count / 20000) | 1)
  {
    sample.push_back(std::isfinite(grey[i]) ? grey[i] : 0.0F);
  }
  if (isGrey || sample.empty())
  {
    return;
  }
  const float lit = Quantile(sample, 0.75);
  if (lit > 0.15F * Quantile(sample, 0.999) && lit > 0.0F)
  {
    std::transform(
      grey, grey + count, grey, [lit](float value) { return std::log(std::max(value, 0.0F) / lit + Veil); });
  }
}

} // namespace fmlbr::detail
