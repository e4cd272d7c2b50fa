// Through VTK: ITK's reader knows neither XML nor TENSORS6 nor field arrays, and takes a short file without a word.
#include "data/Limits.h"
#include "data/Files.h"
#include "data/VtkErrors.h"
#include "read/ByteSource.h"
#include "read/Formats.h"

#include "vtkDataArray.h"
#include "vtkMatrix3x3.h"
#include "vtkPointData.h"
#include "vtkSmartPointer.h"
#include "vtkStructuredPoints.h"
#include "vtkStructuredPointsReader.h"
#include "vtkXMLImageDataReader.h"

#include <algorithm>

namespace fmlbr::app
{
namespace
{

/** VTK allocates what the header claims before it reads, so compare that with the file first. */
void
CheckLegacyHeader(const std::string & name)
{
  const std::string header = ToLower(ReadStart(name, 2048));
  const std::size_t at = header.find("\ndimensions");
  if (header.find("structured_points") == std::string::npos || at == std::string::npos)
  {
    Refuse(name, " is a VTK file, but not a whole image: it must hold STRUCTURED_POINTS");
  }
  Vector size{};
  std::istringstream(header.substr(at + 11)) >> size[0] >> size[1] >> size[2];
  RequireBytes(name, size[0] * size[1] * size[2], static_cast<double>(std::filesystem::file_size(ToPath(name))), false);
  RequireMemory(4 * size[0] * size[1] * size[2], name);
}

Scalar
FindScalar(vtkDataArray & array, const std::string & name)
{
  const int type = array.GetDataType();
  if (type == VTK_FLOAT || type == VTK_DOUBLE)
  {
    return type == VTK_FLOAT ? Scalar::Float32 : Scalar::Float64;
  }
  if (type == VTK_BIT)
  {
    Refuse(name, " holds bits: save it with unsigned char");
  }
  const int bytes = array.GetDataTypeSize();
  const int width = bytes == 1 ? 0 : bytes == 2 ? 1 : bytes == 4 ? 2 : 3;
  return static_cast<Scalar>(2 * width + (array.GetDataTypeMin() < 0 ? 1 : 0));
}

Geometry
FindGeometry(vtkImageData & grid)
{
  Geometry geometry;
  Vector   first{};
  for (int axis = 0; axis < 3; ++axis)
  {
    const int *  extent = grid.GetExtent() + std::ptrdiff_t{ 2 } * axis;
    const double spacing = grid.GetSpacing()[axis];
    first[axis] = extent[0];
    geometry.size[axis] = std::int64_t{ extent[1] } - extent[0] + 1;
    geometry.spacing[axis] = spacing == 0 && geometry.size[axis] == 1 ? 1 : std::abs(spacing);
    geometry.origin[axis] = grid.GetOrigin()[axis];
    for (int row = 0; row < 3; ++row)
    {
      geometry.direction[row][axis] = grid.GetDirectionMatrix()->GetElement(row, axis) * (spacing < 0 ? -1 : 1);
    }
  }
  geometry.origin = geometry.ToPoint(first);
  const bool isPlane = geometry.size[2] == 1 && geometry.origin[2] == 0 && geometry.spacing[2] == 1;
  geometry.storedAxes = isPlane && geometry.GetCoordinateCount() == 2 ? 2 : 3;
  return geometry;
}

/** From VTK's xx yy zz xy yz xz. */
void
ReorderTensors(const Image & image)
{
  VisitScalar(image.scalar, [&](auto type) {
    using T = decltype(type);
    for (T *t = image.As<T>(), *end = t + image.CountValues(); t != end; t += 6)
    {
      const std::array<T, 6> ordered{ t[0], t[3], t[5], t[1], t[4], t[2] };
      std::copy(ordered.begin(), ordered.end(), t);
    }
  });
}

} // namespace

Image
ReadVtkImage(const std::string & name, bool isXml)
{
  vtkSmartPointer<vtkAlgorithm> reader;
  if (isXml)
  {
    if (ReadStart(name, 2048).find("ImageData") == std::string::npos)
    {
      Refuse(name, " is a VTK file, but not an image");
    }
    const vtkNew<vtkXMLImageDataReader> xml;
    xml->SetFileName(name.c_str());
    reader = xml;
  }
  else
  {
    CheckLegacyHeader(name);
    const vtkNew<vtkStructuredPointsReader> legacy;
    legacy->SetFileName(name.c_str());
    reader = legacy;
  }
  if (const std::string error = UpdateAndGetError(reader); !error.empty())
  {
    RefuseDamaged(name, error);
  }
  auto &         grid = *vtkImageData::SafeDownCast(reader->GetOutputDataObject(0));
  vtkPointData & values = *grid.GetPointData();
  const bool     hasTensors = values.GetTensors() != nullptr;
  vtkDataArray * array = hasTensors ? values.GetTensors() : values.GetScalars();
  array = array != nullptr ? array : values.GetArray(0);
  if (array == nullptr || array->GetNumberOfTuples() != grid.GetNumberOfPoints())
  {
    Refuse(name, " is truncated, or has no value for each point: pixels are read from POINT_DATA");
  }

  Image image;
  image.name = name;
  image.files = { name };
  image.geometry = FindGeometry(grid);
  image.geometry.Validate(name);
  image.scalar = FindScalar(*array, name);
  image.components = static_cast<unsigned int>(array->GetNumberOfComponents());
  image.data = array->GetVoidPointer(0);
  image.owner = std::make_shared<vtkSmartPointer<vtkDataArray>>(array);
  image.isOurs = true;
  if (hasTensors)
  {
    image.kind = PixelKind::Tensor;
    image.holdsDiffusion = array->GetName() != nullptr && SpeaksOfDiffusion(array->GetName());
  }
  else if (image.scalar == Scalar::UInt8 && image.components > 1 && image.components <= 4)
  {
    image.kind = PixelKind::Color;
  }
  if (hasTensors && image.components == 6)
  {
    ReorderTensors(image);
  }
  return image;
}

} // namespace fmlbr::app
