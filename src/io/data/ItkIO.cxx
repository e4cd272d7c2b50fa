#include "data/ItkIO.h"

#include "data/Error.h"
#include "data/Files.h"
#include "fmlbr/Grid.h"

namespace fmlbr::app
{
namespace
{

using Component = itk::IOComponentEnum;
using Pixel = itk::IOPixelEnum;

// In the order of Scalar.
constexpr std::array componentTypes{ Component::UCHAR, Component::CHAR,  Component::USHORT,    Component::SHORT,
                                     Component::UINT,  Component::INT,   Component::ULONGLONG, Component::LONGLONG,
                                     Component::FLOAT, Component::DOUBLE };

Scalar
FindScalar(const itk::ImageIOBase & io, const std::string & name)
{
  Component type = io.GetComponentType();
  if (type == Component::LONG)
  {
    type = sizeof(long) == 8 ? Component::LONGLONG : Component::INT;
  }
  else if (type == Component::ULONG)
  {
    type = sizeof(long) == 8 ? Component::ULONGLONG : Component::UINT;
  }
  const auto place =
    static_cast<std::size_t>(std::find(componentTypes.begin(), componentTypes.end(), type) - componentTypes.begin());
  if (place == componentTypes.size() || io.GetPixelType() == Pixel::COMPLEX || io.GetNumberOfComponents() < 1)
  {
    Refuse(name, " has complex pixels, or ones of an unknown type: save real numbers");
  }
  return static_cast<Scalar>(place);
}

void
SelectAll(itk::ImageIOBase & io)
{
  itk::ImageIORegion region(io.GetNumberOfDimensions());
  for (unsigned int axis = 0; axis < io.GetNumberOfDimensions(); ++axis)
  {
    region.SetSize(axis, io.GetDimensions(axis));
  }
  io.SetIORegion(region);
}

} // namespace

Image
DescribeImage(const itk::ImageIOBase & io, const std::string & name)
{
  Image image;
  image.name = name;
  image.files = { name };
  image.scalar = FindScalar(io, name);
  image.components = io.GetNumberOfComponents();
  if (io.GetPixelType() == Pixel::RGB || io.GetPixelType() == Pixel::RGBA)
  {
    image.kind = PixelKind::Color;
  }

  Geometry &         geometry = image.geometry;
  const unsigned int axes = io.GetNumberOfDimensions();
  geometry.storedAxes = std::max(axes, 2U);
  for (unsigned int axis = 0; axis < std::min(axes, 3U); ++axis)
  {
    geometry.size[axis] = static_cast<std::int64_t>(io.GetDimensions(axis));
    geometry.spacing[axis] = std::abs(io.GetSpacing(axis));
    geometry.origin[axis] = io.GetOrigin(axis);
    for (unsigned int row = 0; row < std::min(axes, 3U); ++row)
    {
      geometry.direction[row][axis] = io.GetDirection(axis)[row] * (io.GetSpacing(axis) < 0 ? -1 : 1);
    }
  }
  for (unsigned int axis = 4; axis < axes; ++axis)
  {
    if (io.GetDimensions(axis) != 1)
    {
      Refuse(name, " is ", axes, "D: extract a volume, or a series of them");
    }
  }
  if (axes > 3)
  {
    geometry.timeStep = io.GetSpacing(3);
    geometry.timeOrigin = io.GetOrigin(3);
  }
  geometry.Validate(name);
  return image;
}

void
DescribeTo(const Image & image, itk::ImageIOBase & io)
{
  const Geometry & geometry = image.geometry;
  io.SetNumberOfDimensions(geometry.storedAxes);
  for (unsigned int axis = 0; axis < geometry.storedAxes; ++axis)
  {
    std::vector<double> direction(geometry.storedAxes);
    direction[axis] = 1;
    for (unsigned int row = 0; axis < 3 && row < std::min(geometry.storedAxes, 3U); ++row)
    {
      direction[row] = geometry.direction[row][axis];
    }
    io.SetDimensions(axis, axis < 3 ? geometry.size[axis] : 1);
    io.SetSpacing(axis, axis < 3 ? geometry.spacing[axis] : axis == 3 ? geometry.timeStep : 1);
    io.SetOrigin(axis, axis < 3 ? geometry.origin[axis] : axis == 3 ? geometry.timeOrigin : 0);
    io.SetDirection(axis, direction);
  }
  io.SetComponentType(componentTypes.at(static_cast<std::size_t>(image.scalar)));
  io.SetNumberOfComponents(image.components);
  io.SetPixelType(image.kind == PixelKind::Tensor ? Pixel::SYMMETRICSECONDRANKTENSOR
                  : image.components > 1          ? Pixel::VECTOR
                                                  : Pixel::SCALAR);
  SelectAll(io);
}

std::string
GetReason(const std::exception & exception)
{
  const auto * fromItk = dynamic_cast<const itk::ExceptionObject *>(&exception);
  std::string  reason = fromItk != nullptr ? fromItk->GetDescription() : exception.what();
  // The prefix is "ITK ERROR: Class(0x1234): ", with variations between versions.
  const std::size_t address = fromItk != nullptr ? reason.find("): ") : std::string::npos;
  if (address != std::string::npos && reason.rfind("(0", address) != std::string::npos && address < 120)
  {
    reason.erase(0, address + 3);
  }
  std::replace(reason.begin(), reason.end(), '\n', ' ');
  return std::string(Trim(reason));
}

} // namespace fmlbr::app
