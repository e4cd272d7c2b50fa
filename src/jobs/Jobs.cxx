#include "Jobs.h"

#include "data/Error.h"
#include "read/ReadPoints.h"

#include <algorithm>

namespace fmlbr::app
{
namespace
{

template <auto Create>
Result
TraceOnce(Image input, const Options & options, const Feedback & feedback)
{
  return Create(std::move(input), options, feedback)->Trace(options.routes, options.returnsImage, feedback);
}

void
ApplyFrame(const Options & options, std::vector<Landmark> & points)
{
  for (Landmark & point : points)
  {
    point.isIndex = point.isIndex || options.isIndex;
    for (unsigned int axis = 0; point.isIndex && axis < point.coordinates; ++axis)
    {
      point.position[axis] -= options.firstIndex[axis];
    }
    if (options.isRas && !point.isIndex && !point.hasStatedFrame)
    {
      point.position = Multiply(rasToLps, point.position);
    }
  }
}

std::vector<Route>
GatherRoutes(Job job, const Options & options)
{
  if (job == Job::Straighten)
  {
    // Python may give the line itself.
    if (options.along.empty() && options.via.empty())
    {
      Refuse(Named("along"), " is missing: give a file of centerlines, such as trace writes");
    }
    std::vector<Route> routes;
    for (auto & line : options.along.empty() ? PointLists{ options.via } : ReadPoints(options.along))
    {
      routes.push_back({ {}, std::move(line), {} });
    }
    return routes;
  }
  Route      route = options;
  const bool hasFile = !options.pointFile.empty();
  if (job != Job::Path && job != Job::Trace)
  {
    for (const auto & list : hasFile ? ReadPoints(options.pointFile) : PointLists())
    {
      route.from.insert(route.from.end(), list.begin(), list.end());
    }
    return { route };
  }
  if (hasFile && route.from.size() + route.via.size() + route.to.size() > 0)
  {
    Refuse(Named("points"), " gives the start, the way and the end: leave out the other points");
  }
  if (!hasFile && (route.from.empty() || route.to.empty()))
  {
    Refuse(Named(route.from.empty() ? "from" : "to"),
           Text(" is missing: give ", Named("from"), " and ", Named("to"), ", or ", Named("points")));
  }
  return hasFile ? ToRoutes(ReadPoints(options.pointFile)) : std::vector{ route };
}

} // namespace

const std::vector<JobInfo> &
ListJobs()
{
  constexpr const char * field = "An image of tensors or speeds";
  constexpr const char * image = "An image file, or a folder of slices";
  // clang-format off
  static const std::vector<JobInfo> jobs{
    { Job::Distance, ComputeDistance, ImageUse::Field, "FIELD", field,
      "The distance map of a tensor or speed image",
      "  fmlbr distance speed.nrrd --from 10,20 --from 80,20=3.5 -o distance.nrrd\n"
      "  fmlbr distance dti.nii.gz --field diffusion --tensor-layout fsl --mask brain.nii.gz \\\n"
      "      --index --from 40,40,20 -o distance.nii.gz" },
    { Job::Path, TraceOnce<Tracer::ForField>, ImageUse::Field, "FIELD", field,
      "Minimal paths through a tensor or speed image",
      "  fmlbr path metric.mha --from 10,20 --to 200,150 --to 30,180 -o paths.csv --picture paths.png\n"
      "  fmlbr path speed.nii.gz --points clicks.mrk.json -o path.vtp" },
    { Job::Metric, ComputeMetric, ImageUse::Vessels, "IMAGE", image,
      "The vessel metric of an image, for distance and path",
      "  fmlbr metric angiogram.nii.gz --vessels bright --radius 0.5:6 -o metric.mha" },
    { Job::Trace, TraceOnce<Tracer::ForVessels>, ImageUse::Vessels, "IMAGE", image,
      "Vessel centerlines with radii between points",
      "  fmlbr trace aorta.mha --from -222.1,-175.9,21.7 --to -234.4,-101.3,29 -o aorta.vtp --picture aorta.png\n"
      "  fmlbr trace dicom/ --points clicks.mrk.json -o vessel.mrk.json --surface wall.stl --report vessel.json" },
    { Job::Segment, Segment, ImageUse::Vessels, "IMAGE", image,
      "A whole vessel tree, from roots or with no click",
      "  fmlbr segment retina.jpg -o mask.png --picture overlay.png\n"
      "  fmlbr segment cta.nii.gz --from 12,-40,105 -o mask.nii.gz -o tree.swc --surface tree.vtp" },
    { Job::Centerlines, FindCenterlines, ImageUse::Labels, "SHAPE",
      "A mask, a label map, or a surface (.vtp .vtk .stl .ply .obj)",
      "Centerlines and measures of a mask, label map or surface",
      "  fmlbr centerlines airway.nii.gz -o graph.vtp --branches branches.csv\n"
      "  fmlbr centerlines aorta.stl --from 222,176,22 --to 234,101,29 -o path.vtp --sections sections.csv" },
    { Job::Straighten, Straighten, ImageUse::Vessels, "IMAGE", image,
      "The image resampled along a centerline",
      "  fmlbr straighten cta.nii.gz --along vessel.vtp -o straight.nii.gz --picture straight.png" },
  };
  // clang-format on
  return jobs;
}

const JobInfo &
GetInfo(Job job)
{
  return *std::find_if(ListJobs().begin(), ListJobs().end(), [job](const JobInfo & info) { return info.job == job; });
}

Options
Prepare(Job job, Options options)
{
  if (options.isIndex && options.isRas)
  {
    Refuse("points are either indices or in RAS: leave out ", Named("index"), " or ", Named("ras"));
  }
  options.routes = GatherRoutes(job, options);
  for (Route & route : options.routes)
  {
    for (auto * points : { &route.from, &route.via, &route.to })
    {
      ApplyFrame(options, *points);
    }
  }
  ApplyFrame(options, options.stopAt);
  options.returnsImage |= options.NeedsImage();
  options.returnsLabels |= !options.labels.empty();
  options.returnsLengths |= !options.lengths.empty();
  options.returnsDirections |= !options.directions.empty();
  return options;
}

void
RequireFlat(bool isGiven, const char * option, const Image & image)
{
  if (isGiven && image.geometry.GetDimension() != 2)
  {
    Refuse(Named(option), " is for 2D images, and ", image.name, " is 3D");
  }
}

std::string
DescribeUnreached(const Result & result, const std::vector<Route> & routes)
{
  std::vector<Landmark> missed;
  std::string           reason = "a wall or the mask cuts the way from the start; move the points, or widen the mask";
  int                   line = 0;
  for (const Route & route : routes)
  {
    for (const Landmark & end : route.to)
    {
      if (result.lines.at(line).points.empty())
      {
        const auto doubt = std::find_if(
          result.doubts.begin(), result.doubts.end(), [line](const Doubt & each) { return each.path == line; });
        reason = missed.empty() && doubt != result.doubts.end() ? doubt->reason : reason;
        missed.push_back(end);
      }
      ++line;
    }
  }
  if (missed.empty())
  {
    return {};
  }
  return Text("the end point ",
              FormatPoint(missed[0].position, missed[0].coordinates),
              missed.size() > 1 ? Text(" and ", missed.size() - 1, " more are") : " is",
              " unreachable: ",
              reason,
              missed.size() < result.lines.size() ? ". The other paths were found" : "");
}

} // namespace fmlbr::app
