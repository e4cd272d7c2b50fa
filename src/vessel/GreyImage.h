#ifndef fmlbr_vessel_GreyImage_h
#define fmlbr_vessel_GreyImage_h

#include "fmlbr/vessel/Scan.h"
#include "Patch.h"

#include <optional>

namespace fmlbr::detail
{

/** As a share of the image's range: below this lies the rounding of floats. */
inline constexpr double LeastContrast = 1e-4;

/** The value below which that share of them lies, interpolated. It reorders them. */
template <typename TValues>
double
GetQuantile(TValues & values, double share)
{
  const double rank = share * static_cast<double>(values.size() - 1);
  const auto   below = values.begin() + static_cast<std::ptrdiff_t>(rank);
  std::nth_element(values.begin(), below, values.end());
  const double above = below + 1 == values.end() ? *below : *std::min_element(below + 1, values.end());
  return *below + (rank - std::floor(rank)) * (above - *below);
}

/** A scan freed of its units: grey levels span about 1, and lengths count its finest spacing.
 * A "place" is a continuous index times the spacing in that unit. */
template <std::size_t N>
class GreyImage
{
public:
  GreyImage(const Scan<N> & scan, PixelReader reader);

  /** The same image, but with what Read gives passed through a function. */
  GreyImage
  Edited(std::function<void(const Patch<N> &)> edit) const
  {
    GreyImage edited = *this;
    edited.m_Edit = std::move(edit);
    return edited;
  }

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

  /** The continuous index that lies a distance away along a unit vector in space. */
  Position<N>
  Step(const Position<N> & index, double distance, const Position<N> & direction) const
  {
    return AddScaled(index, distance, ToIndex(direction));
  }

  /** The vector in space from one continuous index to another. */
  Position<N>
  Between(const Position<N> & from, const Position<N> & to) const
  {
    return ToPlace(Subtract(to, from));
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

  /** Whether a straight line between two continuous indices meets open pixels only. */
  bool
  IsOpen(const Position<N> & from, const Position<N> & to) const;

  /** The image's pixels within a distance, on each axis, of a continuous index. */
  Box<N>
  Around(const Position<N> & index, double distance) const;

  /** Any box; the border repeats. */
  Patch<N>
  Read(const Box<N> & box) const;

  /** Linear interpolation at any continuous index. */
  float
  Sample(const Position<N> & index) const;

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

  std::function<void(const Patch<N> &)> m_Edit;
};

} // namespace fmlbr::detail

#endif
