#ifndef fmlbr_app_Mesh_h
#define fmlbr_app_Mesh_h

#include "data/Result.h"

namespace fmlbr::app
{

struct Mesh
{
  /** In LPS. */
  std::vector<Vector> points;

  /** Anticlockwise from outside. */
  std::vector<std::array<std::int64_t, 3>> triangles;
};

/** The closed, smooth surface of a mask of bytes. Every vertex stays within half a pixel of the mask's border. Where
 * a line passes between pixels that meet only at an edge or a corner, the surface joins them. */
Mesh
MakeSurface(const Image & mask, const std::vector<Line> & lines);

/** Writes .stl, .ply, .obj or legacy .vtk. */
void
WritePlainMesh(const Mesh & mesh, const std::string & name);

} // namespace fmlbr::app

#endif
