#ifndef fmlbr_vessel_BlockCache_h
#define fmlbr_vessel_BlockCache_h

#include "Box.h"

#include <atomic>
#include <functional>
#include <memory>
#include <mutex>
#include <vector>

namespace fmlbr::detail
{

/** Blocks of 4096 pixels: they fit the processor's cache, and a front wastes little of one. */
template <std::size_t N>
inline constexpr int BlockShift = N == 2 ? 6 : 4;

/** The parts into which cubes of side 2^shift cut a box. */
template <std::size_t N>
std::vector<Box<N>>
SplitIntoBlocks(const Box<N> & box, int shift = BlockShift<N>)
{
  Box<N> cubes = box;
  for (std::size_t i = 0; i < N; ++i)
  {
    cubes.first[i] >>= shift;
    cubes.last[i] >>= shift;
  }
  const std::int64_t  side = std::int64_t{ 1 } << shift;
  std::vector<Box<N>> parts;
  cubes.ForEach([&](const Index<N> & cube) {
    const Index<N> first = AddScaled(Index<N>{}, side, cube);
    parts.push_back(Box<N>{ first, Add(first, FilledIndex<N>(side - 1)) }.Within(box));
  });
  return parts;
}

/** Cuts a grid into cubes of side 2^shift, and computes a block for each when it is first asked for, by any thread. */
template <std::size_t N, typename TBlock>
class BlockCache
{
public:
  BlockCache(const Index<N> & size, int shift, std::function<TBlock(const Box<N> &)> compute)
    : m_Whole(Box<N>::OfSize(size))
    , m_Shift(shift)
    , m_Counts(Add(GetCube(m_Whole.last), FilledIndex<N>(1)))
    , m_Slots(static_cast<std::size_t>(CountPixels(m_Counts)))
    , m_Compute(std::move(compute))
  {}

  const Box<N> &
  GetWhole() const
  {
    return m_Whole;
  }

  /** The blocks' parts of a box, less what lies outside the grid. */
  std::vector<Box<N>>
  Split(const Box<N> & box) const
  {
    return SplitIntoBlocks(box.Within(m_Whole), m_Shift);
  }

  /** Whether the block that holds a pixel has been computed. */
  bool
  Has(const Index<N> & pixel) const
  {
    return m_Slots[static_cast<std::size_t>(LinearIndex(GetCube(pixel), m_Counts))].ready;
  }

  /** The block that holds a pixel. */
  TBlock &
  Get(const Index<N> & pixel) const
  {
    Slot & slot = m_Slots[static_cast<std::size_t>(LinearIndex(GetCube(pixel), m_Counts))];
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

  Index<N>
  GetCube(Index<N> pixel) const
  {
    for (std::int64_t & entry : pixel)
    {
      entry >>= m_Shift;
    }
    return pixel;
  }

  void
  Fill(Slot & slot, const Index<N> & pixel) const
  {
    const std::lock_guard<std::mutex> lock(slot.mutex);
    if (!slot.block)
    {
      const std::int64_t side = std::int64_t{ 1 } << m_Shift;
      const Index<N>     first = AddScaled(Index<N>{}, side, GetCube(pixel));
      slot.block = std::make_unique<TBlock>(m_Compute({ first, m_Whole.Clamp(Add(first, FilledIndex<N>(side - 1))) }));
      slot.ready.store(true, std::memory_order_release);
    }
  }

  Box<N>                                m_Whole;
  int                                   m_Shift;
  Index<N>                              m_Counts;
  mutable std::vector<Slot>             m_Slots;
  std::function<TBlock(const Box<N> &)> m_Compute;
};

/** One value for each pixel of a box. */
template <std::size_t N, typename TValue>
struct Block
{
  explicit Block(const Box<N> & box)
    : first(box.first)
    , size(box.GetSize())
    , values(static_cast<std::size_t>(CountPixels(size)))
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

} // namespace fmlbr::detail

#endif
