#ifndef fmlbr_centerline_Centering_h
#define fmlbr_centerline_Centering_h

#include "fmlbr/Centerline.h"

// The one way to find a wall, and the one way to centre a line, for N of 2 and 3.
namespace fmlbr::detail
{

/** The physical distance from a continuous index to the first wall along a physical unit vector (on the grid's axes).
 * It is 0 if the point is not inside, and `reach` if there is no wall that near. */
template <std::size_t N>
double
FindWall(const Interior<N> & interior, const Position<N> & from, const Position<N> & direction, double reach);

struct CenteringSettings
{
  /** Whether the line still starts, and ends, on the very point that it did. Otherwise that end is centred too. */
  bool keepFirst{ false };
  bool keepLast{ false };

  /** Scales the lengths over which the places and the radii are smoothed. */
  double smoothing{ 1.0 };
};

/** Moves a rough line to the middle between the walls, smooths it, and gives it the inscribed radii.
 *
 * The tube needs its points. Its radii are optional guesses, right to a factor of about two: walls are looked for
 * within a few of them. It gets new points about one (finest) voxel apart, with its distances, if any, interpolated.
 *
 * Returns for each new point the share of the directions across the line in which a wall was found. That is 0 where the
 * line is not inside: such a stretch is only smoothed, and its radius is half a voxel. */
template <std::size_t N>
std::vector<double>
CenterTube(const Interior<N> & interior, Tube<N> & tube, const CenteringSettings & settings = {});

} // namespace fmlbr::detail

#endif
