#include "data/NiftiHeader.h"

#include "data/Units.h"
#include "fmlbr/Grid.h"

#include <numeric>

namespace fmlbr::app
{
namespace
{

/** Sets the origin and the direction from a RAS affine, and returns the lengths of its columns. */
Vector
SetPlace(Geometry & geometry, const mat44 & affine)
{
  Vector lengths{};
  for (unsigned int axis = 0; axis < 3; ++axis)
  {
    const Vector column{ -affine.m[0][axis], -affine.m[1][axis], affine.m[2][axis] };
    lengths[axis] = detail::Norm(column);
    geometry.origin[axis] = rasToLps[axis][axis] * affine.m[axis][3] + 0.0;
    for (unsigned int row = 0; row < 3; ++row)
    {
      geometry.direction[row][axis] = lengths[axis] > 0 ? column[row] / lengths[axis] + 0.0 : identity[row][axis];
    }
  }
  return lengths;
}

} // namespace

NiftiHeader
DecodeNiftiHeader(const nifti_1_header & raw)
{
  return { nifti_convert_nhdr2nim(raw, nullptr), nifti_image_free };
}

Geometry
FindNiftiGeometry(const nifti_image & header, bool hasComponents)
{
  Geometry geometry;
  for (int axis = 0; axis < std::min(header.ndim, 3); ++axis)
  {
    geometry.size[axis] = header.dim[axis + 1];
    geometry.spacing[axis] = std::abs(std::array{ header.dx, header.dy, header.dz }[axis]);
  }
  geometry.timeStep = header.ndim > 3 && header.dt > 0 ? header.dt : 1;
  geometry.timeOrigin = header.toffset;

  bool useSform = header.sform_code > 0;
  if (useSform)
  {
    const Vector lengths = SetPlace(geometry, header.sto_xyz);
    bool         fitsSpacing = true;
    for (int axis = 0; axis < std::min(header.ndim, 3); ++axis)
    {
      fitsSpacing = fitsSpacing && std::abs(lengths[axis] - geometry.spacing[axis]) <= 1e-3 * lengths[axis];
    }
    const bool isRigid =
      fitsSpacing && AreClose(Multiply(Transpose(geometry.direction), geometry.direction), identity, 1e-4);
    useSform = header.qform_code <= 0 || (isRigid && header.sform_code == NIFTI_XFORM_SCANNER_ANAT);
    for (unsigned int axis = 0; axis < 3 && useSform && !fitsSpacing; ++axis)
    {
      // The affine of a plane may have no third axis.
      geometry.spacing[axis] = lengths[axis] == 0 && geometry.size[axis] == 1 ? 1 : lengths[axis];
    }
  }
  if (!useSform && header.qform_code > 0)
  {
    SetPlace(geometry, header.qto_xyz);
  }

  geometry.statedUnit = header.xyz_units == NIFTI_UNITS_METER    ? "m"
                        : header.xyz_units == NIFTI_UNITS_MICRON ? "um"
                        : header.xyz_units == NIFTI_UNITS_MM     ? "mm"
                                                                 : "";
  const double toMillimetres = GetUnitFactor(geometry.statedUnit, "mm");
  geometry.spacing = detail::AddScaled(Vector{}, toMillimetres, geometry.spacing);
  geometry.origin = detail::AddScaled(Vector{}, toMillimetres, geometry.origin);

  // A file with components always has five axes, and a 2D file may still lie anywhere in space.
  const bool isPlane = geometry.size[2] == 1 && geometry.origin[2] == 0 && geometry.GetCoordinateCount() == 2;
  geometry.storedAxes = hasComponents ? 3 : static_cast<unsigned int>(std::max(header.ndim, 2));
  if (header.ndim <= 2 || hasComponents)
  {
    geometry.storedAxes = isPlane && (!hasComponents || geometry.spacing[2] == 1) ? 2 : 3;
  }
  return geometry;
}

std::vector<unsigned int>
ListNiftiComponents(const Image & image)
{
  std::vector<unsigned int> places(image.components);
  std::iota(places.begin(), places.end(), 0U);
  if (image.kind == PixelKind::Tensor && image.components == 6)
  {
    // The file has the lower triangle row by row, and ITK the upper.
    std::swap(places[2], places[3]);
  }
  return places;
}

} // namespace fmlbr::app
