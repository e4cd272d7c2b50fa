#include "data/Error.h"
#include "write/Writers.h"

#include <nlohmann/json.hpp>

namespace fmlbr::app
{
namespace
{

using Json = nlohmann::ordered_json;

void
WriteJson(const Json & json, const std::string & name)
{
  std::ofstream file = CreateFileStream(name);
  file << json.dump(1, ' ', false, Json::error_handler_t::replace) << '\n';
  file.close();
}

template <typename T>
std::vector<T>
Take(const std::array<T, 3> & values, unsigned int count)
{
  return { values.begin(), values.begin() + std::min(count, 3U) };
}

Json
DescribeCurve(const Result & result, std::size_t number)
{
  const Line & line = result.lines[number];
  Json         controls = Json::array();
  for (std::size_t i = 0; i < line.points.size(); ++i)
  {
    const std::string label = i == 0 ? line.startLabel : i + 1 == line.points.size() ? line.endLabel : "";
    controls.push_back(
      { { "id", Text(i + 1) }, { "label", label }, { "position", line.points[i] }, { "positionStatus", "defined" } });
  }
  Json curve{ { "type", "Curve" },
              { "name", GetLineName(result, number) },
              { "coordinateSystem", "LPS" },
              { "controlPoints", std::move(controls) },
              { "display", { { "pointLabelsVisibility", false }, { "glyphScale", 1.0 } } } };
  if (!line.radii.empty())
  {
    curve["measurements"].push_back(
      { { "name", "Radius" }, { "enabled", true }, { "controlPointValues", line.radii } });
  }
  return curve;
}

Json
DescribeBranch(const Result & result, std::size_t number)
{
  const Line & line = result.lines[number];
  Json branch{ { "path", number }, { "name", GetLineName(result, number) }, { "reached", !line.points.empty() } };
  if (line.points.empty())
  {
    return branch;
  }
  branch["parent"] = line.parent;
  branch["start"] = Take(line.points.front(), result.geometry.GetCoordinateCount());
  branch["end"] = Take(line.points.back(), result.geometry.GetCoordinateCount());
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
  return branch;
}

} // namespace

void
WriteMarkups(const Result & result, const std::string & name)
{
  Json markups = Json::array();
  for (std::size_t number = 0; number < result.lines.size(); ++number)
  {
    if (!result.lines[number].points.empty())
    {
      markups.push_back(DescribeCurve(result, number));
    }
  }
  WriteJson({ { "@schema",
                "https://raw.githubusercontent.com/slicer/slicer/master/Modules/Loadable/Markups/Resources/Schema/"
                "markups-schema-v1.0.3.json#" },
              { "markups", std::move(markups) } },
            name);
}

void
WriteReport(const Result & result, const std::string & name)
{
  const Geometry & geometry = result.geometry;
  Json             report{ { "version", FMLBR_VERSION },
               { "command", GetName(result.job) },
               { "input",
                             { { "name", result.input.name },
                               { "size", Take(geometry.size, geometry.storedAxes) },
                               { "spacing", Take(geometry.spacing, geometry.storedAxes) } } },
               { "settings", Json::object() } };
  for (const auto & [key, setting] : result.settings)
  {
    report["settings"][key] = std::visit([](const auto & value) { return Json(value); }, setting);
  }
  if (result.job != Job::Distance && result.job != Job::Metric)
  {
    double total = 0;
    Json   branches = Json::array();
    for (std::size_t number = 0; number < result.lines.size(); ++number)
    {
      total += result.lines[number].GetLength();
      branches.push_back(DescribeBranch(result, number));
    }
    report["total_length"] = total;
    report["branches"] = std::move(branches);
  }
  report["seconds"] = Json::object();
  for (const auto & [stage, seconds] : result.seconds)
  {
    report["seconds"][stage] = seconds;
  }
  WriteJson(report, name);
}

} // namespace fmlbr::app
