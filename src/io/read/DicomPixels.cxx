// ITK's reader gives all the frames of a file one rescale, and decodes a whole film for one frame of it.
#include "data/Files.h"
#include "data/Isolate.h"
#include "data/Limits.h"
#include "read/ByteSource.h"
#include "read/DicomFrame.h"
#include "read/DicomIO.h"
#include "read/TextInput.h"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <utility>

namespace fmlbr::app::dicom
{
namespace
{

using Values = std::vector<double>;

PixelFormat
GetFormat(const File & file)
{
  const unsigned int bits = file.GetUnsigned(BitsAllocated);
  const unsigned int stored = file.GetUnsigned(BitsStored) > 0 ? file.GetUnsigned(BitsStored) : bits;
  const PixelFormat  format{ file.GetText(TransferSyntax),
                            file.GetText(Photometric),
                            file.GetUnsigned(Columns),
                            file.GetUnsigned(Rows),
                            std::max(file.GetUnsigned(Samples), 1U),
                            bits,
                            stored,
                            std::clamp(file.GetUnsigned(HighBit), stored - 1, std::max(bits, stored) - 1),
                            file.GetUnsigned(IsSigned) == 1 };
  const bool         isHalved = format.photometric == "YBR_FULL_422" && file.fragments.empty();
  const bool         isKnownDepth = file.hasRealPixels
                                      ? bits == 32 || bits == 64
                                      : (bits == 1 && file.fragments.empty()) || bits == 8 || bits == 16 || bits == 32;
  if (!isKnownDepth || stored > bits || (format.samples != 1 && format.samples != 3) ||
      (isHalved && (format.samples != 3 || format.columns % 2 != 0)) || StartsWith(format.photometric, "YBR_PARTIAL"))
  {
    Refuse(file.name,
           " has pixels of a rare kind (",
           format.samples,
           " samples of ",
           bits,
           " bits, ",
           Quote(DecodeText(format.photometric)),
           "): export it in another format");
  }
  return format;
}

/** Reads the stored bytes of frames, and keeps the last file open. */
class Content
{
public:
  std::string
  Read(const File & file, const std::vector<Span> & spans)
  {
    if (std::exchange(m_File, &file) != &file)
    {
      m_Stream = file.OpenContent();
    }
    std::string bytes;
    for (const Span & span : spans)
    {
      bytes.resize(bytes.size() + span.length);
      m_Stream->seekg(static_cast<std::streamoff>(span.offset));
      if (!m_Stream->read(&bytes[bytes.size() - span.length], static_cast<std::streamsize>(span.length)))
      {
        RefuseDamaged(file.name, "it ends before its last pixel");
      }
    }
    return bytes;
  }

private:
  const File *                  m_File{ nullptr };
  std::unique_ptr<std::istream> m_Stream;
};

/** A frame that is not compressed, as a decoder would give it: whole samples, interleaved, in this machine's order. */
std::string
ReadPlainFrame(const Frame & frame, const PixelFormat & format, Content & content)
{
  const File &      file = *frame.file;
  const auto        bits = static_cast<std::uint64_t>(file.CountFrameBits());
  const std::size_t size = (format.bitsAllocated + 7) / 8;
  // Bytes that share a word are swapped with it, so whole words are read.
  const std::size_t   word = file.isBigEndian && file.hasWords && size == 1 ? 2 : size;
  const std::uint64_t first = frame.number * bits / (8 * word) * word;
  const std::uint64_t lead = frame.number * bits - 8 * first;
  const std::uint64_t length = std::min((lead + bits + 8 * word - 1) / (8 * word) * word, file.pixels.length - first);
  std::string         stored = content.Read(file, { { file.pixels.offset + first, length } });
  SwapBytes(stored.data(), word, file.isBigEndian != (size > 1 && IsBigEndian()) ? stored.size() / word : 0);

  const bool isHalved = format.photometric == "YBR_FULL_422";
  const bool isPlanar = format.samples > 1 && file.GetUnsigned(PlanarConfiguration) == 1;
  if (format.bitsAllocated > 1 && !isHalved && !isPlanar)
  {
    return stored.erase(0, lead / 8);
  }
  std::string       samples(format.CountBytes(), '\0');
  const std::size_t pixels = std::size_t{ format.columns } * format.rows;
  for (std::size_t i = 0; i < pixels * format.samples; ++i)
  {
    const std::size_t pixel = i / format.samples;
    const std::size_t sample = i % format.samples;
    // Two pixels of YBR_FULL_422 are stored as Y Y B R.
    const std::size_t place = isHalved   ? pixel / 2 * 4 + (sample == 0 ? pixel % 2 : sample + 1)
                              : isPlanar ? sample * pixels + pixel
                                         : i;
    if (format.bitsAllocated == 1)
    {
      samples[i] = static_cast<char>(stored[(lead + place) / 8] >> ((lead + place) % 8) & 1);
    }
    else
    {
      std::memcpy(&samples[i * size], &stored[lead / 8 + place * size], size);
    }
  }
  return samples;
}

/** PS3.5, annex G. GDCM mixes up the bytes of colours that have more than 8 bits. */
bool
DecodeRunLengths(const PixelFormat & format, const std::string & compressed, char * pixels)
{
  const std::size_t size = format.bitsAllocated / 8;
  const std::size_t planes = format.samples * size;
  const std::size_t count = std::size_t{ format.columns } * format.rows;
  const auto        getWord = [&](std::size_t place) { return ToUnsigned(compressed.substr(4 * place, 4), false); };
  for (std::size_t plane = 0; plane < planes; ++plane)
  {
    // Each byte of each sample is a plane, from the most significant one.
    char *            out = pixels + plane / size * size + (IsBigEndian() ? plane % size : size - 1 - plane % size);
    const std::size_t end = plane + 1 < planes ? getWord(plane + 2) : compressed.size();
    std::size_t       done = 0;
    for (std::size_t in = getWord(plane + 1); done < count && in + 1 < end;)
    {
      const int code = static_cast<signed char>(compressed.at(in++));
      for (int i = 0; i <= std::abs(code) && code != INT8_MIN && done < count; ++i)
      {
        out[planes * done++] = compressed.at(code < 0 ? in : in + i);
      }
      in += code >= 0 ? code + 1 : code == INT8_MIN ? 0 : 1;
    }
    if (done < count)
    {
      return false;
    }
  }
  return getWord(0) == planes;
}

/** The decoded frames, each `stride` bytes after the last; or null if one of them fails. */
std::shared_ptr<char>
Decompress(const Frame * frames, std::size_t count, std::size_t stride)
{
  const auto isRunLength = [](const Frame & frame) {
    return frame.file->GetText(TransferSyntax) == "1.2.840.10008.1.2.5";
  };
  const Decoder gdcm = std::all_of(frames, frames + count, isRunLength) ? nullptr : FmlbrGetDicomDecoder();
  return RunIsolated(count * stride, [&](char * out) {
    Content content;
    for (const Frame * frame = frames; frame != frames + count; ++frame, out += stride)
    {
      const File &  file = *frame->file;
      const Decoder decode = isRunLength(*frame) ? DecodeRunLengths : gdcm;
      if (!file.fragments.empty() && !decode(GetFormat(file), content.Read(file, file.fragments[frame->number]), out))
      {
        throw std::runtime_error("not decoded");
      }
    }
  });
}

void
Unpack(const char * samples, const PixelFormat & format, bool isReal, unsigned int shift, Values & values)
{
  const auto convert = [&](auto type, const auto & toValue) {
    values.resize(format.CountBytes() / sizeof(type));
    for (std::size_t i = 0; i < values.size(); ++i)
    {
      std::memcpy(&type, samples + i * sizeof(type), sizeof(type));
      values[i] = toValue(type);
    }
  };
  if (isReal)
  {
    const auto same = [](double value) { return value; };
    return format.bitsAllocated == 32 ? convert(float{}, same) : convert(double{}, same);
  }
  // The other bits may hold an overlay. MONOCHROME1 is inverted, as in ITK, so that bright is always high.
  const std::int64_t mask = (std::int64_t{ 1 } << format.bitsStored) - 1;
  const std::int64_t sign = format.isSigned ? mask / 2 + 1 : 0;
  const std::int64_t flip = sign ^ (format.photometric == "MONOCHROME1" ? mask : 0);
  const auto toValue = [=](std::int64_t word) { return static_cast<double>(((word >> shift & mask) ^ flip) - sign); };
  format.bitsAllocated == 32   ? convert(std::uint32_t{}, toValue)
  : format.bitsAllocated == 16 ? convert(std::uint16_t{}, toValue)
                               : convert(std::uint8_t{}, toValue);
}

void
ApplyPalette(const File & file, bool isSigned, Values & values)
{
  Values colors(3 * values.size());
  for (std::uint32_t channel = 0; channel < 3; ++channel)
  {
    const std::string & descriptor = file.Get(RedPaletteDescriptor + channel).bytes;
    const std::string & table = file.Get(RedPalette + channel).bytes;
    if (descriptor.size() < 6 || table.empty())
    {
      Refuse(file.name, " has a segmented palette, or none: export it as RGB");
    }
    const std::size_t   entries = (ToUnsigned(descriptor.substr(0, 2), false) + UINT16_MAX) % (UINT16_MAX + 1) + 1;
    const std::uint32_t start = ToUnsigned(descriptor.substr(2, 2), false);
    const double        first = isSigned ? static_cast<std::int16_t>(start) : static_cast<double>(start);
    const std::size_t   size = table.size() >= 2 * entries ? 2 : 1;
    const std::size_t   last = std::min(entries, table.size() / size) - 1;
    for (std::size_t i = 0; i < values.size(); ++i)
    {
      const auto entry = static_cast<std::size_t>(std::clamp(values[i] - first, 0.0, static_cast<double>(last)));
      colors[3 * i + channel] = ToUnsigned(table.substr(entry * size, size), false);
    }
  }
  values = std::move(colors);
}

/** PS3.3, C.7.6.3.1.2. */
void
ConvertYbrToRgb(unsigned int bits, Values & values)
{
  const double white = std::ldexp(1.0, static_cast<int>(bits)) - 1;
  for (std::size_t i = 0; i < values.size(); i += 3)
  {
    const double y = values[i];
    const double b = values[i + 1] - (white + 1) / 2;
    const double r = values[i + 2] - (white + 1) / 2;
    const Vector color{ y + 1.402 * r, y - 0.344136 * b - 0.714136 * r, y + 1.772 * b };
    std::transform(
      color.begin(), color.end(), &values[i], [&](double value) { return std::clamp(std::round(value), 0.0, white); });
  }
}

bool
HasPalette(const File & file)
{
  return file.GetText(Photometric) == "PALETTE COLOR" && file.GetUnsigned(Samples) <= 1 && !file.hasRealPixels;
}

std::pair<double, double>
GetRescale(const Frame & frame)
{
  const double slope = frame.GetNumber(Slope, frame.GetNumber(DoseScaling, 1));
  return { slope != 0 ? slope : 1, frame.GetNumber(Intercept, 0) };
}

/** The type that most likely holds the values. CT is stored with a whole offset, and fits 16 bits with it. */
Scalar
GuessScalar(const Frame & frame, const PixelFormat & format)
{
  const auto [slope, intercept] = GetRescale(frame);
  if (frame.file->hasRealPixels || slope != 1 || intercept != std::round(intercept))
  {
    return format.bitsAllocated == 64 ? Scalar::Float64 : Scalar::Float32;
  }
  const bool isSigned = format.isSigned || intercept < 0;
  if (format.bitsAllocated == 32)
  {
    return isSigned ? Scalar::Int32 : Scalar::UInt32;
  }
  return isSigned                                                                 ? Scalar::Int16
         : format.bitsAllocated == 16 || intercept > 0 || HasPalette(*frame.file) ? Scalar::UInt16
                                                                                  : Scalar::UInt8;
}

/** False if the image's type cannot hold the values. */
bool
Store(const Values & values, double slope, double intercept, const Image & image, std::size_t z)
{
  return VisitScalar(image.scalar, [&](auto type) {
    using T = decltype(type);
    T *  out = image.As<T>() + z * values.size();
    bool fits = true;
    for (std::size_t i = 0; i < values.size(); ++i)
    {
      const double value = values[i] * slope + intercept;
      if constexpr (std::is_integral_v<T> && sizeof(T) <= 4)
      {
        out[i] =
          static_cast<T>(std::clamp<double>(value, std::numeric_limits<T>::min(), std::numeric_limits<T>::max()));
        fits &= out[i] == value;
      }
      else
      {
        out[i] = static_cast<T>(value);
      }
    }
    return fits;
  });
}

} // namespace

void
ReadPixels(const std::vector<Frame> & frames, Image & image, const Feedback & feedback)
{
  const auto countComponents = [](const File & file) { return HasPalette(file) ? 3 : GetFormat(file).samples; };
  image.components = countComponents(*frames[0].file);
  image.kind = image.components > 1 ? PixelKind::Color : PixelKind::Plain;
  image.scalar = GuessScalar(frames[0], GetFormat(*frames[0].file));
  std::size_t stride = 0;
  for (const Frame & frame : frames)
  {
    const PixelFormat format = GetFormat(*frame.file);
    if (format.columns != image.geometry.size[0] || format.rows != image.geometry.size[1] ||
        countComponents(*frame.file) != image.components)
    {
      Refuse(frame.file->name, " differs from the other slices of its series in size: move it away");
    }
    stride = std::max(stride, format.CountBytes());
  }
  image.geometry.Validate(image.name);
  RequireMemory(static_cast<double>(image.CountValues()) / static_cast<double>(frames.size()) * 2 * sizeof(double),
                image.name);
  image.Allocate();

  // A process is started for a batch of compressed frames, since that takes as long as decoding one.
  const std::size_t     batch = std::max<std::size_t>((std::size_t{ 16 } << 20U) / stride, 1);
  std::shared_ptr<char> decoded;
  Content               content;
  Values                values;
  for (std::size_t z = 0; z < frames.size(); ++z)
  {
    ReportReading(feedback, z, frames.size());
    const File &      file = *frames[z].file;
    const PixelFormat format = GetFormat(file);
    decoded = z % batch == 0 ? nullptr : decoded;
    if (file.fragments.empty())
    {
      const std::string samples = ReadPlainFrame(frames[z], format, content);
      Unpack(samples.data(), format, file.hasRealPixels, format.highBit + 1 - format.bitsStored, values);
    }
    else
    {
      const std::size_t start = z - z % batch;
      decoded = decoded ? decoded : Decompress(&frames[start], std::min(batch, frames.size() - start), stride);
      // If the batch failed, this finds the frame that is to blame.
      const std::shared_ptr<char> alone = decoded ? nullptr : Decompress(&frames[z], 1, stride);
      if (!decoded && !alone)
      {
        Refuse(file.name,
               " is corrupt, or compressed in a way that cannot be decoded (transfer syntax ",
               DecodeText(format.syntax),
               "): export it without compression");
      }
      Unpack(alone ? alone.get() : decoded.get() + (z - start) * stride, format, false, 0, values);
    }
    if (HasPalette(file))
    {
      ApplyPalette(file, format.isSigned, values);
    }
    else if (StartsWith(format.photometric, "YBR_FULL") && format.samples == 3)
    {
      ConvertYbrToRgb(format.bitsStored, values);
    }
    const auto [slope, intercept] = image.components > 1 ? std::pair(1.0, 0.0) : GetRescale(frames[z]);
    if (!Store(values, slope, intercept, image, z))
    {
      image = ConvertToReal(std::move(image), Scalar::Float32);
      Store(values, slope, intercept, image, z);
    }
  }
}

} // namespace fmlbr::app::dicom
