#include "data/VtkErrors.h"
#include "fmlbr/Grid.h"
#include "write/Mesh.h"
#include "write/Writers.h"

#include "vtkCellArray.h"
#include "vtkCellData.h"
#include "vtkDoubleArray.h"
#include "vtkIntArray.h"
#include "vtkPointData.h"
#include "vtkPolyData.h"
#include "vtkSmartPointer.h"
#include "vtkStringArray.h"
#include "vtkXMLPolyDataWriter.h"

namespace fmlbr::app
{
namespace
{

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
void
WriteXml(vtkPolyData * data, const std::string & name)
{
  const vtkNew<vtkXMLPolyDataWriter> writer;
  writer->SetDataModeToBinary();
  writer->SetCompressorTypeToNone();
  writer->SetInputData(data);
  writer->WriteToOutputStringOn();
  if (const std::string error = UpdateAndGetError(writer); !error.empty())
  {
    throw std::runtime_error(error);
  }
  CreateFileStream(name) << writer->GetOutputString() << std::flush;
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
  const Mesh mesh = MakeSurface(result.image, result.lines);
  if (GetExtension(name) != ".vtp")
  {
    WritePlainMesh(mesh, name);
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
  WriteXml(data, name);
}

} // namespace fmlbr::app
