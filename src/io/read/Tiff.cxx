// Through libtiff itself: ITK's reader misreads 64-bit samples, cuts tiled ones to 8 bits, and takes a stack whose
// last pages are lost for a thinner one.
#include "data/Files.h"
#include "data/Units.h"
#include "read/ByteSource.h"
#include "read/Formats.h"
#include "read/TiffDescription.h"

#include <tiffio.h>

#include <algorithm>
#include <cmath>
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

/** An open file, on its first page. */
struct File
{
  explicit File(const std::string & path)
    : name(path)
    // "m" turns off memory mapping, which would count the file as a second copy.
    , tiff(TIFFOpen(path.c_str(), "rm"), TIFFClose)
  {
    if (!tiff)
    {
      OpenFile(name);
      RefuseDamaged(name, "its first page cannot be found");
    }
    pages = FindPages(tiff.get(), name);
    if (Listener::s_HasLostTag)
    {
      RefuseDamaged(name, "it ends before its last tag");
    }
    TIFFSetSubDirectory(tiff.get(), pages[0]);
  }

  std::string                                 name;
  std::unique_ptr<TIFF, decltype(&TIFFClose)> tiff;
  std::vector<std::uint64_t>                  pages;
};

TiffTags
ReadTags(const File & file, const Page & first)
{
  TIFF *   tiff = file.tiff.get();
  TiffTags tags{ GetField<const char *>(tiff, TIFFTAG_IMAGEDESCRIPTION, ""), file.pages.size(), first.samples, {}, {} };
  const auto   unit = GetField<std::uint16_t>(tiff, TIFFTAG_RESOLUTIONUNIT);
  const double across = GetField<float>(tiff, TIFFTAG_XRESOLUTION);
  const double down = GetField<float>(tiff, TIFFTAG_YRESOLUTION);
  if (across > 0 && down > 0)
  {
    tags.pixelSize = { 1 / across, 1 / down };
    tags.unit = unit == RESUNIT_INCH ? "inch" : unit == RESUNIT_CENTIMETER ? "cm" : "";
  }
  return tags;
}

/** A resolution in the tags sets the spacing, as in ITK; but not that of a stack, whose third axis it leaves out. */
void
ApplyResolution(const TiffTags & tags, Geometry & geometry)
{
  // Beside a microscope's calibration, the tags may hold a printer's resolution.
  const double stated = geometry.calibration[0] * GetUnitFactor(geometry.statedUnit, tags.unit);
  if (!tags.unit.empty() && geometry.size[2] == 1 && std::abs(stated / tags.pixelSize[0] - 1) < 1e-3)
  {
    for (unsigned int axis = 0; axis < 2; ++axis)
    {
      // 25.4 to the inch, as a float, is meant to be one pixel to the millimetre.
      const double size = tags.pixelSize[axis] * GetUnitFactor(tags.unit, "mm");
      geometry.spacing[axis] = std::abs(size - 1) < 1e-6 ? 1 : size;
    }
    geometry.unit = "mm";
  }
}

/** Whether a palette only tints the pixels, so that their numbers are what counts: in ImageJ, and for labels. */
bool
TakesIndices(TIFF * tiff, const Page & page, bool isImageJ, const ReadOptions & options)
{
  std::uint16_t *red = nullptr, *green = nullptr, *blue = nullptr;
  if (page.photometric != PHOTOMETRIC_PALETTE || (page.bits != 8 && page.bits != 16) ||
      TIFFGetField(tiff, TIFFTAG_COLORMAP, &red, &green, &blue) == 0)
  {
    return false;
  }
  const std::uint16_t * end = red + (std::size_t{ 1 } << page.bits);
  const bool            isGrey =
    std::equal<const std::uint16_t *>(red, end, green) && std::equal<const std::uint16_t *>(red, end, blue);
  return !isGrey && (isImageJ || (options.use == ImageUse::Labels && red[0] + green[0] + blue[0] == 0));
}

/** Past 4 GB, ImageJ writes one page, and the pixels of the others behind its own. */
void
ReadUnlistedPage(const File & file, std::size_t page, std::size_t bytes, std::size_t sampleBytes, char * out)
{
  TIFF * tiff = file.tiff.get();
  if (file.pages.size() > 1 || GetField<std::uint16_t>(tiff, TIFFTAG_COMPRESSION, COMPRESSION_NONE) != COMPRESSION_NONE)
  {
    RefuseDamaged(file.name, "it has fewer pages than its description says");
  }
  ByteSource(file.name, TIFFGetStrileOffset(tiff, 0) + page * bytes, false).Read(out, bytes);
  SwapBytes(out, sampleBytes, TIFFIsByteSwapped(tiff) != 0 ? bytes / sampleBytes : 0);
}

