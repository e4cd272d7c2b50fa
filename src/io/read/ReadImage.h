#ifndef fmlbr_app_ReadImage_h
#define fmlbr_app_ReadImage_h

#include "data/Feedback.h"
#include "data/Image.h"

namespace fmlbr::app
{

/** What an image is read for. That decides what several values at a pixel can be. */
enum class ImageUse : std::uint8_t
{
  /** Speeds, tensors or vectors: the volumes of a 4D file are components, unless one is chosen. */
  Field,
  /** A picture of vessels: colours and channels are kept, unless one is chosen. */
  Vessels,
  /** A mask or a label map: it has one component, or one for each layer of Image::segments. As the input of a job
   * it may be a surface too; see ReadSurface.h. */
  Labels
};

struct ReadOptions
{
  ImageUse use{ ImageUse::Field };

  /** Both count from 0. */
  std::optional<unsigned int> channel{};
  std::optional<unsigned int> frame{};

  /** Replaces the spacing: one value for all axes, or one for each. */
  std::vector<double> spacing{};

  /** Applies the calibration of an ImageJ or OME TIFF. */
  bool usesFileSpacing{ false };
};

/** Reads an image file, or a folder of slices, in its own pixel type. The content decides the format, not the name.
 * Throws InputError if the file is missing, corrupt or ambiguous. Paths are UTF-8 throughout. */
Image
ReadImage(const std::string & path, const ReadOptions & options, const Feedback & feedback);

/** The same with no options. */
Image
ReadImage(const std::string & path, const Feedback & feedback = {});

/** Reads an image that lies on the input, such as its mask. `options` are the input's: their frame and channel count
 * only if this file has several too. Domain::Conform allows for their spacing. */
Image
ReadCompanion(const std::string & path, const ReadOptions & options, const Feedback & feedback);

/** Does for an image in memory what ReadImage does for a file. */
Image
ApplyReadOptions(Image image, const ReadOptions & options, const Feedback & feedback);

/** Throws the InputError that lists an image's channels. `finding` follows the list. */
[[noreturn]] void
RefuseChannels(const Image & image, const std::string & finding);

/** Replaces the spacing by one value for all axes, or by one for each. Does nothing if there are none. */
void
SetSpacing(Image & image, const std::vector<double> & spacing);

} // namespace fmlbr::app

#endif
