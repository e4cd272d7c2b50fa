#ifndef fmlbr_vessel_PlainLumen_h
#define fmlbr_vessel_PlainLumen_h

#include "Look.h"

namespace fmlbr::detail
{

/** What is lumen by its level alone, whatever its shape: trunks, junctions, aneurysms and cell bodies. It holds nothing
 * where the surroundings come near the lumen's level, and ends half-way down each wall and in each cleft. */
template <std::size_t N>
class PlainLumen
{
public:
  /** Only what lies between the two levels can be lumen. */
  PlainLumen(const Pyramid<N> & guide, float sign, double ground, double floor, double ceiling);

  /** Positive inside, in units of the contrast nearby. */
  double
  GetDepth(const Position<N> & index) const
  {
    return m_Blocks.Get(GetCorner(index, m_Blocks.GetWhole())).Sample(index);
  }

  /** The pixels inside that hang together, face to face, with any of these points. */
  std::vector<Index<N>>
  Flood(const std::vector<Position<N>> & points, const Runtime & runtime) const;

private:
  Patch<N>
  Compute(const Box<N> & box) const;

  const Pyramid<N> &      m_Guide;
  float                   m_Sign;
  double                  m_Ground;
  double                  m_Floor;
  double                  m_Ceiling;
  BlockCache<N, Patch<N>> m_Blocks;
};

} // namespace fmlbr::detail

#endif
