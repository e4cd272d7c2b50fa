#include "read/DicomIO.h"

#include "gdcmImage.h"
#include "gdcmSequenceOfFragments.h"
#include "gdcmTrace.h"

namespace
{

bool
Decode(const fmlbr::app::dicom::PixelFormat & format, const std::string & compressed, char * pixels)
{
  gdcm::Trace::WarningOff();
  gdcm::Trace::ErrorOff();
  gdcm::Fragment fragment;
  fragment.SetByteValue(compressed.data(), static_cast<std::uint32_t>(compressed.size()));
  const gdcm::SmartPointer<gdcm::SequenceOfFragments> fragments = new gdcm::SequenceOfFragments;
  fragments->AddFragment(fragment);
  gdcm::DataElement element(gdcm::Tag(0x7FE0, 0x0010));
  element.SetValue(*fragments);
  element.SetVLToUndefined();

  const auto  narrow = [](unsigned int value) { return static_cast<unsigned short>(value); };
  gdcm::Image image;
  image.SetNumberOfDimensions(2);
  image.SetDimension(0, format.columns);
  image.SetDimension(1, format.rows);
  image.SetPixelFormat(gdcm::PixelFormat(narrow(format.samples),
                                         narrow(format.bitsAllocated),
                                         narrow(format.bitsStored),
                                         narrow(format.bitsStored - 1),
                                         format.isSigned ? 1 : 0));
  image.SetPhotometricInterpretation(format.samples == 1
                                       ? gdcm::PhotometricInterpretation::MONOCHROME2
                                       : gdcm::PhotometricInterpretation::GetPIType(format.photometric.c_str()));
  image.SetTransferSyntax(gdcm::TransferSyntax::GetTSType(format.syntax.c_str()));
  image.SetDataElement(element);
  // A codec that finds another depth in its stream changes the image to match.
  return image.GetBuffer(pixels) && image.GetBufferLength() == format.CountBytes();
}

} // namespace

fmlbr::app::dicom::Decoder
FmlbrGetDicomDecoder()
{
  return Decode;
}
