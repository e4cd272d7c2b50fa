// What the options of reading do to an image of any format: its channel, its labels and its spacing.
#include "data/Units.h"
#include "read/Formats.h"

#include <algorithm>
#include <cmath>
#include <iomanip>
#include <map>

namespace fmlbr::app
{
namespace
{

/** Numbers the colours from 1, in the order of their names, such as #ff0000. Black is 0. */
Image
NumberColors(const Image & colors)
{
  Image labels = colors;
  labels.components = 1;
  labels.kind = PixelKind::Plain;
  labels.scalar = Scalar::UInt8;
  labels.Allocate();
  const auto getColor = [&](std::size_t pixel) {
    const std::size_t first = pixel * colors.components;
    return Vector{ GetValue(colors, first), GetValue(colors, first + 1), GetValue(colors, first + 2) };
  };
  std::map<Vector, std::uint8_t> numbers;
  for (std::size_t i = 0; i < labels.CountValues() && numbers.size() <= UINT8_MAX; ++i)
  {
    if (const Vector color = getColor(i); std::isnan(color[0] + color[1] + color[2]))
    {
      Refuse(colors.name, " holds NaN, which is neither inside nor outside: set those pixels to 0");
    }
    else if (color != Vector{})
    {
      numbers[color] = 0;
    }
  }
  // So many colours are shades, and no labels: all of them are one shape.
  if (numbers.size() > UINT8_MAX)
  {
    numbers.clear();
  }
  for (auto & [color, number] : numbers)
  {
    number = static_cast<std::uint8_t>(labels.segments.size() + 1);
    std::string name = "#";
    for (const double value : color)
    {
      name += Text(std::hex, std::setfill('0'), std::setw(2), std::llround(value));
    }
    labels.segments.push_back({ name, 0, number, number });
  }
  for (std::size_t i = 0; i < labels.CountValues(); ++i)
  {
    const Vector color = getColor(i);
    labels.As<std::uint8_t>()[i] = color == Vector{} ? 0 : numbers.empty() ? 1 : numbers[color];
  }
  return labels;
}

Image
TakeChannel(Image image, const ReadOptions & options, const Feedback & feedback)
{
  if (image.kind != PixelKind::Tensor && !image.channel && image.segments.empty())
  {
    if (const auto channel = FindChannel(image, image.components, options))
    {
      return ExtractComponent(image, static_cast<unsigned int>(*channel));
    }
  }
  if (image.kind == PixelKind::Color && HasEqualChannels(image))
  {
    return ExtractComponent(image, 0);
  }
  if (image.kind == PixelKind::Color && options.use == ImageUse::Labels)
  {
    feedback.Warn(Text("the mask ", image.name, " is in colour, and leaves out only what is black"));
    return NumberColors(image);
  }
  // Three or four values are colours, and six or nine tensors.
  const bool hasNoOtherMeaning = image.components == 2 || (image.components > 4 && image.components % 3 != 0);
  if (image.kind == PixelKind::Plain && options.use == ImageUse::Vessels && hasNoOtherMeaning)
  {
    image.kind = PixelKind::Channels;
  }
  if (image.kind == PixelKind::Channels && options.use != ImageUse::Vessels)
  {
    RefuseChannels(image, "");
  }
  return image;
}

/** For the formats that are in pixels unless the user asks. */
void
Calibrate(Image & image, const ReadOptions & options, const Feedback & feedback)
{
  Geometry &        geometry = image.geometry;
  const bool        isVolume = geometry.size[2] > 1;
  const std::string unit = geometry.statedUnit == "um" || geometry.statedUnit == "nm" ? geometry.statedUnit
                           : IsLength(geometry.statedUnit)                            ? "mm"
                                                                                      : "unknown";
  Vector            sizes = geometry.calibration;
  for (double & size : sizes)
  {
    size *= GetUnitFactor(geometry.statedUnit, unit);
  }
  const bool        isStated = sizes[0] > 0 && sizes[1] > 0;
  const bool        isWhole = isStated && (!isVolume || sizes[2] > 0);
  const std::string stated = Text(FormatPoint(sizes, isVolume && isWhole ? 3 : 2), FormatUnit(unit));
  const std::string lack = Text(image.name, " states a pixel size of ", stated, ", but no distance between its slices");
  if (options.usesFileSpacing)
  {
    if (!isWhole)
    {
      Refuse(isStated ? lack : image.name + " states no pixel size",
             ": give ",
             Named("spacing"),
             isVolume ? " X,Y,Z" : " X,Y");
    }
    geometry.storedSpacing = geometry.spacing;
    geometry.spacing = { sizes[0], sizes[1], isVolume ? sizes[2] : 1 };
    geometry.unit = unit;
    geometry.Validate(image.name);
    feedback.Note(Text("the spacing of ", image.name, " is ", stated));
  }
  else if (isStated && options.spacing.empty())
  {
    if (geometry.unit == "pixel")
    {
      feedback.Warn(
        isWhole ? Text(image.name, " is read in pixels; ", Named("spacing"), " file applies its pixel size of ", stated)
                : Text(lack, ", so it is read in pixels: give ", Named("spacing"), " X,Y,Z"));
    }
    else
    {
      feedback.Note(Text(image.name,
                         " states a resolution, which makes its spacing ",
                         FormatPoint(geometry.spacing, 2),
                         " mm (",
                         Named("spacing"),
                         " changes that)"));
    }
  }
}

} // namespace

void
RefuseChannels(const Image & image, const std::string & finding)
{
  std::string list;
  for (std::size_t i = 0; i < std::min<std::size_t>(image.channelNames.size(), image.components); ++i)
  {
    list += image.channelNames[i].empty() ? "" : Text(list.empty() ? " (" : ", ", i, " is ", image.channelNames[i]);
  }
  Refuse(image.name,
         " has ",
         image.components,
         " channels",
         list.empty() ? "" : list + ')',
         finding,
         ": choose with ",
         Named("channel"),
         ", from 0 to ",
         image.components - 1,
         ", or save one");
}

Image
ApplyReadOptions(Image image, const ReadOptions & options, const Feedback & feedback)
{
  image = TakeChannel(std::move(image), options, feedback);
  if (options.channel > 0U && !image.channel)
  {
    Refuse(image.name, " has no channels to choose from: leave out ", Named("channel"));
  }
  if (options.frame > 0U && !image.frame)
  {
    Refuse(image.name,
           " has no frames in time to choose from: leave out ",
           Named("frame"),
           image.components > 1
             ? Text("; ", Named("channel"), " chooses one of its ", image.components, " values a pixel")
             : "");
  }
  if (!image.geometry.isPlaced)
  {
    Calibrate(image, options, feedback);
  }
  SetSpacing(image, options.spacing);
  return image;
}

Image
ReadCompanion(const std::string & path, const ReadOptions & options, const Feedback & feedback)
{
  const Feedback warningsOnly{ feedback.progress, {}, feedback.warning };
  ReadOptions    own = options;
  // The components of a field, and the colours of a mask, are not the input's channels.
  own.channel.reset();
  Image image = ReadFile(path, own, warningsOnly);
  own.channel = image.kind == PixelKind::Channels ? options.channel : std::nullopt;
  return TakeChannel(std::move(image), own, warningsOnly);
}

void
SetSpacing(Image & image, const std::vector<double> & spacing)
{
  Geometry &         geometry = image.geometry;
  const unsigned int dimension = geometry.GetDimension();
  const bool         namesEveryAxis = spacing.size() == 3 && geometry.storedAxes > 2;
  if (spacing.empty())
  {
    return;
  }
  if (spacing.size() != 1 && spacing.size() != dimension && !namesEveryAxis)
  {
    Refuse(Named("spacing"),
           " has ",
           spacing.size(),
           " values, but ",
           image.name,
           " is ",
           dimension,
           "D: give 1 or ",
           dimension);
  }
  geometry.storedSpacing = geometry.spacing;
  geometry.unit = geometry.isPlaced && geometry.unit != "pixel" ? geometry.unit : "unknown";
  for (unsigned int i = 0; i < (namesEveryAxis ? 3 : dimension); ++i)
  {
    const double value = spacing[spacing.size() == 1 ? 0 : i];
    if (!std::isnormal(value) || value < 0)
    {
      Refuse(Named("spacing"), " must be positive and finite, not ", value);
    }
    geometry.spacing[namesEveryAxis ? i : geometry.GetAxes()[i]] = value;
  }
}

} // namespace fmlbr::app
