#include "read/SliceStack.h"

#include "data/Error.h"
#include "fmlbr/Grid.h"

#include <algorithm>

namespace fmlbr::app
{
namespace
{

/** Adds weight times slice z of the stack, moved by `shift` pixels, to `sum`. The slice's border is repeated. */
template <typename T>
void
AddSlice(const Image &         stack,
         std::size_t           z,
         const Vector &        shift,
         double                weight,
         const Geometry &      to,
         std::vector<double> & sum)
{
  const std::int64_t width = stack.geometry.size[0];
  const std::int64_t height = stack.geometry.size[1];
  const std::int64_t channels = stack.components;
  const T *          slice = stack.As<T>() + z * width * height * channels;
  for (int corner = 0; corner < 4; ++corner)
  {
    const double dx = std::floor(-shift[0]) + corner % 2;
    const double dy = std::floor(-shift[1]) + (corner < 2 ? 0 : 1);
    const double share = weight * (1 - std::abs(dx + shift[0])) * (1 - std::abs(dy + shift[1]));
    for (std::int64_t y = 0; y < to.size[1] && share > 0; ++y)
    {
      const T * row = slice + std::clamp<std::int64_t>(y + std::llround(dy), 0, height - 1) * width * channels;
      for (std::int64_t i = 0, step = std::llround(dx); i < to.size[0] * channels; ++i)
      {
        sum[y * to.size[0] * channels + i] +=
          share * static_cast<double>(
                    row[std::clamp<std::int64_t>(i / channels + step, 0, width - 1) * channels + i % channels]);
      }
    }
  }
}

/** `places` are the origins of the slices, as continuous indices of the new geometry. */
template <typename T>
void
Resample(const Image & stack, const std::vector<Vector> & places, const Image & even)
{
  std::vector<double> sum(even.CountValues() / even.geometry.size[2]);
  std::size_t         below = 0;
  for (std::int64_t z = 0; z < even.geometry.size[2]; ++z)
  {
    while (below + 2 < places.size() && places[below + 1][2] <= static_cast<double>(z))
    {
      ++below;
    }
    const double fraction =
      std::clamp((static_cast<double>(z) - places[below][2]) / (places[below + 1][2] - places[below][2]), 0.0, 1.0);
    std::fill(sum.begin(), sum.end(), 0.0);
    AddSlice<T>(stack, below, places[below], 1 - fraction, even.geometry, sum);
    AddSlice<T>(stack, below + 1, places[below + 1], fraction, even.geometry, sum);
    std::transform(sum.begin(), sum.end(), even.As<T>() + z * sum.size(), [](double value) {
      return static_cast<T>(std::is_integral_v<T> ? std::round(value) : value);
    });
  }
}

} // namespace

Image
PlaceSlices(Image stack, const std::vector<Vector> & positions, const Feedback & feedback)
{
  Geometry & geometry = stack.geometry;
  geometry.origin = positions.front();
  geometry.spacing[2] = 1;
  std::vector<double> steps;
  Vector              least{};
  Vector              most{};
  for (std::size_t i = 1; i < positions.size(); ++i)
  {
    const Vector place = geometry.ToIndex(positions[i]);
    steps.push_back(place[2] - geometry.ToIndex(positions[i - 1])[2]);
    for (unsigned int axis = 0; axis < 3; ++axis)
    {
      least[axis] = std::min(least[axis], place[axis]);
      most[axis] = std::max(most[axis], place[axis]);
    }
  }
  const double depth = most[2];
  geometry.spacing[2] = depth / static_cast<double>(steps.size());

  // Positions are written with few digits, so a twentieth of a pixel is let pass.
  constexpr double tolerance = 0.05;
  bool             isUneven = false;
  for (std::size_t i = 0; i < positions.size(); ++i)
  {
    isUneven = isUneven || std::abs(geometry.ToIndex(positions[i])[2] - static_cast<double>(i)) > tolerance;
  }
  const bool isTilted = std::max({ -least[0], -least[1], most[0], most[1] }) > tolerance;
  if (!isUneven && !isTilted)
  {
    return stack;
  }

  std::sort(steps.begin(), steps.end());
  Image even = stack;
  if (isUneven)
  {
    const double count = std::round(depth / steps[(steps.size() - 1) / 2]);
    if (count > 8 * static_cast<double>(positions.size()))
    {
      Refuse("the slices of ",
             stack.name,
             " lie from ",
             steps.front(),
             " to ",
             steps.back(),
             " apart, so most are missing: copy the series again");
    }
    even.geometry.size[2] = std::llround(count) + 1;
    even.geometry.spacing[2] = depth / count;
    feedback.Warn(Text("the slices of ",
                       stack.name,
                       " are unevenly spaced or some are missing (steps from ",
                       steps.front(),
                       " to ",
                       steps.back(),
                       "); they are interpolated to steps of ",
                       even.geometry.spacing[2]));
  }
  if (isTilted)
  {
    const double slide =
      std::hypot((most[0] - least[0]) * geometry.spacing[0], (most[1] - least[1]) * geometry.spacing[1]);
    if (slide > 4 * depth)
    {
      Refuse("the slices of ", stack.name, " lie beside each other, and form no volume: export one stack");
    }
    even.geometry.origin = geometry.ToPoint({ std::round(least[0]), std::round(least[1]), 0 });
    even.geometry.size[0] += std::llround(most[0]) - std::llround(least[0]);
    even.geometry.size[1] += std::llround(most[1]) - std::llround(least[1]);
    feedback.Warn(Text(stack.name,
                       " has a gantry tilt of ",
                       std::round(std::atan2(slide, depth) * 1800 / M_PI) / 10,
                       " degrees; it is resampled to an upright grid of ",
                       even.geometry.FormatSize(),
                       ", which outputs have too"));
  }
  even.Allocate();
  std::vector<Vector> places(positions.size());
  std::transform(positions.begin(), positions.end(), places.begin(), [&](const Vector & position) {
    return even.geometry.ToIndex(position);
  });
  VisitScalar(stack.scalar, [&](auto type) { Resample<decltype(type)>(stack, places, even); });
  return even;
}

} // namespace fmlbr::app
