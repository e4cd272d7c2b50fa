// The header goes through niftilib and follows ITK's rules. The pixels do not go through ITK, which turns NaN and
// infinity into zero, fills a short file with zeros, and holds a second copy.
#include "data/Files.h"
#include "fmlbr/Grid.h"
#include "read/ByteSource.h"
#include "read/Formats.h"

#include "nifti1_io.h"

#include <algorithm>
#include <cstring>
#include <numeric>

namespace fmlbr::app
{
namespace
{

constexpr int headerBytes = 348;

using Header = std::unique_ptr<nifti_image, decltype(&nifti_image_free)>;

bool
IsGzip(const std::string & name)
{
  return ReadStart(name, 3) == "\x1F\x8B\x08";
}

/** The other file of a .hdr and .img pair, or the file itself if it has the extension already. */
std::string
FindPartner(const std::string & name, const std::string & lower, const std::string & upper)
{
  const std::string extension = GetExtension(name);
  if (StartsWith(extension, lower))
  {
    return name;
  }
  const std::string stem = name.substr(0, name.size() - extension.size());
  for (const std::string & ending : { lower, upper, lower + ".gz", upper + ".GZ" })
  {
    if (std::filesystem::exists(ToPath(stem + ending)))
    {
      return stem + ending;
    }
  }
  Refuse(name, " is half of a pair, and ", stem, lower, " is missing");
}

Header
ReadHeader(ByteSource & source, const std::string & name)
{
  nifti_1_header raw{};
  static_assert(sizeof(raw) == headerBytes);
  source.Read(&raw, headerBytes);
  int swapped = raw.sizeof_hdr;
  SwapBytes(&swapped, sizeof(swapped), 1);
  constexpr int nifti2Bytes = 540;
  if (raw.sizeof_hdr == nifti2Bytes || swapped == nifti2Bytes)
  {
    Refuse(name, " is NIfTI-2, which is not read: save it as NIfTI-1 or NRRD");
  }
  if (raw.sizeof_hdr != headerBytes && swapped != headerBytes)
  {
    Refuse(name, " is corrupt, or not NIfTI: only NIfTI is read from a .gz file");
  }
  Header header(nifti_convert_nhdr2nim(raw, nullptr), nifti_image_free);
  if (!header)
  {
    RefuseDamaged(name, "its header has a bad size or pixel type");
  }
  return header;
}

Scalar
FindScalar(int datatype, const std::string & name)
{
  // In the order of Scalar.
  constexpr std::array types{ DT_UINT8, DT_INT8,   DT_UINT16, DT_INT16,   DT_UINT32,
                              DT_INT32, DT_UINT64, DT_INT64,  DT_FLOAT32, DT_FLOAT64 };
  const auto place = static_cast<std::size_t>(std::find(types.begin(), types.end(), datatype) - types.begin());
  if (place == types.size())
  {
    Refuse(name, " has pixels of the type ", nifti_datatype_string(datatype), ": save real numbers of up to 64 bits");
  }
  return static_cast<Scalar>(place);
}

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

Geometry
FindGeometry(const nifti_image & header, bool hasComponents)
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
    if (useSform && !fitsSpacing)
    {
      geometry.spacing = lengths;
    }
  }
  if (!useSform && header.qform_code > 0)
  {
    SetPlace(geometry, header.qto_xyz);
  }

