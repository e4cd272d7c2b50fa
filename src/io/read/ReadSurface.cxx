// STL and OBJ are read here, since VTK's readers of them come with twenty more libraries to load at every start.
#include "read/ReadSurface.h"

#include "data/Files.h"
#include "data/Limits.h"
#include "data/Units.h"
#include "data/VtkErrors.h"
#include "read/Formats.h"
#include "read/TextInput.h"

#include "vtkCellArray.h"
#include "vtkFieldData.h"
#include "vtkIdList.h"
#include "vtkPLYReader.h"
#include "vtkPolyData.h"
#include "vtkPolyDataReader.h"
#include "vtkStringArray.h"
#include "vtkTriangleFilter.h"
#include "vtkXMLPolyDataReader.h"

#include <cmath>
#include <cstring>

namespace fmlbr::app
{
namespace
{

/** Returns the frame that the data names, or nothing. */
template <typename TReader>
std::string
ReadWithVtk(const std::string & name, Surface & surface, std::string & unit)
{
  const vtkNew<TReader> reader;
  reader->SetFileName(name.c_str());
  if (const std::string error = UpdateAndGetError(reader); !error.empty())
  {
    RefuseDamaged(name, error);
  }
  vtkPolyData & data = *reader->GetOutput();
  for (vtkCellArray * cells : { data.GetPolys(), data.GetStrips() })
  {
    const double * ids = cells->GetConnectivityArray()->GetRange();
    if (cells->GetNumberOfCells() > 0 &&
        (!cells->IsValid() || ids[0] < 0 || ids[1] >= static_cast<double>(data.GetNumberOfPoints())))
    {
      RefuseDamaged(name, "a face has a vertex that does not exist");
    }
  }
  const vtkNew<vtkTriangleFilter> cutter;
  cutter->SetInputData(&data);
  cutter->PassLinesOff();
  cutter->PassVertsOff();
  UpdateAndGetError(cutter);
  surface.vertices.resize(data.GetNumberOfPoints());
  for (vtkIdType id = 0; id < data.GetNumberOfPoints(); ++id)
  {
    data.GetPoint(id, surface.vertices[id].data());
  }
  const vtkNew<vtkIdList> ids;
  for (vtkIdType cell = 0; cell < cutter->GetOutput()->GetNumberOfPolys(); ++cell)
  {
    cutter->GetOutput()->GetPolys()->GetCellAtId(cell, ids);
    surface.triangles.push_back({ ids->GetId(0), ids->GetId(1), ids->GetId(2) });
  }
  const auto readField = [&](const char * field) {
    auto * texts = vtkStringArray::SafeDownCast(data.GetFieldData()->GetAbstractArray(field));
    return texts != nullptr && texts->GetNumberOfValues() > 0 ? std::string(texts->GetValue(0)) : std::string();
  };
  unit = ParseUnit(readField("Unit"));
  return readField("SPACE");
}

std::uint32_t
ReadLittleEndian(const std::string & bytes, std::size_t at)
{
  std::uint32_t word = 0;
  for (std::size_t i = 4; i-- > 0;)
  {
    word = word << 8U | static_cast<unsigned char>(bytes[at + i]);
  }
  return word;
}

/** Reads the vertices and faces of an OBJ file, or the vertices of an STL file in text. */
void
ParseText(const std::string & name, const std::string & bytes, Surface & surface)
{
  const std::string text = DecodeText(bytes);
  for (const std::string_view line : Split(text, '\n'))
  {
    const std::vector<std::string_view> words = SplitWords(line.substr(0, line.find('#')));
    const auto                          parse = [&](std::size_t word) {
      const auto number =
        word < words.size() ? ParseNumber(words[word].substr(0, words[word].find('/'))) : std::nullopt;
      if (!number)
      {
        RefuseDamaged(name, "the line ", Quote(line), " lacks a number");
      }
      return *number;
    };
    const std::string key = words.empty() ? "" : ToLower(words[0]);
    if (key == "v" || key == "vertex")
    {
      surface.vertices.push_back({ parse(1), parse(2), parse(3) });
    }
    const auto corner = [&](std::size_t word) {
      // They count from 1, or back from the last.
      const auto number = static_cast<std::int64_t>(std::clamp(parse(word), -1e15, 1e15));
      return number < 0 ? number + static_cast<std::int64_t>(surface.vertices.size()) : number - 1;
    };
    for (std::size_t word = 3; key == "f" && word < std::max<std::size_t>(words.size(), 4); ++word)
    {
      surface.triangles.push_back({ corner(1), corner(word - 1), corner(word) });
    }
  }
}

void
ParseStl(const std::string & name, const std::string & bytes, Surface & surface)
{
  // A binary file may start with "solid" too, so its length decides.
  constexpr std::size_t header = 84;
  constexpr std::size_t facet = 50;
  const std::size_t     count = bytes.size() < header ? 0 : ReadLittleEndian(bytes, header - 4);
  if (count > 0 && bytes.size() >= header + facet * count)
  {
    surface.vertices.resize(3 * count);
    for (std::size_t i = 0; i < 9 * count; ++i)
    {
      const std::uint32_t word = ReadLittleEndian(bytes, header + facet * (i / 9) + 12 + 4 * (i % 9));
      float               value = 0;
      std::memcpy(&value, &word, sizeof value);
      surface.vertices[i / 3][i % 3] = value;
    }
  }
  else if (ToLower(std::string_view(bytes).substr(bytes.size() - std::min<std::size_t>(bytes.size(), 512)))
             .find("endsolid") != std::string::npos)
  {
    ParseText(name, bytes, surface);
  }
  else
  {
    RefuseDamaged(name, "it ends before its last triangle");
  }
  for (std::int64_t first = 0; first < static_cast<std::int64_t>(surface.vertices.size()); first += 3)
  {
    surface.triangles.push_back({ first, first + 1, first + 2 });
  }
}

/** A grid round a surface, on which points are checked and pictures drawn. */
Geometry
Surround(const Surface & surface, const std::string & unit)
{
  Vector lowest = surface.vertices[0];
  Vector highest = lowest;
  double side = 0;
  for (const Vector & vertex : surface.vertices)
  {
    for (unsigned int axis = 0; axis < 3; ++axis)
    {
      lowest[axis] = std::min(lowest[axis], vertex[axis]);
      highest[axis] = std::max(highest[axis], vertex[axis]);
      side = std::max(side, highest[axis] - lowest[axis]);
    }
  }
  constexpr double cells = 256;
  constexpr double margin = 8;
  Geometry         geometry;
  geometry.spacing.fill(side > 0 ? side / cells : 1);
  for (unsigned int axis = 0; axis < 3; ++axis)
  {
    geometry.origin[axis] = lowest[axis] - margin * geometry.spacing[axis];
    geometry.size[axis] = std::llround((highest[axis] - lowest[axis]) / geometry.spacing[axis] + 2 * margin + 1);
  }
  geometry.statedUnit = unit;
  geometry.unit = unit.empty() ? "unknown" : unit;
  return geometry;
}

} // namespace

bool
IsSurfaceFile(const std::string & name)
{
  const std::string extension = GetExtension(name);
  return extension == ".vtp" || extension == ".stl" || extension == ".ply" || extension == ".obj" ||
         (extension == ".vtk" && ToLower(ReadStart(name, 1024)).find("dataset polydata") != std::string::npos);
}

Image
ReadSurface(const std::string & name)
{
  const std::string extension = GetExtension(name);
  const std::string start = ReadStart(name, 1024);
  const auto        size = std::filesystem::file_size(ToPath(name));
  RequireMemory(8.0 * static_cast<double>(size), "reading " + name);
  Surface     surface;
  std::string frame;
  std::string unit;
  if (extension == ".stl" || extension == ".obj")
  {
    (extension == ".stl" ? ParseStl : ParseText)(name, ReadStart(name, size), surface);
  }
  else
  {
    frame = extension == ".vtp"   ? ReadWithVtk<vtkXMLPolyDataReader>(name, surface, unit)
            : extension == ".ply" ? ReadWithVtk<vtkPLYReader>(name, surface, unit)
                                  : ReadWithVtk<vtkPolyDataReader>(name, surface, unit);
  }
  if (surface.triangles.empty())
  {
    Refuse(name, " holds no faces, and so has no inside: give the wall of the tubes, and not lines or points");
  }
  // These are Slicer's marks.
  const bool isRas = frame == "RAS" || start.find("SPACE=RAS") != std::string::npos;
  for (Vector & vertex : surface.vertices)
  {
    if (!std::isfinite(vertex[0] + vertex[1] + vertex[2]))
    {
      RefuseDamaged(name, "a vertex is not finite");
    }
    vertex = isRas ? Multiply(rasToLps, vertex) : vertex;
  }
  Image image;
  image.geometry = Surround(surface, unit);
  image.name = name;
  image.files = { name };
  image.owner = std::make_shared<Surface>(std::move(surface));
  return image;
}

} // namespace fmlbr::app
