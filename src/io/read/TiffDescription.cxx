#include "read/TiffDescription.h"

#include "data/Files.h"
#include "data/Limits.h"
#include "data/Units.h"
#include "read/Formats.h"
#include "read/TextInput.h"

#include <expat.h>
#include <nlohmann/json.hpp>

#include <cmath>
#include <set>

namespace fmlbr::app
{
namespace
{

using Axis = TiffDescription::Axis;

/** ImageJ's lines of key=value, or the attributes of an XML element. */
struct Properties
{
  std::string                        element;
  std::map<std::string, std::string> values;

  std::string
  GetText(const std::string & key, const std::string & fallback = {}) const
  {
    const auto found = values.find(key);
    return found == values.end() ? fallback : found->second;
  }

  double
  GetNumber(const std::string & key, double fallback) const
  {
    return ParseNumber(GetText(key)).value_or(fallback);
  }

  std::size_t
  GetCount(const std::string & key, double least) const
  {
    // Three such counts multiply without overflow.
    constexpr double most = 1U << 21U;
    return static_cast<std::size_t>(std::clamp(GetNumber(key, least), least, most));
  }
};

/** Brings the sizes to the unit of the first. One in a unit that cannot be converted counts as not stated. */
void
SetCalibration(TiffDescription & result, const Vector & sizes, const std::array<std::string, 3> & units)
{
  result.unit = ParseUnit(units[0]);
  if (units[0].empty() || StartsWith(ToLower(units[0]), "pixel"))
  {
    return;
  }
  for (unsigned int axis = 0; axis < 3; ++axis)
  {
    const std::string unit = ParseUnit(units[axis]);
    const bool        isComparable = units[axis] == units[0] || (!unit.empty() && !result.unit.empty());
    result.calibration[axis] = isComparable ? std::abs(sizes[axis]) * GetUnitFactor(unit, result.unit) : 0;
  }
}

void
ReadImageJ(const TiffTags & tags, const std::string & name, TiffDescription & result)
{
  Properties lines;
  for (const std::string_view line : Split(tags.description, '\n'))
  {
    const std::size_t equals = std::min(line.find('='), line.size());
    lines.values[std::string(line.substr(0, equals))] = line.substr(std::min(equals + 1, line.size()));
  }
  result.isImageJ = true;
  result.meansChannels = lines.GetText("mode") == "composite" || lines.GetText("mode") == "color";
  result.counts = { lines.GetCount("slices", 1), lines.GetCount("channels", 1), lines.GetCount("frames", 1) };
  const std::size_t images = std::max(lines.GetCount("images", 1), tags.pages);
  if (result.CountPlanes() == 1 || tags.pages * lines.GetCount("images", 1) == 1)
  {
    result.counts = { images, 1, 1 };
  }
  else if (result.CountPlanes() != images)
  {
    RefuseDamaged(name, "its channels, slices and frames do not make up its ", images, " images");
  }
  const std::string unit = lines.GetText("unit");
  // Some writers keep the tags in centimetres, and name another unit here.
  const double factor = tags.unit == "cm" ? GetUnitFactor("cm", ParseUnit(unit)) : 1;
  // ImageJ leaves out a distance of 1 between the slices of a stack.
  SetCalibration(
    result,
    { factor * tags.pixelSize[0], factor * tags.pixelSize[1], lines.GetNumber("spacing", images > 1 ? 1 : 0) },
    { unit, lines.GetText("yunit", unit), lines.GetText("zunit", unit) });
}

/** The elements in the order in which they open, without their namespaces. */
std::vector<Properties>
ListElements(const std::string & xml, const std::string & name)
{
  std::vector<Properties>                                            elements;
  const std::unique_ptr<XML_ParserStruct, decltype(&XML_ParserFree)> parser(XML_ParserCreate(nullptr), XML_ParserFree);
  XML_SetUserData(parser.get(), &elements);
  XML_SetStartElementHandler(parser.get(), [](void * list, const char * tag, const char ** attributes) {
    Properties &           element = static_cast<std::vector<Properties> *>(list)->emplace_back();
    const std::string_view qualified = tag;
    element.element = qualified.substr(qualified.find(':') + 1);
    for (; *attributes != nullptr; attributes += 2)
    {
      element.values[attributes[0]] = attributes[1];
    }
  });
  const std::string text = DecodeText(Trim(xml));
  XML_SetEncoding(parser.get(), "UTF-8");
  if (XML_Parse(parser.get(), text.data(), static_cast<int>(text.size()), XML_TRUE) == XML_STATUS_ERROR)
  {
    RefuseDamaged(name, "its OME description is not XML: ", XML_ErrorString(XML_GetErrorCode(parser.get())));
  }
  return elements;
}

/** Sets the order from letters such as "ZCT", with the fastest first. */
void
SetOrder(TiffDescription & result, const std::string & letters)
{
  std::stable_sort(result.order.begin(), result.order.end(), [&](Axis a, Axis b) {
    return letters.find("ZCT"[a]) < letters.find("ZCT"[b]);
  });
}

void
ReadOme(const TiffTags & tags, const std::string & name, TiffDescription & result)
{
  const std::vector<Properties> elements = ListElements(tags.description, name);
  const auto                    isPixels = [](const Properties & element) { return element.element == "Pixels"; };
  const auto                    pixels = std::find_if(elements.begin(), elements.end(), isPixels);
  if (pixels == elements.end())
  {
    result.warning = tags.pages > 1 ? " keeps its OME description in another file; its pages are read as slices" : "";
    return;
  }
  const auto end = std::find_if(pixels + 1, elements.end(), isPixels);
  if (end != elements.end())
  {
    result.warning = Text(" describes ", std::count_if(pixels, elements.end(), isPixels), " images; the first is read");
  }
  result.counts = { pixels->GetCount("SizeZ", 1),
                    std::max<std::size_t>(pixels->GetCount("SizeC", 1) / std::max(tags.samples, 1U), 1),
                    pixels->GetCount("SizeT", 1) };
  SetOrder(result, pixels->GetText("DimensionOrder", "XYZCT"));
  const auto size = [&](const std::string & axis) { return pixels->GetNumber("PhysicalSize" + axis, 0); };
  const auto unit = [&](const std::string & axis) { return pixels->GetText("PhysicalSize" + axis + "Unit", "um"); };
  SetCalibration(result, { size("X"), size("Y"), size("Z") }, { unit("X"), unit("Y"), unit("Z") });

  std::set<std::string>  files;
  TiffDescription::Run * run = &result.runs[0];
  for (auto element = pixels; element != end; ++element)
  {
    if (element->element == "Channel")
    {
      result.channelNames.push_back(element->GetText("Name"));
      result.meansChannels = result.meansChannels || !result.channelNames.back().empty();
    }
    else if (element->element == "TiffData")
    {
      run = &result.runs[result.FindPlane(
        { element->GetCount("FirstZ", 0), element->GetCount("FirstC", 0), element->GetCount("FirstT", 0) })];
      run->firstPage = element->GetCount("IFD", 0);
    }
    else if (element->element == "UUID")
    {
      run->file = ToName(ToPath(element->GetText("FileName")).filename());
      files.insert(run->file);
    }
  }
  // A file that holds all its planes may have been renamed.
  for (auto & entry : result.runs)
  {
    entry.second.file = files.size() > 1 || end != elements.end() ? entry.second.file : "";
  }
  if (end != elements.end() && files.size() == 1 && *files.begin() != ToName(ToPath(name).filename()))
  {
    Refuse(name, " is not the first image of its OME set, or was renamed: save that image as a file of its own");
  }
}

/** tifffile's {"shape": [2, 30, 64, 64], "axes": "CZYX"}. */
void
ReadShape(const nlohmann::json & json, const TiffTags & tags, const std::string & name, TiffDescription & result)
{
  const auto &      shape = json["shape"];
  const std::string axes = json.contains("axes") && json["axes"].is_string() ? json["axes"].get<std::string>() : "";
  // A file that is "truncated" has one page, and the rest behind it.
  const std::size_t last = shape.size() - std::min<std::size_t>(shape.size(), tags.samples > 1 ? 3 : 2);
  std::string       letters;
  result.counts = { 1, 1, 1 };
  result.meansChannels = true;
  for (std::size_t i = 0; i < last; ++i)
  {
    const std::size_t length = shape[i].is_number_unsigned() ? shape[i].get<std::size_t>() : 0;
    const char        letter = axes.size() == shape.size() ? axes[i] : 'Z';
    const Axis        axis = letter == 'C' ? Axis::Channel : letter == 'T' ? Axis::Frame : Axis::Slice;
    if (length > 1 && (result.counts[axis] > 1 || length > maximumAxisLength / 8))
    {
      Refuse(
        name, " holds an array of the shape ", shape.dump(), ", with no names for its axes: save one volume of it");
    }
    if (length > 1)
    {
      result.counts[axis] = length;
      letters.insert(0, 1, "ZCT"[axis]);
    }
  }
  SetOrder(result, letters);
  // Pages that were appended one by one each have a shape of their own.
  if (result.CountPlanes() != tags.pages && !json.contains("truncated"))
  {
    result.counts = { tags.pages, 1, 1 };
  }
}

} // namespace

TiffDescription
DescribeTiff(const TiffTags & tags, const std::string & name)
{
  TiffDescription result;
  result.counts[Axis::Slice] = tags.pages;
  if (StartsWith(tags.description, "ImageJ"))
  {
    ReadImageJ(tags, name, result);
  }
  else if (tags.description.find("<OME") != std::string::npos || tags.description.find(":OME ") != std::string::npos)
  {
    ReadOme(tags, name, result);
  }
  else if (const auto json = nlohmann::json::parse(tags.description, nullptr, false);
           json.contains("shape") && json["shape"].is_array())
  {
    ReadShape(json, tags, name, result);
  }
  if (!(result.calibration[0] > 0))
  {
    result.calibration = {};
    SetCalibration(result, { tags.pixelSize[0], tags.pixelSize[1], 0 }, { tags.unit, tags.unit, tags.unit });
  }
  return result;
}

} // namespace fmlbr::app
