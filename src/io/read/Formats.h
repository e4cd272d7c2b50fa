#ifndef fmlbr_app_Formats_h
#define fmlbr_app_Formats_h

#include "data/Error.h"
#include "read/ReadImage.h"

// A reader for each image format. ReadImage picks one, and turns the exceptions of libraries into InputError.
namespace fmlbr::app
{

Image
ReadNifti(const std::string & name, const Feedback & feedback);

Image
ReadNrrd(const std::string & name);

Image
ReadMetaImage(const std::string & name);

/** Legacy structured points, or XML image data. */
Image
ReadVtkImage(const std::string & name, bool isXml);

Image
ReadTiff(const std::string & name, const Feedback & feedback);

Image
ReadPng(const std::string & name);

Image
ReadJpeg(const std::string & name, const Feedback & feedback);

Image
ReadBmp(const std::string & name);

/** The one series of a folder, or the series that a file belongs to. */
Image
ReadDicom(const std::string & name, const Feedback & feedback);

template <typename... TParts>
[[noreturn]] void
RefuseDamaged(const std::string & name, const TParts &... reason)
{
  Refuse(name, " is truncated or corrupt (", reason..., "): copy or export it again");
}

} // namespace fmlbr::app

#endif
