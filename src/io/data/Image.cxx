#include "data/Image.h"

#include "data/Error.h"
#include "data/Limits.h"

#include <algorithm>
#include <cstring>

#if defined(__linux__)
#  include <sys/mman.h>
#endif

namespace fmlbr::app
{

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

void
CopyPlane(const void * plane, std::size_t components, const Image & image, std::size_t z, std::size_t first)
{
  const std::size_t pixels = image.geometry.size[0] * image.geometry.size[1];
  VisitScalar(image.scalar, [&](auto type) {
    using T = decltype(type);
    const T * in = static_cast<const T *>(plane);
    T *       out = image.As<T>() + z * pixels * image.components + first;
    if (components == image.components)
    {
      std::copy_n(in, pixels * components, out);
      return;
    }
    for (std::size_t component = 0; component < components; ++component)
    {
      for (std::size_t i = 0; i < pixels; ++i)
      {
        out[i * image.components + component] = in[i * components + component];
      }
    }
  });
}

} // namespace fmlbr::app
