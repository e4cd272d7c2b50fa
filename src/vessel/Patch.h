#ifndef fmlbr_vessel_Patch_h
#define fmlbr_vessel_Patch_h

#include "fmlbr/Grid.h"

#include <algorithm>
#include <atomic>
#include <functional>
#include <memory>
#include <mutex>
#include <vector>

namespace fmlbr::detail
{

template <std::size_t N>
constexpr Index<N>
FilledIndex(std::int64_t value)
{
  Index<N> index{};
  for (std::int64_t & entry : index)
  {
    entry = value;
  }
  return index;
}

/** The pixels from `first` to `last`, both included. */
template <std::size_t N>
struct Box
{
  Index<N> first{};
  Index<N> last{};

  static Box
  OfSize(const Index<N> & size)
  {
    return { {}, Subtract(size, FilledIndex<N>(1)) };
  }

  Index<N>
  GetSize() const
  {
    return Add(Subtract(last, first), FilledIndex<N>(1));
  }

  Box
  Grown(const Index<N> & margin) const
  {
    return { Subtract(first, margin), Add(last, margin) };
  }

  Index<N>
  Clamp(Index<N> pixel) const
  {
    for (std::size_t i = 0; i < N; ++i)
    {
      pixel[i] = std::clamp(pixel[i], first[i], last[i]);
    }
    return pixel;
  }

  /** The overlap with another box, or that box's nearest face. */
  Box
  Within(const Box & other) const
  {
    return { other.Clamp(first), other.Clamp(last) };
  }

  template <typename TVisitor>
  void
  ForEach(TVisitor && visit) const
  {
    ForEachIndex(first, last, visit);
  }

  /** Visits the first pixel of each run along the first axis. */
  template <typename TVisitor>
  void
  ForEachRow(TVisitor && visit) const
  {
    Index<N> end = last;
    end[0] = first[0];
    ForEachIndex(first, end, visit);
  }
};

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

/** A grid cut into cubes whose side is 2^shift. */
template <std::size_t N>
class Tiling
{
public:
  Tiling(const Index<N> & size, int shift)
    : m_Whole(Box<N>::OfSize(size))
    , m_Shift(shift)
    , m_Counts(Add(CubeOf(m_Whole.last), FilledIndex<N>(1)))
  {}

  const Box<N> &
  GetWhole() const
  {
    return m_Whole;
  }

  /** The cube that holds a pixel, less what lies outside the grid. */
  Box<N>
  GetBox(const Index<N> & pixel) const
  {
    return BoxOf(CubeOf(pixel)).Within(m_Whole);
  }

  /** The cubes' parts of a box that lies in the grid. */
  std::vector<Box<N>>
  Split(const Box<N> & box) const
  {
    std::vector<Box<N>> parts;
    ForEachIndex(
      CubeOf(box.first), CubeOf(box.last), [&](const Index<N> & cube) { parts.push_back(BoxOf(cube).Within(box)); });
    return parts;
  }

  std::vector<Box<N>>
  List() const
  {
    return Split(m_Whole);
  }

protected:
  std::size_t
  GetNumber(const Index<N> & pixel) const
  {
    return static_cast<std::size_t>(LinearIndex(CubeOf(pixel), m_Counts));
  }

private:
  Index<N>
  CubeOf(Index<N> pixel) const
  {
    for (std::int64_t & entry : pixel)
    {
      entry >>= m_Shift;
    }
    return pixel;
  }

  Box<N>
  BoxOf(const Index<N> & cube) const
  {
    const Index<N> first = AddScaled(Index<N>{}, std::int64_t{ 1 } << m_Shift, cube);
    return { first, Add(first, FilledIndex<N>((std::int64_t{ 1 } << m_Shift) - 1)) };
  }

  Box<N>   m_Whole;
  int      m_Shift;
  Index<N> m_Counts;
};

/** Computes a block for each cube when it is first asked for, from any thread. */
template <std::size_t N, typename TBlock>
class BlockCache : public Tiling<N>
{
public:
  BlockCache(const Index<N> & size, int shift, std::function<TBlock(const Box<N> &)> compute)
    : Tiling<N>(size, shift)
    , m_Slots(this->GetNumber(this->GetWhole().last) + 1)
    , m_Compute(std::move(compute))
  {}

  /** The block that holds a pixel. */
  TBlock &
  Get(const Index<N> & pixel) const
  {
    Slot & slot = m_Slots[this->GetNumber(pixel)];
    if (!slot.ready.load(std::memory_order_acquire))
    {
      Fill(slot, pixel);
    }
    return *slot.block;
  }

private:
  struct Slot
  {
    std::atomic<bool>       ready{ false };
    std::mutex              mutex;
    std::unique_ptr<TBlock> block;
  };

  void
  Fill(Slot & slot, const Index<N> & pixel) const
  {
    const std::lock_guard<std::mutex> lock(slot.mutex);
    if (!slot.block)
    {
      slot.block = std::make_unique<TBlock>(m_Compute(this->GetBox(pixel)));
      slot.ready.store(true, std::memory_order_release);
    }
  }

  mutable std::vector<Slot>             m_Slots;
  std::function<TBlock(const Box<N> &)> m_Compute;
};

/** One value for each pixel of a box. */
template <std::size_t N, typename TValue>
struct Block
{
  explicit Block(const Box<N> & box, const TValue & value = {})
    : first(box.first)
    , size(box.GetSize())
    , values(static_cast<std::size_t>(CountPixels(size)), value)
  {}

  TValue &
  operator[](const Index<N> & pixel)
  {
    return values[static_cast<std::size_t>(LinearIndex(Subtract(pixel, first), size))];
  }

  Index<N>            first;
  Index<N>            size;
  std::vector<TValue> values;
};

/** Blocks of 4096 pixels: they fit the cache, and a front wastes little of one. */
template <std::size_t N>
inline constexpr int BlockShift = N == 2 ? 6 : 4;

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

/** The greatest of each pixel and its two neighbours on one axis. The box loses a pixel at each end. */
template <std::size_t N>
Patch<N>
Dilate(const Patch<N> & patch, std::size_t axis);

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
