#ifndef fmlbr_app_ItkIO_h
#define fmlbr_app_ItkIO_h

#include "data/Image.h"

#include "itkImageIOBase.h"

namespace fmlbr::app
{

/** The image that `io` has read the header of, without pixels or a fourth axis. Throws InputError for what no job can
 * take. */
Image
DescribeImage(const itk::ImageIOBase & io, const std::string & name);

/** Sets the size, geometry and component type of `io`, and its region to the whole. */
void
DescribeTo(const Image & image, itk::ImageIOBase & io);

/** The message of any exception on one line, without the class names, addresses and source files that ITK adds. */
std::string
GetReason(const std::exception & exception);

} // namespace fmlbr::app

#endif
