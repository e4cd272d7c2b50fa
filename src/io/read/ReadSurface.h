#ifndef fmlbr_app_ReadSurface_h
#define fmlbr_app_ReadSurface_h

#include "data/Image.h"

#include <vector>

namespace fmlbr::app
{

struct Surface
{
  /** In LPS if the file states its frame, and otherwise as they are in the file. */
  std::vector<Vector>                      vertices;
  std::vector<std::array<std::int64_t, 3>> triangles;
};

/** Whether a name ends in .vtp, .stl, .ply or .obj, or is that of a .vtk file that holds PolyData. */
bool
IsSurfaceFile(const std::string & name);

/** An image with no pixels, whose grid surrounds the surface and whose owner is the surface.
 * Throws InputError if the file is missing or corrupt, or holds no faces. */
Image
ReadSurface(const std::string & name);

/** The surface of such an image, or else null. */
inline const Surface *
GetSurface(const Image & image)
{
  return image.IsEmpty() ? static_cast<const Surface *>(image.owner.get()) : nullptr;
}

} // namespace fmlbr::app

#endif
