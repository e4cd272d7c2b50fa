#ifndef fmlbr_centerline_SurfaceShape_h
#define fmlbr_centerline_SurfaceShape_h

#include "fmlbr/Centerline.h"
#include "fmlbr/Runtime.h"

namespace fmlbr::detail
{

/** What a mesh of triangles encloses, on a grid that is fine enough for its narrowest tube. */
struct SurfaceShape
{
  /** Each opening of the mesh is closed with a lid, and the sense of its triangles does not count. Pieces that overlap
   * are united. Throws std::invalid_argument if it has no inside. */
  SurfaceShape(std::vector<Position<3>>                 vertices,
               std::vector<std::array<std::int64_t, 3>> triangles,
               const Runtime &                          runtime);

  /** Its function is the distance to the mesh, near the mesh. */
  Shape<3> shape;

  /** The point at index 0. The grid's axes are those of the mesh. */
  Position<3> origin{};

  /** The vertices that lie far from every voxel inside, on parts that are too thin for the grid. */
  std::vector<Position<3>> missed;
};

} // namespace fmlbr::detail

#endif
