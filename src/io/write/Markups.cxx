#include "data/Error.h"
#include "write/Json.h"

namespace fmlbr::app
{
namespace
{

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
  // Slicer refuses a file whose unit is not its scene's, which is mm unless the user has changed it.
  if (result.geometry.unit == "mm")
  {
    curve["coordinateUnits"] = "mm";
  }
  if (!line.radii.empty())
  {
    curve["measurements"].push_back({ { "name", "Radius" },
                                      { "enabled", true },
                                      { "units", result.geometry.unit },
                                      { "controlPointValues", line.radii } });
  }
  return curve;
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

} // namespace fmlbr::app
