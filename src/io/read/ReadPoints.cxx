#include "read/ReadPoints.h"

#include "data/Files.h"
#include "data/Limits.h"
#include "data/Units.h"
#include "data/VtkErrors.h"
#include "read/Formats.h"
#include "read/PointFormats.h"

#include "vtkCellArray.h"
#include "vtkFieldData.h"
#include "vtkIdList.h"
#include "vtkPointData.h"
#include "vtkPolyData.h"
#include "vtkPolyDataReader.h"
#include "vtkStringArray.h"
#include "vtkXMLPolyDataReader.h"

namespace fmlbr::app
{
namespace
{

PointLists
ReadPolyDataPoints(const std::string & name, bool isXml)
{
  const vtkNew<vtkXMLPolyDataReader> xml;
  const vtkNew<vtkPolyDataReader>    legacy;
  xml->SetFileName(name.c_str());
  legacy->SetFileName(name.c_str());
  if (ToLower(ReadStart(name, 2048)).find("polydata") == std::string::npos)
  {
    Refuse(name, " is a VTK file, but holds no PolyData");
  }
  if (const std::string error = isXml ? UpdateAndGetError(xml) : UpdateAndGetError(legacy); !error.empty())
  {
    RefuseDamaged(name, error);
  }
  vtkPolyData & data = *(isXml ? xml->GetOutput() : legacy->GetOutput());
  if (data.GetNumberOfPolys() + data.GetNumberOfStrips() > 0)
  {
    Refuse(name, " is a surface, where points or lines are needed");
  }

  // Slicer's marks; without one it takes LPS too.
  auto *            space = vtkStringArray::SafeDownCast(data.GetFieldData()->GetAbstractArray("SPACE"));
  const std::string header = isXml ? "" : ReadStart(name, 512);
  const auto        isMarked = [&](const std::string & frame) {
    return (space != nullptr && space->GetNumberOfValues() > 0 && space->GetValue(0) == frame) ||
           header.find("SPACE=" + frame) != std::string::npos;
  };
  const bool        isRas = isMarked("RAS");
  const bool        statesFrame = isRas || isMarked("LPS");
  auto *            units = vtkStringArray::SafeDownCast(data.GetFieldData()->GetAbstractArray("Unit"));
  const std::string unit = units != nullptr && units->GetNumberOfValues() > 0 ? ParseUnit(units->GetValue(0)) : "";
  vtkDataArray *    radii = data.GetPointData()->GetArray("Radius");
  radii = radii != nullptr ? radii : data.GetPointData()->GetArray("MaximumInscribedSphereRadius");
  PointLists lists;
  const auto add = [&](vtkIdType id) {
    if (id < 0 || id >= data.GetNumberOfPoints())
    {
      RefuseDamaged(name, "a line has a point that does not exist");
    }
    Landmark point;
    data.GetPoint(id, point.position.data());
    point.position = isRas ? Multiply(rasToLps, point.position) : point.position;
    point.hasStatedFrame = statesFrame;
    point.unit = unit;
    point.radius = radii != nullptr && id < radii->GetNumberOfTuples() ? radii->GetComponent(id, 0) : 0;
    lists.back().push_back(point);
  };
  if (data.GetNumberOfLines() == 0)
  {
    lists.emplace_back();
    for (vtkIdType id = 0; id < data.GetNumberOfPoints(); ++id)
    {
      add(id);
    }
    return lists;
  }
  if (!data.GetLines()->IsValid())
  {
    RefuseDamaged(name, "its lines are not valid");
  }
  const vtkNew<vtkIdList> ids;
  for (vtkIdType line = 0; line < data.GetNumberOfLines(); ++line)
  {
    data.GetLines()->GetCellAtId(line, ids);
    lists.emplace_back();
    std::for_each(ids->begin(), ids->end(), add);
  }
  return lists;
}

} // namespace

PointLists
ReadPoints(const std::string & path)
{
  std::error_code   error;
  const bool        isTooLarge = std::filesystem::file_size(ToPath(path), error) > maximumPointFileBytes && !error;
  const std::string bytes = isTooLarge ? "" : ReadStart(path, maximumPointFileBytes + 1);
  if (isTooLarge || bytes.size() > maximumPointFileBytes)
  {
    Refuse(path, " is too large for a point file: the limit is ", FormatBytes(maximumPointFileBytes));
  }
  if (StartsWith(bytes, "# vtk") || std::string_view(bytes).substr(0, 2048).find("<VTKFile") != std::string_view::npos)
  {
    return RequirePoints(ReadPolyDataPoints(path, bytes[0] != '#'), path);
  }
  return ParsePoints(bytes, path);
}

std::vector<Route>
ToRoutes(const PointLists & lists)
{
  std::vector<Route> routes;
  for (const auto & list : lists)
  {
    if (list.size() < 2)
    {
      Refuse("a path needs a start and an end, but the file gives it only one point");
    }
    routes.push_back({ { list.front() }, { list.begin() + 1, list.end() - 1 }, { list.back() } });
  }
  return routes;
}

} // namespace fmlbr::app
