#ifndef fmlbr_app_Route_h
#define fmlbr_app_Route_h

#include "data/Geometry.h"

#include <vector>

namespace fmlbr::app
{

/** A point as the user gave it. */
struct Landmark
{
  /** Physical (LPS), or a continuous index. */
  Vector position{};

  /** How many coordinates were given: 2 or 3. */
  unsigned int coordinates{ 3 };

  bool isIndex{ false };

  /** The distance at a source of a distance map. */
  double value{ 0 };

  /** The user's name for it, in UTF-8, or empty. */
  std::string label;

  /** Its file says whether it is in RAS or LPS, so the user need not. */
  bool hasStatedFrame{ false };

  /** The unit that its file names, or empty for the image's. "swc" stands for GetSwcUnit of the image. */
  std::string unit{};

  /** As in ImageJ's tables: x and y are calibrated lengths from the first pixel, and z is an index. */
  bool isFromImageJ{ false };

  /** It is the centroid of an area there, which ImageJ counts from the first pixel's corner. */
  bool isFromCorner{ false };

  /** The vessel's radius there, in the unit of the position, or 0 if its file has none. */
  double radius{ 0 };
};

/** Paths from the nearest of `from`, through all of `via` in order, to each of `to`. */
struct Route
{
  std::vector<Landmark> from;
  std::vector<Landmark> via;
  std::vector<Landmark> to;
};

} // namespace fmlbr::app

#endif
