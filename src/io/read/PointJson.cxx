#include "data/Error.h"
#include "data/Files.h"
#include "data/Units.h"
#include "read/PointFormats.h"
#include "read/TextInput.h"

#include <nlohmann/json.hpp>

namespace fmlbr::app
{
namespace
{

using Json = nlohmann::json;

Landmark
ReadPosition(const Json & position, std::size_t number, const std::string & name)
{
  const auto isNumber = [](const Json & value) { return value.is_number(); };
  if (!position.is_array() || position.size() < 2 || position.size() > 3 ||
      !std::all_of(position.begin(), position.end(), isNumber))
  {
    Refuse("point ", number, " of ", name, " has no position of 2 or 3 numbers");
  }
  Landmark point;
  point.coordinates = static_cast<unsigned int>(position.size());
  std::transform(
    position.begin(), position.end(), point.position.begin(), [](const Json & value) { return value.get<double>(); });
  return point;
}

/** Empty if it is missing or null. */
std::string
GetText(const Json & object, const char * key)
{
  const auto found = object.find(key);
  if (found == object.end() || found->is_null() || found->is_structured())
  {
    return {};
  }
  return found->is_string() ? found->get<std::string>() : found->dump();
}

/** One for each control point, or none. */
std::vector<double>
ReadRadii(const Json & markup)
{
  std::vector<double> radii;
  if (!markup.contains("measurements"))
  {
    return radii;
  }
  for (const Json & measurement : markup["measurements"])
  {
    if (GetText(measurement, "name") == "Radius" && measurement.contains("controlPointValues"))
    {
      for (const Json & value : measurement["controlPointValues"])
      {
        radii.push_back(value.is_number() ? value.get<double>() : 0);
      }
    }
  }
  return radii;
}

std::vector<Landmark>
ReadMarkup(const Json & markup, const std::string & name)
{
  const std::string system = ToLower(Trim(GetText(markup, "coordinateSystem")));
  if (!system.empty() && system != "lps" && system != "ras")
  {
    Refuse(name, " has the coordinate system ", Quote(system), ", which is neither RAS nor LPS");
  }
  std::vector<Landmark> points;
  // The control points of these are handles, not places.
  if (!markup.contains("controlPoints") || GetText(markup, "type") == "ROI" || GetText(markup, "type") == "Plane")
  {
    return points;
  }
  const std::vector<double> radii = ReadRadii(markup);
  std::size_t               count = 0;
  for (const Json & control : markup["controlPoints"])
  {
    const double      radius = count < radii.size() ? radii[count++] : 0;
    const std::string status = GetText(control, "positionStatus");
    if (status == "undefined" || status == "preview" || status == "missing")
    {
      continue;
    }
    static const Json missing;
    Landmark          point =
      ReadPosition(control.contains("position") ? control["position"] : missing, points.size() + 1, name);
    point.position = system == "ras" ? Multiply(rasToLps, point.position) : point.position;
    point.hasStatedFrame = true;
    point.radius = radius;
    // Slicer says mm whatever the unit of the image, unless its user has set another.
    const std::string unit = ParseUnit(GetText(markup, "coordinateUnits"));
    point.unit = unit == "mm" ? "" : unit;
    point.label = GetText(control, "label");
    points.push_back(std::move(point));
  }
  return points;
}

} // namespace

PointLists
ParsePointJson(std::string_view text, const std::string & name)
{
  Json root;
  try
  {
    root = Json::parse(text, nullptr, true, true);
  }
  catch (const Json::exception & error)
  {
    const std::string_view reason = error.what();
    const std::size_t      start = reason.find("] ") + 2;
    Refuse(
      name, " is not valid JSON: ", reason.substr(start, std::min(reason.find("; last read"), start + 200) - start));
  }
  PointLists lists;
  if (root.is_array())
  {
    lists.emplace_back();
    for (const Json & position : root)
    {
      lists[0].push_back(ReadPosition(position, lists[0].size() + 1, name));
    }
    return lists;
  }
  if (!root.contains("markups"))
  {
    Refuse(name, " is JSON, but not Slicer's markups: it has no \"markups\" list");
  }
  bool areAllPaths = true;
  for (const Json & markup : root["markups"])
  {
    std::vector<Landmark> points = ReadMarkup(markup, name);
    areAllPaths = areAllPaths && (points.size() != 1 || GetText(markup, "type") == "Curve");
    lists.push_back(std::move(points));
  }
  // Markups of one point each are the stops of one path.
  for (; !areAllPaths && lists.size() > 1; lists.pop_back())
  {
    auto & before = lists[lists.size() - 2];
    before.insert(before.end(), lists.back().begin(), lists.back().end());
  }
  return lists;
}

} // namespace fmlbr::app
