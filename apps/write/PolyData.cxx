#include "data/VtkErrors.h"
#include "fmlbr/Grid.h"
#include "write/Mesh.h"
#include "write/Writers.h"

#include "vtkCellArray.h"
#include "vtkCellData.h"
#include "vtkDoubleArray.h"
#include "vtkIntArray.h"
#include "vtkPLYWriter.h"
#include "vtkPointData.h"
#include "vtkPolyData.h"
#include "vtkPolyDataWriter.h"
#include "vtkSmartPointer.h"
#include "vtkStringArray.h"
#include "vtkXMLPolyDataWriter.h"

#include <cstring>

namespace fmlbr::app
{
namespace
{

/** How Slicer learns the frame of a model, in the formats that have only a comment. */
constexpr const char * spaceComment = "Written by fmlbr. SPACE=LPS";

template <typename TArray>
TArray *
AddArray(vtkFieldData * owner, const char * name)
{
  const vtkNew<TArray> array;
  array->SetName(name);
  owner->AddArray(array);
  return array;
}

vtkSmartPointer<vtkPolyData>
NewPolyData()
{
  auto                    data = vtkSmartPointer<vtkPolyData>::New();
  const vtkNew<vtkPoints> points;
  points->SetDataTypeToDouble();
  data->SetPoints(points);
  AddArray<vtkStringArray>(data->GetFieldData(), "SPACE")->InsertNextValue("LPS");
  return data;
}

/** Through memory, since VTK's writers abort on a full disk, or do not notice it. */
template <typename TWriter>
void
Run(const vtkNew<TWriter> & writer, vtkPolyData * data, const std::string & name)
{
  writer->SetInputData(data);
  writer->WriteToOutputStringOn();
  if (const std::string error = UpdateAndGetError(writer); !error.empty())
  {
    throw std::runtime_error(error);
  }
  std::ofstream file = CreateFileStream(name);
  if constexpr (std::is_same_v<TWriter, vtkPolyDataWriter>)
  {
    file << writer->GetOutputStdString();
  }
  else
  {
    file << writer->GetOutputString();
  }
  file.close();
}

void
WriteXml(vtkPolyData * data, const std::string & name)
{
  const vtkNew<vtkXMLPolyDataWriter> writer;
  writer->SetDataModeToBinary();
  writer->SetCompressorTypeToNone();
  Run(writer, data, name);
}

// VTK's writers of these two formats come with twenty more libraries to load at every start.
void
WriteStl(const Mesh & mesh, const std::string & name)
{
  std::ofstream file = CreateFileStream(name);
  const auto    putLittleEndian = [&](std::uint32_t word) {
    const std::array bytes{ static_cast<char>(word),
                            static_cast<char>(word >> 8U),
                            static_cast<char>(word >> 16U),
                            static_cast<char>(word >> 24U) };
    file.write(bytes.data(), bytes.size());
  };
  std::string header = spaceComment;
  header.resize(80, ' ');
  file << header;
  putLittleEndian(static_cast<std::uint32_t>(mesh.triangles.size()));
  for (const auto & [a, b, c] : mesh.triangles)
  {
    const Vector area =
      Cross(detail::Subtract(mesh.points[b], mesh.points[a]), detail::Subtract(mesh.points[c], mesh.points[a]));
    const Vector normal = detail::AddScaled(Vector{}, area == Vector{} ? 0 : 1 / detail::Norm(area), area);
    for (const Vector & vector : { normal, mesh.points[a], mesh.points[b], mesh.points[c] })
    {
      for (const double coordinate : vector)
      {
        const auto    single = static_cast<float>(coordinate);
        std::uint32_t word = 0;
        std::memcpy(&word, &single, sizeof(word));
        putLittleEndian(word);
      }
    }
    file.write("\0", 2);
  }
  file.close();
}

void
WriteObj(const Mesh & mesh, const std::string & name)
{
  std::ofstream file = CreateFileStream(name);
  file << "# " << spaceComment << '\n';
  for (const auto & [x, y, z] : mesh.points)
  {
    file << "v " << x << ' ' << y << ' ' << z << '\n';
  }
  for (const auto & [a, b, c] : mesh.triangles)
  {
    file << "f " << a + 1 << ' ' << b + 1 << ' ' << c + 1 << '\n';
  }
  file.close();
}

} // namespace

void
WritePolyLines(const Result & result, const std::string & name)
{
  const auto data = NewPolyData();
  auto *     radii =
    result.HasRadii() ? AddArray<vtkDoubleArray>(data->GetPointData(), "MaximumInscribedSphereRadius") : nullptr;
  auto * abscissas = AddArray<vtkDoubleArray>(data->GetPointData(), "Abscissas");
  auto * distances = AddArray<vtkDoubleArray>(data->GetPointData(), "Distance");
  auto * ids = AddArray<vtkIntArray>(data->GetCellData(), "CenterlineIds");
  auto * parents = AddArray<vtkIntArray>(data->GetCellData(), "ParentIds");
  auto * lengths = AddArray<vtkDoubleArray>(data->GetCellData(), "Length");
  auto * tortuosities = AddArray<vtkDoubleArray>(data->GetCellData(), "Tortuosity");
  auto * names = AddArray<vtkStringArray>(data->GetCellData(), "Name");

  const vtkNew<vtkCellArray> cells;
  for (std::size_t number = 0; number < result.lines.size(); ++number)
  {
    const Line & line = result.lines[number];
    if (line.points.empty())
    {
      continue;
    }
    cells->InsertNextCell(static_cast<int>(line.points.size()));
    double length = 0;
    for (std::size_t i = 0; i < line.points.size(); ++i)
    {
      length += i > 0 ? detail::Norm(detail::Subtract(line.points[i], line.points[i - 1])) : 0;
      cells->InsertCellPoint(data->GetPoints()->InsertNextPoint(line.points[i].data()));
      abscissas->InsertNextValue(length);
      distances->InsertNextValue(line.distances[i]);
      if (radii != nullptr)
      {
        radii->InsertNextValue(line.radii[i]);
      }
    }
    ids->InsertNextValue(static_cast<int>(number));
    parents->InsertNextValue(line.parent);
    lengths->InsertNextValue(length);
    // In vmtk, that of a straight line is 0.
    tortuosities->InsertNextValue(line.GetTortuosity() - 1);
    names->InsertNextValue(GetLineName(result, number));
  }
  data->SetLines(cells);
  WriteXml(data, name);
}

void
WriteSurface(const Result & result, const std::string & name)
{
  const Mesh        mesh = MakeSurface(result.image, result.lines);
  const std::string extension = GetExtension(name);
  if (extension == ".stl" || extension == ".obj")
  {
    (extension == ".stl" ? WriteStl : WriteObj)(mesh, name);
    return;
  }
  const auto                 data = NewPolyData();
  const vtkNew<vtkCellArray> cells;
  for (const Vector & point : mesh.points)
  {
    data->GetPoints()->InsertNextPoint(point.data());
  }
  for (const auto & [a, b, c] : mesh.triangles)
  {
    cells->InsertNextCell({ static_cast<vtkIdType>(a), static_cast<vtkIdType>(b), static_cast<vtkIdType>(c) });
  }
  data->SetPolys(cells);
  if (extension == ".vtp")
  {
    WriteXml(data, name);
  }
  else if (extension == ".ply")
  {
    const vtkNew<vtkPLYWriter> writer;
    writer->AddComment(spaceComment);
    Run(writer, data, name);
  }
  else
  {
    const vtkNew<vtkPolyDataWriter> writer;
    writer->SetHeader(spaceComment);
    writer->SetFileTypeToBinary();
    Run(writer, data, name);
  }
}

} // namespace fmlbr::app
