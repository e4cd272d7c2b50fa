#ifndef fmlbr_vessel_VesselField_h
#define fmlbr_vessel_VesselField_h

#include "Cell.h"
#include "Ground.h"

namespace fmlbr::detail
{

/** The tubularity of a scene, computed in blocks as they are read. A pixel's value does not depend on which others
 * were asked for. Each level of the pyramid merges its own radii with the result of the coarser ones. */
template <std::size_t N>
class VesselField
{
public:
  VesselField(const Scene<N> & scene, const Look & look);

  const Scene<N> &
  GetScene() const
  {
    return m_Scene;
  }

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
    return m_Blocks.Get(pixel)[pixel];
  }

  /** The cell nearest to any continuous index. */
  const Cell<N> &
  Near(const Position<N> & index) const
  {
    return At(m_Blocks.GetWhole().Clamp(NearestIndex(index)));
  }

  /** The cells of a box in the image, which are not kept. */
  Block<N, Cell<N>>
  Compute(const Box<N> & box) const;

private:
  /** The channels are the strength, the directions, and the radius. Only the finest level is given its noise. */
  Patch<N>
  Merge(int level, const Box<N> & box, const Patch<N> * noise) const;

  /** The merged result of the coarser levels, on a box of this one. */
  Patch<N>
  ReadCoarser(int level, const Box<N> & box) const;

  /** The height of any step nearby, along each axis. */
  Patch<N>
  ReadEdges(const Box<N> & box) const;

  const Scene<N> &                                      m_Scene;
  Look                                                  m_Look;
  std::optional<Ground<N>>                              m_Ground;
  std::unique_ptr<Pyramid<N>>                           m_Cleaned;
  const Pyramid<N> &                                    m_Guide;
  std::vector<TubeMeasure<N>>                           m_Measures;
  std::vector<std::unique_ptr<BlockCache<N, Patch<N>>>> m_Coarse;
  BlockCache<N, Block<N, Cell<N>>>                      m_Blocks;
};

/** Radii from the look's least to its greatest, two to an octave. Below a pixel they all look alike. */
std::vector<double>
ListRadii(const Look & look);

} // namespace fmlbr::detail

#endif
