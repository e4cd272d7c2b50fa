// ITK's writer would drop the input's second transform, its codes and any shear, and compresses slowly.
#include "data/NiftiHeader.h"
#include "data/Units.h"
#include "write/Writers.h"

#include "itk_zlib.h"

#include <cstring>

namespace fmlbr::app
{
namespace
{

/** A file that takes bytes as they are, or as gzip. */
class ByteSink
{
public:
  explicit ByteSink(const std::string & name)
    : m_File(CreateFileStream(name))
    , m_IsCompressed(GetExtension(name) == ".nii.gz")
  {
    constexpr int gzip = MAX_WBITS + 16;
    if (deflateInit2(&m_Stream, Z_BEST_SPEED, Z_DEFLATED, gzip, MAX_MEM_LEVEL, Z_RLE) != Z_OK)
    {
      throw std::bad_alloc();
    }
  }

  ByteSink(const ByteSink &) = delete;
  ByteSink &
  operator=(const ByteSink &) = delete;
  ~ByteSink() { deflateEnd(&m_Stream); }

  void
  Write(void * bytes, std::size_t count)
  {
    if (!m_IsCompressed)
    {
      m_File.write(static_cast<char *>(bytes), static_cast<std::streamsize>(count));
      return;
    }
    constexpr std::size_t most = std::size_t{ 1 } << 30U;
    for (std::size_t done = 0; done < count; done += most)
    {
      m_Stream.next_in = static_cast<Bytef *>(bytes) + done;
      m_Stream.avail_in = static_cast<uInt>(std::min(most, count - done));
      Deflate(Z_NO_FLUSH);
    }
  }

  void
  Close()
  {
    if (m_IsCompressed)
    {
      Deflate(Z_FINISH);
    }
    m_File.close();
  }

private:
  void
  Deflate(int flush)
  {
    do
    {
      m_Stream.next_out = reinterpret_cast<Bytef *>(m_Output.data());
      m_Stream.avail_out = static_cast<uInt>(m_Output.size());
      deflate(&m_Stream, flush);
      m_File.write(m_Output.data(), static_cast<std::streamsize>(m_Output.size() - m_Stream.avail_out));
    } while (m_Stream.avail_out == 0);
  }

