#include "Channels.h"
#include "Pipeline.h"
#include "data/Error.h"
#include "data/Limits.h"
#include "fmlbr/Grid.h"

#include "itkFastMarchingLBRStraightenImageFilter.h"

#include <numeric>

namespace fmlbr::app
{
namespace
{

using detail::Index;

/** The chosen line of the file or of Python, in LPS and in the image's unit. */
Line
ReadLine(const Domain & domain, const Geometry & geometry, const Options & options, const Feedback & feedback)
{
  const std::size_t count = options.routes.size();
  if (options.path >= count)
  {
    Refuse(options.along, " has no line ", *options.path, ": ", Named("path"), " runs from 0 to ", count - 1);
  }
  if (!options.path && count > 1)
  {
    feedback.Note(
      Text("taking the first of the ", count, " lines of ", options.along, "; ", Named("path"), " chooses another"));
  }
  const std::vector<Landmark> & points = options.routes[options.path.value_or(0)].via;
  // Its middle gets the advice that a misplaced point gets. Its ends may stick out of the image.
  domain.Place({ points.at(points.size() / 2) }, Named("along"));
  Line line;
  for (const Landmark & given : points)
  {
    const Landmark point = domain.ToImageUnit(given);
    line.points.push_back(geometry.ToPoint(domain.ToIndex(point, Named("along"))));
    line.radii.push_back(point.radius > 0 && std::isfinite(point.radius) ? point.radius : 0);
  }
  if (!(line.GetLength() > 0))
  {
    Refuse("the line of ", Named("along"), " has no length: it needs two points that differ");
  }
  line.distances = line.GetAbscissas();
  if (*std::max_element(line.radii.begin(), line.radii.end()) == 0)
  {
    line.radii.clear();
  }
  return line;
}

/** The part of the image within `reach` of the line, as floats. A colour becomes its brightness. */
template <unsigned int VDimension>
void
FillNear(const Image & image, const Line & line, double reach, itk::Image<float, VDimension> & part)
{
  const WorkingFrame frame(image.geometry);
  const Geometry &   grid = frame.GetGeometry();
  Index<3>           first = grid.size;
  Index<3>           last{};
  for (const Vector & point : line.points)
  {
    const Vector index = grid.ToIndex(frame.FromLps(point));
    for (unsigned int axis = 0; axis < 3; ++axis)
    {
      const auto within = [&](double margin) {
        return static_cast<std::int64_t>(
          std::clamp(index[axis] + margin, 0.0, static_cast<double>(grid.size[axis] - 1)));
      };
      const double margin = reach * detail::Norm(Invert(grid.direction)[axis]) / grid.spacing[axis] + 2;
      first[axis] = std::min(first[axis], within(-margin));
      last[axis] = std::max(last[axis], within(margin));
    }
  }
  itk::ImageRegion<VDimension> region;
  for (unsigned int axis = 0; axis < VDimension; ++axis)
  {
    region.SetIndex(axis, first[axis]);
    region.SetSize(axis, last[axis] - first[axis] + 1);
  }
  RequireMemory(4.0 * static_cast<double>(region.GetNumberOfPixels()), "straightening " + image.name);
  part.SetRegions(region);
  part.SetPixelContainer(itk::Image<float, VDimension>::PixelContainer::New());
  part.Allocate();
  const unsigned int colors = image.components >= 3 ? 3 : 1;
  VisitScalar(image.scalar, [&](auto type) {
    float * target = part.GetBufferPointer();
    detail::ForEachIndex(first, last, [&](const Index<3> & index) {
      const auto * pixel = image.As<decltype(type)>() + image.components * detail::LinearIndex(index, grid.size);
      *target++ = static_cast<float>(std::accumulate(pixel, pixel + colors, 0.0) / colors);
    });
  });
}

template <unsigned int VDimension>
Image
Resample(const Image & image, const Line & line, const Options & options, const Feedback & feedback)
{
  using ImageType = itk::Image<float, VDimension>;
  const WorkingFrame frame(image.geometry);
  const auto         tube = itk::TubeSpatialObject<VDimension>::New();
  for (std::size_t i = 0; i < line.points.size(); ++i)
  {
    itk::TubeSpatialObjectPoint<VDimension> point;
    point.SetPositionInObjectSpace(ToItkPoint<VDimension>(frame.FromLps(line.points[i])));
    point.SetRadiusInObjectSpace(line.radii.empty() ? 0 : line.radii[i]);
    tube->AddPoint(point);
  }
  // Only its grid is used, until it is filled.
  const auto part = ViewInItk<ImageType>(image, image.geometry);
  const auto filter = itk::FastMarchingLBRStraightenImageFilter<ImageType>::New();
  filter->SetInput(part);
  filter->SetTube(tube);
  filter->SetWidth(options.width.value_or(0));
  filter->SetStep(options.step.value_or(0));
  try
  {
    filter->UpdateOutputInformation();
  }
  catch (const itk::InvalidArgumentError & error)
  {
    Refuse(error.GetDescription());
  }

  ImageType & output = *filter->GetOutput();
  Geometry    geometry{ VDimension };
  geometry.unit = image.geometry.unit;
  geometry.statedUnit = image.geometry.statedUnit;
  std::copy_n(output.GetLargestPossibleRegion().GetSize().begin(), VDimension, geometry.size.begin());
  std::copy_n(output.GetSpacing().begin(), VDimension, geometry.spacing.begin());
  std::copy_n(output.GetOrigin().begin(), VDimension, geometry.origin.begin());
  RequireMemory(4.0 * static_cast<double>(geometry.CountPixels()),
                Text("a straightened image of ", geometry.FormatSize(), " pixels"));
  FillNear(image, line, detail::Norm(geometry.origin) + geometry.spacing[0], *part);
  Run(*filter, "straightening", options, feedback);
  return TakeFromItk(output, geometry, Scalar::Float32);
}

} // namespace

Result
Straighten(Image input, const Options & options, const Feedback & feedback)
{
  const Image image = input.kind == PixelKind::Color ? std::move(input) : ChooseChannel(std::move(input), feedback);
  if (image.components > 4 || image.kind == PixelKind::Tensor)
  {
    Refuse(
      image.name, " has ", image.components, " values a pixel, but only a grey or colour image can be straightened");
  }
  const Domain domain(image, options);
  Result       result = domain.StartResult(Job::Straighten);
  const auto   isOfMarch = [](const auto & setting) { return setting.first == "scheme" || setting.first == "order"; };
  result.settings.erase(std::remove_if(result.settings.begin(), result.settings.end(), isOfMarch),
                        result.settings.end());
  const Line & line = result.lines.emplace_back(ReadLine(domain, image.geometry, options, feedback));
  Time(result, "straighten", [&] {
    result.image = (image.geometry.GetDimension() == 2 ? Resample<2> : Resample<3>)(image, line, options, feedback);
  });
  result.settings.emplace_back("width", -2 * result.image.geometry.origin[1]);
  result.settings.emplace_back("step", result.image.geometry.spacing[0]);
  if (line.radii.empty() && !options.picture.empty())
  {
    feedback.Note("the line has no radii, so the picture has no plot of the diameter: trace gives them");
  }
  return result;
}

} // namespace fmlbr::app
