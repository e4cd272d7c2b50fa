#ifndef fmlbr_centerline_ShapeTuning_h
#define fmlbr_centerline_ShapeTuning_h

// The tunable numbers of the way from a shape to its lines. Lengths are in local radii or in finest voxels.
namespace fmlbr::detail::shape
{

/** A hole in a slice is a pinhole if it is at most this many voxels wide: the grid cannot show less of an opening. */
inline constexpr double PinholeWidth = 2.0;

/** A wider hole is one too if the shape to its two sides is this many times thicker than its excess width. */
inline constexpr double PinholeSurround = 6.0;

/** A loop that is shorter than this many radii of a vessel on it is an ear. It hardly leaves that vessel's wall. */
inline constexpr double EarLength = 8.0;

/** A line accounts for the voxels within this many radii, plus a voxel. Sections are seldom rounder than that. */
inline constexpr double ClaimedRadii = 1.3;

/** A branch stands out by this many of its own widths, plus a voxel. A half ball stands out by half of its width. */
inline constexpr double LeastProtrusion = 0.75;

/** An end branch that is shorter than its parent is wide must stand out by this many of its own widths. */
inline constexpr double SlenderProtrusion = 3.0;

/** Where the radius falls faster than this towards a free end, the line is in the cap. Vessels taper by under 0.2, and
 * the way into the corner of a cut at 45 degrees has 0.38. */
inline constexpr double CapSlope = 0.3;

/** Walls are looked for within this many radii, which takes in a section four times wider than it is thick. */
inline constexpr double WallReach = 4.0;

/** Walls that are farther than the nearest by about this many radii, or by the roughness, still hold the centre. */
inline constexpr double WallSoftness = 0.015;

/** The pull to the middle of a section, against that of the nearest wall. It decides where many circles fit alike. */
inline constexpr double MiddlePull = 0.15;

/** A line is smoothed over this many radii plus this many voxels to each side. No tube bends within its radius, and
 * the steps of a mask are a few voxels long. */
inline constexpr double SmoothedRadii = 0.7;
inline constexpr double SmoothedVoxels = 3.0;

} // namespace fmlbr::detail::shape

#endif