  const double toMillimetres = header.xyz_units == NIFTI_UNITS_METER    ? 1e3
                               : header.xyz_units == NIFTI_UNITS_MICRON ? 1e-3
                                                                        : 1;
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

/** NIfTI keeps each component as a volume; volume i becomes component places[i]. */
void
ReadVolumes(ByteSource & source, const Image & image, const std::vector<unsigned int> & places)
{
  VisitScalar(image.scalar, [&](auto type) {
    using T = decltype(type);
    const auto     pixels = static_cast<std::size_t>(image.geometry.CountPixels());
    std::vector<T> chunk(std::size_t{ 1 } << 15U);
    for (const unsigned int place : places)
    {
      for (std::size_t first = 0; first < pixels; first += chunk.size())
      {
        const std::size_t count = std::min(chunk.size(), pixels - first);
        source.Read(chunk.data(), count * sizeof(T));
        for (std::size_t i = 0; i < count; ++i)
        {
          image.As<T>()[(first + i) * image.components + place] = chunk[i];
        }
      }
    }
  });
}

Image
Rescale(Image image, double slope, double intercept)
{
  if (slope == 0 || (slope == 1 && intercept == 0) || image.kind == PixelKind::Color)
  {
    return image;
  }
  // CT is often stored as 16 bits plus a whole offset, and still fits 16 bits with it.
  if (slope == 1 && intercept == std::round(intercept) && SizeOf(image.scalar) == 2)
  {
    const auto shift = [&](auto type) {
      const auto * first = image.As<decltype(type)>();
      const auto [least, most] = std::minmax_element(first, first + image.CountValues());
      if (*least + intercept < INT16_MIN || *most + intercept > INT16_MAX)
      {
        return false;
      }
      std::transform(
        first,
        first + image.CountValues(),
        image.As<std::int16_t>(),
        [offset = static_cast<int>(intercept)](int value) { return static_cast<std::int16_t>(value + offset); });
      return true;
    };
    if (image.scalar == Scalar::Int16 ? shift(std::int16_t{}) : shift(std::uint16_t{}))
    {
      image.scalar = Scalar::Int16;
      return image;
    }
  }
  const Scalar real = image.scalar == Scalar::Float64 ? Scalar::Float64 : Scalar::Float32;
  image = ConvertToReal(std::move(image), real);
  VisitReal(real, [&](auto type) {
    using T = decltype(type);
    std::for_each(image.As<T>(), image.As<T>() + image.CountValues(), [&](T & value) {
      value = static_cast<T>(value * slope + intercept);
    });
  });
  return image;
}

Image
Describe(const nifti_image & header, const std::string & name)
{
  double volumes = 1;
  for (int axis = 4; axis <= header.ndim; ++axis)
  {
    volumes *= header.dim[axis];
  }
  const bool isColor = header.datatype == DT_RGB24 || header.datatype == DT_RGBA32;
  if (volumes > (isColor ? 1 : 9))
  {
    Refuse(name, " is ", header.ndim, "D, with ", volumes, " volumes: extract one, or fit tensors first");
  }
  Image image;
  image.name = name;
  image.geometry = FindGeometry(header, volumes > 1);
  image.geometry.Validate(name);
  image.scalar = isColor ? Scalar::UInt8 : FindScalar(header.datatype, name);
  image.components = isColor ? header.nbyper : static_cast<unsigned int>(volumes);
  image.tensorAxes = image.geometry.direction;
  image.tensorAxesName = "image axes";
  if (isColor)
  {
    image.kind = PixelKind::Color;
  }
  else if (volumes > 1 &&
           (header.intent_code == NIFTI_INTENT_SYMMATRIX || header.intent_code == NIFTI_INTENT_GENMATRIX))
  {
    image.kind = PixelKind::Tensor;
  }
  else if (volumes == 6 || (volumes > 1 && header.dim[4] > 1))
  {
    image.kind = PixelKind::Volumes;
  }
  return image;
}

} // namespace

Image
ReadNifti(const std::string & name)
{
  const std::string headerName = StartsWith(GetExtension(name), ".img") ? FindPartner(name, ".hdr", ".HDR") : name;
  auto              source = std::make_unique<ByteSource>(headerName, 0, IsGzip(headerName));
  const Header      header = ReadHeader(*source, headerName);
  Image             image = Describe(*header, name);
  image.files = { headerName };
  if (StartsWith(GetExtension(headerName), ".hdr"))
  {
    image.files.push_back(FindPartner(name, ".img", ".IMG"));
    source = std::make_unique<ByteSource>(image.files[1], 0, GetExtension(image.files[1]) == ".img.gz");
    source->Skip(std::max(header->iname_offset, 0));
  }
  else
  {
    constexpr int extensionFlagBytes = 4;
    source->Skip(std::max(header->iname_offset, headerBytes + extensionFlagBytes) - headerBytes);
  }

  source->Require(static_cast<double>(image.CountBytes()));
  image.Allocate();
  if (image.components == 1 || image.kind == PixelKind::Color)
  {
    source->Read(image.data, image.CountBytes());
  }
  else
  {
    std::vector<unsigned int> places(image.components);
    std::iota(places.begin(), places.end(), 0U);
    if (image.kind == PixelKind::Tensor && image.components == 6)
    {
      // The file has the lower triangle row by row, and ITK the upper.
      std::swap(places[2], places[3]);
    }
    ReadVolumes(*source, image, places);
  }
  source->Finish();
  constexpr int mostSignificantFirst = 2;
  if ((header->byteorder == mostSignificantFirst) != IsBigEndian())
  {
    SwapBytes(image.data, SizeOf(image.scalar), image.CountValues());
  }
  return Rescale(std::move(image), header->scl_slope, header->scl_inter);
}

} // namespace fmlbr::app
