#include "data/Loops.h"
#include "data/VtkErrors.h"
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
NewPolyData(const Result & result)
{
  auto                    data = vtkSmartPointer<vtkPolyData>::New();
  const vtkNew<vtkPoints> points;
  points->SetDataTypeToDouble();
  data->SetPoints(points);
  AddArray<vtkStringArray>(data->GetFieldData(), "SPACE")->InsertNextValue("LPS");
  AddArray<vtkStringArray>(data->GetFieldData(), "Unit")->InsertNextValue(result.geometry.unit);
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

/** Adds values to the array of that name, which the first call makes. */
template <typename TArray = vtkDoubleArray,
          typename TValues = std::initializer_list<std::decay_t<decltype(std::declval<TArray>().GetValue(0))>>>
void
Append(vtkFieldData * owner, const char * name, const TValues & values)
{
  auto * array = TArray::SafeDownCast(owner->GetAbstractArray(name));
  array = array != nullptr ? array : AddArray<TArray>(owner, name);
  for (const auto & value : values)
  {
    array->InsertNextValue(value);
  }
}

void
AppendPointArrays(const Result & result, std::size_t number, vtkFieldData * arrays)
{
  const Line & line = result.lines[number];
  if (result.HasRadii())
  {
    // The names that vmtk and SlicerVMTK look for.
    Append(arrays, "MaximumInscribedSphereRadius", line.radii);
    Append(arrays, "Radius", line.radii);
    Append<vtkIntArray>(arrays, "Doubt", result.MarkDoubts(number));
  }
  Append(arrays, "Abscissas", line.GetAbscissas());
  Append(arrays, "Distance", line.distances);
  if (line.measures.sections.empty())
  {
    return;
  }
  const auto list = [&](auto member) {
    std::vector<std::decay_t<decltype(Section{}.*member)>> values;
    for (const Section & section : line.measures.sections)
    {
      values.push_back(section.*member);
    }
    return values;
  };
  Append(arrays, "Curvature", line.measures.curvatures);
  Append<vtkIntArray>(arrays, "RegularSection", list(&Section::isRegular));
  if (result.geometry.GetDimension() == 2)
  {
    Append(arrays, "Width", list(&Section::maximumDiameter));
    return;
  }
  Append(arrays, "SectionArea", list(&Section::area));
  Append(arrays, "MinimumDiameter", list(&Section::minimumDiameter));
  Append(arrays, "MaximumDiameter", list(&Section::maximumDiameter));
}

void
AppendCellArrays(const Result & result, std::size_t number, bool closesLoop, vtkFieldData * arrays)
{
  const Line & line = result.lines[number];
  Append<vtkIntArray>(arrays, "CenterlineIds", { static_cast<int>(number) });
  Append<vtkIntArray>(arrays, "ParentIds", { line.parent });
  Append(arrays, "Length", { line.GetLength() });
  // In vmtk, that of a straight line is 0.
  Append(arrays, "Tortuosity", { line.GetTortuosity() - 1 });
  Append<vtkStringArray>(arrays, "Name", { GetLineName(result, number) });
  if (result.HasRadii())
  {
    Append(arrays, "MeanRadius", { line.GetMeanRadius() });
  }
  if (result.job == Job::Centerlines)
  {
    Append(arrays, "Label", { static_cast<double>(line.label) });
    Append<vtkStringArray>(arrays, "LabelName", { line.labelName });
  }
  const BranchMeasures & measures = line.measures;
  if (std::isnan(measures.volume))
  {
    return;
  }
  const bool      is2D = result.geometry.GetDimension() == 2;
  const Narrowing narrowing = measures.narrowing.value_or(Narrowing{});
  Append(arrays, "MeanCurvature", { measures.meanCurvature });
  Append(arrays, is2D ? "Area" : "Volume", { measures.volume });
  Append(arrays, "NarrowingAbscissa", { measures.narrowing ? line.GetAbscissas()[narrowing.point] : Unmeasured });
  Append(arrays, "NarrowingPercentByDiameter", { narrowing.GetPercentByDiameter() });
  if (!is2D)
  {
    Append(arrays, "NarrowingPercentByArea", { narrowing.GetPercentByArea() });
  }
  if (result.IsGraph())
  {
    Append<vtkIntArray>(arrays, "Generation", { measures.generation });
    Append<vtkIntArray>(arrays, "StrahlerOrder", { measures.strahlerOrder });
    Append<vtkIntArray>(arrays, "ClosesLoop", { closesLoop ? 1 : 0 });
  }
}

} // namespace

void
WritePolyLines(const Result & result, const std::string & name)
{
  const auto                 data = NewPolyData(result);
  const std::vector<bool>    closes = FindLoopClosers(result);
  const vtkNew<vtkCellArray> cells;
  for (std::size_t number = 0; number < result.lines.size(); ++number)
  {
    const Line & line = result.lines[number];
    if (line.points.empty())
    {
      continue;
    }
    cells->InsertNextCell(static_cast<int>(line.points.size()));
    for (const Vector & point : line.points)
    {
      cells->InsertCellPoint(data->GetPoints()->InsertNextPoint(point.data()));
    }
    AppendPointArrays(result, number, data->GetPointData());
    AppendCellArrays(result, number, closes[number], data->GetCellData());
  }
  data->SetLines(cells);

  vtkFieldData * const fields = data->GetFieldData();
  for (const Junction & junction : result.junctions)
  {
    ForEachAngle(junction, [&](std::size_t i, std::size_t j, double angle) {
      Append<vtkIntArray>(fields, "AngleJunction", { static_cast<int>(&junction - result.junctions.data()) });
      Append<vtkIntArray>(fields, "AngleFirstBranch", { junction.branches[i] });
      Append<vtkIntArray>(fields, "AngleSecondBranch", { junction.branches[j] });
      Append(fields, "Angle", { angle });
    });
  }
  for (const Doubt & doubt : result.doubts)
  {
    Append<vtkStringArray>(fields, "Doubts", { result.Describe(doubt) });
  }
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
  const auto                 data = NewPolyData(result);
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
