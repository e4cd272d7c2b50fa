#ifndef fmlbr_Terrain_h
#define fmlbr_Terrain_h

#include "fmlbr/Solver.h"
#include "Tensor.h"
#include "Tiling.h"

#include <bitset>
#include <deque>

namespace fmlbr::detail
{

/** What the solver knows of a field before it marches: that the tensors are valid, where the walls are, and how far
 * stencils can reach. Its const members may be called from several threads. */
template <std::size_t N>
class Terrain
{
public:
  using Walls = std::bitset<TilePixels>;

  /** A tile whose stencils may reach beyond the next pixel, and the tiles that they may reach. */
  struct FarReach
  {
    std::int64_t tile;
    Box<N>       tiles;
  };

  Terrain(const MetricField<N> & field, bool invalidIsWall, const Runtime & runtime);

  const MetricField<N> &
  GetField() const
  {
    return m_Field;
  }

  const Tiling<N> &
  GetTiling() const
  {
    return m_Tiling;
  }

  std::size_t
  GetParameterDimension() const
  {
    return m_ParameterDimension;
  }

  /** Pixels beyond the grid's border are not marked. */
  const Walls &
  GetWalls(std::int64_t tile) const
  {
    if (!m_MayHaveWalls)
    {
      return m_NoWalls;
    }
    const Walls * walls = m_Walls[tile].load(std::memory_order_acquire);
    return walls != nullptr ? *walls : SurveyLate(tile);
  }

  /** May answer true for many tiles without looking at them. */
  bool
  MayHaveWalls(const Box<N> & tiles) const;

  bool
  IsOpen(const Index<N> & pixel) const
  {
    return IsInside(pixel, m_Tiling.GetSize()) && !GetWalls(m_Tiling.TileOf(pixel))[Tiling<N>::LocalOf(pixel)];
  }

  int
  CountOpenPixels(std::int64_t tile) const;

  /** Whether every pixel that a segment touches, even at a corner, is open. That of `from` is taken to be. */
  bool
  IsVisible(const Position<N> & from, const Position<N> & to) const;

  bool
  IsVisible(const Index<N> & from, const Index<N> & to) const
  {
    return m_MayHaveWalls ? IsVisible(ToPosition(from), ToPosition(to)) : IsInside(to, m_Tiling.GetSize());
  }

  /** Reads a row of one tile. Throws for an invalid tensor that no survey has had the chance to find. */
  void
  ReadRow(const Index<N> & first, int count, double * tensors) const;

  Tensor<N>
  GetTensor(const Index<N> & pixel) const
  {
    std::array<double, CountComponents(N)> packed;
    m_Field.Read(pixel, 1, packed.data());
    return m_ParameterDimension == 0 ? Tensor<N>{ packed } : UnpackBlocks<N>(packed.data(), m_ParameterDimension);
  }

  /** A bound on the offsets of all tiles but those of GetFarReaches. */
  const Index<N> &
  GetCommonReach() const
  {
    return m_CommonReach;
  }

  const std::vector<FarReach> &
  GetFarReaches() const
  {
    return m_FarReaches;
  }

  std::int64_t
  CountInvalidTensors() const
  {
    return m_InvalidTensors;
  }

private:
  struct Findings;

  void
  SurveyAll(const Runtime & runtime);

  const Walls &
  SurveyLate(std::int64_t tile) const;

  void
  Examine(const Index<N> & first, int count, const double * tensors, bool invalidIsWall, Findings & findings) const;

  const Walls &
  Publish(std::int64_t tile, const Findings & findings) const;

  const MetricField<N> & m_Field;
  Tiling<N>              m_Tiling;
  std::size_t            m_ParameterDimension;
  bool                   m_InvalidIsWall;
  bool                   m_MayHaveWalls{ true };
  bool                   m_CheckRows{ false };
  Index<N>               m_CommonReach{};
  std::vector<FarReach>  m_FarReaches;

  const Walls                           m_NoWalls{};
  const Walls                           m_AllWalls{ ~Walls() };
  TileTable<std::atomic<const Walls *>> m_Walls;
  mutable std::deque<Walls>             m_MixedWalls;
  mutable std::atomic<std::int64_t>     m_InvalidTensors{ 0 };
  mutable std::atomic<bool>             m_FoundWalls{ false };
  mutable std::mutex                    m_Mutex;
};

} // namespace fmlbr::detail

#endif
