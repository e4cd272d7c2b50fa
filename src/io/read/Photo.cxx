// Through libpng and libjpeg themselves: ITK's readers crash on a corrupt header, and paint a short JPEG grey.
#include "data/Files.h"
#include "read/ByteSource.h"
#include "read/Formats.h"

#include <algorithm>
#include <csetjmp>
#include <cstdio>
#include <cstring>

#include <jpeglib.h>
#include <png.h>
// After jpeglib.h, whose version it depends on.
#include <jerror.h>

namespace fmlbr::app
{
namespace
{

/** The way out of a C library that has met an error. */
struct Escape
{
  std::jmp_buf                      target;
  std::array<char, JMSG_LENGTH_MAX> reason{};

  /** The step may hold nothing that has a destructor, since an error jumps out of it. */
  template <typename TStep>
  void
  Guard(const std::string & name, const TStep & step)
  {
    if (setjmp(target) != 0)
    {
      RefuseDamaged(name, reason.data());
    }
    step();
  }
};

Image
AllocatePhoto(const std::string & name, std::int64_t width, std::int64_t height, Scalar scalar, unsigned int channels)
{
  Image image = DescribePicture(name, { width, height, 1 }, scalar, channels);
  // Neither format takes less than deflated bits.
  RequireBytes(
    name, static_cast<double>(width * height) / 8, static_cast<double>(std::filesystem::file_size(ToPath(name))), true);
  image.Allocate();
  return image;
}

[[noreturn]] void
LeavePng(png_structp png, png_const_charp reason)
{
  auto & escape = *static_cast<Escape *>(png_get_error_ptr(png));
  std::snprintf(escape.reason.data(), escape.reason.size(), "%s", reason);
  std::longjmp(escape.target, 1);
}

void
FeedPng(png_structp png, png_bytep buffer, png_size_t count)
{
  if (!static_cast<std::ifstream *>(png_get_io_ptr(png))
         ->read(reinterpret_cast<char *>(buffer), static_cast<std::streamsize>(count)))
  {
    png_error(png, "it ends early");
  }
}

/** Whether the pixels are numbers of labels, which a palette shows in colours on black. */
bool
HasPaletteOfLabels(png_structp png, png_infop info)
{
  png_colorp colors = nullptr;
  int        count = 0;
  const auto isColored = [](const png_color & color) { return color.red != color.green || color.red != color.blue; };
  return png_get_color_type(png, info) == PNG_COLOR_TYPE_PALETTE && png_get_PLTE(png, info, &colors, &count) != 0 &&
         std::any_of(colors, colors + count, isColored) && colors[0].red + colors[0].green + colors[0].blue == 0;
}

[[noreturn]] void
LeaveJpeg(j_common_ptr jpeg)
{
  auto & escape = *static_cast<Escape *>(jpeg->client_data);
  jpeg->err->format_message(jpeg, escape.reason.data());
  std::longjmp(escape.target, 1);
}

/** libjpeg only warns when it makes up pixels. Cameras cause other warnings, which do no harm. */
void
JudgeJpegMessage(j_common_ptr jpeg, int /*level*/)
{
  const int code = jpeg->err->msg_code;
  if (code == JWRN_JPEG_EOF || code == JWRN_HIT_MARKER || code == JWRN_HUFF_BAD_CODE || code == JWRN_MUST_RESYNC)
  {
    LeaveJpeg(jpeg);
  }
}

/** Whether EXIF's orientation entry, in either byte order, asks viewers to turn or mirror the picture. */
bool
IsShownTurned(const jpeg_decompress_struct & jpeg)
{
  using namespace std::string_view_literals;
  for (jpeg_saved_marker_ptr marker = jpeg.marker_list; marker != nullptr; marker = marker->next)
  {
    const std::string_view exif(reinterpret_cast<const char *>(marker->data), marker->data_length);
    for (const std::string_view entry : { "\x01\x12\0\x03\0\0\0\x01\0"sv, "\x12\x01\x03\0\x01\0\0\0"sv })
    {
      if (const std::size_t at = exif.find(entry); at != std::string_view::npos && at + entry.size() < exif.size())
      {
        return exif[at + entry.size()] > 1;
      }
    }
  }
  return false;
}

} // namespace

Image
ReadPng(const std::string & name, const ReadOptions & options)
{
  std::ifstream file = OpenFile(name);
  Escape        escape{};
  png_structp   png =
    png_create_read_struct(PNG_LIBPNG_VER_STRING, &escape, LeavePng, [](png_structp, png_const_charp) {});
  png_infop                   info = png_create_info_struct(png);
  const std::shared_ptr<void> release(nullptr, [&](void *) { png_destroy_read_struct(&png, &info, nullptr); });
  if (info == nullptr)
  {
    throw std::bad_alloc();
  }
  int passes = 0;
  escape.Guard(name, [&] {
    png_set_read_fn(png, &file, FeedPng);
    // Skips the chunks that do not bear on pixels: libpng would allocate whatever length they claim.
    png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_NEVER, nullptr, -1);
    png_read_info(png, info);
    if (options.use == ImageUse::Labels && HasPaletteOfLabels(png, info))
    {
      png_set_packing(png);
    }
    else
    {
      png_set_expand(png);
    }
    if (!IsBigEndian())
    {
      png_set_swap(png);
    }
    passes = png_set_interlace_handling(png);
    png_read_update_info(png, info);
  });
  const png_uint_32 height = png_get_image_height(png, info);
  Image             image = AllocatePhoto(name,
                              png_get_image_width(png, info),
                              height,
                              png_get_bit_depth(png, info) == 16 ? Scalar::UInt16 : Scalar::UInt8,
                              png_get_channels(png, info));
  escape.Guard(name, [&] {
    for (std::size_t row = 0; row < std::size_t{ height } * passes; ++row)
    {
      png_read_row(png, image.As<png_byte>() + row % height * png_get_rowbytes(png, info), nullptr);
    }
    png_read_end(png, nullptr);
  });
  return image;
}

