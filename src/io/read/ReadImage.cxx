#include "read/ReadImage.h"

#include "data/Files.h"
#include "data/ItkIO.h"
#include "read/Formats.h"
#include "read/ReadSurface.h"

namespace fmlbr::app
{
namespace
{

using namespace std::string_view_literals;

bool
HasAt(std::string_view bytes, std::size_t offset, std::string_view magic)
{
  return bytes.size() >= offset && StartsWith(bytes.substr(offset), magic);
}

} // namespace

Image
ReadByContent(const std::string & name, const ReadOptions & options, const Feedback & feedback)
{
  std::error_code ignored;
  if (std::filesystem::is_directory(ToPath(name), ignored))
  {
    const Image series = ReadDicom(name, options, feedback);
    return series.IsEmpty() ? ReadSlices(name, options, feedback) : series;
  }
  if (std::filesystem::is_other(ToPath(name), ignored))
  {
    Refuse(name, " is a pipe or a device: save the image as a file");
  }
  const std::string start = ReadStart(name, 2048);
  const std::string extension = GetExtension(name);
  if (start.empty())
  {
    Refuse(name, " is empty");
  }
  // The first two have no header, and may start with any bytes.
  if (extension == ".img" || extension == ".img.gz")
  {
    return HasAt(start, 128, "DICM") ? ReadDicom(name, options, feedback) : ReadNifti(name, options, feedback);
  }
  if (extension == ".raw" || extension == ".zraw")
  {
    Refuse(name, " holds bare pixels: give the .mhd or .nhdr header that describes them");
  }
  if (HasAt(start, 128, "DICM"))
  {
    return ReadDicom(name, options, feedback);
  }
  if (StartsWith(start, "NRRD"))
  {
    return ReadNrrd(name, options);
  }
  if (StartsWith(start, "\x89PNG") || StartsWith(start, "\xFF\xD8\xFF") || StartsWith(start, "BM"))
  {
    return start[1] == 'P' ? ReadPng(name, options) : start[1] == 'M' ? ReadBmp(name) : ReadJpeg(name, feedback);
  }
  if (StartsWith(start, "II*\0"sv) || StartsWith(start, "MM\0*"sv) || StartsWith(start, "II+\0"sv) ||
      StartsWith(start, "MM\0+"sv))
  {
    return ReadTiff(name, options, feedback);
  }
  if (start.size() > 2 && start[0] == 'P' && start[1] >= '1' && start[1] <= '6' && start[2] <= '#')
  {
    return ParsePnm(ReadStart(name, std::string::npos), name);
  }
  if (StartsWith(start, "# vtk") || start.find("<VTKFile") != std::string::npos)
  {
    return ReadVtkImage(name, start[0] != '#');
  }
  if (HasAt(start, 344, "n+1\0"sv) || StartsWith(start, "\x1F\x8B") || extension == ".nii" || extension == ".hdr")
  {
    return ReadNifti(name, options, feedback);
  }
  if (start.find("NDims") != std::string::npos || extension == ".mha" || extension == ".mhd")
  {
    return ReadMetaImage(name, options);
  }
  // Old DICOM has no preamble, and starts with an element of group 2 or 8.
  if (StartsWith(start, "\x08\0"sv) || StartsWith(start, "\x02\0"sv) || StartsWith(start, "\0\x08"sv))
  {
    return ReadDicom(name, options, feedback);
  }
  if (StartsWith(start, "version https://git-lfs"))
  {
    Refuse(name, " is a Git LFS pointer, not the image: run git lfs pull");
  }
  Refuse(name,
         " is corrupt, or in none of the known image formats: NIfTI, NRRD, MetaImage, VTK, DICOM, TIFF, PNG, JPEG, "
         "BMP, PPM");
}

Image
ReadFile(const std::string & path, const ReadOptions & options, const Feedback & feedback)
{
  try
  {
    return ReadByContent(path, options, feedback);
  }
  catch (const InputError &)
  {
    throw;
  }
  catch (const Cancelled &)
  {
    throw;
  }
  catch (const std::bad_alloc &)
  {
    Refuse(path, " does not fit in memory, or its header is corrupt");
  }
  catch (const std::filesystem::filesystem_error & error)
  {
    Refuse("cannot read ", path, ": ", error.code().message());
  }
  catch (const std::exception & exception)
  {
    RefuseDamaged(path, GetReason(exception));
  }
}

Image
ReadImage(const std::string & path, const ReadOptions & options, const Feedback & feedback)
{
  if (options.use == ImageUse::Labels && IsSurfaceFile(path))
  {
    return ReadSurface(path);
  }
  return ApplyReadOptions(ReadFile(path, options, feedback), options, feedback);
}

Image
ReadImage(const std::string & path, const Feedback & feedback)
{
  return ReadImage(path, {}, feedback);
}

} // namespace fmlbr::app
