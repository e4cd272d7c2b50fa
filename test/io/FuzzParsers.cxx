// A libFuzzer target for the parsers of points, PPM, TIFF's descriptions, DICOM, STL and OBJ.
// scripts/fuzz runs it. Only InputError may come out.
#include "data/Files.h"
#include "read/DicomFile.h"
#include "read/DicomIO.h"
#include "read/Formats.h"
#include "read/ReadPoints.h"
#include "read/ReadSurface.h"
#include "read/TiffDescription.h"

using namespace fmlbr::app;

/** GDCM is not under test. */
dicom::Decoder
FmlbrGetDicomDecoder()
{
  return [](const dicom::PixelFormat &, const std::string &, char *) { return true; };
}

namespace
{

template <typename TParse>
void
Try(const TParse & parse)
{
  try
  {
    parse();
  }
  catch (const InputError &)
  {
    return;
  }
}

void
ParseDicom(const std::string & bytes)
{
  const std::string name = "build-fuzz/series/a.dcm";
  std::ofstream(name, std::ios::binary) << bytes;
  // Compressed pixels may be many more than the bytes of their file, and than the fuzzer allows.
  constexpr double mostBits = 1e7;
  if (const auto file = dicom::ReadFile(name); file && file->CountFrameBits() * file->frames < mostBits)
  {
    Try([&] { ReadDicom(name, {}, {}); });
    Try([&] { ReadDicom(name, { ImageUse::Field, {}, 1 }, {}); });
  }
}

} // namespace

extern "C" int
LLVMFuzzerTestOneInput(const std::uint8_t * data, std::size_t size)
{
  const std::string bytes(data, data + size);
  if (size > 2 && bytes[0] == 'P' && bytes[1] >= '1' && bytes[1] <= '6')
  {
    Try([&] { ParsePnm(bytes, "a.ppm"); });
  }
  else if (size > 2 && (bytes[0] == 2 || bytes[0] == 8 || bytes[0] == 0))
  {
    Try([&] { ParseDicom(bytes); });
  }
  else if (size > 2 && (bytes[0] == 's' || bytes[0] == 'v'))
  {
    const std::string name = bytes[0] == 's' ? "build-fuzz/a.stl" : "build-fuzz/a.obj";
    std::ofstream(name, std::ios::binary) << bytes;
    Try([&] { ReadSurface(name); });
  }
  else
  {
    Try([&] { DescribeTiff({ bytes, 6, 1, { 1, 2 }, "cm" }, "a.tif"); });
    for (const char * name : { "a.csv", "a.fcsv", "a.swc" })
    {
      Try([&] { ParsePoints(bytes, name); });
    }
  }
  return 0;
}
