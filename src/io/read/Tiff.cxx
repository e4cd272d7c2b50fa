// Through libtiff itself: ITK's reader misreads 64-bit samples, cuts tiled ones to 8 bits, and takes a stack whose
// last pages are lost for a thinner one.
#include "data/Files.h"
#include "read/ByteSource.h"
#include "read/Formats.h"
#include "read/TiffDescription.h"

#include <tiffio.h>

#include <algorithm>
#include <cstring>
#include <mutex>

namespace fmlbr::app
{
namespace
{

/** Takes libtiff's messages while it lives. A tag that lies past the end of the file is only a warning to libtiff. */
class Listener
{
public:
  Listener()
    : m_Lock(s_Mutex)
    , m_Errors(TIFFSetErrorHandler(nullptr))
    , m_Warnings(TIFFSetWarningHandler([](const char *, const char * format, va_list) {
      s_HasLostTag = s_HasLostTag || StartsWith(format, "IO error");
    }))
  {
    s_HasLostTag = false;
  }

  ~Listener()
  {
    TIFFSetErrorHandler(m_Errors);
    TIFFSetWarningHandler(m_Warnings);
  }

  static inline thread_local bool s_HasLostTag = false;

private:
  static inline std::mutex    s_Mutex;
  std::lock_guard<std::mutex> m_Lock;
  TIFFErrorHandler            m_Errors;
  TIFFErrorHandler            m_Warnings;
};

template <typename T>
T
GetField(TIFF * tiff, std::uint32_t tag, T fallback = {})
{
  T value = fallback;
  return TIFFGetField(tiff, tag, &value) == 1 ? value : fallback;
}

struct Page
{
  explicit Page(TIFF * tiff)
    : width(GetField<std::uint32_t>(tiff, TIFFTAG_IMAGEWIDTH))
    , height(GetField<std::uint32_t>(tiff, TIFFTAG_IMAGELENGTH))
    , bits(GetField<std::uint16_t>(tiff, TIFFTAG_BITSPERSAMPLE, 1))
    , samples(GetField<std::uint16_t>(tiff, TIFFTAG_SAMPLESPERPIXEL, 1))
    , format(GetField<std::uint16_t>(tiff, TIFFTAG_SAMPLEFORMAT, SAMPLEFORMAT_UINT))
    , photometric(GetField<std::uint16_t>(tiff, TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK))
  {}

  bool
  IsLike(const Page & other) const
  {
    return width == other.width && height == other.height && bits == other.bits && samples == other.samples &&
           format == other.format && photometric == other.photometric;
  }

  /** Whether the samples are the pixel values; libtiff renders the other kinds to RGB. */
  bool
  IsPlain() const
  {
    const bool isGrey = photometric == PHOTOMETRIC_MINISBLACK || photometric == PHOTOMETRIC_MINISWHITE;
    return (isGrey || photometric == PHOTOMETRIC_RGB) && (bits == 8 || bits == 16 || bits == 32 || bits == 64);
  }