/** Makes slices of the pages that are only called channels or frames. */
void
SettleAxes(TiffDescription & layout, const ReadOptions & options)
{
  auto & [slices, channels, frames] = layout.counts;
  // Writers that are not told the axes call a stack's pages channels, but few pictures have that many.
  constexpr std::size_t mostChannels = 4;
  if (slices * frames == 1 && channels > mostChannels && !layout.meansChannels && !options.channel)
  {
    layout.warning =
      Text(" calls its pages channels; they are read as slices, unless ", Named("channel"), " takes one");
    std::swap(slices, channels);
  }
  else if (slices == 1 && TakesFramesAsSlices(options))
  {
    std::swap(slices, frames);
    std::iter_swap(std::find(layout.order.begin(), layout.order.end(), TiffDescription::Slice),
                   std::find(layout.order.begin(), layout.order.end(), TiffDescription::Frame));
  }
}

} // namespace

Image
ReadTiff(const std::string & name, const ReadOptions & options, const Feedback & feedback)
{
  const Listener  listener;
  File            file(name);
  const Page      first(file.tiff.get());
  const TiffTags  tags = ReadTags(file, first);
  TiffDescription layout = DescribeTiff(tags, name);
  SettleAxes(layout, options);
  const auto [slices, allChannels, frames] = layout.counts;
  if (!layout.warning.empty())
  {
    feedback.Warn(name + layout.warning);
  }
  if (first.bits == 1 && first.photometric == PHOTOMETRIC_MINISWHITE)
  {
    feedback.Warn(Text(name, " stores white as 0, and is read as viewers show it: the pixels stored as 1 are zero"));
  }

  const bool         isPlain = first.IsPlain() || TakesIndices(file.tiff.get(), first, layout.isImageJ, options);
  const unsigned int samples = isPlain ? first.samples : 3;
  Image              image = DescribePicture(name,
                                { first.width, first.height, static_cast<std::int64_t>(slices) },
                                isPlain ? FindScalar(first, name) : Scalar::UInt8,
                                samples);
  const std::size_t  frame = ChooseFrame(image, frames, options, "frames in time", slices == 1 ? SuggestSlices() : "");
  const auto         channel = FindChannel(image, allChannels, options);
  const std::size_t  channels = channel ? 1 : allChannels;
  const bool         isOme = !layout.channelNames.empty();
  image.components *= static_cast<unsigned int>(channels);
  image.kind = channels > 1                                                                   ? PixelKind::Channels
               : !isPlain || first.photometric == PHOTOMETRIC_RGB || (samples == 2 && !isOme) ? PixelKind::Color
                                                                                              : PixelKind::Plain;
  image.channelNames = layout.channelNames;
  image.geometry.calibration = layout.calibration;
  image.geometry.statedUnit = layout.unit;
  ApplyResolution(tags, image.geometry);
  if (GetField<std::uint16_t>(file.tiff.get(), TIFFTAG_COMPRESSION, COMPRESSION_NONE) == COMPRESSION_NONE &&
      layout.runs[0].file.empty())
  {
    RequireBytes(name,
                 static_cast<double>(first.width) * first.height * first.samples * first.bits / 8 *
                   static_cast<double>(layout.CountPlanes()),
                 static_cast<double>(std::filesystem::file_size(ToPath(name))),
                 false);
  }
  image.Allocate();

  const std::size_t pageBytes = image.CountBytes() / slices / channels;
  std::vector<char> plane(channels > 1 ? pageBytes : 0);
  for (std::size_t i = 0; i < slices * channels; ++i)
  {
    const std::size_t z = i % slices;
    const std::size_t number = layout.FindPlane({ z, channel.value_or(i / slices), frame });
    const auto & [start, run] = *std::prev(layout.runs.upper_bound(number));
    const std::size_t page = run.firstPage + number - start;
    const std::string path = run.file.empty() ? name : ToName(ToPath(name).replace_filename(ToPath(run.file)));
    if (path != file.name)
    {
      file = File(path);
      image.files.push_back(path);
    }
    TIFF * tiff = file.tiff.get();
    char * out = channels > 1 ? plane.data() : image.As<char>() + z * pageBytes;
    if (page >= file.pages.size() && isPlain && !isOme)
    {
      ReadUnlistedPage(file, page, pageBytes, SizeOf(image.scalar), out);
    }
    else if (page >= file.pages.size())
    {
      RefuseDamaged(path, "it has fewer pages than its description says");
    }
    else if (TIFFSetSubDirectory(tiff, file.pages[page]) == 0 || !Page(tiff).IsLike(first))
    {
      Refuse("page ", page + 1, " of ", path, " differs from the first in size or type: save a plain stack");
    }
    else if (!(isPlain ? ReadPlainPage(tiff, first, out) : ReadRenderedPage(tiff, first, out)))
    {
      RefuseDamaged(path, "page ", page + 1, " cannot be decoded");
    }
    if (channels > 1)
    {
      CopyPlane(out, samples, image, z, i / slices * samples);
    }
  }
  return image;
}

} // namespace fmlbr::app
