#ifndef fmlbr_centerline_SparseImage_h
#define fmlbr_centerline_SparseImage_h

#include "fmlbr/Grid.h"

#include <deque>
#include <vector>

namespace fmlbr::detail
{

/** A voxel as one number. Keys sort in buffer order, and a step along an axis adds Stride(axis). */
template <std::size_t N>
struct VoxelKey
{
  static constexpr unsigned int Bits = 63 / N;

  /** Indices run from -Margin to just under Limit. */
  static constexpr std::int64_t Margin = 1024;
  static constexpr std::int64_t Limit = (std::int64_t{ 1 } << Bits) - 2 * Margin;

  static constexpr std::int64_t
  Stride(std::size_t axis)
  {
    return std::int64_t{ 1 } << (Bits * axis);
  }

  static constexpr std::int64_t
  Pack(const Index<N> & index)
  {
    std::uint64_t key = 0;
    for (std::size_t axis = 0; axis < N; ++axis)
    {
      key |= static_cast<std::uint64_t>((index[axis] + Margin) & (Stride(1) - 1)) << (Bits * axis);
    }
    return static_cast<std::int64_t>(key);
  }

  static constexpr Index<N>
  Unpack(std::int64_t key)
  {
    Index<N> index{};
    for (std::size_t axis = 0; axis < N; ++axis)
    {
      index[axis] = (key >> (Bits * axis) & (Stride(1) - 1)) - Margin;
    }
    return index;
  }
};

/** An image with no bounds that holds only the tiles that were written, in a hash table. Each tile repeats the first
 * layer of the next, so that an interpolation reads one tile. */
template <std::size_t N, typename T>
class SparseImage
{
public:
  explicit SparseImage(T background)
    : m_Background(background)
  {}

  SparseImage(const SparseImage &) = delete;
  SparseImage &
  operator=(const SparseImage &) = delete;

  T
  Get(const Index<N> & voxel) const
  {
    const T * tile = m_Slots[FindSlot(TileOf(voxel))].values;
    return tile ? tile[LocalOf(voxel)] : m_Background;
  }

  void
  Set(const Index<N> & voxel, T value)
  {
    unsigned int shared = 0;
    for (std::size_t axis = 0; axis < N; ++axis)
    {
      shared |= (voxel[axis] & (Side - 1)) == 0 ? 1U << axis : 0U;
    }
    for (unsigned int axes = shared;; axes = (axes - 1) & shared)
    {
      std::int64_t tile = TileOf(voxel);
      for (std::size_t axis = 0; axis < N; ++axis)
      {
        tile -= (axes >> axis & 1U) * Side * VoxelKey<N>::Stride(axis);
      }
      Reserve(tile)[LocalOf(voxel) + Side * CornerOffset(axes)] = value;
      if (axes == 0)
      {
        return;
      }
    }
  }

  /** Linear along each axis. */
  double
  Interpolate(const Position<N> & position) const
  {
    Index<N>    corner{};
    Position<N> share{};
    for (std::size_t axis = 0; axis < N; ++axis)
    {
      corner[axis] = static_cast<std::int64_t>(position[axis] + VoxelKey<N>::Margin) - VoxelKey<N>::Margin;
      share[axis] = position[axis] - static_cast<double>(corner[axis]);
    }
    const T * tile = m_Slots[FindSlot(TileOf(corner))].values;
    return tile ? Blend<N>(tile + LocalOf(corner), share) : m_Background;
  }

private:
  static constexpr std::int64_t Side = 8;

  struct Slot
  {
    std::int64_t tile{ 0 };
    T *          values{ nullptr };
  };

  static constexpr std::int64_t
  CornerOffset(unsigned int axes)
  {
    return (axes & 1U) + (axes >> 1 & 1U) * (Side + 1) + (axes >> 2 & 1U) * (Side + 1) * (Side + 1);
  }

  template <std::size_t VAxes>
  static double
  Blend(const T * values, [[maybe_unused]] const Position<N> & share)
  {
    if constexpr (VAxes == 0)
    {
      return *values;
    }
    else
    {
      const double low = Blend<VAxes - 1>(values, share);
      return low + share[VAxes - 1] * (Blend<VAxes - 1>(values + CornerOffset(1U << (VAxes - 1)), share) - low);
    }
  }

  static std::int64_t
  TileOf(Index<N> voxel)
  {
    for (std::int64_t & entry : voxel)
    {
      entry &= -Side;
    }
    return VoxelKey<N>::Pack(voxel);
  }

  static std::int64_t
  LocalOf(const Index<N> & voxel)
  {
    std::int64_t local = 0;
    for (std::size_t axis = 0; axis < N; ++axis)
    {
      local += (voxel[axis] & (Side - 1)) * CornerOffset(1U << axis);
    }
    return local;
  }

  std::size_t
  FindSlot(std::int64_t tile) const
  {
    std::size_t slot = static_cast<std::uint64_t>(tile) * 0x9E3779B97F4A7C15U >> (64 - m_SlotBits);
    while (m_Slots[slot].values && m_Slots[slot].tile != tile)
    {
      slot = (slot + 1) & (m_Slots.size() - 1);
    }
    return slot;
  }

  T *
  Reserve(std::int64_t tile)
  {
    if (T * values = m_Slots[FindSlot(tile)].values)
    {
      return values;
    }
    if (4 * m_Tiles.size() > m_Slots.size())
    {
      std::vector<Slot> old(std::size_t{ 1 } << ++m_SlotBits);
      old.swap(m_Slots);
      for (const Slot & slot : old)
      {
        if (slot.values)
        {
          m_Slots[FindSlot(slot.tile)] = slot;
        }
      }
    }
    m_Tiles.emplace_back().fill(m_Background);
    return (m_Slots[FindSlot(tile)] = { tile, m_Tiles.back().data() }).values;
  }

  T                                                                 m_Background;
  unsigned int                                                      m_SlotBits{ 4 };
  std::vector<Slot>                                                 m_Slots = std::vector<Slot>(16);
  std::deque<std::array<T, Side * CornerOffset((1U << N) - 1) + 1>> m_Tiles;
};

} // namespace fmlbr::detail

#endif
