#ifndef fmlbr_centerline_ShapeLines_h
#define fmlbr_centerline_ShapeLines_h

#include "fmlbr/Centerline.h"
#include "fmlbr/Runtime.h"

// From a shape to its centerlines, for N of 2 and 3. The results do not depend on the number of threads.
namespace fmlbr::detail
{

template <std::size_t N>
struct GraphSettings
{
  /** Continuous indices. Each roots the part of the shape that is nearest to it, unless an earlier one does. A part
   * with no root starts on its widest free end. */
  std::vector<Position<N>> roots;

  /** End branches and whole parts that are shorter than this physical length are dropped. Bumps always are. */
  double minimumLength{ 0.0 };

  /** Whether a free end runs on to the wall, with the radius that it had. Otherwise it stops on the centre of the last
   * ball that fits, so that the tubes with their round ends fill the shape and no more. */
  bool reachTips{ true };

  /** As in CenteringSettings. */
  double smoothing{ 1.0 };

  /** Whether a short, thin loop on the wall of a wide vessel gets a line. In a mask that may be meant, but in a scan it
   * is the blur round a plaque or a strut. */
  bool keepEars{ true };
};

/** The centred graph of a shape, with its loops. Every part gets lines, and no two parts are joined. Cavities and
 * pinholes count as inside. The parts with roots come first, and then the others from the largest down.
 * `used`, if given, gets what MakeInterior would give. */
template <std::size_t N>
std::vector<Tube<N>>
FindCenterlines(const Shape<N> &         shape,
                const GraphSettings<N> & settings,
                const Runtime &          runtime,
                Interior<N> *            used = nullptr);

/** One centred path from the start to each end, or an empty tube if they lie in different parts. Each point stands for
 * the voxel of the shape that is nearest to it. */
template <std::size_t N>
std::vector<Tube<N>>
FindCenteredPaths(const Shape<N> &                 shape,
                  const Position<N> &              start,
                  const std::vector<Position<N>> & ends,
                  const Runtime &                  runtime,
                  Interior<N> *                    used = nullptr);

/** The interior in which those two centre their lines: the shape's own, with cavities and pinholes filled. For a plain
 * mask its function is the linearly interpolated mask less one half. It keeps no reference to the shape. */
template <std::size_t N>
Interior<N>
MakeInterior(const Shape<N> & shape, const Runtime & runtime);

} // namespace fmlbr::detail

#endif
