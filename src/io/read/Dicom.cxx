#include "data/Files.h"
#include "data/ItkIO.h"
#include "fmlbr/Grid.h"
#include "read/DicomHeader.h"
#include "read/DicomIO.h"
#include "read/Formats.h"
#include "read/SliceStack.h"

#include <cstring>
#include <numeric>
#include <optional>
#include <set>

namespace fmlbr::app
{
namespace
{

using Slice = DicomHeader;

/** A series may also hold a localizer in another plane, and films of many frames: each is an image of its own. */
bool
AreOfOneStack(const Slice & a, const Slice & b)
{
  const auto areClose = [](double x, double y) { return std::abs(x - y) < 1e-3; };
  return a.file == b.file ||
         (a.series == b.series && !a.isMultiFrame && !b.isMultiFrame && a.position.size() == b.position.size() &&
          std::equal(a.orientation.begin(), a.orientation.end(), b.orientation.begin(), b.orientation.end(), areClose));
}

template <typename TIterator>
std::vector<Slice>
ReadHeaders(TIterator folder)
{
  std::vector<Slice> slices;
  for (const std::filesystem::directory_entry & entry : folder)
  {
    std::error_code ignored;
    if (auto slice = entry.is_regular_file(ignored) ? ReadDicomHeader(ToName(entry.path())) : std::nullopt)
    {
      slices.push_back(std::move(*slice));
    }
  }
  std::sort(slices.begin(), slices.end(), [](const Slice & a, const Slice & b) { return a.file < b.file; });
  return slices;
}

/** A file of the only series among them. */
Slice
ChooseSeries(const std::vector<Slice> & slices, const std::string & folder)
{
  std::vector<std::pair<const Slice *, std::size_t>> stacks;
  for (const Slice & slice : slices)
  {
    const auto known = std::find_if(
      stacks.begin(), stacks.end(), [&](const auto & stack) { return AreOfOneStack(*stack.first, slice); });
    if (known != stacks.end())
    {
      ++known->second;
    }
    else if (slice.isImage)
    {
      stacks.emplace_back(&slice, 1);
    }
  }
  if (stacks.empty())
  {
    Refuse(folder, " is a folder with no readable DICOM images: give an image file, or a folder of DICOM slices");
  }
  if (stacks.size() > 1)
  {
    std::string list;
    for (const auto & [slice, count] : stacks)
    {
      list += Text(list.empty() ? "" : "; ",
                   slice->file,
                   " (",
                   count,
                   count == 1 ? " file" : " files",
                   slice->description.empty() ? "" : ", ",
                   slice->description,
                   ')');
    }
    Refuse(folder, " holds ", stacks.size(), " series; choose one by giving a file of it:\n", list);
  }
  return *stacks[0].first;
}

std::vector<Slice>
FindSeries(const std::string & name)
{
  namespace fs = std::filesystem;
  const bool         isFolder = fs::is_directory(ToPath(name));
  const fs::path     folder = isFolder ? ToPath(name) : fs::absolute(ToPath(name)).parent_path();
  std::vector<Slice> slices = ReadHeaders(fs::directory_iterator(folder));
  const auto         isImage = [](const Slice & slice) { return slice.isImage; };
  if (isFolder && std::none_of(slices.begin(), slices.end(), isImage))
  {
    slices = ReadHeaders(fs::recursive_directory_iterator(folder, fs::directory_options::skip_permission_denied));
  }
  const std::optional<Slice> chosen = isFolder ? ChooseSeries(slices, name) : ReadDicomHeader(name);
  if (chosen && chosen->isDamaged)
  {
    RefuseDamaged(chosen->file, "it ends before its last pixel");
  }
  if (!chosen || !chosen->isImage)
  {
    Refuse(name, " is DICOM, but holds no image: give a slice, or the folder");
  }
  if (chosen->isMultiFrame || (!isFolder && chosen->position.size() != 3))
  {
    return { *chosen };
  }
  std::vector<Slice>    series;
  std::set<std::string> seen;
  for (Slice & slice : slices)
  {
    if (slice.series == chosen->series ? slice.isDamaged || !slice.isImage : slice.isDamaged && slice.series.empty())
    {
      RefuseDamaged(slice.file, "it ends before its last pixel");
    }
    // A second copy of a file is the same slice.
    if (slice.isImage && AreOfOneStack(*chosen, slice) &&
        (slice.position.size() != 3 ||
         seen.insert(Text(slice.instance, ' ', slice.position[0], ' ', slice.position[1], ' ', slice.position[2]))
           .second))
    {
      series.push_back(std::move(slice));
    }
  }
  return series.empty() ? std::vector{ *chosen } : series;
}

/** GDCM ignores these tags in some classes of image, such as secondary captures, and in frames at uneven steps. */
void
ApplyStatedPlane(const Slice & header, Geometry & geometry)
{
  if (header.spacing.size() >= 2 && header.spacing[0] > 0 && header.spacing[1] > 0)
  {
    geometry.spacing[0] = header.spacing[1];
    geometry.spacing[1] = header.spacing[0];
  }
  if (header.position.size() == 3)
  {
    std::copy_n(header.position.begin(), 3, geometry.origin.begin());
  }
  if (const std::vector<double> & axes = header.orientation; axes.size() >= 6)
  {
    const auto   unit = [](const Vector & v) { return detail::AddScaled(Vector{}, 1 / detail::Norm(v), v); };
    const Vector down = unit({ axes[3], axes[4], axes[5] });
    const Vector normal = unit(Cross({ axes[0], axes[1], axes[2] }, down));
    if (std::isfinite(detail::Norm(normal)))
    {
      geometry.direction = Transpose({ Cross(down, normal), down, normal });
    }
  }
}

Image
ReadFile(const Slice & header)
{
  const std::string & name = header.file;
  try
  {
    itk::ImageIOBase::Pointer io;
    FmlbrCreateDicomIO(io);
    io->SetFileName(name);
    io->ReadImageInformation();
    Image image = DescribeImage(*io, name);
    ApplyStatedPlane(header, image.geometry);
    image.Allocate();
    ReadPixels(*io, image.data);
    // A rescale with decimals gives doubles, for which 16-bit samples have no use.
    return image.scalar == Scalar::Float64 ? ConvertToReal(image, Scalar::Float32) : image;
  }
  catch (const itk::ExceptionObject & exception)
  {
    RefuseDamaged(name, GetReason(exception));
  }
}

/** Sorts positions along the normal of the slices, and gives the place that each had before. */
std::vector<std::size_t>
SortPositions(std::vector<Vector> & positions, const Geometry & geometry, const std::string & name)
{
  const Vector             normal = Transpose(geometry.direction)[2];
  const auto               height = [&, given = positions](std::size_t i) { return detail::Dot(normal, given[i]); };
  std::vector<std::size_t> order(positions.size());
  std::iota(order.begin(), order.end(), 0U);
  std::stable_sort(order.begin(), order.end(), [&](std::size_t a, std::size_t b) { return height(a) < height(b); });
  std::vector<Vector> sorted;
  for (std::size_t i = 0; i < order.size(); ++i)
  {
    if (i > 0 && height(order[i]) - height(order[i - 1]) < 1e-3 * geometry.spacing[0])
    {
      Refuse("several slices of ",
             name,
             " lie at the same position, ",
             FormatPoint(sorted.back(), 3),
             ", as in a series of several phases or echoes: export one of those alone");
    }
    sorted.push_back(positions[order[i]]);
  }
  positions = std::move(sorted);
  return order;
}

/** ITK takes the frames of a file as they come. */
Image
PlaceFrames(const Image & frames, const Slice & header, const Feedback & feedback)
{
  const auto count = static_cast<std::size_t>(frames.geometry.size[2]);
  if (header.framePositions.size() != 3 * count)
  {
    feedback.Warn(Text("the ",
                       count,
                       " frames of ",
                       frames.name,
                       " state no positions, and are read as slices ",
                       frames.geometry.spacing[2],
                       " apart; if they are a film, export one frame"));
    return frames;
  }
  const std::vector<double> & axes = header.orientation;
  for (std::size_t i = 6; i < axes.size(); ++i)
  {
    if (std::abs(axes[i] - axes[i % 6]) > 1e-3)
    {
      Refuse("the frames of ", frames.name, " are not parallel, so they form no volume: export one stack");
    }
  }
  std::vector<Vector> positions(count);
  for (std::size_t z = 0; z < count; ++z)
  {
    std::copy_n(&header.framePositions[3 * z], 3, positions[z].begin());
  }
  const std::vector<std::size_t> order = SortPositions(positions, frames.geometry, frames.name);
  Image                          stack = frames;
  if (!std::is_sorted(order.begin(), order.end()))
  {
    stack.Allocate();
    const std::size_t bytes = stack.CountBytes() / count;
    for (std::size_t z = 0; z < count; ++z)
    {
      std::memcpy(stack.As<char>() + z * bytes, frames.As<char>() + order[z] * bytes, bytes);
    }
  }
  return PlaceSlices(std::move(stack), positions, feedback);
}

} // namespace

Image
ReadDicom(const std::string & name, const Feedback & feedback)
{
  const std::vector<Slice> slices = FindSeries(name);
  Image                    stack = ReadFile(slices[0]);
  if (slices.size() == 1)
  {
    return stack.geometry.size[2] > 1 ? PlaceFrames(stack, slices[0], feedback) : stack;
  }
  if (slices[0].position.size() != 3)
  {
    Refuse("the ", slices.size(), " images of ", name, " state no positions, so they form no volume: give one file");
  }
  std::vector<Vector> positions(slices.size());
  std::transform(slices.begin(), slices.end(), positions.begin(), [](const Slice & slice) {
    return Vector{ slice.position[0], slice.position[1], slice.position[2] };
  });
  const Geometry                 first = stack.geometry;
  const std::vector<std::size_t> order = SortPositions(positions, first, name);
  stack.name = name;
  stack.files.clear();
  stack.geometry.size[2] = static_cast<std::int64_t>(slices.size());
  stack.Allocate();
  for (std::size_t z = 0; z < slices.size(); ++z)
  {
    if (feedback.progress && !feedback.progress("reading", static_cast<double>(z) / static_cast<double>(slices.size())))
    {
      throw Cancelled();
    }
    const std::string & file = slices[order[z]].file;
    Image               slice = ReadFile(slices[order[z]]);
    if (slice.geometry.size != first.size || slice.components != stack.components ||
        std::abs(slice.geometry.spacing[0] / first.spacing[0] - 1) +
            std::abs(slice.geometry.spacing[1] / first.spacing[1] - 1) >
          1e-3)
    {
      Refuse(file, " differs from the other slices of its series in size or spacing: move it away");
    }
    // Each slice has a rescale of its own, and so a type.
    if (slice.scalar != stack.scalar)
    {
      stack = ConvertToReal(std::move(stack), Scalar::Float32);
      slice = ConvertToReal(std::move(slice), Scalar::Float32);
    }
    std::memcpy(stack.As<char>() + z * slice.CountBytes(), slice.data, slice.CountBytes());
    stack.files.push_back(file);
  }
  if (!std::filesystem::is_directory(ToPath(name)))
  {
    feedback.Note(Text(name, " is one of ", slices.size(), " slices of a series, all of which are read"));
  }
  return PlaceSlices(std::move(stack), positions, feedback);
}

} // namespace fmlbr::app
