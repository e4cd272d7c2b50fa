#ifndef fmlbr_app_DicomIO_h
#define fmlbr_app_DicomIO_h

#include <string>

namespace fmlbr::app::dicom
{

/** What a codec must know of a frame. */
struct PixelFormat
{
  std::string  syntax;
  std::string  photometric;
  unsigned int columns;
  unsigned int rows;
  unsigned int samples;
  unsigned int bitsAllocated;
  unsigned int bitsStored;
  unsigned int highBit;
  bool         isSigned;

  std::size_t
  CountBytes() const
  {
    return std::size_t{ columns } * rows * samples * ((bitsAllocated + 7) / 8);
  }
};

/** Fills `pixels` with the interleaved samples of one compressed frame. It may return false, throw or crash. */
using Decoder = bool (*)(const PixelFormat & format, const std::string & compressed, char * pixels);

} // namespace fmlbr::app::dicom

/** This is the only use of GDCM, whose dictionaries take as long to load as all the other libraries together; so the
 * command has a definition of its own, which loads it when needed. */
extern "C" fmlbr::app::dicom::Decoder
FmlbrGetDicomDecoder();

#endif
