#ifndef fmlbr_vessel_PlainLumen_h
#define fmlbr_vessel_PlainLumen_h

#include "Look.h"

namespace fmlbr::detail
{

/** What PlainLumen goes by. Levels are signed so that vessels are high. */
struct LumenRule
{
  float  sign{ 1.0F };
  double ground{ 0.0 };

  /** Only what lies between these two levels can be lumen. */
  double floor{ 0.0 };
  double ceiling{ Infinity };

  /** Where a wall lies, from 0 for the ground to 1 for the highest level nearby. */
  double wall{ 0.5 };

  /** In pixels: the lumen passes only where a cube of this reach, or with none the pixel itself, is above the neck's
   * floor. */
  double neck{ 0.0 };
  double neckFloor{ 0.0 };

  /** Lower levels are raised to this one, lest the blur spread air into the vessels beside it. */
  double lowest{ -Infinity };
};

/** Where little but vessels stands above the ground. The points lie on vessels, of at least this contrast. */
template <std::size_t N>
LumenRule
ChooseOpenRule(const GreyImage<N> &             image,
               float                            sign,
               const std::vector<Position<N>> & points,
               double                           contrast,
               double                           wall);

/** In clutter, only what is near a root's level, and hangs on it by a fair share of its width. */
LumenRule
ChooseClutterRule(float sign, const Probe & root, double ceiling);

/** The rule that suits a look. In clutter the points are a tree's roots, and elsewhere they lie all over it. */
template <std::size_t N>
LumenRule
ChooseRule(const Scene<N> &                 scene,
           const Look &                     look,
           const std::vector<Position<N>> & points,
           double                           ceiling,
           double                           wall)
{
  LumenRule rule = look.window ? ChooseClutterRule(look.sign, scene.ProbeGuide(look.sign, points[0]), ceiling)
                               : ChooseOpenRule(scene.GetGuide().GetImage(), look.sign, points, look.contrast, wall);
  rule.ceiling = ceiling;
  return rule;
}

/** What is lumen by its level alone, whatever its shape: trunks, junctions, aneurysms and cell bodies. It is judged in
 * a blurred image, which has no holes of noise in it, and no thin vessels. It ends on each wall and in each cleft. */
template <std::size_t N>
class PlainLumen
{
public:
  /** Floods it from some points. */
  PlainLumen(const GreyImage<N> &             guide,
             const LumenRule &                rule,
             const std::vector<Position<N>> & points,
             const Runtime &                  runtime);

  /** The pixels inside that hang together, face to face, with any of the points. */
  const std::vector<Index<N>> &
  GetPixels() const
  {
    return m_Pixels;
  }

  /** Positive inside, in units of the contrast nearby. */
  double
  GetDepth(const Position<N> & index) const
  {
    return m_Depths.Get(GetCorner(index, m_Blocks.GetWhole())).Sample(index);
  }

private:
  /** Any box, as blurred as a level of the pyramid is. */
  Patch<N>
  Read(int level, const Box<N> & box, float sign) const;

  /** A distance in the pixels of each axis, and at least one. */
  Index<N>
  GetReach(double distance) const;

  Patch<N>
  Compute(const Box<N> & box) const;

  /** The depths of a block. Where a neck keeps the flood out of its neighbours, they are outside. */
  Patch<N>
  Confine(const Box<N> & box) const;

  /** Where the flood starts for a point, which may lie too near the wall for a neck to fit. */
  Index<N>
  FindStart(const Position<N> & point) const;

  void
  Flood(const std::vector<Position<N>> & points, const Runtime & runtime);

  Pyramid<N>                            m_Guide;
  LumenRule                             m_Rule;
  BlockCache<N, Patch<N>>               m_Blocks;
  BlockCache<N, Block<N, std::uint8_t>> m_IsFlooded;
  BlockCache<N, Patch<N>>               m_Depths;
  std::vector<Index<N>>                 m_Pixels;
};

} // namespace fmlbr::detail

#endif
