#ifndef fmlbr_app_TiffDescription_h
#define fmlbr_app_TiffDescription_h

#include "data/Feedback.h"
#include "data/Image.h"

namespace fmlbr::app
{

/** TIFF has only pages; ImageJ, OME and tifffile say in a text what those are. Throws InputError unless they form one
 * stack, and notes a calibration. `pixelSize` is that of the tags if they name no unit, or else zero. */
void
CheckTiffDescription(const std::string & text, const Image & image, Vector pixelSize, const Feedback & feedback);

} // namespace fmlbr::app

#endif
