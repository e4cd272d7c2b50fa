#ifndef fmlbr_app_ReadImage_h
#define fmlbr_app_ReadImage_h

#include "data/Feedback.h"
#include "data/Image.h"

namespace fmlbr::app
{

/** Reads an image file, or a DICOM folder, in its own pixel type. The content decides the format, not the name.
 * Throws InputError if the file is missing, truncated or corrupt. Paths are UTF-8 throughout. */
Image
ReadImage(const std::string & path, const Feedback & feedback = {});

/** Replaces the spacing by one value for all axes, or by one for each. Does nothing if there are none. */
void
SetSpacing(Image & image, const std::vector<double> & spacing);

} // namespace fmlbr::app

#endif
