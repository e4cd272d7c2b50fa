#include "GreyImage.h"

#include <limits>
#include <stdexcept>
#include <string>

namespace fmlbr::detail
{
namespace
{

constexpr float FineBlur = 0.25F;
constexpr float CoarseBlur = 0.0F;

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
  for (Index<N> pixel = first; faults > 0 && pixel[0] < first[0] + count; ++pixel[0], ++values)
  {
    if (!std::isfinite(*values) && IsOpen(pixel))
    {
      std::string name;
      for (const std::int64_t entry : pixel)
      {
        name += (name.empty() ? "" : ", ") + std::to_string(entry);
      }
      throw std::invalid_argument("Pixel [" + name + "] is not a finite number. Replace it, or mask it out.");
    }
    *values = std::isfinite(*values) ? *values : 0.0F;
  }
}

template <std::size_t N>
bool
GreyImage<N>::IsOpen(const Position<N> & from, const Position<N> & to) const
{
  const Position<N> start = ToIndex(from);
  const Position<N> line = Subtract(ToIndex(to), start);
  const int         steps = m_Mask == nullptr ? 1 : 1 + static_cast<int>(8.0 * Norm(line));
  Index<N>          previous = NearestIndex(start);
  for (int step = 1; step <= steps; ++step)
  {
    const Index<N> pixel = NearestIndex(AddScaled(start, static_cast<double>(step) / steps, line));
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
GreyImage<N>::Around(const Position<N> & place, double distance) const
{
  Box<N> box;
  for (std::size_t i = 0; i < N; ++i)
  {
    const auto end = static_cast<double>(m_Size[i] - 1);
    box.first[i] = static_cast<std::int64_t>(std::clamp(std::ceil((place[i] - distance) / m_Spacing[i]), 0.0, end));
    box.last[i] = static_cast<std::int64_t>(std::clamp(std::floor((place[i] + distance) / m_Spacing[i]), 0.0, end));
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
  known.ForEachRow([&](const Index<N> & row) { ReadRow(row, length, patch.At(row)); });
  return Extend(std::move(patch), box);
}

template <std::size_t N>
float
GreyImage<N>::Sample(const Position<N> & place) const
{
  Index<N>             corner{};
  std::array<float, N> fraction{};
  for (std::size_t i = 0; i < N; ++i)
  {
    const double index = std::clamp(place[i] / m_Spacing[i], 0.0, static_cast<double>(m_Size[i] - 1));
    corner[i] = static_cast<std::int64_t>(index);
    fraction[i] = static_cast<float>(index - static_cast<double>(corner[i]));
  }
  float sum = 0.0F;
  for (unsigned int bits = 0; bits < (1U << N); bits += 2)
  {
    Index<N> row = corner;
    float    weight = 1.0F;
    for (std::size_t i = 1; i < N; ++i)
    {
      const bool above = ((bits >> i) & 1U) != 0;
      row[i] += above ? 1 : 0;
      weight *= above ? fraction[i] : 1.0F - fraction[i];
    }
    if (weight > 0.0F)
    {
      std::array<float, 2> pair{};
      ReadRow(row, fraction[0] > 0.0F ? 2 : 1, pair.data());
      sum += weight * (pair[0] + fraction[0] * (pair[1] - pair[0]));
    }
  }
  return sum;
}

template <std::size_t N>
Pyramid<N>::Pyramid(const Scan<N> & scan, PixelReader reader)
  : m_Image(scan, std::move(reader))
{
  m_Steps[0] = FilledIndex<N>(1);
  for (int level = 1; level < Levels; ++level)
  {
    for (std::size_t i = 0; i < N; ++i)
    {
      const bool halve = GetSpacing(level - 1)[i] <= 0.71 * std::ldexp(1.0, level);
      m_Steps[level][i] = m_Steps[level - 1][i] * (halve ? 2 : 1);
    }
    m_Coarse.push_back(std::make_unique<BlockCache<N, Patch<N>>>(
      GetSize(level), GetBlockShift(level), [this, level](const Box<N> & box) { return Reduce(level, box); }));
  }
}

template <std::size_t N>
Index<N>
Pyramid<N>::GetSize(int level) const
{
  Index<N> size = m_Image.GetSize();
  for (std::size_t i = 0; i < N; ++i)
  {
    size[i] = (size[i] + m_Steps[level][i] - 2) / m_Steps[level][i] + 1;
  }
  return size;
}

template <std::size_t N>
Index<N>
Pyramid<N>::Find(int level, const Position<N> & place) const
{
  Position<N> index = GetSpacing(level);
  for (std::size_t i = 0; i < N; ++i)
  {
    index[i] = place[i] / index[i];
  }
  return Box<N>::OfSize(GetSize(level)).Clamp(NearestIndex(index));
}

template <std::size_t N>
Patch<N>
Pyramid<N>::Reduce(int level, const Box<N> & box) const
{
  Box<N> finer = box;
  for (std::size_t i = 0; i < N; ++i)
  {
    if (m_Steps[level][i] != m_Steps[level - 1][i])
    {
      finer.first[i] = 2 * box.first[i] - 2;
      finer.last[i] = 2 * box.last[i] + 2;
    }
  }
  Patch<N> patch = level == 1 ? m_Image.Read(finer) : Gather(*m_Coarse[level - 2], finer);
  for (std::size_t i = N; i-- > 0;)
  {
    if (m_Steps[level][i] != m_Steps[level - 1][i])
    {
      patch = Halve(patch, i);
    }
  }
  return patch;
}

template <std::size_t N>
Patch<N>
Pyramid<N>::Read(int level, const Box<N> & box) const
{
  const Box<N> wider = box.Grown(FilledIndex<N>(1));
  Patch<N>     patch = level == 0 ? m_Image.Read(wider) : Gather(*m_Coarse[level - 1], wider);
  for (std::size_t i = N; i-- > 0;)
  {
    const auto width = static_cast<float>(std::max(1.0, std::ldexp(GetSpacing(level)[i], -level)));
    patch = Blur(patch, i, (level == 0 ? FineBlur : CoarseBlur) / (width * width));
  }
  return patch;
}

template class GreyImage<2>;
template class GreyImage<3>;
template class Pyramid<2>;
template class Pyramid<3>;

} // namespace fmlbr::detail
