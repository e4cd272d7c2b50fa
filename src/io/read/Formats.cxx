#include "read/Formats.h"

#include "data/Files.h"
#include "read/TextInput.h"

#include <algorithm>

namespace fmlbr::app
{
namespace
{

void
RequireWithin(unsigned int given, std::size_t count, const char * option, const std::string & name)
{
  if (given >= count)
  {
    Refuse(name, " has ", count, ' ', option, "s, so ", Named(option), " is from 0 to ", count - 1, ", not ", given);
  }
}

} // namespace

Image
DescribePicture(const std::string & name, const std::array<std::int64_t, 3> & size, Scalar scalar, unsigned int colors)
{
  Image image;
  image.name = name;
  image.files = { name };
  image.geometry.storedAxes = size[2] > 1 ? 3 : 2;
  image.geometry.size = size;
  image.geometry.isPlaced = false;
  image.geometry.unit = "pixel";
  image.geometry.Validate(name);
  image.scalar = scalar;
  image.components = colors;
  image.kind = colors > 1 ? PixelKind::Color : PixelKind::Plain;
  return image;
}

std::size_t
ChooseFrame(Image &             image,
            std::size_t         count,
            const ReadOptions & options,
            const std::string & what,
            const std::string & otherCure)
{
  if (count <= 1)
  {
    return 0;
  }
  if (!options.frame)
  {
    Refuse(image.name,
           " has ",
           count,
           ' ',
           what,
           ": choose one with ",
           Named("frame"),
           ", from 0 to ",
           count - 1,
           otherCure);
  }
  RequireWithin(*options.frame, count, "frame", image.name);
  image.frame = options.frame;
  return *options.frame;
}

std::size_t
ChooseVolume(Image & image, std::size_t count, const ReadOptions & options)
{
  // Channel 0 or frame 0 is valid for any file, and so gives way to the other.
  const bool isChannel = options.channel && (!options.frame || (*options.frame == 0 && *options.channel > 0));
  return isChannel
           ? FindChannel(image, count, options).value_or(0)
           : ChooseFrame(
               image, count, options, "volumes", Text("; or with ", Named("channel"), ", if they are channels"));
}

std::optional<std::size_t>
FindChannel(Image & image, std::size_t count, const ReadOptions & options)
{
  if (count <= 1 || !options.channel)
  {
    return std::nullopt;
  }
  RequireWithin(*options.channel, count, "channel", image.name);
  image.channel = options.channel;
  return *options.channel;
}

bool
TakesFramesAsSlices(const ReadOptions & options)
{
  return !options.frame && options.spacing.size() == 3;
}

std::string
SuggestSlices()
{
  return Text("; or if they are the slices of a volume, give ", Named("spacing"), " X,Y,Z");
}

bool
SpeaksOfDiffusion(const std::string & text)
{
  const std::string lower = ToLower(text);
  const auto        words = SplitWords(lower, " \t\n_-.,:;=/()[]\"");
  return lower.find("diffusi") != std::string::npos ||
         std::any_of(words.begin(), words.end(), [](std::string_view word) {
           return StartsWith(word, "dti") || word == "dtmri" || word == "dwmri" || word == "dwi2tensor";
         });
}

void
ReportReading(const Feedback & feedback, std::size_t done, std::size_t all)
{
  if (feedback.progress && !feedback.progress("reading", static_cast<double>(done) / static_cast<double>(all)))
  {
    throw Cancelled();
  }
}

} // namespace fmlbr::app
