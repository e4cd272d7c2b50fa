#include "data/Files.h"
#include "read/Formats.h"
#include "read/PointColumns.h"

#include <cstring>
#include <map>
#include <set>

namespace fmlbr::app
{
namespace
{

enum Axis : std::uint8_t
{
  Slice,
  Channel,
  Frame
};

/** A file's name, taken apart: "ch1_z07.tif" has the words "ch", "_z" and ".tif", and the numbers 1 and 7. */
struct NumberedFile
{
  explicit NumberedFile(const std::filesystem::path & path)
    : file(ToName(path))
  {
    bool isInNumber = false;
    for (const char letter : ToLower(ToName(path.filename())))
    {
      const bool isDigit = letter >= '0' && letter <= '9';
      if (isDigit && !isInNumber)
      {
        numbers.push_back(0);
        words.emplace_back();
      }
      if (isDigit)
      {
        numbers.back() = 10 * numbers.back() + (letter - '0');
      }
      else
      {
        words.back() += letter;
      }
      isInNumber = isDigit;
    }
  }

  std::string              file;
  std::vector<std::string> words{ 1 };
  std::vector<double>      numbers;
};

/** The one group of pictures whose names differ in numbers only. A lone other one, such as a preview, is left out. */
std::vector<NumberedFile>
FindSequence(const std::string & folder, const Feedback & feedback)
{
  std::map<std::vector<std::string>, std::vector<NumberedFile>> groups;
  for (const std::filesystem::directory_entry & entry : std::filesystem::directory_iterator(ToPath(folder)))
  {
    const NumberedFile file(entry.path());
    if (!StartsWith(file.words[0], ".") && entry.is_regular_file() &&
        IsOneOf(GetExtension(file.file), { ".tif", ".tiff", ".png", ".jpg", ".jpeg", ".bmp", ".pgm", ".ppm", ".pbm" }))
    {
      groups[file.words].push_back(file);
    }
  }
  std::vector<NumberedFile> sequence;
  std::vector<std::string>  others;
  for (const auto & [words, files] : groups)
  {
    if (files.size() == 1)
    {
      others.push_back(files[0].file);
    }
    else if (sequence.empty())
    {
      sequence = files;
    }
    else
    {
      Refuse(folder,
             " holds several sequences, such as those of ",
             sequence[0].file,
             " and ",
             files[0].file,
             ": give each a folder of its own");
    }
  }
  if (sequence.empty())
  {
    Refuse(
      folder,
      " is a folder with no readable DICOM images and no numbered slices: give an image file, or a folder of those");
  }
  if (!others.empty())
  {
    feedback.Warn(Text(others[0],
                       others.size() > 1 ? Text(" and ", others.size() - 1, " more are") : " is",
                       " not named like the slices, and left out"));
  }
  return sequence;
}

/** What a number counts, by the letters before it. */
Axis
FindAxis(const std::string & before)
{
  const std::string word = before.substr(0, before.find_last_not_of("_-= ") + 1);
  const std::string last = word.substr(word.find_last_not_of("abcdefghijklmnopqrstuvwxyz") + 1);
  return IsOneOf(last, { "c", "ch", "chan", "channel" }) ? Channel
         : IsOneOf(last, { "t", "tp", "time" })          ? Frame
                                                         : Slice;
}

/** The files by their place along each Axis. */
struct Sequence
{
  std::array<std::size_t, 3>                        counts{ 1, 1, 1 };
  std::map<std::array<std::size_t, 3>, std::string> files;
};

Sequence
Arrange(const std::vector<NumberedFile> & files, const std::string & folder)
{
  Sequence                                sequence;
  std::vector<std::array<std::size_t, 3>> places(files.size());
  for (std::size_t field = 0; field < files[0].numbers.size(); ++field)
  {
    std::set<double> distinct;
    for (const NumberedFile & file : files)
    {
      distinct.insert(file.numbers[field]);
    }
    const std::vector<double> values(distinct.begin(), distinct.end());
    const Axis                axis = FindAxis(files[0].words[field]);
    if (values.size() == 1)
    {
      continue;
    }
    if (sequence.counts[axis] > 1)
    {
      Refuse("two numbers vary in the names in ", folder, ": mark that of the channel with c, and that of time with t");
    }
    for (std::size_t i = 2; i < values.size() && axis == Slice; ++i)
    {
      const double excess = values[i] - values[i - 1] - (values[1] - values[0]);
      if (excess != 0)
      {
        const std::size_t after = excess > 0 ? i : 1;
        Refuse(
          "a slice is missing from ", folder, ", between ", values[after - 1], " and ", values[after], ": copy it");
      }
    }
    sequence.counts[axis] = values.size();
    for (std::size_t i = 0; i < files.size(); ++i)
    {
      places[i][axis] = std::lower_bound(values.begin(), values.end(), files[i].numbers[field]) - values.begin();
    }
  }
  for (std::size_t i = 0; i < files.size(); ++i)
  {
    if (const auto [known, isNew] = sequence.files.emplace(places[i], files[i].file); !isNew)
    {
      Refuse(known->second, " and ", files[i].file, " have the same number: move one away");
    }
  }
  if (sequence.counts[Slice] * sequence.counts[Channel] * sequence.counts[Frame] != files.size())
  {
    Refuse("some channels or frames in ", folder, " have slices missing: copy the folder again");
  }
  return sequence;
}

} // namespace

Image
ReadSlices(const std::string & folder, const ReadOptions & options, const Feedback & feedback)
{
  const Sequence sequence = Arrange(FindSequence(folder, feedback), folder);
  auto [slices, channels, frames] = sequence.counts;
  const std::string & firstFile = sequence.files.begin()->second;
  const Image         first = ReadByContent(firstFile, { options.use }, feedback);
  if (first.geometry.size[2] > 1)
  {
    Refuse(firstFile, " is a volume, and no slice: give one file of ", folder);
  }
  Image stack = first;
  stack.name = folder;
  stack.files.clear();
  for (const auto & entry : sequence.files)
  {
    stack.files.push_back(entry.second);
  }
  const bool        framesAreSlices = slices == 1 && TakesFramesAsSlices(options);
  const std::size_t frame =
    framesAreSlices ? 0 : ChooseFrame(stack, frames, options, "frames in time", slices == 1 ? SuggestSlices() : "");
  const auto channel = FindChannel(stack, channels, options);
  slices = framesAreSlices ? frames : slices;
  channels = channel ? 1 : channels;
  stack.components *= static_cast<unsigned int>(channels);
  stack.kind = channels > 1 ? PixelKind::Channels : stack.kind;
  if (slices > 1)
  {
    stack.geometry.size[2] = static_cast<std::int64_t>(slices);
    stack.geometry.storedAxes = 3;
    stack.geometry.spacing = { 1, 1, 1 };
    stack.geometry.unit = "pixel";
  }
  stack.Allocate();
  for (std::size_t i = 0; i < slices * channels; ++i)
  {
    ReportReading(feedback, i, slices * channels);
    const std::size_t   z = i / channels;
    const std::string & file =
      sequence.files.at({ framesAreSlices ? 0 : z, channel.value_or(i % channels), framesAreSlices ? z : frame });
    const Image slice = ReadByContent(file, { options.use }, {});
    if (slice.geometry.size != first.geometry.size || slice.scalar != first.scalar ||
        slice.components != first.components)
    {
      Refuse(file, " differs from ", firstFile, " in size or pixel type: move it away");
    }
    CopyPlane(slice.data, first.components, stack, z, i % channels * first.components);
  }
  return stack;
}

} // namespace fmlbr::app
