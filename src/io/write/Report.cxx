#include "data/Error.h"
#include "data/Loops.h"
#include "write/Json.h"

namespace fmlbr::app
{
namespace
{

template <typename T>
std::vector<T>
Take(const std::array<T, 3> & values, unsigned int count)
{
  return { values.begin(), values.begin() + std::min(count, 3U) };
}

Json
GetPosition(const Result & result, std::size_t line, std::size_t point)
{
  return Take(result.lines.at(line).points.at(point), result.geometry.GetCoordinateCount());
}

Json
DescribeNarrowing(const Result & result, std::size_t number)
{
  const Line & line = result.lines[number];
  if (!line.measures.narrowing)
  {
    return nullptr;
  }
  const Narrowing & narrowing = *line.measures.narrowing;
  Json              json{ { "position", GetPosition(result, number, narrowing.point) },
             { "length", line.GetAbscissas()[narrowing.point] },
             { "diameter", narrowing.diameter },
             { "reference_diameter", narrowing.referenceDiameter },
             { "percent_by_diameter", narrowing.GetPercentByDiameter() } };
  if (result.geometry.GetDimension() == 3)
  {
    json["area"] = narrowing.area;
    json["reference_area"] = narrowing.referenceArea;
    json["percent_by_area"] = narrowing.GetPercentByArea();
  }
  return json;
}

Json
DescribeBranch(const Result & result, std::size_t number, bool closesLoop)
{
  const Line & line = result.lines[number];
  Json branch{ { "path", number }, { "name", GetLineName(result, number) }, { "reached", !line.points.empty() } };
  if (line.points.empty())
  {
    return branch;
  }
  if (line.label != 0)
  {
    branch["label"] = line.label;
    branch["label_name"] = line.labelName;
  }
  branch["parent"] = line.parent;
  if (result.IsGraph())
  {
    branch["closes_loop"] = closesLoop;
  }
  branch["start"] = GetPosition(result, number, 0);
  branch["end"] = GetPosition(result, number, line.points.size() - 1);
  branch["length"] = line.GetLength();
  branch["distance"] = line.distances.back();
  branch["tortuosity"] = line.GetTortuosity();
  if (!line.radii.empty())
  {
    const auto [least, most] = std::minmax_element(line.radii.begin(), line.radii.end());
    branch["mean_radius"] = line.GetMeanRadius();
    branch["min_radius"] = *least;
    branch["max_radius"] = *most;
  }
  if (const BranchMeasures & measures = line.measures; !measures.sections.empty())
  {
    branch["mean_curvature"] = measures.meanCurvature;
    branch["max_curvature"] = *std::max_element(measures.curvatures.begin(), measures.curvatures.end());
    branch[result.geometry.GetDimension() == 3 ? "volume" : "area"] = measures.volume;
    if (result.IsGraph())
    {
      branch["generation"] = measures.generation;
      branch["strahler_order"] = measures.strahlerOrder;
    }
    branch["narrowing"] = DescribeNarrowing(result, number);
  }
  return branch;
}

Json
DescribeBranches(const Result & result)
{
  const std::vector<bool> closes = FindLoopClosers(result);
  Json                    branches = Json::array();
  for (std::size_t number = 0; number < result.lines.size(); ++number)
  {
    branches.push_back(DescribeBranch(result, number, closes[number]));
  }
  return branches;
}

Json
DescribeDoubt(const Result & result, const Doubt & doubt)
{
  if (doubt.path < 0)
  {
    return { { "path", nullptr }, { "start", nullptr }, { "end", nullptr }, { "reason", doubt.reason } };
  }
  if (result.lines.at(doubt.path).points.empty())
  {
    return { { "path", doubt.path }, { "start", nullptr }, { "end", nullptr }, { "reason", doubt.reason } };
  }
  const std::vector<double> abscissas = result.lines.at(doubt.path).GetAbscissas();
  return { { "path", doubt.path },
           { "start", GetPosition(result, doubt.path, doubt.start) },
           { "end", GetPosition(result, doubt.path, doubt.end) },
           { "start_length", abscissas[doubt.start] },
           { "end_length", abscissas[doubt.end] },
           { "reason", doubt.reason } };
}

void
DescribeLines(const Result & result, Json & report)
{
  double total = 0;
  for (const Line & line : result.lines)
  {
    total += line.GetLength();
  }
  report["total_length"] = total;
  if (result.IsGraph())
  {
    const std::vector<bool> closes = FindLoopClosers(result);
    report["loops"] = std::count(closes.begin(), closes.end(), true);
  }
  report["branches"] = DescribeBranches(result);
  if (result.HasRadii())
  {
    report["narrowing_reference"] =
      "the median diameter over three diameters' length on each side of the narrowing, interpolated to its place";
  }
  report["junctions"] = Json::array();
  for (const Junction & junction : result.junctions)
  {
    report["junctions"].push_back({ { "position", GetPosition(result, junction.branches.at(0), junction.points.at(0)) },
                                    { "branches", junction.branches },
                                    { "angles", junction.angles } });
  }
  report["doubts"] = Json::array();
  for (const Doubt & doubt : result.doubts)
  {
    report["doubts"].push_back(DescribeDoubt(result, doubt));
  }
}

/** Adds a value to a row, with a column for each coordinate of a point and each member of an object. */
void
Flatten(const std::string & key, const Json & value, Json & row)
{
  for (std::size_t axis = 0; value.is_array() && axis < value.size(); ++axis)
  {
    row[key + '_' + "xyz"[axis]] = value[axis];
  }
  for (auto member = value.begin(); value.is_object() && member != value.end(); ++member)
  {
    Flatten(key.empty() ? member.key() : key + '_' + member.key(), member.value(), row);
  }
  if (value.is_primitive() && !value.is_null())
  {
    row[key] = value;
  }
}

/** Gives each branch the angle to its parent, and the least one to a branch that starts with it. */
void
AddAngles(const Result & result, Json & rows)
{
  for (const Junction & junction : result.junctions)
  {
    const auto add = [&](std::size_t own, std::size_t other, double angle) {
      const int  branch = junction.branches[own];
      const bool isSibling = junction.points[other] == 0;
      if (junction.points[own] == 0 && (isSibling || junction.branches[other] == result.lines[branch].parent))
      {
        Json & cell = rows[branch][isSibling ? "sibling_angle" : "parent_angle"];
        cell = cell.is_null() ? angle : std::min(angle, cell.get<double>());
      }
    };
    ForEachAngle(junction, [&](std::size_t i, std::size_t j, double angle) {
      add(i, j, angle);
      add(j, i, angle);
    });
  }
}

/** A row for each line, all with the same columns. */
Json
MakeTable(const Result & result)
{
  Json rows = Json::array();
  for (const Json & branch : DescribeBranches(result))
  {
    Flatten("", branch, rows.emplace_back());
    rows.back()["unit"] = result.geometry.unit;
    rows.back()["doubtful"] = false;
  }
  for (const Doubt & doubt : result.doubts)
  {
    for (std::size_t i = 0; i < rows.size(); ++i)
    {
      rows[i]["doubtful"] = rows[i]["doubtful"].get<bool>() || doubt.path < 0 || doubt.path == static_cast<int>(i);
    }
  }
  AddAngles(result, rows);

  // The fullest row sets the order.
  Json       blank{ { "path", nullptr } };
  const auto addColumns = [&](const Json & row) {
    for (const auto & cell : row.items())
    {
      blank[cell.key()] = nullptr;
    }
  };
  if (!rows.empty())
  {
    addColumns(
      *std::max_element(rows.begin(), rows.end(), [](const Json & a, const Json & b) { return a.size() < b.size(); }));
  }
  std::for_each(rows.begin(), rows.end(), addColumns);
  for (Json & row : rows)
  {
    Json full = blank;
    full.update(row);
    row = std::move(full);
  }
  return rows;
}

void
WriteCell(std::ostream & file, const Json & cell)
{
  if (cell.is_string())
  {
    // A spreadsheet would run a name that starts like a formula.
    const auto & text = cell.get_ref<const std::string &>();
    const bool   isFormula = text.find_first_of("=+-@") == 0;
    const bool   isQuoted = text.find_first_of(",\"\r\n") != std::string::npos;
    file << (isQuoted ? "\"" : "") << (isFormula ? "'" : "");
    for (const char letter : text)
    {
      file << std::string(letter == '"' ? 2 : 1, letter);
    }
    file << (isQuoted ? "\"" : "");
  }
  else if (cell.is_number_float())
  {
    file << cell.get<double>() + 0.0;
  }
  else if (!cell.is_null())
  {
    file << cell.dump();
  }
}

} // namespace

void
WriteReport(const Result & result, const std::string & name)
{
  const Geometry & geometry = result.geometry;
  Json             report{ { "version", FMLBR_VERSION }, { "command", GetName(result.job) } };
  report["input"] = { { "name", result.input.name },
                      { "size", Take(geometry.size, geometry.storedAxes) },
                      { "spacing", Take(geometry.spacing, geometry.storedAxes) },
                      { "unit", geometry.unit } };
  report["settings"] = Json::object();
  for (const auto & [key, setting] : result.settings)
  {
    report["settings"][key] = std::visit([](const auto & value) { return Json(value); }, setting);
  }
  if (result.job != Job::Distance && result.job != Job::Metric)
  {
    DescribeLines(result, report);
  }
  report["seconds"] = Json::object();
  for (const auto & [stage, seconds] : result.seconds)
  {
    report["seconds"][stage] = seconds;
  }
  WriteJson(report, name);
}

std::string
GetBranchTable(const Result & result)
{
  return MakeTable(result).dump(-1, ' ', false, Json::error_handler_t::replace);
}

void
WriteBranchTable(const Result & result, const std::string & name)
{
  const Json    rows = MakeTable(result);
  const Json    header = rows.empty() ? Json{ { "path", nullptr } } : rows[0];
  std::ofstream file = CreateFileStream(name);
  for (auto cell = header.begin(); cell != header.end(); ++cell)
  {
    file << cell.key() << (std::next(cell) == header.end() ? '\n' : ',');
  }
  for (const Json & row : rows)
  {
    for (auto cell = row.begin(); cell != row.end(); ++cell)
    {
      WriteCell(file, *cell);
      file << (std::next(cell) == row.end() ? '\n' : ',');
    }
  }
  file.close();
}

} // namespace fmlbr::app
