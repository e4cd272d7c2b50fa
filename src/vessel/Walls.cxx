#include "Walls.h"

#include "Bands.h"
#include "Centering.h"
#include "Lines.h"
#include "Lumen.h"

namespace fmlbr::detail
{

template <std::size_t N>
Tube<N>
CenterBetweenWalls(const GreyImage<N> & grey, const Look & look, Tube<N> rough)
{
  // A path may keep to one flank of a vessel that has a reflex down its middle.
  Tube<N> tube = rough;
  if constexpr (N == 2)
  {
    MoveToBands(grey, look, tube);
  }
  // In a wide lumen it may run far from the axis, and the rings see the whole wall only once it is near.
  for (int pass = 0; pass < (N == 2 ? 1 : 2); ++pass)
  {
    auto beads = ThreadBeads(grey, look, tube);
    for (std::size_t i = 0, k = 0; i < tube.points.size(); ++i)
    {
      k += i > beads[k].point ? 1 : 0;
      tube.radii[i] = beads[k].radius;
    }
    const Lumen<N> lumen(grey, look.greySign, { std::move(beads) }, false);
    CenterTube(lumen.GetInterior(), tube, { true, true, 2.0 });
    KeepInImage(grey, tube);
  }
  if (IsOpen(grey, tube))
  {
    return tube;
  }
  // The middle of the vessel is masked out somewhere, so the path moves only where it may.
  for (std::size_t i = 0; i < rough.points.size(); ++i)
  {
    const std::size_t k = Locate(tube, rough.distances[i]);
    rough.radii[i] = tube.radii[k];
    if (i > 0 && i + 1 < rough.points.size() && grey.IsOpen(rough.points[i - 1], tube.points[k]) &&
        grey.IsOpen(tube.points[k], rough.points[i + 1]))
    {
      rough.points[i] = tube.points[k];
    }
  }
  return rough;
}

template Tube<2>
CenterBetweenWalls(const GreyImage<2> &, const Look &, Tube<2>);
template Tube<3>
CenterBetweenWalls(const GreyImage<3> &, const Look &, Tube<3>);

} // namespace fmlbr::detail
