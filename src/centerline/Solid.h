#ifndef fmlbr_centerline_Solid_h
#define fmlbr_centerline_Solid_h

#include "SparseImage.h"
#include "fmlbr/Centerline.h"
#include "fmlbr/Runtime.h"

#include <memory>

namespace fmlbr::detail
{

/** A shape with its cavities and pinholes filled. Its unit of length is the finest spacing, so that no step after this
 * one depends on the user's unit. A "place" is a continuous index times the spacing. */
template <std::size_t N>
struct Solid
{
  /** Throws std::invalid_argument if a voxel lies too far out to have a key. */
  Solid(const Shape<N> & shape, const Runtime & runtime);

  Position<N>
  ToPlace(Position<N> index) const
  {
    for (std::size_t axis = 0; axis < N; ++axis)
    {
      index[axis] *= interior.spacing[axis];
    }
    return index;
  }

  Position<N>
  ToIndex(Position<N> place) const
  {
    for (std::size_t axis = 0; axis < N; ++axis)
    {
      place[axis] /= interior.spacing[axis];
    }
    return place;
  }

  bool
  Holds(const Position<N> & place) const
  {
    return mask->Get(NearestIndex(ToIndex(place))) != 0;
  }

  /** Whether the straight way between two places stays inside. */
  bool
  Sees(const Position<N> & from, const Position<N> & to) const;

  /** The sorted keys of the voxels. */
  std::vector<std::int64_t> keys;

  std::shared_ptr<SparseImage<N, std::uint8_t>> mask;

  /** The voxels that were not in the shape. */
  SparseImage<N, std::uint8_t> filled{ 0 };

  Interior<N> interior;
  bool        isPlainMask;

  /** The physical length of the unit. */
  double unit;
};

} // namespace fmlbr::detail

#endif
