#include "write/Save.h"

#include "data/Error.h"
#include "data/Limits.h"
#include "data/Loops.h"
#include "write/Staging.h"
#include "write/Writers.h"

#include <algorithm>
#include <list>

namespace fmlbr::app
{
namespace
{

namespace fs = std::filesystem;

const std::string lineFormats = ".csv .vtp .mrk.json .swc .tre ";
const std::string treeFormats = ".swc .tre ";
const std::string surfaceFormats = ".vtp .vtk .stl .ply .obj ";

bool
IsListed(const std::string & formats, const std::string & name)
{
  const std::string extension = GetExtension(name);
  return !extension.empty() && (' ' + formats).find(' ' + extension + ' ') != std::string::npos;
}

ImageRole
GetImageRole(Job job)
{
  return job == Job::Metric                                                   ? ImageRole::Metric
         : job == Job::Distance || job == Job::Path || job == Job::Straighten ? ImageRole::Map
                                                                              : ImageRole::Mask;
}

void
RequireFormat(const std::string & name, const std::string & formats, const std::string & what)
{
  if (!IsListed(formats, name))
  {
    Refuse("cannot write ",
           what,
           " to ",
           name.empty() ? "an empty name" : name,
           ": its name must end in one of ",
           Trim(formats));
  }
}

/** The second file that a header brings with it, or nothing. */
std::string
GetDataFile(const std::string & name)
{
  const std::string extension = GetExtension(name);
  const std::string stem = name.substr(0, name.size() - extension.size());
  if (extension != ".hdr" && extension != ".mhd" && extension != ".nhdr")
  {
    return {};
  }
  if (extension != ".hdr" && stem.find('%') != std::string::npos)
  {
    Refuse("cannot write ", name, ": this format takes % for a pattern, so use .mha or .nrrd");
  }
  return stem + (extension == ".hdr" ? ".img" : ".raw");
}

void
CheckFormats(const Outputs & outputs, Job job)
{
  const bool        hasLines = job != Job::Distance && job != Job::Metric && job != Job::Straighten;
  const std::string images = job == Job::Centerlines ? "" : ListImageFormats(GetImageRole(job));
  const bool        hasVessels = job == Job::Trace || job == Job::Segment;
  for (const std::string & name : outputs.files)
  {
    RequireFormat(name, (hasLines ? lineFormats : "") + images, Text("the result of ", GetName(job)));
  }
  if (!outputs.surface.empty() && !hasVessels)
  {
    Refuse(Named("surface"), " is the wall of vessels, which only trace and segment find");
  }
  const auto check = [](const std::string & name, const std::string & formats, const char * what) {
    if (!name.empty())
    {
      RequireFormat(name, formats, what);
    }
  };
  check(outputs.labels, ListImageFormats(ImageRole::Map), "labels");
  check(outputs.lengths, ListImageFormats(ImageRole::Map), "lengths");
  check(outputs.directions, ListImageFormats(ImageRole::Vectors), "directions");
  check(outputs.surface, surfaceFormats, "a surface");
  check(outputs.picture, ".png ", "a picture");
  check(outputs.sections, ".csv ", "sections");
  check(outputs.branches, ".csv ", "a table of branches");
  check(outputs.report, ".json ", "a report");
}

struct ImageFile
{
  std::string name;
  ImageRole   role;
  Image Result::*content;
};

std::vector<ImageFile>
ListImages(const Outputs & outputs, Job job)
{
  std::vector<ImageFile> images{ { outputs.labels, ImageRole::Map, &Result::labels },
                                 { outputs.lengths, ImageRole::Map, &Result::lengths },
                                 { outputs.directions, ImageRole::Vectors, &Result::directions } };
  for (const std::string & name : outputs.files)
  {
    images.push_back({ name, GetImageRole(job), &Result::image });
  }
  const auto isNoImage = [](const ImageFile & file) { return file.name.empty() || IsListed(lineFormats, file.name); };
  images.erase(std::remove_if(images.begin(), images.end(), isNoImage), images.end());
  return images;
}

void
WriteLines(const Result & result, bool rootToTip, const std::string & name)
{
  const std::string extension = GetExtension(name);
  if (IsListed(treeFormats, name))
  {
    (extension == ".swc" ? WriteSwc : WriteTre)(result, name);
    return;
  }
  const auto write = extension == ".csv" ? WriteCsv : extension == ".vtp" ? WritePolyLines : WriteMarkups;
  rootToTip && result.IsGraph() ? write(JoinFromRoots(result), name) : write(result, name);
}

} // namespace

std::vector<std::string>
Outputs::ListNames() const
{
  std::vector<std::string> names = files;
  for (const std::string & name : { labels, lengths, directions, surface, picture, report, sections, branches })
  {
    if (!name.empty())
    {
      names.push_back(name);
    }
  }
  return names;
}

bool
Outputs::NeedsImage() const
{
  return !surface.empty() ||
         std::any_of(files.begin(), files.end(), [](const std::string & name) { return !IsListed(lineFormats, name); });
}

void
CheckOutputNames(const Outputs & outputs, Job job, const std::vector<std::string> & inputFiles)
{
  CheckFormats(outputs, job);
  std::vector<fs::path> taken;
  for (const std::string & name : outputs.ListNames())
  {
    for (const std::string & file : { name, GetDataFile(name) })
    {
      if (file.empty())
      {
        continue;
      }
      std::error_code ignored;
      for (const std::string & input : inputFiles)
      {
        if (fs::is_regular_file(ToPath(file), ignored) && fs::equivalent(ToPath(file), ToPath(input), ignored))
        {
          Refuse("writing ", name, " would overwrite the input ", input, ": choose another name");
        }
      }
      const StagedFile trial(file);
      const fs::path   place = fs::weakly_canonical(fs::absolute(ToPath(file), ignored), ignored);
      if (!ignored && std::find(taken.begin(), taken.end(), place) != taken.end())
      {
        Refuse("two outputs would both write ", file, ": give each its own name");
      }
      taken.push_back(place);
    }
  }
}

void
CheckOutputsFit(const Outputs & outputs, Job job, const Geometry & geometry)
{
  for (const auto & [name, role, content] : ListImages(outputs, job))
  {
    CheckImageFormat(name, role, geometry);
    const double pixelBytes = role == ImageRole::Mask     ? 1
                              : role == ImageRole::Metric ? 12 * (geometry.GetDimension() - 1)
                                                          : 4;
    const double bytes = IsListed(".nii.gz .png ", name) ? 0 : pixelBytes * static_cast<double>(geometry.CountPixels());
    const double room = StagedFile(name).GetFreeSpace();
    if (bytes > room)
    {
      Refuse(
        "cannot write ", name, ": it takes ", FormatBytes(bytes), ", and the disk has space for ", FormatBytes(room));
    }
  }
}

void
Save(const Result & result, const Outputs & outputs, const Feedback & feedback)
{
  CheckOutputNames(outputs, result.job, result.inputFiles);
  const Geometry & grid = result.job == Job::Straighten ? result.image.geometry : result.geometry;
  CheckOutputsFit(outputs, result.job, grid);
  const std::vector<ImageFile> images = ListImages(outputs, result.job);
  if ((outputs.NeedsImage() && result.image.IsEmpty()) ||
      std::any_of(
        images.begin(), images.end(), [&](const ImageFile & file) { return (result.*file.content).IsEmpty(); }))
  {
    Refuse("this result holds no image, so it can only be saved as one of ", Trim(lineFormats));
  }
  const auto lacksSections = [](const Line & line) { return line.measures.sections.size() != line.points.size(); };
  if (!outputs.sections.empty() && std::any_of(result.lines.begin(), result.lines.end(), lacksSections))
  {
    Refuse("these lines have no sections, which only trace, segment and centerlines measure, since release 0.2");
  }

  std::list<StagedFile> staged;
  const auto            poll = [&, count = static_cast<double>(outputs.ListNames().size())] {
    if (feedback.progress && !feedback.progress("writing", static_cast<double>(staged.size()) / std::max(count, 1.0)))
    {
      throw Cancelled();
    }
  };
  const auto stage = [&](const std::string & name, const std::function<void(const std::string &)> & write) {
    if (!name.empty())
    {
      poll();
      staged.emplace_back(name).Write(write);
    }
  };
  for (const ImageFile & image : images)
  {
    if (const std::string loss = CheckImageFormat(image.name, image.role, grid); !loss.empty())
    {
      feedback.Warn(Text(image.name, " cannot hold the image's ", loss, "; .nrrd and .mha can"));
    }
    stage(image.name,
          [&](const std::string & file) { WriteImage(result.*image.content, image.role, outputs.tensorFrame, file); });
  }
  for (const std::string & name : outputs.files)
  {
    if (IsListed(lineFormats, name))
    {
      const bool isTree = outputs.rootToTip || IsListed(treeFormats, name);
      if (const std::string cuts = isTree ? DescribeCuts(result) : ""; !cuts.empty())
      {
        feedback.Warn(Text(name, " holds only trees, so ", cuts, ". The branches in .vtp or .csv keep loops"));
      }
      stage(name, [&](const std::string & file) { WriteLines(result, outputs.rootToTip, file); });
    }
  }
  stage(outputs.sections, [&](const std::string & file) { WriteSections(result, file); });
  stage(outputs.branches, [&](const std::string & file) { WriteBranchTable(result, file); });
  stage(outputs.surface, [&](const std::string & file) { WriteSurface(result, file); });
  stage(outputs.picture, [&](const std::string & file) {
    WritePng(result.job == Job::Straighten ? DrawStraightened(result) : DrawPicture(result), file);
  });
  stage(outputs.report, [&](const std::string & file) { WriteReport(result, file); });
  poll();
  for (const StagedFile & file : staged)
  {
    file.Commit();
  }
}

} // namespace fmlbr::app