Image
ReadJpeg(const std::string & name, const Feedback & feedback)
{
  const std::string      bytes = ReadStart(name, std::string::npos);
  Escape                 escape{};
  jpeg_error_mgr         errors{};
  jpeg_decompress_struct jpeg{};
  jpeg.err = jpeg_std_error(&errors);
  jpeg.client_data = &escape;
  errors.error_exit = LeaveJpeg;
  errors.emit_message = JudgeJpegMessage;
  const std::shared_ptr<void> release(nullptr, [&](void *) { jpeg_destroy_decompress(&jpeg); });
  escape.Guard(name, [&] {
    jpeg_create_decompress(&jpeg);
    jpeg_mem_src(
      &jpeg, reinterpret_cast<const unsigned char *>(bytes.data()), static_cast<unsigned long>(bytes.size()));
    jpeg_save_markers(&jpeg, JPEG_APP0 + 1, 1024);
    jpeg_read_header(&jpeg, TRUE);
    jpeg_calc_output_dimensions(&jpeg);
  });
  if (IsShownTurned(jpeg))
  {
    feedback.Warn(Text(name,
                       " asks viewers to turn it, but is read as it is stored; ",
                       Named("picture"),
                       " shows which way up that is"));
  }
  Image image = AllocatePhoto(name, jpeg.output_width, jpeg.output_height, Scalar::UInt8, jpeg.output_components);
  escape.Guard(name, [&] {
    jpeg_start_decompress(&jpeg);
    while (jpeg.output_scanline < jpeg.output_height)
    {
      JSAMPROW row = image.As<JSAMPLE>() + std::size_t{ jpeg.output_scanline } * jpeg.output_width * image.components;
      jpeg_read_scanlines(&jpeg, &row, 1);
    }
    jpeg_finish_decompress(&jpeg);
  });
  // CMYK is stored inverted, so RGB is each of the first three channels times the last.
  for (std::size_t i = 0; jpeg.out_color_space == JCS_CMYK && i < image.CountValues(); ++i)
  {
    JSAMPLE * values = image.As<JSAMPLE>();
    values[i] = static_cast<JSAMPLE>(values[i] * values[i | 3U] / 255);
  }
  return image;
}

} // namespace fmlbr::app
