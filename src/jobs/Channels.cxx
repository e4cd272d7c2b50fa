#include "Channels.h"

#include "Color.h"
#include "data/Error.h"
#include "read/ReadImage.h"

namespace fmlbr::app
{
namespace
{

std::vector<detail::ChannelContent>
Survey(const Image & image, std::int64_t width)
{
  return VisitScalar(image.scalar, [&](auto type) {
    return detail::SurveyChannels(detail::MakePixelReader(image.As<decltype(type)>()),
                                  image.geometry.CountPixels(),
                                  width,
                                  static_cast<int>(image.components));
  });
}

/** A photograph has its vessels in every colour, and needs no word. */
void
NameColor(const Image & image, const Feedback & feedback)
{
  const auto colors = Survey(image, image.geometry.CountPixels());
  const int  chosen = detail::ChooseColor(colors);
  const auto isStain = [&](int color) { return colors[color].hasSignal && colors[color].isSparse; };
  if (chosen != 1 || (isStain(1) && (isStain(0) || isStain(2))))
  {
    feedback.Note(Text("using the ",
                       std::array{ "red", "green", "blue" }[chosen],
                       " channel of ",
                       image.name,
                       " (",
                       Named("channel"),
                       " 0, 1 or 2 chooses red, green or blue)"));
  }
}

} // namespace

Image
ChooseChannel(Image image, const Feedback & feedback)
{
  if (image.IsEmpty() || image.kind != PixelKind::Channels)
  {
    const bool isColor = image.kind == PixelKind::Color || image.kind == PixelKind::Plain;
    if (!image.IsEmpty() && isColor && (image.components == 3 || image.components == 4) && !HasEqualChannels(image))
    {
      NameColor(image, feedback);
    }
    return image;
  }
  // The rows of a narrow image are too short to tell by.
  constexpr std::int64_t    shortestRow = 32;
  const std::int64_t        width = image.geometry.size[0];
  const auto                channels = Survey(image, width < shortestRow ? image.geometry.CountPixels() : width);
  std::vector<unsigned int> found;
  std::string               list;
  for (unsigned int channel = 0; channel < image.components; ++channel)
  {
    if (channels[channel].hasSignal)
    {
      found.push_back(channel);
      list += Text(list.empty() ? "" : " and ", channel);
    }
  }
  if (found.size() != 1)
  {
    RefuseChannels(image, found.empty() ? ", of which none stands out" : ", with a signal in " + list);
  }
  feedback.Note(
    Text("using ", Named("channel"), ' ', found[0], ", the only one of ", image.name, " that has a signal"));
  image.channel = found[0];
  return ExtractComponent(image, found[0]);
}

} // namespace fmlbr::app
