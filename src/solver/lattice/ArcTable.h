#ifndef fmlbr_ArcTable_h
#define fmlbr_ArcTable_h

#include "Arena.h"
#include "Tiling.h"

#include <bitset>

namespace fmlbr::detail
{

/** A pixel that has another as a vertex of its stencil, seen from that other pixel. */
struct Arc
{
  static constexpr unsigned int SlotBits = 5;
  static constexpr unsigned int TileShift = SlotBits + TileBits;

  /** Which of the table's source tiles holds the pixel. */
  unsigned int
  GetSource() const
  {
    return bits >> TileShift;
  }

  unsigned int
  GetLocal() const
  {
    return bits >> SlotBits & (TilePixels - 1);
  }

  unsigned int
  GetSlot() const
  {
    return bits & ((1U << SlotBits) - 1);
  }

  std::uint32_t bits;
};

/** Arcs of one slot, from pixels that follow each other in one tile to pixels that follow each other in another. */
class ArcRun
{
public:
  ArcRun() = default;

  ArcRun(unsigned int listener, unsigned int slot, unsigned int vertex, unsigned int length)
    : m_Bits(length << LengthShift | vertex << Arc::TileShift | listener << Arc::SlotBits | slot)
  {}

  Arc
  GetFirst(std::size_t source) const
  {
    return { static_cast<std::uint32_t>(source << Arc::TileShift) | (m_Bits & ((1U << Arc::TileShift) - 1)) };
  }

  unsigned int
  GetVertex() const
  {
    return m_Bits >> Arc::TileShift & (TilePixels - 1);
  }

  unsigned int
  GetLength() const
  {
    return m_Bits >> LengthShift;
  }

private:
  static constexpr unsigned int LengthShift = Arc::TileShift + TileBits;

  std::uint32_t m_Bits;
};

/** All the arcs from one tile to another. */
struct ArcParcel
{
  ArcParcel(Arena & arena, std::int64_t sourceTile, const ArcRun * first, std::size_t runCount)
    : source(sourceTile)
    , runs(arena.Take<ArcRun>(runCount))
    , count(runCount)
  {
    std::copy_n(first, count, runs.get());
  }

  std::int64_t         source;
  Arena::Block<ArcRun> runs;
  std::size_t          count;
};

/** The paper's reversed stencils for one tile. They are most of a march's memory, so an arc takes only the bytes
 * that the number of source tiles needs. */
class ArcTable
{
public:
  /** The arcs of the pixel `local` lie from Begin(local) to Begin(local + 1), `width` bytes apart. */
  struct View
  {
    const std::uint8_t *
    Begin(unsigned int local) const
    {
      return bytes + starts[local];
    }

    Arc
    Read(const std::uint8_t * at) const
    {
      using Word = std::uint32_t;
      return { (Word{ at[0] } | Word{ at[1] } << 8 | Word{ at[2] } << 16 | Word{ at[3] } << 24) & mask };
    }

    const std::uint32_t * starts{ nullptr };
    const std::uint8_t *  bytes{ nullptr };
    std::uint32_t         mask{ 0 };
    std::uint32_t         width{ 0 };
  };

  /** An arc's source is the place of its parcel. */
  ArcTable(Arena & arena, const std::vector<ArcParcel> & parcels);

  /** A copy of some pixels' arcs. */
  ArcTable(Arena & arena, const View & whole, const std::bitset<TilePixels> & kept);

  View
  GetView() const
  {
    return { m_Starts.get(), m_Bytes.get(), ~0U >> (32 - 8 * m_Width), m_Width };
  }

private:
  std::uint8_t *
  TakeBytes(Arena & arena);

  std::uint32_t               m_Width;
  Arena::Block<std::uint32_t> m_Starts;
  Arena::Block<std::uint8_t>  m_Bytes{ nullptr, {} };
};

} // namespace fmlbr::detail

#endif
