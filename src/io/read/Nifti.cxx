// The header goes through niftilib and follows ITK's rules. The pixels do not go through ITK, which turns NaN and
// infinity into zero, fills a short file with zeros, and holds a second copy.
#include "data/Files.h"
#include "data/Limits.h"
#include "data/NiftiHeader.h"
#include "fmlbr/Grid.h"
#include "read/ByteSource.h"
#include "read/Formats.h"

#include <algorithm>
#include <cstring>
#include <utility>

namespace fmlbr::app
{
namespace
{

constexpr int nifti1Bytes = 348;
constexpr int nifti2Bytes = 540;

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

/** The header of either version, as one of the first in this machine's byte order. */
struct StoredHeader
{
  nifti_1_header raw{};
  int            bytes{ nifti1Bytes };
  bool           isSwapped{ false };
};

/** NIfTI-2 has the same fields, wider and in other places. */
nifti_1_header
NarrowHeader(const char * bytes, bool isSwapped, const std::string & name)
{
  const auto copy = [&](auto stored, std::size_t offset, auto * target, std::size_t count = 1) {
    using T = std::remove_pointer_t<decltype(target)>;
    for (std::size_t i = 0; i < count; ++i)
    {
      std::memcpy(&stored, bytes + offset + i * sizeof(stored), sizeof(stored));
      SwapBytes(&stored, sizeof(stored), isSwapped ? 1 : 0);
      if (std::is_integral_v<T> && std::abs(static_cast<double>(stored)) > INT16_MAX)
      {
        Refuse(name, " is corrupt, or has an axis of more than ", INT16_MAX, " pixels: save it as NRRD or MetaImage");
      }
      target[i] = static_cast<T>(stored);
    }
  };
  nifti_1_header raw{};
  raw.sizeof_hdr = nifti1Bytes;
  std::memcpy(raw.magic, "n+1", sizeof(raw.magic));
  copy(std::int16_t{}, 12, &raw.datatype);
  copy(std::int64_t{}, 16, raw.dim, 8);
  copy(double{}, 104, raw.pixdim, 8);
  copy(std::int64_t{}, 168, &raw.vox_offset);
  copy(double{}, 176, &raw.scl_slope);
  copy(double{}, 184, &raw.scl_inter);
  copy(double{}, 216, &raw.toffset);
  copy(std::int32_t{}, 344, &raw.qform_code);
  copy(std::int32_t{}, 348, &raw.sform_code);
  std::size_t offset = 352;
  for (float * field :
       { &raw.quatern_b, &raw.quatern_c, &raw.quatern_d, &raw.qoffset_x, &raw.qoffset_y, &raw.qoffset_z })
  {
    copy(double{}, std::exchange(offset, offset + sizeof(double)), field);
  }
  copy(double{}, 400, raw.srow_x, 4);
  copy(double{}, 432, raw.srow_y, 4);
  copy(double{}, 464, raw.srow_z, 4);
  copy(std::int32_t{}, 500, &raw.xyzt_units);
  copy(std::int32_t{}, 504, &raw.intent_code);
  std::memcpy(raw.descrip, bytes + 240, sizeof(raw.descrip));
  std::memcpy(raw.intent_name, bytes + 508, sizeof(raw.intent_name));
  return raw;
}

StoredHeader
ReadHeader(ByteSource & source, const std::string & name)
{
  static_assert(sizeof(nifti_1_header) == nifti1Bytes);
  std::array<char, nifti2Bytes> bytes{};
  StoredHeader                  header;
  source.Read(bytes.data(), nifti1Bytes);
  std::memcpy(&header.raw, bytes.data(), nifti1Bytes);
  header.bytes = header.raw.sizeof_hdr;
  header.isSwapped = header.bytes != nifti1Bytes && header.bytes != nifti2Bytes;
  SwapBytes(&header.bytes, sizeof(header.bytes), header.isSwapped ? 1 : 0);
  if (header.bytes == nifti2Bytes)
  {
    source.Read(&bytes[nifti1Bytes], nifti2Bytes - nifti1Bytes);
    header.raw = NarrowHeader(bytes.data(), header.isSwapped, name);
  }
  else if (header.bytes != nifti1Bytes)
  {
    Refuse(name, " is corrupt, or not NIfTI: only NIfTI is read from a .gz file");
  }
  else if (header.isSwapped)
  {
    swap_nifti_header(&header.raw, NIFTI_VERSION(header.raw));
  }
  return header;
}

/** Programs differ in which of the two transforms they believe, so points from one may miss in another. */
void
CompareTransforms(const nifti_image & header, const Image & image, const Feedback & feedback)
{
  if (header.qform_code <= 0 || header.sform_code <= 0)
  {
    return;
  }
  nifti_image onlyS = header;
  onlyS.qform_code = 0;
  const Geometry stated = FindNiftiGeometry(onlyS, false);
  double         miss = 0;
  detail::ForEachIndex<3>({}, { 1, 1, 1 }, [&](const detail::Index<3> & corner) {
    Vector index{};
    for (unsigned int axis = 0; axis < 3; ++axis)
    {
      index[axis] = static_cast<double>(corner[axis] * (stated.size[axis] - 1));
    }
    miss = std::max(miss, detail::Norm(detail::Subtract(image.geometry.ToIndex(stated.ToPoint(index)), index)));
  });
  if (miss > 0.5)
  {
    feedback.Warn(Text(image.name,
                       " is placed by its qform, as in ITK; its sform, which nibabel and FSL prefer, lies up to ",
                       std::round(miss),
                       " pixels away. ",
                       Named("index"),
                       " avoids the doubt"));
  }
}

Scalar
FindScalar(int datatype, const std::string & name)
{
  const auto place =
    static_cast<std::size_t>(std::find(niftiTypes.begin(), niftiTypes.end(), datatype) - niftiTypes.begin());
  if (place == niftiTypes.size())
  {
    Refuse(name, " has pixels of the type ", nifti_datatype_string(datatype), ": save real numbers of up to 64 bits");
  }
  return static_cast<Scalar>(place);
}

/** NIfTI keeps each component as a volume. Other frames fill the gaps between them. */
void
ReadVolumes(ByteSource & source, const Image & image, std::size_t gapBytes)
{
  VisitScalar(image.scalar, [&](auto type) {
    using T = decltype(type);
    const auto     pixels = static_cast<std::size_t>(image.geometry.CountPixels());
    std::vector<T> chunk(std::size_t{ 1 } << 15U);
    for (const unsigned int place : ListNiftiComponents(image))
    {
      source.Skip(place == 0 ? 0 : gapBytes);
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

/** Also gives the place, among all the volumes of the file, of the first that is read, and the step to the next. */
Image
Describe(const nifti_image & header,
         const std::string & name,
         const ReadOptions & options,
         std::size_t &       first,
         std::size_t &       step)
{
  Image image;
  image.name = name;
  // The fourth axis is time, and those after it hold the components of a pixel.
  const std::size_t frames = header.ndim > 3 ? header.dim[4] : 1;
  double            volumes = 1;
  for (int axis = 5; axis <= header.ndim; ++axis)
  {
    volumes *= header.dim[axis];
  }
  const bool isColor = header.datatype == DT_RGB24 || header.datatype == DT_RGBA32;
  if (volumes > (isColor ? 1 : maximumComponents))
  {
    Refuse(name, " is ", header.ndim, "D, with ", volumes, " values a pixel: extract one");
  }
  // Diffusion programs keep the components of tensors in the fourth axis.
  const bool framesAreComponents =
    volumes == 1 && !isColor && frames <= 9 && options.use == ImageUse::Field && !options.frame && !options.channel;
  first = framesAreComponents        ? 0
          : volumes == 1 && !isColor ? ChooseVolume(image, frames, options)
                                     : ChooseFrame(image, frames, options);
  step = framesAreComponents ? 1 : frames;
  volumes = framesAreComponents ? static_cast<double>(frames) : volumes;
  image.geometry = FindNiftiGeometry(header, volumes > 1);
  if (frames > 1 && volumes == 1)
  {
    image.geometry.storedAxes = 3;
  }
  image.geometry.Validate(name);
  image.holdsDiffusion = SpeaksOfDiffusion(Text(header.intent_name, ' ', header.descrip));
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
  else if (volumes == 6 || (volumes > 1 && framesAreComponents))
  {
    image.kind = PixelKind::Volumes;
  }
  return image;
}

} // namespace

Image
ReadNifti(const std::string & name, const ReadOptions & options, const Feedback & feedback)
{
  const std::string  headerName = StartsWith(GetExtension(name), ".img") ? FindPartner(name, ".hdr", ".HDR") : name;
  auto               source = std::make_unique<ByteSource>(headerName, 0, IsGzip(headerName));
  const StoredHeader stored = ReadHeader(*source, headerName);
  const NiftiHeader  header = DecodeNiftiHeader(stored.raw);
  if (!header)
  {
    RefuseDamaged(name, "its header has a bad size or pixel type");
  }
  std::size_t first = 0;
  std::size_t step = 1;
  Image       image = Describe(*header, name, options, first, step);
  image.geometry.niftiHeader = std::make_shared<nifti_1_header>(stored.raw);
  CompareTransforms(*header, image, feedback);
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
    source->Skip(std::max(header->iname_offset, stored.bytes + extensionFlagBytes) - stored.bytes);
  }

  source->Require(static_cast<double>(image.CountBytes()));
  image.Allocate();
  const bool        isOneVolume = image.components == 1 || image.kind == PixelKind::Color;
  const std::size_t volumeBytes = image.CountBytes() / (isOneVolume ? 1 : image.components);
  source->Skip(first * volumeBytes);
  if (isOneVolume)
  {
    source->Read(image.data, image.CountBytes());
  }
  else
  {
    ReadVolumes(*source, image, (step - 1) * volumeBytes);
  }
  source->Skip((step - 1 - first) * volumeBytes);
  source->Finish();
  if (stored.isSwapped)
  {
    SwapBytes(image.data, SizeOf(image.scalar), image.CountValues());
  }
  return Rescale(std::move(image), header->scl_slope, header->scl_inter);
}

} // namespace fmlbr::app
