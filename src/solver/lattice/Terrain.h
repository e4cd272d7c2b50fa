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
 * stencils can reach. Along a periodic axis, a pixel may be named by any of its images. Its const members may be called
 * from several threads. */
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

  Terrain(const MetricField<N> & field, const SolverSettings<N> & settings, const Runtime & runtime);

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

  bool
  IsPeriodic(std::size_t axis) const
  {
    return m_Periodic[axis];
  }

  bool
  HasPeriodicAxes() const
  {
    return m_HasPeriodicAxes;
  }

  /** The image of a pixel that lies in the grid along the periodic axes. */
  Index<N>
  Wrap(Index<N> pixel) const
  {
    for (std::size_t i = 0; m_HasPeriodicAxes && i < N; ++i)
    {
      const std::int64_t length = m_Tiling.GetSize()[i];
      if (m_Periodic[i] && (pixel[i] < 0 || pixel[i] >= length))
      {
        pixel[i] = (pixel[i] % length + length) % length;
      }
    }
    return pixel;
  }

  /** The image of a position that is nearest to another. */
  Position<N>
  BringNear(Position<N> position, const Position<N> & other) const
  {
    for (std::size_t i = 0; m_HasPeriodicAxes && i < N; ++i)
    {
      const auto length = static_cast<double>(m_Tiling.GetSize()[i]);
      position[i] += m_Periodic[i] ? length * std::round((other[i] - position[i]) / length) : 0.0;
    }
    return position;
  }

  /** The nearest position that lies between pixel centres. */
  Position<N>
  Clamp(Position<N> position) const;

  /** The tiles that lie within `reach` of one; if that crosses a seam, all along that axis. */
  Box<N>
  GetTilesNear(std::int64_t tile, const Index<N> & reach) const;

  /** Pixels beyond the grid's border are not marked. */
  const Walls &
  GetWalls(std::int64_t tile) const
  {
    if (!m_MayHaveWalls)
    {
      return m_NoWalls;
    }
    std::uint8_t state = m_States[tile].load(std::memory_order_acquire);
    state = state != 0 ? state : SurveyLate(tile);
    return (state & HasWalls) != 0 ? *m_Walls[tile] : m_NoWalls;
  }

  /** May answer true for many tiles without looking at them. */
  bool
  MayHaveWalls(const Box<N> & tiles) const;

  bool
  IsOpen(const Index<N> & image) const
  {
    const Index<N> pixel = Wrap(image);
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
    return m_MayHaveWalls ? IsVisible(ToPosition(from), ToPosition(to)) : IsInside(Wrap(to), m_Tiling.GetSize());
  }

  /** Reads a row of one tile. Throws for an invalid tensor that no survey has had the chance to find. */
  void
  ReadRow(const Index<N> & first, int count, double * tensors) const;

  Tensor<N>
  GetTensor(const Index<N> & pixel) const
  {
    std::array<double, CountComponents(N)> packed;
    m_Field.Read(Wrap(pixel), 1, packed.data());
    return m_ParameterDimension == 0 ? Tensor<N>{ packed } : UnpackBlocks<N>(packed.data(), m_ParameterDimension);
  }

  Position<N>
  GetDrift(const Index<N> & pixel) const
  {
    return m_HasDrift ? m_Field.GetDrift(Wrap(pixel)) : Position<N>{};
  }

  /** The cost of a step away from the seed, in the metric of one pixel. */
  double
  Measure(const Index<N> & pixel, const Position<N> & step) const
  {
    return GetTensor(pixel).Length(step) + Dot(GetDrift(pixel), step);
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

  /** The bits of a tile's state. */
  static constexpr std::uint8_t IsKnown = 1;
  static constexpr std::uint8_t HasWalls = 2;


  void
  SurveyAll(const Runtime & runtime);

  std::uint8_t
  SurveyLate(std::int64_t tile) const;

  void
  Examine(const Index<N> & first, int count, const double * tensors, bool invalidIsWall, Findings & findings) const;

  std::uint8_t
  Publish(std::int64_t tile, const Findings & findings) const;

  const MetricField<N> & m_Field;
  Tiling<N>              m_Tiling;
  std::size_t            m_ParameterDimension;
  std::array<bool, N>    m_Periodic;
  bool                   m_HasPeriodicAxes;
  bool                   m_HasDrift;
  bool                   m_InvalidIsWall;


  bool                  m_MayHaveWalls{ true };
  bool                  m_CheckRows{ false };
  Index<N>              m_CommonReach{};
  std::vector<FarReach> m_FarReaches;

  const Walls                                    m_NoWalls{};
  const Walls                                    m_AllWalls{ ~Walls() };
  TileTable<const Walls *>                       m_Walls;
  mutable std::vector<std::atomic<std::uint8_t>> m_States;
  mutable std::deque<Walls>                      m_MixedWalls;
  mutable std::atomic<std::int64_t>              m_InvalidTensors{ 0 };
  mutable std::uint8_t                           m_Found{ 0 };
  mutable std::mutex                             m_Mutex;
};

} // namespace fmlbr::detail

#endif