  std::uint32_t width;
  std::uint32_t height;
  std::uint16_t bits;
  std::uint16_t samples;
  std::uint16_t format;
  std::uint16_t photometric;
};

Scalar
FindScalar(const Page & page, const std::string & name)
{
  if (page.format == SAMPLEFORMAT_IEEEFP && page.bits >= 32)
  {
    return page.bits == 32 ? Scalar::Float32 : Scalar::Float64;
  }
  if (page.format != SAMPLEFORMAT_UINT && page.format != SAMPLEFORMAT_INT)
  {
    Refuse(name, " has complex or half-precision samples: save it with 32-bit floats");
  }
  const int width = page.bits == 8 ? 0 : page.bits == 16 ? 1 : page.bits == 32 ? 2 : 3;
  return static_cast<Scalar>(2 * width + (page.format == SAMPLEFORMAT_INT ? 1 : 0));
}

/** Copies every strip or tile of the current page to its place. */
bool
ReadPlainPage(TIFF * tiff, const Page & page, char * out)
{
  const bool            isTiled = TIFFIsTiled(tiff) != 0;
  const bool            isPlanar = GetField<std::uint16_t>(tiff, TIFFTAG_PLANARCONFIG) == PLANARCONFIG_SEPARATE;
  const std::size_t     blockWidth = isTiled ? GetField<std::uint32_t>(tiff, TIFFTAG_TILEWIDTH) : page.width;
  const std::size_t     blockHeight = isTiled ? GetField<std::uint32_t>(tiff, TIFFTAG_TILELENGTH)
                                              : std::min(page.height, GetField(tiff, TIFFTAG_ROWSPERSTRIP, page.height));
  const std::size_t     pixelBytes = std::size_t{ page.samples } * page.bits / 8;
  const std::size_t     pieceBytes = isPlanar ? page.bits / 8 : pixelBytes;
  constexpr std::size_t largestTile = 4096;
  if (blockWidth == 0 || blockHeight == 0 || blockWidth > page.width + largestTile ||
      blockHeight > page.height + largestTile)
  {
    return false;
  }
  std::vector<char> block(blockWidth * blockHeight * pieceBytes);
  const auto        size = static_cast<tmsize_t>(block.size());
  std::uint32_t     number = 0;
  for (std::size_t plane = 0; plane < pixelBytes; plane += pieceBytes)
  {
    for (std::size_t top = 0; top < page.height; top += blockHeight)
    {
      for (std::size_t left = 0; left < page.width; left += blockWidth, ++number)
      {
        const std::size_t rows = std::min(blockHeight, page.height - top);
        const std::size_t columns = std::min(blockWidth, page.width - left);
        if ((isTiled ? TIFFReadEncodedTile(tiff, number, block.data(), size)
                     : TIFFReadEncodedStrip(tiff, number, block.data(), size)) <
            static_cast<tmsize_t>(rows * blockWidth * pieceBytes))
        {
          return false;
        }
        const std::size_t run = isPlanar ? 1 : columns;
        for (std::size_t piece = 0; piece < rows * columns; piece += run)
        {
          const std::size_t y = piece / columns;
          const std::size_t x = piece % columns;
          std::memcpy(out + ((top + y) * page.width + left + x) * pixelBytes + plane,
                      &block[(y * blockWidth + x) * pieceBytes],
                      run * pieceBytes);
        }
      }
    }
  }
  if (GetField<std::uint16_t>(tiff, TIFFTAG_ORIENTATION) == ORIENTATION_BOTLEFT)
  {
    const std::size_t row = page.width * pixelBytes;
    for (std::size_t y = 0; y < page.height / 2; ++y)
    {
      std::swap_ranges(out + y * row, out + (y + 1) * row, out + (page.height - 1 - y) * row);
    }
  }
  return true;
}

bool
ReadRenderedPage(TIFF * tiff, const Page & page, char * out)
{
  std::vector<std::uint32_t> pixels(std::size_t{ page.width } * page.height);
  if (TIFFReadRGBAImageOriented(tiff, page.width, page.height, pixels.data(), ORIENTATION_TOPLEFT, 1) == 0)
  {
    return false;
  }
  for (const std::uint32_t pixel : pixels)
  {
    *out++ = static_cast<char>(TIFFGetR(pixel));
    *out++ = static_cast<char>(TIFFGetG(pixel));
    *out++ = static_cast<char>(TIFFGetB(pixel));
  }
  return true;
}

/** The offsets of the pages, without thumbnails. */
std::vector<std::uint64_t>
FindPages(TIFF * tiff, const std::string & name)
{
  std::vector<std::uint64_t> offsets;
  while (true)
  {
    if ((GetField<std::uint32_t>(tiff, TIFFTAG_SUBFILETYPE) & (FILETYPE_REDUCEDIMAGE | FILETYPE_MASK)) == 0 ||
        offsets.empty())
    {
      offsets.push_back(TIFFCurrentDirOffset(tiff));
    }
    if (TIFFLastDirectory(tiff) != 0)
    {
      return offsets;
    }
    if (TIFFReadDirectory(tiff) == 0)
    {
      RefuseDamaged(name, "the page after page ", offsets.size(), " is lost");
    }
  }
}

/** Sets the spacing as ITK does, and heeds what the description adds. */
void
ReadCalibration(TIFF * tiff, Image & image, const Feedback & feedback)
{
  Geometry &   geometry = image.geometry;
  const auto   unit = GetField<std::uint16_t>(tiff, TIFFTAG_RESOLUTIONUNIT);
  const double across = GetField<float>(tiff, TIFFTAG_XRESOLUTION);
  const double down = GetField<float>(tiff, TIFFTAG_YRESOLUTION);
  if ((unit == RESUNIT_INCH || unit == RESUNIT_CENTIMETER) && across > 0 && down > 0)
  {
    const double millimetres = unit == RESUNIT_INCH ? 25.4 : 10;
    // 25.4 to the inch, as a float, is meant to be one pixel to the millimetre.
    const auto toSpacing = [&](double resolution) {
      return std::abs(millimetres / resolution - 1) < 1e-6 ? 1 : millimetres / resolution;
    };
    geometry.spacing = { toSpacing(across), toSpacing(down), 1 };
    if (geometry.spacing != Vector{ 1, 1, 1 })
    {
      feedback.Note(Text(image.name,
                         " states a resolution, which makes its spacing ",
                         FormatPoint(geometry.spacing, geometry.storedAxes),
                         " (",
                         Named("spacing"),
                         " changes that)"));
    }
  }
  const bool isBare = unit == RESUNIT_NONE && across > 0 && down > 0;
  CheckTiffDescription(GetField<const char *>(tiff, TIFFTAG_IMAGEDESCRIPTION, ""),
                       image,
                       isBare ? Vector{ 1 / across, 1 / down, 1 } : Vector{},
                       feedback);
}

} // namespace

Image
ReadTiff(const std::string & name, const Feedback & feedback)
{
  const Listener listener;
  // "m" turns off memory mapping, which would count the file as a second copy.
  const std::unique_ptr<TIFF, decltype(&TIFFClose)> file(TIFFOpen(name.c_str(), "rm"), TIFFClose);
  TIFF *                                            tiff = file.get();
  if (tiff == nullptr)
  {
    RefuseDamaged(name, "its first page cannot be found");
  }
  const std::vector<std::uint64_t> offsets = FindPages(tiff, name);
  if (Listener::s_HasLostTag)
  {
    RefuseDamaged(name, "it ends before its last tag");
  }
  TIFFSetSubDirectory(tiff, offsets[0]);
  const Page first(tiff);

  Image image;
  image.name = name;
  image.files = { name };
  image.geometry.size = { first.width, first.height, static_cast<std::int64_t>(offsets.size()) };
  image.geometry.storedAxes = offsets.size() > 1 ? 3 : 2;
  image.geometry.isPlaced = false;
  image.scalar = first.IsPlain() ? FindScalar(first, name) : Scalar::UInt8;
  image.components = first.IsPlain() ? first.samples : 3;
  const bool isGreyAndAlpha = image.components == 2;
  image.kind =
    !first.IsPlain() || first.photometric == PHOTOMETRIC_RGB || isGreyAndAlpha ? PixelKind::Color : PixelKind::Plain;
  ReadCalibration(tiff, image, feedback);
  if (first.bits == 1 && first.photometric == PHOTOMETRIC_MINISWHITE)
  {
    feedback.Warn(Text(name, " stores white as 0, and is read as viewers show it: the pixels stored as 1 are zero"));
  }
  if (GetField<std::uint16_t>(tiff, TIFFTAG_COMPRESSION, COMPRESSION_NONE) == COMPRESSION_NONE)
  {
    RequireBytes(name,
                 static_cast<double>(first.width) * first.height * first.samples * first.bits / 8 *
                   static_cast<double>(offsets.size()),
                 static_cast<double>(std::filesystem::file_size(ToPath(name))),
                 false);
  }
  image.Allocate();
  for (std::size_t z = 0; z < offsets.size(); ++z)
  {
    if (TIFFSetSubDirectory(tiff, offsets[z]) == 0 || !Page(tiff).IsLike(first))
    {
      Refuse("page ", z + 1, " of ", name, " differs from the first in size or type: save a plain stack");
    }
    char * out = image.As<char>() + z * (image.CountBytes() / offsets.size());
    if (!(first.IsPlain() ? ReadPlainPage(tiff, first, out) : ReadRenderedPage(tiff, first, out)))
    {
      RefuseDamaged(name, "page ", z + 1, " cannot be decoded");
    }
  }
  return image;
}

} // namespace fmlbr::app
