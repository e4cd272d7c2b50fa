#ifndef fmlbr_vessel_Bead_h
#define fmlbr_vessel_Bead_h

#include "Look.h"
#include "Profile.h"

namespace fmlbr::detail
{

/** A point on a vessel's axis, with the fall of the grey level round it. Its radius is rough: it says where to look for
 * the wall. */
template <std::size_t N>
struct Bead : Fall
{
  Position<N> index{};

  /** A unit vector in space. */
  Position<N> tangent{};

  /** Its number among the points of its tube. */
  std::size_t point{ 0 };
};

/** Beads along a tube whose radii are guesses in pixels, closer together where it is thin. */
template <std::size_t N>
std::vector<Bead<N>>
ThreadBeads(const GreyImage<N> & grey, const Look & look, const Tube<N> & tube);

template <std::size_t N>
std::vector<std::vector<Bead<N>>>
ThreadBeads(const GreyImage<N> & grey, const Look & look, const std::vector<Tube<N>> & tubes, const Runtime & runtime);

/** The level at a point of a tube, less that just outside its radius. */
template <std::size_t N>
double
MeasureRelief(const GreyImage<N> & grey, const Tube<N> & tube, std::size_t point);

/** The level of the wall, from 0 for the ground to 1 for the lumen, which the variances of the two decide.
 * That is half-way in CT and MR. In fluorescence the lumen is far rougher than the dark ground, and it lies lower. */
template <std::size_t N>
double
FindWallLevel(const std::vector<std::vector<Bead<N>>> & strings);

} // namespace fmlbr::detail

#endif
