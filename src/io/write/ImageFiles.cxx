#include "data/Error.h"
#include "data/ItkIO.h"
#include "data/Units.h"
#include "write/Writers.h"

#include "itkBMPImageIO.h"
#include "itkMetaImageIO.h"
#include "itkVTKImageIO.h"

#include <png.h>
#include <tiffio.h>

#include <iomanip>

namespace fmlbr::app
{
namespace
{

enum class Format : std::uint8_t
{
  Nrrd,
  Meta,
  Nifti,
  Vtk,
  Tiff,
  Png,
  Bmp
};

constexpr std::array<std::pair<std::string_view, Format>, 12> formats{ { { ".nrrd", Format::Nrrd },
                                                                         { ".nhdr", Format::Nrrd },
                                                                         { ".mha", Format::Meta },
                                                                         { ".mhd", Format::Meta },
                                                                         { ".nii", Format::Nifti },
                                                                         { ".nii.gz", Format::Nifti },
                                                                         { ".hdr", Format::Nifti },
                                                                         { ".vtk", Format::Vtk },
                                                                         { ".tif", Format::Tiff },
                                                                         { ".tiff", Format::Tiff },
                                                                         { ".png", Format::Png },
                                                                         { ".bmp", Format::Bmp } } };

Format
GetFormat(const std::string & name)
{
  const std::string extension = GetExtension(name);
  return std::find_if(formats.begin(), formats.end(), [&](const auto & format) { return format.first == extension; })
    ->second;
}

bool
IsPhoto(Format format)
{
  return format == Format::Png || format == Format::Bmp;
}

itk::ImageIOBase::Pointer
CreateIO(Format format)
{
  switch (format)
  {
    case Format::Meta:
      return itk::MetaImageIO::New().GetPointer();
    case Format::Vtk:
      return itk::VTKImageIO::New().GetPointer();
    default:
      return itk::BMPImageIO::New().GetPointer();
  }
}

/** Through libtiff, since ITK writes neither doubles nor 32-bit integers. */
void
WriteTiff(const Image & image, const std::string & name)
{
  const Geometry &                                  geometry = image.geometry;
  const bool                                        isBig = image.CountBytes() > (std::size_t{ 1 } << 31U);
  const std::unique_ptr<TIFF, decltype(&TIFFClose)> file(TIFFOpen(name.c_str(), isBig ? "w8" : "w"), TIFFClose);
  TIFF *                                            tiff = file.get();
  const auto pageBytes = static_cast<tmsize_t>(image.CountBytes() / geometry.size[2]);
  // The tags hold inches and no third axis, so ImageJ's description holds microns and the step between slices.
  const bool   isMicroscopic = geometry.unit == "um" || geometry.unit == "nm";
  const double factor = GetUnitFactor(IsLength(geometry.unit) ? geometry.unit : "mm", isMicroscopic ? "um" : "inch");
  const bool   hasDepth = geometry.size[2] > 1 && IsLength(geometry.unit) && geometry.spacing != Vector{ 1, 1, 1 };
  const std::string description = !isMicroscopic && !hasDepth ? ""
                                                              : Text(std::setprecision(12),
                                                                     "ImageJ=1.11a\nimages=",
                                                                     geometry.size[2],
                                                                     "\nslices=",
                                                                     geometry.size[2],
                                                                     "\nunit=",
                                                                     isMicroscopic ? "micron" : "inch",
                                                                     "\nspacing=",
                                                                     factor * geometry.spacing[2],
                                                                     '\n');
  bool              isWritten = tiff != nullptr;
  for (std::int64_t z = 0; z < geometry.size[2] && isWritten; ++z)
  {
    TIFFSetField(tiff, TIFFTAG_IMAGEWIDTH, static_cast<std::uint32_t>(geometry.size[0]));
    TIFFSetField(tiff, TIFFTAG_IMAGELENGTH, static_cast<std::uint32_t>(geometry.size[1]));
    TIFFSetField(tiff, TIFFTAG_ROWSPERSTRIP, static_cast<std::uint32_t>(geometry.size[1]));
    TIFFSetField(tiff, TIFFTAG_SAMPLESPERPIXEL, 1);
    TIFFSetField(tiff, TIFFTAG_BITSPERSAMPLE, static_cast<int>(8 * SizeOf(image.scalar)));
    TIFFSetField(tiff, TIFFTAG_SAMPLEFORMAT, image.scalar >= Scalar::Float32 ? SAMPLEFORMAT_IEEEFP : SAMPLEFORMAT_UINT);
    TIFFSetField(tiff, TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK);
    TIFFSetField(tiff, TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG);
    if (z == 0 && !description.empty())
    {
      TIFFSetField(tiff, TIFFTAG_IMAGEDESCRIPTION, description.c_str());
    }
    if (geometry.spacing[0] != 1 || geometry.spacing[1] != 1 || !description.empty())
    {
      TIFFSetField(tiff, TIFFTAG_RESOLUTIONUNIT, isMicroscopic ? RESUNIT_NONE : RESUNIT_INCH);
      TIFFSetField(tiff, TIFFTAG_XRESOLUTION, 1 / (factor * geometry.spacing[0]));
      TIFFSetField(tiff, TIFFTAG_YRESOLUTION, 1 / (factor * geometry.spacing[1]));
    }
    isWritten = TIFFWriteRawStrip(tiff, 0, image.As<char>() + z * pageBytes, pageBytes) == pageBytes &&
                TIFFWriteDirectory(tiff) != 0;
  }
  if (!isWritten)
  {
    throw std::runtime_error("libtiff failed");
  }
}

/** Viewers show a mask of ones as black. */
Image
Brighten(const Image & mask)
{
  Image bright = Image::Allocate(mask.geometry, Scalar::UInt8);
  std::transform(mask.As<std::uint8_t>(),
                 mask.As<std::uint8_t>() + mask.CountValues(),
                 bright.As<std::uint8_t>(),
                 [](std::uint8_t value) { return value != 0 ? 255 : 0; });
  return bright;
}

} // namespace

std::string
ListImageFormats(ImageRole role)
{
  const Format last = role == ImageRole::Mask      ? Format::Bmp
                      : role == ImageRole::Metric  ? Format::Vtk
                      : role == ImageRole::Vectors ? Format::Nifti
                                                   : Format::Tiff;
  std::string  list;
  for (const auto & [extension, format] : formats)
  {
    list += format <= last ? Text(extension, ' ') : "";
  }
  return list;
}

std::string
CheckImageFormat(const std::string & name, ImageRole role, const Geometry & geometry)
{
  const Format format = GetFormat(name);
  const bool   isUpright = AreClose(geometry.direction, identity, 1e-9);
  if (IsPhoto(format) && geometry.GetDimension() == 3)
  {
    Refuse("cannot write a volume to ", name, ": use .nii.gz, .nrrd, .mha or .tif");
  }
  if (format == Format::Nifti && *std::max_element(geometry.size.begin(), geometry.size.end()) > INT16_MAX)
  {
    Refuse("cannot write ",
           geometry.FormatSize(),
           " pixels to ",
           name,
           ", since NIfTI ends at ",
           INT16_MAX,
           " a side: use .nrrd or .mha");
  }
  const bool losesDirection = format >= Format::Vtk && !isUpright;
  if (role == ImageRole::Metric && losesDirection)
  {
    Refuse("cannot write this metric to ", name, ", which would lose the direction of its axes: use .nrrd or .mha");
  }
  std::string loss;
  const auto lose = [&](bool isLost, const char * what) { loss += isLost ? Text(loss.empty() ? "" : ", ", what) : ""; };
  lose(IsPhoto(format) ? geometry.spacing != Vector{ 1, 1, 1 }
                       : format == Format::Tiff && geometry.spacing[2] != 1 && !IsLength(geometry.unit),
       "spacing");
  lose(format >= Format::Tiff && geometry.origin != Vector{}, "origin");
  lose(losesDirection, "direction");
  lose(format == Format::Vtk && IsLength(geometry.unit) && geometry.unit != "mm", "unit");
  lose((format >= Format::Vtk && geometry.storedAxes > 3) ||
         (format >= Format::Tiff && geometry.storedAxes == 3 && (geometry.size[2] == 1 || IsPhoto(format))),
       "axis of length 1");
  return loss;
}

void
WriteImage(Image image, ImageRole role, TensorFrame frame, const std::string & name)
{
  const Format format = GetFormat(name);
  if (role == ImageRole::Mask && format >= Format::Tiff)
  {
    image = Brighten(image);
  }
  if (format == Format::Tiff)
  {
    WriteTiff(image, name);
    return;
  }
  const bool alongImageAxes = frame == TensorFrame::Image || (frame == TensorFrame::Default && format == Format::Nifti);
  if (role == ImageRole::Metric)
  {
    image = alongImageAxes ? ToImageAxes(std::move(image)) : image;
    image.kind = PixelKind::Tensor;
  }
  if (format == Format::Nrrd)
  {
    WriteNrrd(image,
              role != ImageRole::Metric ? nullptr
              : alongImageAxes          ? &image.geometry.direction
                                        : &identity,
              name);
    return;
  }
  if (IsPhoto(format))
  {
    image.geometry = Geometry{ 2, WorkingFrame(image.geometry).GetGeometry().size };
  }
  else if (format == Format::Vtk)
  {
    image.geometry.storedAxes = std::min(image.geometry.storedAxes, 3U);
  }
  if (format == Format::Png || format == Format::Nifti)
  {
    (format == Format::Png ? WritePng : WriteNifti)(image, name);
    return;
  }
  if (format == Format::Meta &&
      (image.geometry.unit == "nm" || image.geometry.unit == "m" || image.geometry.unit == "inch"))
  {
    image.geometry = ConvertUnit(image.geometry, image.geometry.unit == "nm" ? "um" : "mm");
  }
  const auto io = CreateIO(format);
  DescribeTo(image, *io);
  io->SetFileName(name);
  io->SetFileTypeToBinary();
  io->SetUseCompression(false);
  const std::string & unit = image.geometry.unit;
  if (auto * meta = dynamic_cast<itk::MetaImageIO *>(io.GetPointer());
      meta != nullptr && IsLength(unit) && unit != "mm")
  {
    meta->GetMetaImagePointer()->DistanceUnits(unit.c_str());
  }
  io->Write(image.data);
}

// Through libpng, since ITK's writer aborts on a full disk.
void
WritePng(const Image & image, const std::string & name)
{
  png_image png{};
  png.version = PNG_IMAGE_VERSION;
  png.width = static_cast<png_uint_32>(image.geometry.size[0]);
  png.height = static_cast<png_uint_32>(image.geometry.size[1]);
  png.format = image.components == 3 ? PNG_FORMAT_RGB : PNG_FORMAT_GRAY;
  png.flags = PNG_IMAGE_FLAG_FAST;
  std::vector<char> bytes(PNG_IMAGE_PNG_SIZE_MAX(png));
  png_alloc_size_t  size = bytes.size();
  if (png_image_write_to_memory(&png, bytes.data(), &size, 0, image.data, 0, nullptr) == 0)
  {
    throw std::runtime_error(png.message);
  }
  CreateFileStream(name).write(bytes.data(), static_cast<std::streamsize>(size)).flush();
}

} // namespace fmlbr::app