  std::ofstream     m_File;
  bool              m_IsCompressed;
  z_stream          m_Stream{};
  std::vector<char> m_Output = std::vector<char>(std::size_t{ 1 } << 17U);
};

/** A header with nothing but the place of the pixels. */
nifti_1_header
DescribePlace(const Geometry & given)
{
  // NIfTI knows only microns, millimetres and metres.
  const bool     isMicroscopic = given.unit == "um" || given.unit == "nm";
  const Geometry geometry = ConvertUnit(given, isMicroscopic ? "um" : "mm");
  nifti_1_header header{};
  mat44          affine{};
  for (unsigned int row = 0; row < 3; ++row)
  {
    for (unsigned int axis = 0; axis < 3; ++axis)
    {
      affine.m[row][axis] =
        static_cast<float>(rasToLps[row][row] * geometry.direction[row][axis] * geometry.spacing[axis] + 0.0);
    }
    affine.m[row][3] = static_cast<float>(rasToLps[row][row] * geometry.origin[row] + 0.0);
    std::copy_n(affine.m[row], 4, std::array{ header.srow_x, header.srow_y, header.srow_z }[row]);
    header.pixdim[row + 1] = static_cast<float>(geometry.spacing[row]);
  }
  nifti_mat44_to_quatern(affine,
                         &header.quatern_b,
                         &header.quatern_c,
                         &header.quatern_d,
                         &header.qoffset_x,
                         &header.qoffset_y,
                         &header.qoffset_z,
                         nullptr,
                         nullptr,
                         nullptr,
                         header.pixdim);
  const bool isRigid = AreClose(Multiply(Transpose(geometry.direction), geometry.direction), identity, 1e-4);
  header.qform_code = isRigid ? NIFTI_XFORM_SCANNER_ANAT : NIFTI_XFORM_UNKNOWN;
  header.sform_code = NIFTI_XFORM_SCANNER_ANAT;
  header.xyzt_units = (isMicroscopic          ? NIFTI_UNITS_MICRON
                       : IsLength(given.unit) ? NIFTI_UNITS_MM
                                              : NIFTI_UNITS_UNKNOWN) |
                      NIFTI_UNITS_SEC;
  std::fill(header.pixdim + 4, std::end(header.pixdim), 1.0F);
  header.pixdim[4] = static_cast<float>(geometry.timeStep);
  header.toffset = static_cast<float>(geometry.timeOrigin);
  return header;
}

/** The same from the input's header, unless the geometry has changed since it was read. */
nifti_1_header
RepeatPlace(const Geometry & geometry)
{
  nifti_1_header header = DescribePlace(geometry);
  if (!geometry.niftiHeader || NIFTI_VERSION(*geometry.niftiHeader) == 0)
  {
    return header;
  }
  const nifti_1_header & input = *geometry.niftiHeader;
  const Geometry         read = FindNiftiGeometry(*DecodeNiftiHeader(input), false);
  if (read.spacing == geometry.spacing && read.origin == geometry.origin && read.direction == geometry.direction)
  {
    constexpr std::size_t first = offsetof(nifti_1_header, qform_code);
    std::memcpy(reinterpret_cast<char *>(&header) + first,
                reinterpret_cast<const char *>(&input) + first,
                offsetof(nifti_1_header, intent_name) - first);
    std::copy_n(input.pixdim, 4, header.pixdim);
    header.xyzt_units = input.xyzt_units;
  }
  return header;
}

nifti_1_header
Describe(const Image & image)
{
  const Geometry & geometry = image.geometry;
  nifti_1_header   header = RepeatPlace(geometry);
  header.sizeof_hdr = sizeof(header);
  header.datatype = static_cast<short>(niftiTypes.at(static_cast<std::size_t>(image.scalar)));
  header.bitpix = static_cast<short>(8 * SizeOf(image.scalar));
  header.scl_slope = 1;
  header.dim[0] = static_cast<short>(image.components > 1 ? 5 : std::min(geometry.storedAxes, 7U));
  for (unsigned int axis = 0; axis < 7; ++axis)
  {
    header.dim[axis + 1] = static_cast<short>(axis < 3 ? geometry.size[axis] : axis == 4 ? image.components : 1);
  }
  if (image.components > 1)
  {
    const bool isTensor = image.kind == PixelKind::Tensor;
    header.intent_code = isTensor ? NIFTI_INTENT_SYMMATRIX : NIFTI_INTENT_VECTOR;
    header.intent_p1 = static_cast<float>(isTensor ? geometry.GetDimension() : 0);
  }
  return header;
}

void
WriteVolumes(const Image & image, ByteSink & sink)
{
  if (image.components == 1)
  {
    sink.Write(image.data, image.CountBytes());
    return;
  }
  for (const unsigned int component : ListNiftiComponents(image))
  {
    const Image volume = ExtractComponent(image, component);
    sink.Write(volume.data, volume.CountBytes());
  }
}

} // namespace

void
WriteNifti(const Image & image, const std::string & name)
{
  const bool          isPair = GetExtension(name) == ".hdr";
  nifti_1_header      header = Describe(image);
  std::array<char, 4> noExtensions{};
  header.vox_offset = isPair ? 0 : sizeof(header) + noExtensions.size();
  std::memcpy(header.magic, isPair ? "ni1" : "n+1", sizeof(header.magic));

  auto sink = std::make_unique<ByteSink>(name);
  sink->Write(&header, sizeof(header));
  sink->Write(noExtensions.data(), noExtensions.size());
  if (isPair)
  {
    sink->Close();
    sink = std::make_unique<ByteSink>(ToName(ToPath(name).replace_extension(".img")));
  }
  WriteVolumes(image, *sink);
  sink->Close();
}

} // namespace fmlbr::app
