#include "read/TiffDescription.h"

#include "data/Error.h"
#include "data/Files.h"
#include "read/TextInput.h"

#include <algorithm>

namespace fmlbr::app
{
namespace
{

/** The text between `key` and the first of `ends`; empty without the key. */
std::string_view
FindValue(std::string_view text, std::string_view key, std::string_view ends)
{
  const std::size_t at = text.find(key);
  text.remove_prefix(at == std::string_view::npos ? text.size() : at + key.size());
  return text.substr(0, text.find_first_of(ends));
}

void
CheckAxes(double channels, double slices, double frames, const Image & image, const Feedback & feedback)
{
  // Writers that are not told the axes call a stack's pages channels, but no picture has that many.
  constexpr double mostChannels = 4;
  if ((channels > 1 && (channels <= mostChannels || slices * frames > 1)) || (slices > 1 && frames > 1))
  {
    Refuse(image.name,
           " is a hyperstack of ",
           channels,
           " channels, ",
           slices,
           " slices and ",
           frames,
           " frames: save one channel of one frame");
  }
  if (channels * frames > 1)
  {
    feedback.Warn(Text(image.name,
                       " calls its pages ",
                       channels > 1 ? "channels" : "frames",
                       "; they are read as the slices of a volume"));
  }
}

} // namespace

void
CheckTiffDescription(const std::string & text, const Image & image, Vector pixelSize, const Feedback & feedback)
{
  const auto number = [&](std::string_view key, double fallback = 1) {
    return ParseNumber(FindValue(text, key, "\n\"")).value_or(fallback);
  };
  const auto pages = static_cast<double>(image.geometry.size[2]);
  bool       isCalibrated = false;
  if (StartsWith(text, "ImageJ"))
  {
    CheckAxes(number("\nchannels="), number("\nslices="), number("\nframes="), image, feedback);
    if (number("\nimages=") > pages)
    {
      Refuse(image.name,
             " has fewer pages than ImageJ wrote into it: if it is not truncated, save it as NRRD or BigTIFF");
    }
    pixelSize[2] = number("\nspacing=");
    isCalibrated = text.find("\nunit=") != std::string::npos;
  }
  else if (text.find("<OME") != std::string::npos)
  {
    if (pages > 1)
    {
      CheckAxes(number(" SizeC=\"") / image.components, number(" SizeZ=\""), number(" SizeT=\""), image, feedback);
    }
    pixelSize = { number(" PhysicalSizeX=\"", 0), number(" PhysicalSizeY=\"", 0), number(" PhysicalSizeZ=\"") };
    isCalibrated = true;
  }
  else
  {
    const std::string_view shape = FindValue(text, "\"shape\": [", "]");
    const auto             lengths = Split(shape, ',');
    if (lengths.size() - std::count(lengths.begin(), lengths.end(), "1") > (image.components > 1 ? 4U : 3U))
    {
      Refuse(image.name, " holds an array of the shape ", Quote(shape), ": save one volume of it");
    }
  }
  if (isCalibrated && pixelSize[0] > 0 && pixelSize[1] > 0)
  {
    feedback.Note(Text("the calibration in the description of ",
                       image.name,
                       " is not applied; for that, give ",
                       Named("spacing"),
                       " ",
                       FormatPoint(pixelSize, image.geometry.storedAxes)));
  }
}

} // namespace fmlbr::app
