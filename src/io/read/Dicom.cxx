// Finds the files of a series, and orders their frames in space and time.
#include "data/Files.h"
#include "fmlbr/Grid.h"
#include "read/DicomFrame.h"
#include "read/PointColumns.h"
#include "read/SliceStack.h"
#include "read/TextInput.h"

#include <algorithm>
#include <set>

namespace fmlbr::app
{
namespace
{

using dicom::File;
using dicom::Frame;
using Tag = dicom::Tag;

/** A series may also hold a localizer in another plane, and films of many frames: each is an image of its own. */
bool
AreOfOneStack(const File & a, const File & b)
{
  if (a.GetText(Tag::ConcatenationUid) != b.GetText(Tag::ConcatenationUid) ||
      a.GetText(Tag::SeriesUid) != b.GetText(Tag::SeriesUid))
  {
    return false;
  }
  const Frame first{ &a, 0 };
  const Frame second{ &b, 0 };
  return a.name == b.name || !a.GetText(Tag::ConcatenationUid).empty() ||
         (a.frames == 1 && b.frames == 1 && first.GetPosition().has_value() == second.GetPosition().has_value() &&
          AreClose(first.GetDirection(), second.GetDirection(), 1e-3));
}

template <typename TIterator>
std::vector<File>
ReadFiles(TIterator folder)
{
  std::vector<File> files;
  for (const std::filesystem::directory_entry & entry : folder)
  {
    std::error_code ignored;
    if (auto file = entry.is_regular_file(ignored) ? dicom::ReadFile(ToName(entry.path())) : std::nullopt)
    {
      files.push_back(std::move(*file));
    }
  }
  std::sort(files.begin(), files.end(), [](const File & a, const File & b) { return a.name < b.name; });
  return files;
}

/** A file of the only series among them, or nothing if there is none. */
std::optional<File>
ChooseSeries(const std::vector<File> & files, const std::string & folder)
{
  std::vector<std::pair<const File *, std::size_t>> stacks;
  for (const File & file : files)
  {
    const auto known =
      std::find_if(stacks.begin(), stacks.end(), [&](const auto & stack) { return AreOfOneStack(*stack.first, file); });
    if (known != stacks.end())
    {
      ++known->second;
    }
    else if (file.isImage)
    {
      stacks.emplace_back(&file, 1);
    }
  }
  if (stacks.size() > 1)
  {
    std::string list;
    for (const auto & [file, count] : stacks)
    {
      const std::string description = DecodeText(file->GetText(Tag::SeriesDescription));
      list += Text(list.empty() ? "" : "; ",
                   file->name,
                   " (",
                   count,
                   count == 1 ? " file" : " files",
                   description.empty() ? "" : ", ",
                   description,
                   ')');
    }
    Refuse(folder, " holds ", stacks.size(), " series; choose one by giving a file of it:\n", list);
  }
  return stacks.empty() ? std::nullopt : std::optional(*stacks[0].first);
}

/** Those of `files` that form an image with the chosen one, which comes first. */
std::vector<File>
GatherStack(const File & chosen, std::vector<File> files, const Feedback & feedback)
{
  // A second copy of a file is the same slice.
  const auto identify = [](const File & file) {
    return std::pair(file.GetText(Tag::InstanceUid), Frame{ &file, 0 }.GetPosition());
  };
  std::set          seen{ identify(chosen) };
  std::vector<File> stack{ chosen };
  std::string       suspect;
  for (File & file : files)
  {
    const std::string series = file.GetText(Tag::SeriesUid);
    const std::string kind = file.GetText(Tag::StoredClassUid);
    const bool        isOfOurKind = kind == chosen.GetText(Tag::StoredClassUid);
    const bool        isOurs = series == chosen.GetText(Tag::SeriesUid);
    const bool        isBroken = file.isDamaged || (!file.isImage && isOfOurKind);
    if (isBroken && isOurs && seen.count(identify(file)) == 0)
    {
      RefuseDamaged(file.name, "it ends before its last pixel");
    }
    if (isBroken && !isOurs && series.empty() && (kind.empty() || isOfOurKind))
    {
      suspect = file.name;
    }
    if (file.isImage && AreOfOneStack(chosen, file) && seen.insert(identify(file)).second)
    {
      stack.push_back(std::move(file));
    }
  }
  // Such a file does not say whose it is. Beside a lone image it is more likely a stranger.
  if (!suspect.empty() && stack.size() > 1)
  {
    RefuseDamaged(suspect, "it names no series, and may be a slice of this one");
  }
  if (!suspect.empty())
  {
    feedback.Warn(Text(chosen.name, " is read alone; ", suspect, " is corrupt, and may have been another slice"));
  }
  return stack;
}

/** Sorts the parts of a concatenation (PS3.3, C.7.6.16), and throws InputError unless all are there. */
void
OrderParts(std::vector<File> & parts)
{
  std::sort(parts.begin(), parts.end(), [](const File & a, const File & b) {
    return a.GetUnsigned(Tag::ConcatenationNumber) < b.GetUnsigned(Tag::ConcatenationNumber);
  });
  std::size_t found = 0;
  while (found < parts.size() && parts[found].GetUnsigned(Tag::ConcatenationNumber) == found + 1)
  {
    ++found;
  }
  // The total is optional, but a concatenation has at least two parts.
  const std::size_t total = parts[0].GetUnsigned(Tag::ConcatenationTotal);
  if (found < std::max(total > 0 ? total : 2, parts.size()))
  {
    Refuse(
      parts[0].name, " is of a concatenation whose part ", found + 1, " is missing: put all its files in one folder");
  }
}

std::vector<File>
FindSeries(const std::string & name, const Feedback & feedback)
{
  namespace fs = std::filesystem;
  const bool        isFolder = fs::is_directory(ToPath(name));
  std::vector<File> files = isFolder ? ReadFiles(fs::directory_iterator(ToPath(name))) : std::vector<File>();
  if (isFolder && std::none_of(files.begin(), files.end(), [](const File & file) { return file.isImage; }))
  {
    files = ReadFiles(fs::recursive_directory_iterator(ToPath(name), fs::directory_options::skip_permission_denied));
  }
  const std::optional<File> chosen = isFolder ? ChooseSeries(files, name) : dicom::ReadFile(name);
  if (isFolder && !chosen)
  {
    return {};
  }
  if (chosen && chosen->isDamaged)
  {
    RefuseDamaged(chosen->name, chosen->isImage ? "it ends before its last pixel" : "it ends within an element");
  }
  if (!chosen || !chosen->isImage)
  {
    Refuse(name, " is DICOM, but holds no image: give a slice, or the folder");
  }
  const bool isPart = !chosen->GetText(Tag::ConcatenationUid).empty();
  if (!isPart && (chosen->frames > 1 || (!isFolder && !Frame{ &*chosen, 0 }.GetPosition())))
  {
    return { *chosen };
  }
  std::vector<File> stack = GatherStack(
    *chosen,
    isFolder ? std::move(files) : ReadFiles(fs::directory_iterator(fs::absolute(ToPath(name)).parent_path())),
    feedback);
  if (isPart)
  {
    OrderParts(stack);
  }
  else if (stack.size() > 1 && !Frame{ &*chosen, 0 }.GetPosition())
  {
    Refuse("the ", stack.size(), " images of ", name, " state no positions, so they form no volume: give one file");
  }
  return stack;
}

/** Sorts the frames that share a position into time. */
auto
GetMoment(const Frame & frame)
{
  return std::tuple(frame.Find(Tag::TemporalIndex).GetUnsigned(Tag::TemporalIndex),
                    frame.GetNumber(Tag::TemporalPosition, 0),
                    frame.GetNumber(Tag::EchoNumber, 0),
                    frame.GetNumber(Tag::TriggerTime, 0),
                    frame.GetNumber(Tag::AcquisitionNumber, 0),
                    frame.GetNumber(Tag::AcquisitionTime, 0),
                    frame.GetNumber(Tag::InstanceNumber, 0));
}

/** The frames of one moment, in order along their normal. */
std::vector<Frame>
ChooseSlices(const std::vector<Frame> & frames, Image & image, const ReadOptions & options)
{
  const Vector                 normal = Transpose(image.geometry.direction)[2];
  std::multimap<double, Frame> byHeight;
  for (const Frame & frame : frames)
  {
    byHeight.emplace(detail::Dot(normal, *frame.GetPosition()), frame);
  }
  std::vector<std::vector<Frame>> places;
  double                          last = 0;
  for (const auto & [height, frame] : byHeight)
  {
    if (places.empty() || height - last >= 1e-3 * image.geometry.spacing[0])
    {
      places.emplace_back();
    }
    places.back().push_back(frame);
    last = height;
  }
  for (const std::vector<Frame> & place : places)
  {
    const auto isBeside = [&](const Frame & frame) {
      return detail::Norm(detail::Subtract(*frame.GetPosition(), *place[0].GetPosition())) > image.geometry.spacing[0];
    };
    if (place.size() != places[0].size() || std::any_of(place.begin(), place.end(), isBeside))
    {
      Refuse("some slices of ",
             image.name,
             " lie at the same position or side by side, as at ",
             FormatPoint(*(place.size() > places[0].size() ? place : places[0])[0].GetPosition(), 3),
             ", and form no whole volumes: export one phase, echo or segment alone");
    }
  }
  const std::size_t moment =
    ChooseFrame(image, places[0].size(), options, "slices at the same position, as of several phases or echoes");
  std::vector<Frame> slices;
  for (std::vector<Frame> & place : places)
  {
    std::stable_sort(
      place.begin(), place.end(), [](const Frame & a, const Frame & b) { return GetMoment(a) < GetMoment(b); });
    slices.push_back(place[moment]);
  }
  return slices;
}

/** Frames with no positions are slices only if the file gives a step between them and no time, as SPECT does. */
std::vector<Frame>
ChooseUnplaced(const std::vector<Frame> & frames, Image & image, const ReadOptions & options, const Feedback & feedback)
{
  const File & file = *frames[0].file;
  const bool   isTimed = file.GetUnsigned(Tag::TimeSlots) > 1 || file.GetUnsigned(Tag::TimeSlices) > 1 ||
                       file.GetNumber(Tag::FrameTime, 0) > 0 || file.GetNumber(Tag::CineRate, 0) > 0 ||
                       !file.GetText(Tag::FrameTimeVector).empty() ||
                       IsOneOf(file.GetText(Tag::Modality), { "XA", "RF" });
  const double step = frames[0].GetNumber(Tag::SpacingBetweenSlices, frames[0].GetNumber(Tag::SliceThickness, 0));
  if (TakesFramesAsSlices(options))
  {
    return frames;
  }
  if (frames.size() == 1 || isTimed || options.frame || step == 0 || image.geometry.unit == "pixel")
  {
    return { frames[ChooseFrame(image, frames.size(), options, "frames, as a film does", SuggestSlices())] };
  }
  image.geometry.spacing[2] = std::abs(step);
  feedback.Warn(Text("the ",
                     frames.size(),
                     " frames of ",
                     image.name,
                     " state no positions, and are read as slices ",
                     std::abs(step),
                     " mm apart; if they are a film, give ",
                     Named("frame")));
  return frames;
}

void
RequireOneGrid(const std::vector<Frame> & slices, const Geometry & geometry, const ReadOptions & options)
{
  for (const Frame & slice : slices)
  {
    const Geometry own = FindGeometry(slice, options, {});
    if (!AreClose(own.direction, geometry.direction, 2e-3))
    {
      Refuse("the frames of ", slice.file->name, " are not parallel, so they form no volume: export one stack");
    }
    if (std::abs(own.spacing[0] / geometry.spacing[0] - 1) + std::abs(own.spacing[1] / geometry.spacing[1] - 1) > 1e-3)
    {
      Refuse(slice.file->name, " differs from the other slices of its series in spacing: move it away");
    }
  }
}

} // namespace

Image
ReadDicom(const std::string & name, const ReadOptions & options, const Feedback & feedback)
{
  const std::vector<File> files = FindSeries(name, feedback);
  std::vector<Frame>      frames;
  Image                   image;
  image.name = name;
  for (const File & file : files)
  {
    image.files.push_back(file.name);
    Geometry{ 3, { 1, 1, static_cast<std::int64_t>(file.frames) } }.Validate(file.name);
    for (std::size_t number = 0; number < file.frames; ++number)
    {
      frames.push_back({ &file, number });
    }
  }
  if (frames.empty())
  {
    return image;
  }
  image.geometry = FindGeometry(frames[0], options, {});
  const bool isPlaced =
    std::all_of(frames.begin(), frames.end(), [](const Frame & frame) { return frame.GetPosition(); });
  frames = isPlaced ? ChooseSlices(frames, image, options) : ChooseUnplaced(frames, image, options, feedback);
  const double step = image.geometry.spacing[2];
  image.geometry = FindGeometry(frames[0], options, feedback);
  image.geometry.size[2] = static_cast<std::int64_t>(frames.size());
  image.geometry.spacing[2] = step;
  RequireOneGrid(frames, image.geometry, options);
  if (isPlaced && frames.size() > 1 && image.geometry.unit == "pixel" && options.spacing.empty())
  {
    Refuse(name, " states where its slices lie, but not the size of a pixel: give ", Named("spacing"), " X,Y,Z");
  }
  ReadPixels(frames, image, feedback);
  if (files.size() > 1 && !std::filesystem::is_directory(ToPath(name)))
  {
    feedback.Note(Text(name, " is one of ", files.size(), " files of a series, all of which are read"));
  }
  if (!isPlaced)
  {
    return image;
  }
  std::vector<Vector> positions(frames.size());
  std::transform(
    frames.begin(), frames.end(), positions.begin(), [](const Frame & frame) { return *frame.GetPosition(); });
  image.geometry.origin = positions[0];
  return frames.size() > 1 ? PlaceSlices(std::move(image), positions, feedback) : image;
}

} // namespace fmlbr::app
