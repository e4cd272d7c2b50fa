#ifndef fmlbr_vessel_VesselField_h
#define fmlbr_vessel_VesselField_h

#include "Scene.h"
#include "TubeMeasure.h"

namespace fmlbr::detail
{

/** The tube that fits best at a pixel. */
template <std::size_t N>
struct Cell
{
  static constexpr float AxisScale = 32000.0F;
  static constexpr float OctaveScale = 2048.0F;
  static constexpr float LumenScale = 32000.0F;

  /** Its strength over the least that a vessel would have there. */
  float evidence{ 0.0F };

  std::int16_t octave{ 0 };

  /** Up to 1 inside a wide vessel, whose evidence keeps to its axis; down to -1 in a cleft beside one. */
  std::int16_t lumen{ 0 };

  /** The upper triangle of t t' for its axis t. */
  std::array<std::int16_t, CountComponents(N)> axis{};

  double
  GetRadius() const
  {
    return std::exp2(static_cast<float>(octave) / OctaveScale);
  }

  /** The part of a direction in space that runs along its axis. */
  Position<N>
  Project(const Position<N> & direction) const
  {
    Position<N> part{};
    for (std::size_t i = 0, k = 0; i < N; ++i)
    {
      for (std::size_t j = i; j < N; ++j, ++k)
      {
        const double entry = axis[k] * (1.0 / AxisScale);
        part[i] += entry * direction[j];
        part[j] += i == j ? 0.0 : entry * direction[i];
      }
    }
    return part;
  }

  /** The squared cosine between its axis and a direction in space. */
  double
  Align(const Position<N> & direction) const
  {
    const double square = Dot(direction, direction);
    return square > 0.0 ? Dot(direction, Project(direction)) / square : 1.0;
  }
};

/** The tubularity of a scene, computed in blocks as they are read. A pixel's value does not depend on which others
 * were asked for. Each level of the pyramid merges its own radii with the result of the coarser ones. */
template <std::size_t N>
class VesselField
{
public:
  /** With `lifted`, it keeps how well each radius fits. */
  VesselField(const Scene<N> & scene, const Look & look, bool lifted = false);

  const GreyImage<N> &
  GetGrey() const
  {
    return m_Scene.GetGrey();
  }

  const Look &
  GetLook() const
  {
    return m_Look;
  }

  const Cell<N> &
  At(const Index<N> & pixel) const
  {
    return m_Blocks.Get(pixel).cells[pixel];
  }

  /** The cell nearest to any place. */
  const Cell<N> &
  Near(const Position<N> & place) const
  {
    return At(m_Blocks.GetWhole().Clamp(NearestIndex(GetGrey().ToIndex(place))));
  }

  std::size_t
  CountRadii() const
  {
    return m_Measures.size();
  }

  /** The radius at a continuous number in the list. */
  double
  GetRadius(double number) const;

  /** The strength of one radius over that of the best; needs `lifted`. */
  float
  GetFit(const Index<N> & pixel, std::size_t radius) const
  {
    return *m_Blocks.Get(pixel).fits.At(pixel, radius);
  }

  std::vector<Box<N>>
  ListBlocks() const
  {
    return m_Blocks.List();
  }

  /** A block that is not kept. */
  Block<N, Cell<N>>
  ComputeCells(const Box<N> & box) const
  {
    return Compute(box).cells;
  }

private:
  struct Result
  {
    Block<N, Cell<N>> cells;
    Patch<N>          fits;
  };

  Result
  Compute(const Box<N> & box) const;

  /** The channels are the strength, the octave, the axis, and if lifted the strength of each radius. */
  Patch<N>
  Merge(int level, const Box<N> & box) const;

  /** The merged result of the coarser levels, on a box of this one. */
  Patch<N>
  ReadCoarser(int level, const Box<N> & box) const;

  /** The strength of the wide tubes whose axis lies within about a radius. */
  Patch<N>
  ReadNearbyStrength(int level, const Box<N> & box) const;

  const Scene<N> &                                      m_Scene;
  Look                                                  m_Look;
  bool                                                  m_Lifted;
  std::vector<TubeMeasure<N>>                           m_Measures;
  std::vector<std::unique_ptr<BlockCache<N, Patch<N>>>> m_Coarse;
  BlockCache<N, Result>                                 m_Blocks;
};

} // namespace fmlbr::detail

#endif
