#include "Bind.h"

#include "data/Result.h"

#include "nifti1.h"

#include <cstring>

namespace fmlbr::python
{
namespace
{

namespace nb = nanobind;
using namespace app;

using Pixels = nb::ndarray<nb::ro, nb::c_contig, nb::device::cpu>;

nb::dlpack::dtype
GetType(Scalar scalar)
{
  return VisitScalar(scalar, [](auto value) { return nb::dtype<decltype(value)>(); });
}

/** An image that shares the array's memory. */
Image
Borrow(const Pixels & pixels, const Geometry & geometry, const std::string & name)
{
  Image image;
  image.name = name;
  image.geometry = geometry;
  geometry.Validate(name);
  image.components = static_cast<unsigned int>(pixels.size() / static_cast<std::size_t>(geometry.CountPixels()));
  image.data = const_cast<void *>(pixels.data());
  image.owner = std::make_shared<Pixels>(pixels);
  for (int scalar = 0; scalar <= static_cast<int>(Scalar::Float64); ++scalar)
  {
    image.scalar = static_cast<Scalar>(scalar);
    if (GetType(image.scalar) == pixels.dtype())
    {
      return image;
    }
  }
  throw nb::type_error("unsupported pixel type");
}

/** A flat array that shares the image's memory. */
nb::ndarray<nb::numpy>
Lend(const Image & image)
{
  const nb::capsule owner(new Image(image), [](void * copy) noexcept { delete static_cast<Image *>(copy); });
  return { image.data, { image.CountValues() }, owner, {}, GetType(image.scalar) };
}

/** The header's bytes, or none. */
nb::bytes
GetNiftiHeader(const Geometry & geometry)
{
  return nb::bytes(geometry.niftiHeader.get(), geometry.niftiHeader ? sizeof(nifti_1_header) : 0);
}

void
SetNiftiHeader(Geometry & geometry, const nb::bytes & bytes)
{
  geometry.niftiHeader.reset();
  if (bytes.size() == sizeof(nifti_1_header))
  {
    const auto header = std::make_shared<nifti_1_header>();
    std::memcpy(header.get(), bytes.data(), bytes.size());
    geometry.niftiHeader = header;
  }
}

void
BindImage(nb::module_ & module)
{
  nb::class_<Geometry>(module, "Geometry")
    .def(nb::init<>())
    .def_rw("stored_axes", &Geometry::storedAxes)
    .def_rw("size", &Geometry::size)
    .def_rw("spacing", &Geometry::spacing)
    .def_rw("origin", &Geometry::origin)
    .def_rw("direction", &Geometry::direction)
    .def_rw("time_step", &Geometry::timeStep)
    .def_rw("time_origin", &Geometry::timeOrigin)
    .def_rw("is_placed", &Geometry::isPlaced)
    .def_rw("unit", &Geometry::unit)
    .def_rw("stated_unit", &Geometry::statedUnit)
    .def_prop_rw("nifti_header", &GetNiftiHeader, &SetNiftiHeader)
    .def("count_coordinates", &Geometry::GetCoordinateCount);

  nb::class_<Image>(module, "Image")
    .def_static("borrow", &Borrow)
    .def("lend", &Lend)
    .def("is_empty", &Image::IsEmpty)
    .def_rw("geometry", &Image::geometry, nb::rv_policy::copy)
    .def_ro("components", &Image::components)
    .def_ro("files", &Image::files);
}

} // namespace

void
BindData(nb::module_ & module)
{
  BindImage(module);
  BindResults(module);
}

} // namespace fmlbr::python
