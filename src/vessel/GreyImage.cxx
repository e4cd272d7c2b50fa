#include "GreyImage.h"

#include <limits>
#include <stdexcept>
#include <string>

namespace fmlbr::detail
{
namespace
{

/** One pixel to nearly double precision, through a reader that gives floats. */
double
ReadExactly(const PixelReader & reader, std::int64_t pixel)
{
  float coarse = 0.0F;
  float rest = 0.0F;
  reader(pixel, 1, 0.0, 1.0, &coarse);
  reader(pixel, 1, coarse, 1.0, &rest);
  return static_cast<double>(coarse) + rest;
}

} // namespace

template <std::size_t N>
GreyImage<N>::GreyImage(const Scan<N> & scan, PixelReader reader)
  : m_Size(scan.size)
  , m_LengthUnit(*std::min_element(scan.spacing.begin(), scan.spacing.end()))
  , m_Reader(std::move(reader))
  , m_Mask(scan.mask)
{
  for (std::size_t i = 0; i < N; ++i)
  {
    if (!(scan.spacing[i] > 0.0) || !std::isfinite(scan.spacing[i]) || scan.size[i] < 1)
    {
      throw std::invalid_argument("The image needs a positive size and spacing on every axis.");
    }
    // Rounded, so that a change of units gives the very same ratios.
    m_Spacing[i] = static_cast<float>(scan.spacing[i] / m_LengthUnit);
  }
  Normalize();
}

template <std::size_t N>
void
GreyImage<N>::Normalize()
{
  // Only the order of magnitude matters, so a few pixels do, unless they are all alike.
  const std::int64_t count = CountPixels(m_Size);
  for (std::int64_t step = (count / 1024) | 1;; step = (step / 32) | 1)
  {
    double low = std::numeric_limits<double>::max();
    double high = -low;
    for (std::int64_t pixel = 0; pixel < count; pixel += step)
    {
      const double value = ReadExactly(m_Reader, pixel);
      if (std::isfinite(value))
      {
        low = std::min(low, value);
        high = std::max(high, value);
      }
    }
    if (low < high || step == 1)
    {
      m_Offset = low <= high ? 0.5 * (low + high) : 0.0;
      m_Scale = low < high ? 1.0 / (high - low) : 1.0;
      return;
    }
  }
}

template <std::size_t N>
void
GreyImage<N>::ReadRow(const Index<N> & first, std::int64_t count, float * values) const
{
  m_Reader(LinearIndex(first, m_Size), count, m_Offset, m_Scale, values);
  int faults = 0;
  for (std::int64_t i = 0; i < count; ++i)
  {
    faults += static_cast<int>(!(std::abs(values[i]) <= std::numeric_limits<float>::max()));
  }
  float * value = values;
  for (Index<N> pixel = first; faults > 0 && pixel[0] < first[0] + count; ++pixel[0], ++value)
  {
    if (!std::isfinite(*value) && IsOpen(pixel))
    {
      std::string name;
      for (const std::int64_t entry : pixel)
      {
        name += (name.empty() ? "" : ", ") + std::to_string(entry);
      }
      throw std::invalid_argument("Pixel [" + name + "] is not a finite number. Replace it, or mask it out.");
    }
    *value = std::isfinite(*value) ? *value : 0.0F;
  }
}

template <std::size_t N>
bool
GreyImage<N>::IsOpen(const Position<N> & from, const Position<N> & to) const
{
  const Position<N> line = Subtract(to, from);
  const int         steps = m_Mask == nullptr ? 1 : 1 + static_cast<int>(8.0 * Norm(line));
  Index<N>          previous = NearestIndex(from);
  for (int step = 1; step <= steps; ++step)
  {
    const Index<N> pixel = NearestIndex(AddScaled(from, static_cast<double>(step) / steps, line));
    bool           open = IsOpen(pixel);
    if (m_Mask != nullptr)
    {
      // A diagonal step must not slip between two masked pixels.
      Box<N> between;
      for (std::size_t i = 0; i < N; ++i)
      {
        between.first[i] = std::min(previous[i], pixel[i]);
        between.last[i] = std::max(previous[i], pixel[i]);
      }
      between.ForEach([&](const Index<N> & corner) { open = open && IsOpen(corner); });
    }
    if (!open)
    {
      return false;
    }
    previous = pixel;
  }
  return true;
}

template <std::size_t N>
Box<N>
GreyImage<N>::Around(const Position<N> & index, double distance) const
{
  Box<N> box;
  for (std::size_t i = 0; i < N; ++i)
  {
    const auto end = static_cast<double>(m_Size[i] - 1);
    box.first[i] = static_cast<std::int64_t>(std::clamp(std::ceil(index[i] - distance / m_Spacing[i]), 0.0, end));
    box.last[i] = static_cast<std::int64_t>(std::clamp(std::floor(index[i] + distance / m_Spacing[i]), 0.0, end));
  }
  return box;
}

template <std::size_t N>
Patch<N>
GreyImage<N>::Read(const Box<N> & box) const
{
  const Box<N>       known = box.Within(Box<N>::OfSize(m_Size));
  const std::int64_t length = known.GetSize()[0];
  Patch<N>           patch(known, 1);
  ForEachRow(known, [&](const Index<N> & row, int) { ReadRow(row, length, patch.At(row)); });
  if (m_Edit)
  {
    m_Edit(patch);
  }
  return Extend(std::move(patch), box);
}

template <std::size_t N>
float
GreyImage<N>::Sample(const Position<N> & index) const
{
  return Interpolate(index, Box<N>::OfSize(m_Size), [this](const Index<N> & row, int count, float * values) {
    ReadRow(row, count, values);
  });
}

template class GreyImage<2>;
template class GreyImage<3>;

} // namespace fmlbr::detail
