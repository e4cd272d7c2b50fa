#include "read/DicomIO.h"

#include "gdcmTrace.h"
#include "itkGDCMImageIO.h"

void
FmlbrCreateDicomIO(itk::ImageIOBase::Pointer & io)
{
  gdcm::Trace::WarningOff();
  gdcm::Trace::ErrorOff();
  io = itk::GDCMImageIO::New();
}
