#ifndef fmlbr_app_DicomIO_h
#define fmlbr_app_DicomIO_h

#include "itkImageIOBase.h"

/** Sets `io` to a decoder of DICOM files. This is the only use of GDCM, whose dictionaries take as long to load as
 * all the other libraries together; so the command has a definition of its own, which loads it when needed. */
extern "C" void
FmlbrCreateDicomIO(itk::ImageIOBase::Pointer & io);

#endif
