#ifndef fmlbr_vessel_Patch_h
#define fmlbr_vessel_Patch_h

#include "BlockCache.h"

namespace fmlbr::detail
{

/** The first of the pixels of a box that take part in the interpolation at a continuous index. */
template <std::size_t N>
Index<N>
GetCorner(Position<N> index, const Box<N> & box)
{
  for (double & entry : index)
  {
    entry -= 0.5;
  }
  return box.Clamp(NearestIndex(index));
}

/** Linear interpolation in a box whose border repeats. read(first, count, values) gives one or two pixels of a row. */
template <std::size_t N, typename TReader>
float
Interpolate(const Position<N> & index, const Box<N> & box, TReader && read)
{
  Index<N>             corner{};
  std::array<float, N> fraction{};
  for (std::size_t i = 0; i < N; ++i)
  {
    const auto   first = static_cast<double>(box.first[i]);
    const double offset = std::clamp(index[i], first, static_cast<double>(box.last[i])) - first;
    const auto   whole = static_cast<std::int64_t>(offset);
    corner[i] = box.first[i] + whole;
    fraction[i] = static_cast<float>(offset - static_cast<double>(whole));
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
      read(row, fraction[0] > 0.0F ? 2 : 1, pair.data());
      sum += weight * (pair[0] + fraction[0] * (pair[1] - pair[0]));
    }
  }
  return sum;
}

/** Floats on a box, one channel after another. They start with no value. */
template <std::size_t N>
class Patch
{
public:
  Patch(const Box<N> & box, std::size_t channels)
    : m_Box(box)
    , m_Size(box.GetSize())
    , m_Count(CountPixels(m_Size))
    , m_Channels(channels)
    , m_Values(new float[static_cast<std::size_t>(m_Count) * channels])
  {}

  const Box<N> &
  GetBox() const
  {
    return m_Box;
  }

  std::int64_t
  GetCount() const
  {
    return m_Count;
  }

  std::size_t
  GetChannels() const
  {
    return m_Channels;
  }

  std::int64_t
  GetStride(std::size_t axis) const
  {
    Index<N> step{};
    step[axis] = 1;
    return LinearIndex(step, m_Size);
  }

  float *
  Channel(std::size_t channel) const
  {
    return m_Values.get() + static_cast<std::int64_t>(channel) * m_Count;
  }

  float *
  At(const Index<N> & pixel, std::size_t channel = 0) const
  {
    return Channel(channel) + LinearIndex(Subtract(pixel, m_Box.first), m_Size);
  }

  /** Linear interpolation of the first channel. Beyond the box its border repeats. */
  float
  Sample(const Position<N> & index) const
  {
    return Interpolate(
      index, m_Box, [this](const Index<N> & row, int count, float * values) { std::copy_n(At(row), count, values); });
  }

  void
  Fill(float value)
  {
    std::fill(Channel(0), Channel(m_Channels), value);
  }

private:
  Box<N>                   m_Box;
  Index<N>                 m_Size;
  std::int64_t             m_Count;
  std::size_t              m_Channels;
  std::unique_ptr<float[]> m_Values; // NOLINT(*-avoid-c-arrays): a vector would clear it first
};

/** Repeats the border of a patch to fill a larger box. */
template <std::size_t N>
Patch<N>
Extend(Patch<N> inner, const Box<N> & box);

/** The first channels on any box of a cached image, whose border repeats. */
template <std::size_t N>
Patch<N>
Gather(const BlockCache<N, Patch<N>> & cache, const Box<N> & box, std::size_t channels = 1);

/** Convolves one axis with (side, 1 - 2 side, side). The box loses a pixel at each end. */
template <std::size_t N>
Patch<N>
Blur(const Patch<N> & patch, std::size_t axis, float side);

/** The greatest value within a reach on each axis, which is at least 1. The box loses that reach at each end. */
template <std::size_t N>
Patch<N>
Dilate(const Patch<N> & patch, const Index<N> & reach);

/** Smooths one axis and keeps its even pixels: 2 first - 2 to 2 last + 2 give first to last. */
template <std::size_t N>
Patch<N>
Halve(const Patch<N> & patch, std::size_t axis);

/** Interpolates one axis onto the pixels `first` to `last` of a grid twice as fine. */
template <std::size_t N>
Patch<N>
Double(const Patch<N> & patch, std::size_t axis, std::int64_t first, std::int64_t last);

} // namespace fmlbr::detail

#endif
