#include "data/Conform.h"

#include "data/Error.h"
#include "data/Units.h"
#include "fmlbr/Grid.h"

#include <algorithm>
#include <cstring>

namespace fmlbr::app
{
namespace
{

using namespace detail;

/** Where the pixels of one grid lie in another. */
struct Placement
{
  Index<3>                first{};
  std::array<Index<3>, 3> steps{};

  /** How far a corner is from the pixel that it is taken for. Infinite if the steps are not to neighbours. */
  double miss{ 0 };

  /** The share of the other grid's pixels that it covers. */
  double cover{ 1 };

  Index<3>
  Locate(const Index<3> & pixel) const
  {
    Index<3> place = first;
    for (unsigned int i = 0; i < 9; ++i)
    {
      place[i % 3] += pixel[i / 3] * steps[i / 3][i % 3];
    }
    return place;
  }
};

Placement
Place(const Geometry & own, const Geometry & grid)
{
  // A 2D file does not say at which height it lies.
  const bool hasHeight = own.storedAxes > 2 && grid.storedAxes > 2;
  const auto locate = [&](const Index<3> & pixel) {
    Vector index = grid.ToIndex(own.ToPoint(ToPosition(pixel)));
    index[grid.GetAxes()[2]] *= hasHeight ? 1 : 0;
    return index;
  };
  Placement      placement;
  const Index<3> last = Subtract(own.size, { 1, 1, 1 });
  if ((!hasHeight && own.GetDimension() + grid.GetDimension() > 4) ||
      !(Norm(locate({})) + Norm(locate({ 1, 1, 1 })) < 1e9))
  {
    placement.miss = HUGE_VAL;
    return placement;
  }
  placement.first = NearestIndex(locate({}));
  for (unsigned int axis = 0; axis < 3; ++axis)
  {
    Index<3> next{};
    next[axis] = std::min<std::int64_t>(last[axis], 1);
    const Index<3> step = placement.steps[axis] = NearestIndex(Subtract(locate(next), locate({})));
    placement.miss = Dot(step, step) == next[axis] ? placement.miss : HUGE_VAL;
  }
  ForEachIndex<3>({}, { 1, 1, 1 }, [&](const Index<3> & corner) {
    const Index<3> pixel{ corner[0] * last[0], corner[1] * last[1], corner[2] * last[2] };
    placement.miss = std::max(placement.miss, Norm(Subtract(locate(pixel), ToPosition(placement.Locate(pixel)))));
  });
  for (unsigned int axis = 0; axis < 3; ++axis)
  {
    const auto [low, high] = std::minmax({ placement.first[axis], placement.Locate(last)[axis] });
    const std::int64_t shared = std::min(high + 1, grid.size[axis]) - std::max<std::int64_t>(low, 0);
    placement.cover *= std::max(static_cast<double>(shared), 0.0) / static_cast<double>(grid.size[axis]);
  }
  return placement;
}

Image
CopyOnto(const Image & image, const Geometry & grid, const Placement & placement)
{
  const Index<3> last = Subtract(image.geometry.size, { 1, 1, 1 });
  bool           isInOrder = image.geometry.CountPixels() == grid.CountPixels() && placement.first == Index<3>{};
  for (unsigned int axis = 0; axis < 3; ++axis)
  {
    Index<3> next{};
    next[axis] = std::min<std::int64_t>(last[axis], 1);
    isInOrder = isInOrder && LinearIndex(placement.Locate(next), grid.size) == LinearIndex(next, image.geometry.size);
  }
  Image copy = image;
  copy.geometry = grid;
  if (isInOrder && placement.cover == 1)
  {
    return copy;
  }
  copy.Allocate();
  std::memset(copy.data, 0, copy.CountBytes());
  const std::size_t bytes = image.components * SizeOf(image.scalar);
  const char *      in = image.As<char>();
  ForEachIndex<3>({}, last, [&](const Index<3> & pixel) {
    if (const Index<3> place = placement.Locate(pixel); grid.Contains(ToPosition(place)))
    {
      std::memcpy(copy.As<char>() + LinearIndex(place, grid.size) * bytes, in, bytes);
    }
    in += bytes;
  });
  return copy;
}

Geometry
GetStored(Geometry geometry)
{
  geometry.spacing = geometry.storedSpacing[0] > 0 ? geometry.storedSpacing : geometry.spacing;
  return geometry;
}

} // namespace

Image
Conform(const Image & other, const Geometry & grid, const std::string & gridName, bool mayBePart)
{
  const Geometry & own = other.geometry;
  const bool       haveOneSize = WorkingFrame(own).GetGeometry().size == WorkingFrame(grid).GetGeometry().size;
  if (haveOneSize && (!own.isPlaced || !grid.isPlaced))
  {
    return other;
  }
  // The other may have been made before or after the user replaced the spacing, and may be in another unit.
  Geometry respaced = own;
  respaced.spacing = own.size == grid.size && grid.storedSpacing[0] > 0 ? grid.spacing : own.spacing;
  const std::array placements{ Place(own, grid),
                               Place(GetStored(own), GetStored(grid)),
                               Place(respaced, grid),
                               Place(ConvertUnit(own, grid.unit), grid) };
  // On a picture that states no place, a mask of another size is a mistake, unless it says that it was cut out.
  mayBePart = mayBePart && own.isPlaced && (grid.isPlaced || own.origin != Vector{} || !other.segments.empty());
  for (const bool wantsWhole : { true, false })
  {
    for (const Placement & placement : placements)
    {
      const bool isWhole = placement.cover == 1 && own.CountPixels() == grid.CountPixels();
      if (placement.miss <= gridTolerance && (wantsWhole ? isWhole : mayBePart && placement.cover > 0))
      {
        return CopyOnto(other, grid, placement);
      }
    }
  }
  const double miss = placements[0].miss;
  if (!haveOneSize && !mayBePart)
  {
    Refuse(other.name,
           " has ",
           own.FormatSize(),
           " pixels, but ",
           gridName,
           " has ",
           grid.FormatSize(),
           ": resample it to that grid");
  }
  Refuse(other.name,
         " lies on another grid than ",
         gridName,
         miss <= gridTolerance ? Text(": it spans ", own.FormatExtent(), ", and the image ", grid.FormatExtent())
         : std::isfinite(miss) ? Text(": their origin, spacing or direction differ, by ", miss, " pixels at a corner")
                               : ": their spacing, direction or number of axes differ",
         "; resample it to that grid");
}

} // namespace fmlbr::app
