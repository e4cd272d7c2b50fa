#ifndef fmlbr_app_DicomFile_h
#define fmlbr_app_DicomFile_h

#include <cstdint>
#include <istream>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace fmlbr::app::dicom
{

enum Tag : std::uint32_t
{
  StoredClassUid = 0x00020002,
  TransferSyntax = 0x00020010,
  InstanceUid = 0x00080018,
  AcquisitionTime = 0x00080032,
  Modality = 0x00080060,
  SeriesDescription = 0x0008103E,
  CineRate = 0x00180040,
  SliceThickness = 0x00180050,
  EchoNumber = 0x00180086,
  SpacingBetweenSlices = 0x00180088,
  TriggerTime = 0x00181060,
  FrameTime = 0x00181063,
  FrameTimeVector = 0x00181065,
  SourceToDetector = 0x00181110,
  SourceToPatient = 0x00181111,
  Magnification = 0x00181114,
  ImagerSpacing = 0x00181164,
  ScannedSpacing = 0x00182010,
  UltrasoundRegions = 0x00186011,
  RegionUnitX = 0x00186024,
  RegionUnitY = 0x00186026,
  RegionDeltaX = 0x0018602C,
  RegionDeltaY = 0x0018602E,
  SourceToIsocenter = 0x00189402,
  ObjectSpacing = 0x00189404,
  SeriesUid = 0x0020000E,
  AcquisitionNumber = 0x00200012,
  InstanceNumber = 0x00200013,
  Position = 0x00200032,
  Orientation = 0x00200037,
  TemporalPosition = 0x00200100,
  TemporalIndex = 0x00209128,
  ConcatenationUid = 0x00209161,
  ConcatenationNumber = 0x00209162,
  ConcatenationTotal = 0x00209163,
  ConcatenationOffset = 0x00209228,
  Samples = 0x00280002,
  Photometric = 0x00280004,
  PlanarConfiguration = 0x00280006,
  Frames = 0x00280008,
  Rows = 0x00280010,
  Columns = 0x00280011,
  PixelSpacing = 0x00280030,
  AspectRatio = 0x00280034,
  BitsAllocated = 0x00280100,
  BitsStored = 0x00280101,
  HighBit = 0x00280102,
  IsSigned = 0x00280103,
  CalibrationType = 0x00280A02,
  Intercept = 0x00281052,
  Slope = 0x00281053,
  RedPaletteDescriptor = 0x00281101,
  RedPalette = 0x00281201,
  TimeSlots = 0x00540071,
  TimeSlices = 0x00540101,
  RtImageSpacing = 0x30020011,
  FrameOffsets = 0x3004000C,
  DoseScaling = 0x3004000E,
  SharedGroups = 0x52009229,
  PerFrameGroups = 0x52009230
};

/** The public elements of a file, or of one item of a sequence. Getters give nothing or zero for what is absent. */
struct DataSet
{
  struct Element
  {
    /** Little-endian, whatever the file's order. */
    std::string          bytes;
    std::vector<DataSet> items;
  };

  std::map<std::uint32_t, Element> elements;

  const Element &
  Get(std::uint32_t tag) const;

  std::string
  GetText(Tag tag) const;

  /** Of an element that holds numbers as text. */
  std::vector<double>
  GetNumbers(Tag tag) const;

  double
  GetNumber(Tag tag, double fallback) const;

  /** Of a binary element of two or four bytes. */
  std::uint32_t
  GetUnsigned(Tag tag) const;

  /** Of a binary element of floats or doubles, which have that many bytes each. */
  std::vector<double>
  GetReals(Tag tag, std::size_t size) const;
};

/** A stretch of a file's content. */
struct Span
{
  std::uint64_t offset{ 0 };
  std::uint64_t length{ 0 };
};

struct File : DataSet
{
  std::string name;
  std::size_t frames{ 1 };
  bool        isImage{ false };
  bool        isBigEndian{ false };
  bool        hasRealPixels{ false };

  /** The pixels are stored as words of two bytes, each in the file's order. */
  bool hasWords{ false };

  /** An element runs past the end of the file, or the pixels are fewer than it claims. */
  bool isDamaged{ false };

  /** All the pixels; or if they are compressed, the fragments of each frame. */
  Span                           pixels;
  std::vector<std::vector<Span>> fragments;

  /** Where deflated content starts, or 0. */
  std::uint64_t deflatedFrom{ 0 };

  /** What the spans count in. */
  std::unique_ptr<std::istream>
  OpenContent() const;

  /** Of one frame that is not compressed. */
  double
  CountFrameBits() const;
};

/** Reads all but the pixels. Nothing for a file that is not DICOM. GDCM's parser aborts the process on some valid files
 * and on one that ends within its header, and pads one that ends within its pixels. */
std::optional<File>
ReadFile(const std::string & name);

} // namespace fmlbr::app::dicom

#endif
