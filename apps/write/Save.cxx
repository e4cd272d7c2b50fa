#include "write/Save.h"

#include "data/Error.h"
#include "data/Limits.h"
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
  return job == Job::Metric                         ? ImageRole::Metric
         : job == Job::Distance || job == Job::Path ? ImageRole::Map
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

std::vector<std::string>
ListNames(const Outputs & outputs)
{
  std::vector<std::string> names = outputs.files;
  for (const std::string & name : { outputs.labels, outputs.surface, outputs.picture, outputs.report })
  {
    if (!name.empty())
    {
      names.push_back(name);
    }
  }
  return names;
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
  const bool hasLines = job != Job::Distance && job != Job::Metric;
  const bool hasVessels = job == Job::Trace || job == Job::Segment;
  for (const std::string & name : outputs.files)
  {
    RequireFormat(
      name, (hasLines ? lineFormats : "") + ListImageFormats(GetImageRole(job)), Text("the result of ", GetName(job)));
  }
  if (!outputs.surface.empty() && !hasVessels)
  {
    Refuse("--surface is the wall of vessels, which only trace and segment find");
  }
  const auto check = [](const std::string & name, const std::string & formats, const char * what) {
    if (!name.empty())
    {
      RequireFormat(name, formats, what);
    }
  };
  check(outputs.labels, ListImageFormats(ImageRole::Labels), "labels");
  check(outputs.surface, surfaceFormats, "a surface");
  check(outputs.picture, ".png ", "a picture");
  check(outputs.report, ".json ", "a report");
}

/** The images to write, with their roles. */
std::vector<std::pair<std::string, ImageRole>>
ListImages(const Outputs & outputs, Job job)
{
  std::vector<std::pair<std::string, ImageRole>> images;
  for (const std::string & name : outputs.files)
  {
    if (!IsListed(lineFormats, name))
    {
      images.emplace_back(name, GetImageRole(job));
    }
  }
  if (!outputs.labels.empty())
  {
    images.emplace_back(outputs.labels, ImageRole::Labels);
  }
  return images;
}

void
WriteLines(const Result & result, const std::string & name)
{
  const std::string extension = GetExtension(name);
  const auto        write = extension == ".csv"   ? WriteCsv
                            : extension == ".vtp" ? WritePolyLines
                            : extension == ".swc" ? WriteSwc
                            : extension == ".tre" ? WriteTre
                                                  : WriteMarkups;
  write(result, name);
}

} // namespace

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
  for (const std::string & name : ListNames(outputs))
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
  for (const auto & [name, role] : ListImages(outputs, job))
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
  CheckOutputsFit(outputs, result.job, result.geometry);
  if ((outputs.NeedsImage() && result.image.IsEmpty()) || (!outputs.labels.empty() && result.labels.IsEmpty()))
  {
    Refuse("this result holds no image, so it can only be saved as one of ", Trim(lineFormats));
  }

  std::list<StagedFile> staged;
  const auto            poll = [&, count = static_cast<double>(ListNames(outputs).size())] {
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
  for (const auto & [name, role] : ListImages(outputs, result.job))
  {
    if (const std::string loss = CheckImageFormat(name, role, result.geometry); !loss.empty())
    {
      feedback.Warn(Text(name, " cannot hold the image's ", loss, "; .nrrd and .mha can"));
    }
    stage(name, [&, role = role](const std::string & file) {
      WriteImage(role == ImageRole::Labels ? result.labels : result.image, role, outputs.tensorFrame, file);
    });
  }
  for (const std::string & name : outputs.files)
  {
    stage(IsListed(lineFormats, name) ? name : "", [&](const std::string & file) { WriteLines(result, file); });
  }
  stage(outputs.surface, [&](const std::string & file) { WriteSurface(result, file); });
  stage(outputs.picture, [&](const std::string & file) { WritePng(DrawPicture(result), file); });
  stage(outputs.report, [&](const std::string & file) { WriteReport(result, file); });
  poll();
  for (const StagedFile & file : staged)
  {
    file.Commit();
  }
}

} // namespace fmlbr::app
