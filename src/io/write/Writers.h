#ifndef fmlbr_app_Writers_h
#define fmlbr_app_Writers_h

#include "data/Files.h"
#include "write/Save.h"

#include <fstream>

// The writers of single files. Save checks the names, and stages what these write. They throw on failure.
namespace fmlbr::app
{

/** What an image that is written stands for. */
enum class ImageRole : std::uint8_t
{
  Map,
  Metric,
  Mask,
  Vectors
};

/** The extensions of the formats that can hold an image in this role, each followed by a blank. */
std::string
ListImageFormats(ImageRole role);

/** Throws InputError if the format cannot hold such an image. Gives what it loses of the geometry, or nothing. */
std::string
CheckImageFormat(const std::string & name, ImageRole role, const Geometry & geometry);

void
WriteImage(Image image, ImageRole role, TensorFrame frame, const std::string & name);

/** Tensors are in ITK's order. */
void
WriteNifti(const Image & image, const std::string & name);

/** `tensorAxes` is the measurement frame, or null. */
void
WriteNrrd(const Image & image, const Matrix * tensorAxes, const std::string & name);

/** Writes 8-bit grey or RGB. */
void
WritePng(const Image & image, const std::string & name);

void
WriteCsv(const Result & result, const std::string & name);

void
WriteSwc(const Result & result, const std::string & name);

void
WriteTre(const Result & result, const std::string & name);

void
WriteMarkups(const Result & result, const std::string & name);

void
WriteReport(const Result & result, const std::string & name);

void
WriteBranchTable(const Result & result, const std::string & name);

void
WriteSections(const Result & result, const std::string & name);

void
WritePolyLines(const Result & result, const std::string & name);

void
WriteSurface(const Result & result, const std::string & name);

/** An RGB image of the result over its input. */
Image
DrawPicture(const Result & result);

/** An RGB image of a straightened vessel, above a plot of its diameter. */
Image
DrawStraightened(const Result & result);

/** A file that takes numbers with 9 digits in any locale, and throws if a write fails. */
inline std::ofstream
CreateFileStream(const std::string & name)
{
  std::ofstream file;
  file.exceptions(std::ios::failbit | std::ios::badbit);
  file.imbue(std::locale::classic());
  file.precision(9);
  file.open(ToPath(name), std::ios::binary);
  return file;
}

/** Such as "start to end" from the user's labels, or "path 3" without any; after the name of its shape. */
std::string
GetLineName(const Result & result, std::size_t line);

} // namespace fmlbr::app

#endif
