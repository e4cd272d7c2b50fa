#include "read/DicomFrame.h"

#include "fmlbr/Grid.h"

#include <cmath>

namespace fmlbr::app::dicom
{
namespace
{

/** Across, then down. */
using PixelSize = std::optional<std::array<double, 2>>;

/** DICOM gives the step between rows first. */
PixelSize
ToSize(const std::vector<double> & numbers)
{
  return numbers.size() >= 2 && numbers[0] > 0 && numbers[1] > 0 ? PixelSize({ numbers[1], numbers[0] }) : std::nullopt;
}

bool
AreSame(const PixelSize & a, const PixelSize & b)
{
  return a && b && std::abs((*a)[0] / (*b)[0] - 1) + std::abs((*a)[1] / (*b)[1] - 1) < 1e-4;
}

/** That of the regions which measure lengths on both axes, unlike a Doppler or ECG trace. */
PixelSize
FindUltrasoundSize(const File & file)
{
  constexpr std::uint32_t centimetres = 3;
  PixelSize               found;
  for (const DataSet & region : file.Get(UltrasoundRegions).items)
  {
    const std::vector<double> across = region.GetReals(RegionDeltaX, sizeof(double));
    const std::vector<double> down = region.GetReals(RegionDeltaY, sizeof(double));
    if (region.GetUnsigned(RegionUnitX) != centimetres || region.GetUnsigned(RegionUnitY) != centimetres ||
        across.empty() || down.empty())
    {
      continue;
    }
    const PixelSize size = ToSize({ 10 * std::abs(down[0]), 10 * std::abs(across[0]) });
    if (found && size && !AreSame(found, size))
    {
      Refuse(file.name,
             " has ultrasound regions with pixels of ",
             (*found)[0],
             " and of ",
             (*size)[0],
             " mm: give that of the one to measure with ",
             Named("spacing"));
    }
    found = size ? size : found;
  }
  return found;
}

/** How much larger the patient is on the detector, or 0 if the file does not say. */
double
FindMagnification(const Frame & frame)
{
  const std::vector<double> isocenter = frame.Find(SourceToIsocenter).GetReals(SourceToIsocenter, sizeof(float));
  const double              toPatient = frame.GetNumber(SourceToPatient, isocenter.empty() ? 0 : isocenter[0]);
  const double              ratio = toPatient > 0 ? frame.GetNumber(SourceToDetector, 0) / toPatient : 0;
  const double              stated = frame.GetNumber(Magnification, 0);
  return stated > 1 ? stated : ratio > 1 ? ratio : 0;
}

/** In mm, by the order of PS3.3, 10.7. */
PixelSize
FindPixelSize(const Frame & frame, const Feedback & feedback)
{
  const std::string & name = frame.file->name;
  PixelSize           atDetector;
  for (const Tag tag : { ImagerSpacing, ScannedSpacing, RtImageSpacing })
  {
    atDetector = atDetector ? atDetector : ToSize(frame.GetNumbers(tag));
  }
  // A pixel spacing that only repeats the detector's has not been corrected.
  const PixelSize stated = ToSize(frame.GetNumbers(PixelSpacing));
  if (stated && (!AreSame(stated, atDetector) || !frame.Find(CalibrationType).GetText(CalibrationType).empty()))
  {
    return stated;
  }
  if (const PixelSize inBeam = ToSize(frame.Find(ObjectSpacing).GetReals(ObjectSpacing, sizeof(float))))
  {
    return inBeam;
  }
  if (!atDetector)
  {
    return FindUltrasoundSize(*frame.file);
  }
  const auto [across, down] = *atDetector;
  const double magnification = FindMagnification(frame);
  if (magnification == 0)
  {
    feedback.Warn(Text(name,
                       " states its pixels of ",
                       across,
                       " mm only at the detector, and no magnification, so lengths are greater than in the patient; ",
                       Named("spacing"),
                       " gives a calibrated size"));
    return atDetector;
  }
  feedback.Note(Text("the pixels of ",
                     name,
                     " are ",
                     across,
                     " mm at the detector, and are taken as ",
                     across / magnification,
                     " mm in the patient, for its magnification of ",
                     magnification));
  return PixelSize({ across / magnification, down / magnification });
}

} // namespace

const DataSet &
Frame::Find(Tag tag) const
{
  for (const auto & [groups, place] : { std::pair(PerFrameGroups, number), std::pair(SharedGroups, std::size_t{ 0 }) })
  {
    const std::vector<DataSet> & items = file->Get(groups).items;
    if (place >= items.size())
    {
      continue;
    }
    for (const auto & entry : items[place].elements)
    {
      const std::vector<DataSet> & group = entry.second.items;
      if (!group.empty() && !group[0].Get(tag).bytes.empty())
      {
        return group[0];
      }
    }
  }
  return *file;
}

Matrix
Frame::GetDirection() const
{
  std::vector<double> axes = GetNumbers(Orientation);
  axes.resize(6);
  const auto   unit = [](const Vector & v) { return detail::AddScaled(Vector{}, 1 / detail::Norm(v), v); };
  const Vector down = unit({ axes[3], axes[4], axes[5] });
  const Vector normal = unit(Cross({ axes[0], axes[1], axes[2] }, down));
  return std::isfinite(detail::Norm(normal)) ? Transpose({ Cross(down, normal), down, normal }) : identity;
}

std::optional<Vector>
Frame::GetPosition() const
{
  const std::vector<double> stated = GetNumbers(Position);
  if (stated.size() != 3)
  {
    return std::nullopt;
  }
  const Vector position{ stated[0], stated[1], stated[2] };
  if (file->frames == 1 || &Find(Position) != file)
  {
    return position;
  }
  // A dose grid places its frames along the normal.
  const std::vector<double> offsets = GetNumbers(FrameOffsets);
  return offsets.size() < file->frames
           ? std::nullopt
           : std::optional(detail::AddScaled(position, offsets[number] - offsets[0], Transpose(GetDirection())[2]));
}

Geometry
FindGeometry(const Frame & frame, const ReadOptions & options, const Feedback & feedback)
{
  Geometry geometry;
  geometry.size = { frame.file->GetUnsigned(Columns), frame.file->GetUnsigned(Rows), 1 };
  geometry.direction = frame.GetDirection();
  if (const std::vector<double> stated = frame.GetNumbers(Position); stated.size() == 3)
  {
    geometry.origin = { stated[0], stated[1], stated[2] };
  }
  const bool isReplaced = !options.spacing.empty();
  PixelSize  size;
  try
  {
    size = FindPixelSize(frame, isReplaced ? Feedback{} : feedback);
  }
  catch (const InputError &)
  {
    if (!isReplaced)
    {
      throw;
    }
  }
  const double step = std::abs(frame.GetNumber(SpacingBetweenSlices, 0));
  if (size)
  {
    geometry.spacing = { (*size)[0], (*size)[1], step > 0 ? step : 1 };
    geometry.statedUnit = "mm";
    return geometry;
  }
  geometry.unit = "pixel";
  if (const PixelSize shape = ToSize(frame.GetNumbers(AspectRatio)); shape && (*shape)[0] != (*shape)[1] && !isReplaced)
  {
    geometry.spacing[1] = (*shape)[1] / (*shape)[0];
    feedback.Note(Text(frame.file->name,
                       " states only that a pixel is ",
                       geometry.spacing[1],
                       " times as high as wide, so lengths are in pixel widths"));
  }
  return geometry;
}

} // namespace fmlbr::app::dicom
