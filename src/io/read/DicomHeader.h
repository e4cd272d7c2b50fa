#ifndef fmlbr_app_DicomHeader_h
#define fmlbr_app_DicomHeader_h

#include <optional>
#include <string>
#include <vector>

namespace fmlbr::app
{

/** What one DICOM file says of its place in a series. */
struct DicomHeader
{
  std::string         file;
  std::string         series;
  std::string         description;
  std::string         instance;
  std::vector<double> position;
  std::vector<double> orientation;
  std::vector<double> spacing;
  bool                isImage{ false };
  bool                isMultiFrame{ false };

  /** In an enhanced file, three coordinates for each frame. `orientation` and `spacing` may then be for each too. */
  std::vector<double> framePositions;

  /** An element runs past the end of the file, or the pixels are fewer than it claims. */
  bool isDamaged{ false };
};

/** Nothing for a file that is not DICOM. It walks the elements itself, because GDCM aborts the process on a file that
 * ends within its header, and pads one that ends within its pixels. */
std::optional<DicomHeader>
ReadDicomHeader(const std::string & name);

} // namespace fmlbr::app

#endif
