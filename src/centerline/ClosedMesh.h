#ifndef fmlbr_centerline_ClosedMesh_h
#define fmlbr_centerline_ClosedMesh_h

#include "fmlbr/Grid.h"

#include <vector>

namespace fmlbr::detail
{

/** A mesh in which an even number of triangles meet at each edge, so that a ray crosses each piece evenly often. */
struct ClosedMesh
{
  struct Triangle
  {
    /** In rising order. */
    std::array<std::int64_t, 3> corners;

    /** The same for all triangles that are connected by edges. */
    std::int64_t piece;
  };

  /** Joins vertices that coincide, puts a lid on each opening, and drops the pieces that are mere sheets.
   * Throws std::invalid_argument for a bad vertex, or if nothing is left. */
  ClosedMesh(std::vector<Position<3>> points, std::vector<std::array<std::int64_t, 3>> faces);

  /** Its length is the triangle's area. */
  Position<3>
  GetNormal(const Triangle & triangle) const;

  /** Measured from the lowest corner of the bounding box, in units of its longest side. */
  std::vector<Position<3>> vertices;
  std::vector<Triangle>    triangles;
  Position<3>              corner{};
  double                   side{ 0.0 };
};

} // namespace fmlbr::detail

#endif
