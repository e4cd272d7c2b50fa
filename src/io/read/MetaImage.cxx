// ITK reads the header, but not the pixels: MetaIO takes short data and a failed checksum for a whole image.
#include "data/Files.h"
#include "data/Isolate.h"
#include "data/ItkIO.h"
#include "data/Limits.h"
#include "data/Units.h"
#include "read/ByteSource.h"
#include "read/Formats.h"

#include "itkMetaImageIO.h"

#include <cstdio>

namespace fmlbr::app
{
namespace
{

/** The files that hold the pixels, in order, and where the pixels start in each. */
struct DataFiles
{
  std::vector<std::string> names;
  std::uint64_t            offset{ 0 };
};

/** Expands "slice%03d.raw first last step". */
std::vector<std::string>
ExpandPattern(const std::string & pattern, std::int64_t count, const std::string & header)
{
  const std::size_t percent = pattern.find('%');
  const std::size_t letter = pattern.find_first_not_of("0123456789", percent + 1);
  if (letter == std::string::npos || pattern[letter] != 'd' || letter - percent > 3)
  {
    RefuseDamaged(header, "its pattern of file names has no %d");
  }
  const std::size_t end = std::min(pattern.find(' ', letter), pattern.size());
  const auto       width = static_cast<std::size_t>(std::stoi('0' + pattern.substr(percent + 1, letter - percent - 1)));
  std::vector<int> range;
  std::istringstream rest(pattern.substr(end));
  for (int number = 0; rest >> number;)
  {
    range.push_back(number);
  }
  std::vector<std::string> names;
  for (std::int64_t i = 0; i < count; ++i)
  {
    std::string number = Text((range.empty() ? 1 : range[0]) + i * (range.size() > 2 ? range[2] : 1));
    number.insert(0, width - std::min(width, number.size()), '0');
    names.push_back(pattern.substr(0, percent) + number + pattern.substr(letter + 1, end - letter - 1));
  }
  return names;
}

DataFiles
FindDataFiles(const std::string & name, const std::string & stated, const Geometry & geometry)
{
  std::ifstream header = OpenFile(name);
  std::string   line;
  while (std::getline(header, line) && !StartsWith(Trim(line), "ElementDataFile"))
  {}
  if (ToLower(stated) == "local")
  {
    if (!header.good())
    {
      RefuseDamaged(name, "it ends within its header");
    }
    return { { name }, static_cast<std::uint64_t>(header.tellg()) };
  }
  DataFiles files;
  if (stated == "LIST" || StartsWith(stated, "LIST "))
  {
    while (std::getline(header, line) && !Trim(line).empty())
    {
      files.names.emplace_back(Trim(line));
    }
  }
  else if (stated.find('%') != std::string::npos &&
           !std::filesystem::exists(ToPath(name).parent_path() / ToPath(stated)))
  {
    files.names = ExpandPattern(stated, geometry.size[std::min(geometry.storedAxes, 3U) - 1], name);
  }
  else
  {
    files.names = { stated };
  }
  for (std::string & file : files.names)
  {
    file = ToName(ToPath(name).parent_path() / ToPath(file));
  }
  return files;
}

void
ReadAsText(const std::string & name, std::uint64_t offset, const Image & image)
{
  std::ifstream file = OpenFile(name);
  file.imbue(std::locale::classic());
  file.seekg(static_cast<std::streamoff>(offset));
  VisitScalar(image.scalar, [&](auto type) {
    using T = decltype(type);
    for (std::size_t i = 0; i < image.CountValues(); ++i)
    {
      double value = 0;
      if (!(file >> value) || value < static_cast<double>(std::numeric_limits<T>::lowest()) ||
          value > static_cast<double>(std::numeric_limits<T>::max()))
      {
        RefuseDamaged(name, "value ", i + 1, " of ", image.CountValues(), " is missing, or no number of its type");
      }
      image.As<T>()[i] = static_cast<T>(value);
    }
  });
}

/** MetaIO reads NDims numbers for each size, for ever if that is negative. */
void
CheckDimensionCount(const std::string & name)
{
  const std::string start = ReadStart(name, 1U << 16U);
  const std::size_t key = start.find("NDims");
  const std::size_t value = key == std::string::npos ? key : start.find_first_not_of(" \t=:", key + 5);
  const long        count = value == std::string::npos ? 0 : std::strtol(&start[value], nullptr, 10);
  if (count < 1 || count > 7)
  {
    RefuseDamaged(name, "its header has no NDims from 1 to 7");
  }
}

} // namespace

Image
ReadMetaImage(const std::string & name, const ReadOptions & options)
{
  CheckDimensionCount(name);
  const auto io = itk::MetaImageIO::New();
  io->SetFileName(name);
  if (!Survives([&] { io->ReadImageInformation(); }))
  {
    RefuseDamaged(name, "its header makes MetaIO crash");
  }
  try
  {
    io->ReadImageInformation();
  }
  catch (const itk::ExceptionObject &)
  {
    RefuseDamaged(name, "its header lacks DimSize, ElementType or ElementDataFile");
  }
  const MetaImage & meta = *io->GetMetaImagePointer();
  Image             image = DescribeImage(*io, name);
  // MetaIO's "long" has four bytes on every system.
  if (meta.ElementType() == MET_LONG || meta.ElementType() == MET_ULONG)
  {
    image.scalar = meta.ElementType() == MET_LONG ? Scalar::Int32 : Scalar::UInt32;
  }
  if (image.scalar == Scalar::UInt8 && (image.components == 3 || image.components == 4))
  {
    image.kind = PixelKind::Color;
  }

  if (const std::string unit = ParseUnit(meta.DistanceUnitsName()); !unit.empty())
  {
    image.geometry.unit = image.geometry.statedUnit = unit;
  }
  // All the frames are read, as the slices of one tall volume.
  const Geometry    geometry = image.geometry;
  const std::size_t frames = io->GetNumberOfDimensions() > 3 ? io->GetDimensions(3) : 1;
  const std::size_t frame = ChooseVolume(image, frames, options);
  image.geometry.size[2] *= static_cast<std::int64_t>(frames);
  image.geometry.Validate(name);

  const DataFiles files = FindDataFiles(name, meta.ElementDataFileName(), image.geometry);
  image.files.insert(image.files.end(), files.names.begin(), files.names.end());
  if (files.names.empty() || image.geometry.CountPixels() % files.names.size() != 0 ||
      image.components > maximumComponents)
  {
    RefuseDamaged(name, "its data files do not match its size");
  }
  const std::size_t bytes = image.CountBytes() / files.names.size();
  if (!meta.BinaryData())
  {
    ByteSource(files.names[0], files.offset, false).Require(static_cast<double>(image.CountValues()));
    image.Allocate();
    ReadAsText(files.names[0], files.offset, image);
  }
  for (std::size_t i = 0; i < files.names.size() && meta.BinaryData(); ++i)
  {
    std::uint64_t offset = meta.HeaderSize() > 0 ? meta.HeaderSize() : files.offset;
    if (meta.HeaderSize() == -1 && !meta.CompressedData())
    {
      ByteSource(files.names[i], offset, false).Require(static_cast<double>(bytes));
      offset = std::filesystem::file_size(ToPath(files.names[i])) - bytes;
    }
    ByteSource source(files.names[i], offset, meta.CompressedData());
    source.Require(static_cast<double>(bytes));
    if (i == 0)
    {
      image.Allocate();
    }
    source.Read(image.As<char>() + i * bytes, bytes);
    source.Finish();
  }
  image.geometry = geometry;
  image.geometry.storedAxes = frames > 1 ? 3 : geometry.storedAxes;
  image.data = image.As<char>() + frame * image.CountBytes();
  if (meta.BinaryData() && meta.BinaryDataByteOrderMSB() != IsBigEndian())
  {
    SwapBytes(image.data, SizeOf(image.scalar), image.CountValues());
  }
  return image;
}

} // namespace fmlbr::app
