#ifndef fmlbr_vessel_Pyramid_h
#define fmlbr_vessel_Pyramid_h

#include "GreyImage.h"

namespace fmlbr::detail
{

/** An image at ever coarser resolutions, computed where it is read. The pixels of level l are near 2^l wide: an axis
 * with thick slices is halved only once the others have caught up. */
template <std::size_t N>
class Pyramid
{
public:
  static constexpr int Levels = 9;

  explicit Pyramid(GreyImage<N> image);
  Pyramid(const Pyramid &) = delete;
  Pyramid &
  operator=(const Pyramid &) = delete;

  const GreyImage<N> &
  GetImage() const
  {
    return m_Image;
  }

  /** How many of the image's pixels lie between two of the level's. */
  const Index<N> &
  GetStep(int level) const
  {
    return m_Steps[level];
  }

  Position<N>
  GetSpacing(int level) const
  {
    return m_Image.ToPlace(ToPosition(m_Steps[level]));
  }

  Index<N>
  GetSize(int level) const;

  /** A cube of the level's pixels round a continuous index of the image, moved and cut to fit. */
  Box<N>
  GetWindow(int level, const Position<N> & index, std::int64_t side) const;

  /** Coarse blocks are smaller, since each stands for much of the image. */
  static int
  GetBlockShift(int level)
  {
    return BlockShift<N> - std::min(level, 1);
  }

  /** Any box, smoothed over about a pixel. */
  Patch<N>
  Read(int level, const Box<N> & box) const;

  /** A box of a level, interpolated from what `read` gives for a box of a coarser one. */
  Patch<N>
  Enlarge(int coarse, int level, const Box<N> & box, const std::function<Patch<N>(const Box<N> &)> & read) const;

private:
  Patch<N>
  Reduce(int level, const Box<N> & box) const;

  GreyImage<N>                                          m_Image;
  std::array<Index<N>, Levels>                          m_Steps{};
  std::vector<std::unique_ptr<BlockCache<N, Patch<N>>>> m_Coarse;
};

} // namespace fmlbr::detail

#endif
