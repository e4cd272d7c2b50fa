#include "data/Image.h"

#include "data/Error.h"
#include "data/Limits.h"
#include "fmlbr/Grid.h"

#include <algorithm>
#include <cstring>

#if defined(__linux__)
#  include <sys/mman.h>
#endif

namespace fmlbr::app
{
namespace
{

/** Reading a large file spends much of its time on page faults, of which huge pages take far fewer. */
void
AskForHugePages([[maybe_unused]] void * block, [[maybe_unused]] std::size_t bytes)
{
#if defined(MADV_HUGEPAGE)
  constexpr std::size_t hugePage = std::size_t{ 2 } << 20U;
  if (std::align(hugePage, hugePage, block, bytes) != nullptr)
  {
    madvise(block, bytes - bytes % hugePage, MADV_HUGEPAGE);
  }
#endif
}

} // namespace

Image
Image::Allocate(const Geometry & geometry, Scalar scalar, unsigned int components)
{
  Image image;
  image.geometry = geometry;
  image.scalar = scalar;
  image.components = components;
  image.Allocate();
  return image;
}

void
Image::Allocate()
{
  geometry.Validate(name);
  RequireMemory(static_cast<double>(geometry.CountPixels()) * components * static_cast<double>(SizeOf(scalar)),
                Text(name, " (", geometry.FormatSize(), ')'));
  owner = std::shared_ptr<void>(::operator new(CountBytes()), [](void * block) { ::operator delete(block); });
  data = owner.get();
  isOurs = true;
  AskForHugePages(data, CountBytes());
}

std::size_t
Image::CountValues() const
{
  return static_cast<std::size_t>(geometry.CountPixels()) * components;
}

std::size_t
Image::CountBytes() const
{
  return CountValues() * SizeOf(scalar);
}

std::size_t
SizeOf(Scalar scalar)
{
  return VisitScalar(scalar, [](auto value) { return sizeof(value); });
}

double
GetValue(const Image & image, std::size_t position)
{
  return VisitScalar(image.scalar,
                     [&](auto type) { return static_cast<double>(image.As<decltype(type)>()[position]); });
}

Image
ConvertToReal(Image image, Scalar real)
{
  if (image.scalar == real)
  {
    return image;
  }
  Image converted = image;
  converted.scalar = real;
  converted.Allocate();
  VisitScalar(image.scalar, [&](auto from) {
    VisitReal(real, [&](auto to) {
      const auto * first = image.As<decltype(from)>();
      std::transform(first, first + image.CountValues(), converted.As<decltype(to)>(), [](auto value) {
        return static_cast<decltype(to)>(value);
      });
    });
  });
  return converted;
}

bool
HasEqualChannels(const Image & image)
{
  return image.components < 3 || VisitScalar(image.scalar, [&](auto type) {
           const auto * pixel = image.As<decltype(type)>();
           const auto * end = pixel + image.CountValues();
           while (pixel != end && pixel[0] == pixel[1] && pixel[0] == pixel[2])
           {
             pixel += image.components;
           }
           return pixel == end;
         });
}

Image
ExtractComponent(const Image & image, unsigned int component)
{
  Image single = image;
  single.components = 1;
  single.kind = PixelKind::Plain;
  single.Allocate();
  VisitScalar(image.scalar, [&](auto type) {
    using T = decltype(type);
    for (std::size_t i = 0, count = single.CountValues(); i < count; ++i)
    {
      single.As<T>()[i] = image.As<T>()[i * image.components + component];
    }
  });
  return single;
}

Image
Reorient(const Image & image, const Geometry & grid)
{
  using namespace detail;
  const Geometry & own = image.geometry;
  if (!own.isPlaced || !grid.isPlaced || own.CountPixels() != grid.CountPixels())
  {
    return image;
  }
  const auto locate = [&](const Index<3> & pixel) { return own.ToIndex(grid.ToPoint(ToPosition(pixel))); };
  const auto isPixel = [&](const Vector & index) {
    return own.Contains(index) && Norm(Subtract(index, ToPosition(NearestIndex(index)))) <= gridTolerance;
  };
  if (!isPixel(locate({})))
  {
    return image;
  }
  const Index<3> first = NearestIndex(locate({}));
  Index<3>       strides{};
  bool           isInOrder = true;
  for (unsigned int axis = 0; axis < 3; ++axis)
  {
    Index<3> corner{};
    corner[axis] = grid.size[axis] - 1;
    if (!isPixel(locate(corner)))
    {
      return image;
    }
    const Index<3> edge = Subtract(NearestIndex(locate(corner)), first);
    if (std::count(edge.begin(), edge.end(), 0) < 2 || std::abs(edge[0] + edge[1] + edge[2]) != corner[axis])
    {
      return image;
    }
    strides[axis] = LinearIndex(edge, own.size) / std::max<std::int64_t>(corner[axis], 1);
    isInOrder = isInOrder && edge == corner;
  }
  if (isInOrder)
  {
    return image;
  }
  Image turned = image;
  turned.geometry = grid;
  turned.Allocate();
  const std::size_t bytes = image.components * SizeOf(image.scalar);
  char *            out = turned.As<char>();
  ForEachIndex<3>({}, Subtract(grid.size, { 1, 1, 1 }), [&](const Index<3> & pixel) {
    std::memcpy(out, image.As<char>() + (LinearIndex(first, own.size) + Dot(pixel, strides)) * bytes, bytes);
    out += bytes;
  });
  return turned;
}

} // namespace fmlbr::app
