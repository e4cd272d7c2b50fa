#include "write/Projection.h"

#include "fmlbr/Grid.h"

#include <algorithm>
#include <cstring>
#include <limits>

namespace fmlbr::app
{
namespace
{

template <typename T>
double
GetSpeed(const T * components, bool is2D, Shade shade)
{
  std::array<double, 6> t{};
  std::copy_n(components, is2D ? 3 : 6, t.begin());
  if (shade == Shade::DiffusionSpeed)
  {
    return std::sqrt(is2D ? t[0] + t[2] : t[0] + t[3] + t[5]);
  }
  // The root of the trace of the inverse.
  if (is2D)
  {
    return std::sqrt((t[0] + t[2]) / (t[0] * t[2] - t[1] * t[1]));
  }
  const double minors = t[0] * t[3] + t[0] * t[5] + t[3] * t[5] - t[1] * t[1] - t[2] * t[2] - t[4] * t[4];
  return std::sqrt(minors / Determinant({ { { t[0], t[1], t[2] }, { t[1], t[3], t[4] }, { t[2], t[4], t[5] } } }));
}

} // namespace

std::vector<float>
Project(const Image & image, const View & view, Shade shade, unsigned int channel, bool takesLeast)
{
  using namespace detail;
  const Index<3> &   size = image.geometry.size;
  std::vector<float> values(size[view.axes[0]] * size[view.axes[1]], std::numeric_limits<float>::quiet_NaN());
  Index<3>           strides{};
  strides[view.axes[0]] = 1;
  strides[view.axes[1]] = size[view.axes[0]];
  Index<3> first{};
  Index<3> last = Subtract(size, { 1, 1, 1 });
  first[view.axes[2]] = view.firstLayer;
  last[view.axes[2]] = view.lastLayer;
  const std::int64_t  length = last[0] - first[0] + 1;
  const auto          pixelBytes = static_cast<std::int64_t>(SizeOf(image.scalar) * image.components);
  const std::int64_t  layerBytes = pixelBytes * Index<3>{ 1, size[0], size[0] * size[1] }[view.axes[2]];
  std::vector<double> row(length);
  last[0] = first[0];
  ForEachIndex(first, last, [&](const Index<3> & start) {
    // Most of a mask repeats the layer before it, and adds nothing.
    const char * const bytes = image.As<char>() + pixelBytes * LinearIndex(start, size);
    std::int64_t       count = length;
    if (view.axes[2] == 0)
    {
      count = std::memcmp(bytes, bytes + pixelBytes, (length - 1) * pixelBytes) == 0 ? 1 : length;
    }
    else if (start[view.axes[2]] > view.firstLayer && std::memcmp(bytes, bytes - layerBytes, length * pixelBytes) == 0)
    {
      return;
    }
    VisitScalar(image.scalar, [&](auto type) {
      const auto * pixel = image.As<decltype(type)>() + LinearIndex(start, size) * image.components;
      for (std::int64_t x = 0; x < count; ++x, pixel += image.components)
      {
        row[x] =
          shade == Shade::Value ? static_cast<double>(pixel[channel]) : GetSpeed(pixel, image.components == 3, shade);
      }
    });
    float * value = &values[Dot(start, strides)];
    for (std::int64_t x = 0; x < count; ++x, value += strides[0])
    {
      // The bound leaves out the mark of pixels that were not reached.
      if (std::abs(row[x]) < std::numeric_limits<float>::max() / 4 &&
          !(takesLeast ? *value <= row[x] : *value >= row[x]))
      {
        *value = static_cast<float>(row[x]);
      }
    }
  });
  return values;
}

std::array<double, 2>
FindWindow(const std::vector<float> & values)
{
  constexpr std::size_t enough = 100'000;
  std::vector<float>    sample;
  for (std::size_t i = 0; i < values.size(); i += values.size() / enough + 1)
  {
    if (!std::isnan(values[i]))
    {
      sample.push_back(values[i]);
    }
  }
  std::sort(sample.begin(), sample.end());
  for (const std::size_t skipped : { sample.size() / 500, std::size_t{ 0 } })
  {
    if (!sample.empty() && sample[skipped] < sample[sample.size() - 1 - skipped])
    {
      return { sample[skipped], sample[sample.size() - 1 - skipped] };
    }
  }
  const double only = sample.empty() ? 0 : sample[0];
  return { only - std::abs(only) - 1, only + std::abs(only) + 1 };
}

} // namespace fmlbr::app
