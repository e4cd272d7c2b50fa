#ifndef fmlbr_app_Image_h
#define fmlbr_app_Image_h

#include "data/Geometry.h"

#include <cstddef>
#include <memory>
#include <optional>
#include <vector>

namespace fmlbr::app
{

enum class Scalar : std::uint8_t
{
  UInt8,
  Int8,
  UInt16,
  Int16,
  UInt32,
  Int32,
  UInt64,
  Int64,
  Float32,
  Float64
};

/** What the components of a pixel are. */
enum class PixelKind : std::uint8_t
{
  /** Unstated: a job takes one as grey, and more as the colour or the tensor that it needs. */
  Plain,
  /** Grey and alpha, RGB, or RGBA. */
  Color,
  /** xx xy yy; xx xy xz yy yz zz; or a whole matrix of 4 or 9. */
  Tensor,
  /** The volumes of a 4D file, whose order only the user knows. */
  Volumes,
  /** The channels of a microscope, or the like: pictures of one scene. */
  Channels
};

/** A named part of a label map, as in Slicer's .seg.nrrd. */
struct NamedSegment
{
  std::string name;

  /** It is where this component of the pixels has this value. Segments that overlap lie in different layers. */
  unsigned int layer{ 0 };
  std::int64_t value{ 1 };

  /** What the user calls it by: its value; or, if the layers repeat a value, its place in the file, from 1. */
  std::int64_t label{ 1 };
};

/** Pixels of any type, in one block: components run fastest, then x, y and z. Copies share the block. */
struct Image
{
  Geometry     geometry;
  Scalar       scalar{ Scalar::Float32 };
  unsigned int components{ 1 };
  PixelKind    kind{ PixelKind::Plain };

  void * data{ nullptr };

  /** Keeps `data` alive. To wrap foreign memory, set `data` and `owner`: it is then never written to. */
  std::shared_ptr<void> owner;

  /** Set by Allocate. A job that is handed the only reference to such a block may convert it in place. */
  bool isOurs{ false };

  /** The columns are the LPS directions of the axes along which tensors are given, by the custom of the format. */
  Matrix tensorAxes{ identity };

  /** What those axes are called in the note to the user. */
  std::string tensorAxesName{ "physical (LPS) axes" };

  /** A mask that came with the pixels, as in NRRD's masked tensors: a byte for each pixel, or null. */
  std::shared_ptr<std::vector<std::uint8_t>> validity;

  /** The file says that its tensors are diffusion. */
  bool holdsDiffusion{ false };

  /** The parts of a label map, if its file names them. */
  std::vector<NamedSegment> segments;

  /** The names of the channels, if the file has any. */
  std::vector<std::string> channelNames;

  /** Which of its file's channels and frames this is, if there was a choice. */
  std::optional<unsigned int> channel;
  std::optional<unsigned int> frame;

  /** What messages call it. */
  std::string name{ "the image" };

  /** The files that it was read from, which no output may replace. */
  std::vector<std::string> files;

  /** An image whose pixels are not set. Throws if they do not fit in memory. */
  static Image
  Allocate(const Geometry & geometry, Scalar scalar, unsigned int components = 1);

  /** Gives this image a new block for its geometry, type and components. */
  void
  Allocate();

  bool
  IsEmpty() const
  {
    return data == nullptr;
  }

  std::size_t
  CountValues() const;

  std::size_t
  CountBytes() const;

  template <typename T>
  T *
  As() const
  {
    return static_cast<T *>(data);
  }
};

/** Calls visit(T{}) with the C++ type of a scalar. */
template <typename TVisitor>
auto
VisitScalar(Scalar scalar, TVisitor && visit)
{
  switch (scalar)
  {
    case Scalar::UInt8:
      return visit(std::uint8_t{});
    case Scalar::Int8:
      return visit(std::int8_t{});
    case Scalar::UInt16:
      return visit(std::uint16_t{});
    case Scalar::Int16:
      return visit(std::int16_t{});
    case Scalar::UInt32:
      return visit(std::uint32_t{});
    case Scalar::Int32:
      return visit(std::int32_t{});
    case Scalar::UInt64:
      return visit(std::uint64_t{});
    case Scalar::Int64:
      return visit(std::int64_t{});
    case Scalar::Float32:
      return visit(float{});
    default:
      return visit(double{});
  }
}

/** Calls visit(float{}) or visit(double{}). */
template <typename TVisitor>
auto
VisitReal(Scalar scalar, TVisitor && visit)
{
  return scalar == Scalar::Float64 ? visit(double{}) : visit(float{});
}

std::size_t
SizeOf(Scalar scalar);

/** One value of the block, counted over pixels and components. Not for hot loops. */
double
GetValue(const Image & image, std::size_t position);

/** The image as Float32 or Float64. It shares the block if that is its type already. */
Image
ConvertToReal(Image image, Scalar real);

/** Whether a colour image is grey all the same, as a grey palette gives. */
bool
HasEqualChannels(const Image & image);

Image
ExtractComponent(const Image & image, unsigned int component);

/** Copies a plane of pixels with `components` each into slice z of an image, from its component `first` on. */
void
CopyPlane(const void * plane, std::size_t components, const Image & image, std::size_t z, std::size_t first);

/** Reading a large file spends much of its time on page faults, of which huge pages take far fewer. */
void
AskForHugePages(void * block, std::size_t bytes);

} // namespace fmlbr::app

#endif
