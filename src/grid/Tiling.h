#ifndef fmlbr_Tiling_h
#define fmlbr_Tiling_h

#include "Box.h"

#include <algorithm>
#include <cstdlib>
#include <memory>
#include <new>

namespace fmlbr::detail
{

inline constexpr unsigned int TileBits = 9;
inline constexpr unsigned int TilePixels = 1U << TileBits;

/** Cuts a grid into tiles of 512 pixels, the unit in which the solver takes and returns memory.
 * A pixel is named by the number of its tile and its local number within. */
template <std::size_t N>
class Tiling
{
public:
  static constexpr unsigned int
  Bits(std::size_t axis)
  {
    return static_cast<unsigned int>(TileBits / N + (axis < TileBits % N ? 1 : 0));
  }

  static constexpr unsigned int
  Shift(std::size_t axis)
  {
    return static_cast<unsigned int>(axis * (TileBits / N) + std::min(axis, TileBits % N));
  }

  static constexpr std::int64_t
  Side(std::size_t axis)
  {
    return std::int64_t{ 1 } << Bits(axis);
  }

  static constexpr unsigned int
  LocalOf(const Index<N> & pixel)
  {
    std::int64_t local = 0;
    for (std::size_t i = 0; i < N; ++i)
    {
      local |= (pixel[i] & (Side(i) - 1)) << Shift(i);
    }
    return static_cast<unsigned int>(local);
  }

  static constexpr Index<N>
  PixelOf(Index<N> first, unsigned int local)
  {
    for (std::size_t i = 0; i < N; ++i)
    {
      first[i] += local >> Shift(i) & (Side(i) - 1);
    }
    return first;
  }

  /** The coordinates, counted in tiles, of a pixel's tile. */
  static constexpr Index<N>
  Coarsen(Index<N> pixel)
  {
    for (std::size_t i = 0; i < N; ++i)
    {
      pixel[i] >>= Bits(i);
    }
    return pixel;
  }

  explicit Tiling(const Index<N> & size)
    : m_Size(size)
  {
    for (std::size_t i = 0; i < N; ++i)
    {
      m_Tiles[i] = (size[i] + Side(i) - 1) >> Bits(i);
    }
  }

  const Index<N> &
  GetSize() const
  {
    return m_Size;
  }

  const Index<N> &
  GetSizeInTiles() const
  {
    return m_Tiles;
  }

  std::int64_t
  CountTiles() const
  {
    return CountPixels(m_Tiles);
  }

  std::int64_t
  TileOf(const Index<N> & pixel) const
  {
    return LinearIndex(Coarsen(pixel), m_Tiles);
  }

  /** The pixels of a tile, cut to the grid. */
  Box<N>
  GetPixels(std::int64_t tile) const
  {
    Box<N> box;
    for (std::size_t i = 0; i < N; ++i)
    {
      box.first[i] = tile % m_Tiles[i] << Bits(i);
      box.last[i] = std::min(box.first[i] + Side(i), m_Size[i]) - 1;
      tile /= m_Tiles[i];
    }
    return box;
  }

  template <typename TVisitor>
  void
  ForEachTile(const Box<N> & tiles, TVisitor && visit) const
  {
    ForEachIndex(tiles.first, tiles.last, [&](const Index<N> & tile) { visit(LinearIndex(tile, m_Tiles)); });
  }

private:
  Index<N> m_Size;
  Index<N> m_Tiles{};
};

/** One pointer for each tile, all null at first. The system supplies memory only for the parts that get written.
 */
template <typename TPointer>
class TileTable
{
public:
  explicit TileTable(std::int64_t count)
    : m_Entries(static_cast<TPointer *>(std::calloc(static_cast<std::size_t>(count) + 1, sizeof(void *))))
  {
    static_assert(sizeof(TPointer) == sizeof(void *) && std::is_trivially_destructible_v<TPointer>);
    if (!m_Entries)
    {
      throw std::bad_alloc();
    }
  }

  TPointer &
  operator[](std::int64_t tile) const
  {
    return m_Entries.get()[tile];
  }

private:
  struct Free
  {
    void
    operator()(void * memory) const
    {
      std::free(memory);
    }
  };
  std::unique_ptr<TPointer, Free> m_Entries;
};

} // namespace fmlbr::detail

#endif
