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
