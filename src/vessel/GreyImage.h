#ifndef fmlbr_vessel_GreyImage_h
#define fmlbr_vessel_GreyImage_h

#include "fmlbr/vessel/Scan.h"
#include "Patch.h"

namespace fmlbr::detail
{

/** A scan freed of its units: grey levels span about 1, and lengths count its finest spacing.
 * A "place" is a continuous index times the spacing in that unit. */
template <std::size_t N>
class GreyImage
{
public:
  GreyImage(const Scan<N> & scan, PixelReader reader);

  const Index<N> &
  GetSize() const
  {
    return m_Size;
  }

  const Position<N> &
  GetSpacing() const
  {
    return m_Spacing;
  }

  /** The physical length of 1. */
  double
  GetLengthUnit() const
  {
    return m_LengthUnit;
  }

  /** The scan's grey levels in 1. */
  double
  GetGreyUnit() const
  {
    return 1.0 / m_Scale;
  }

  Position<N>
  ToPlace(Position<N> index) const
  {
    for (std::size_t i = 0; i < N; ++i)
    {
      index[i] *= m_Spacing[i];
    }
    return index;
  }

  Position<N>
  ToIndex(Position<N> place) const
  {
    for (std::size_t i = 0; i < N; ++i)
    {
      place[i] /= m_Spacing[i];
    }
    return place;
  }

  bool
  HasMask() const
  {
    return m_Mask != nullptr;
  }

  /** Whether a pixel is in the image and the mask. */
  bool
  IsOpen(const Index<N> & pixel) const
  {
    return IsInside(pixel, m_Size) && (m_Mask == nullptr || m_Mask[LinearIndex(pixel, m_Size)] != 0);
  }

  /** Whether a straight line between two places meets open pixels only. */
  bool
  IsOpen(const Position<N> & from, const Position<N> & to) const;

  /** The image's pixels within a distance, on each axis, of a place. */
  Box<N>
  Around(const Position<N> & place, double distance) const;

  /** Any box; the border repeats. */
  Patch<N>
  Read(const Box<N> & box) const;

  /** Linear interpolation at any place. */
  float
  Sample(const Position<N> & place) const;

private:
  void
  Normalize();

  void
  ReadRow(const Index<N> & first, std::int64_t count, float * values) const;

  Index<N>              m_Size;
  Position<N>           m_Spacing{};
  double                m_LengthUnit;
  PixelReader           m_Reader;
  const unsigned char * m_Mask;
  double                m_Offset{ 0.0 };
  double                m_Scale{ 1.0 };
};

/** An image at ever coarser resolutions, computed where it is read. The pixels of level l are near 2^l wide: an axis
 * with thick slices is halved only once the others have caught up. */
template <std::size_t N>
class Pyramid
{
public:
  static constexpr int Levels = 9;

  Pyramid(const Scan<N> & scan, PixelReader reader);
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

  /** The level's pixel nearest to a place. */
  Index<N>
  Find(int level, const Position<N> & place) const;

  /** Coarse blocks are smaller, since each stands for much of the image. */
  static int
  GetBlockShift(int level)
  {
    return BlockShift<N> - std::min(level, 1);
  }

  /** Any box, smoothed over about a pixel. */
  Patch<N>
  Read(int level, const Box<N> & box) const;

private:
  Patch<N>
  Reduce(int level, const Box<N> & box) const;

  GreyImage<N>                                          m_Image;
  std::array<Index<N>, Levels>                          m_Steps{};
  std::vector<std::unique_ptr<BlockCache<N, Patch<N>>>> m_Coarse;
};

} // namespace fmlbr::detail

#endif
