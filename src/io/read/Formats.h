#ifndef fmlbr_app_Formats_h
#define fmlbr_app_Formats_h

#include "data/Error.h"
#include "read/ReadImage.h"

// A reader for each image format. ReadImage picks one, and turns the exceptions of libraries into InputError.
// A reader takes one frame. It may take one channel too, or leave them as components for ReadImage to choose from.
namespace fmlbr::app
{

Image
ReadNifti(const std::string & name, const ReadOptions & options, const Feedback & feedback);

Image
ReadNrrd(const std::string & name, const ReadOptions & options);

Image
ReadMetaImage(const std::string & name, const ReadOptions & options);

/** Legacy structured points, or XML image data. */
Image
ReadVtkImage(const std::string & name, bool isXml);

Image
ReadTiff(const std::string & name, const ReadOptions & options, const Feedback & feedback);

Image
ReadPng(const std::string & name, const ReadOptions & options);

Image
ReadJpeg(const std::string & name, const Feedback & feedback);

Image
ReadBmp(const std::string & name);

/** PBM, PGM or PPM, from the bytes of the file. */
Image
ParsePnm(std::string_view bytes, const std::string & name);

/** The one series of a folder, or the series that a file belongs to. Empty if a folder has no DICOM images. */
Image
ReadDicom(const std::string & name, const ReadOptions & options, const Feedback & feedback);

/** A folder of numbered pictures. */
Image
ReadSlices(const std::string & folder, const ReadOptions & options, const Feedback & feedback);

/** A file in any of the formats, as its reader gives it. */
Image
ReadByContent(const std::string & name, const ReadOptions & options, const Feedback & feedback);

/** The same, or a folder, with the exceptions of libraries as InputError. */
Image
ReadFile(const std::string & name, const ReadOptions & options, const Feedback & feedback);

/** An image with no pixels yet, from a file that does not say where it lies. */
Image
DescribePicture(const std::string & name, const std::array<std::int64_t, 3> & size, Scalar scalar, unsigned int colors);

/** The frame to read of `count`, which is noted in the image. Throws InputError if the options do not settle it.
 * `what` describes the frames in that message, and `otherCure` ends it. */
std::size_t
ChooseFrame(Image &             image,
            std::size_t         count,
            const ReadOptions & options,
            const std::string & what = "frames in time",
            const std::string & otherCure = {});

/** The same for the last axis of a 4D file that does not say what it is, so that either option chooses. */
std::size_t
ChooseVolume(Image & image, std::size_t count, const ReadOptions & options);

/** The channel that the options name, which is noted in the image; or nothing, if all are to be read. */
std::optional<std::size_t>
FindChannel(Image & image, std::size_t count, const ReadOptions & options);

/** Whether the user has said that frames are slices, by giving the distance between them. */
bool
TakesFramesAsSlices(const ReadOptions & options);

/** How to say so, as the end of a message. */
std::string
SuggestSlices();

/** Whether the words of a header say that tensors are diffusion. */
bool
SpeaksOfDiffusion(const std::string & text);

/** Reports progress, and throws Cancelled if the user has had enough. */
void
ReportReading(const Feedback & feedback, std::size_t done, std::size_t all);

template <typename... TParts>
[[noreturn]] void
RefuseDamaged(const std::string & name, const TParts &... reason)
{
  Refuse(name, " is truncated or corrupt (", reason..., "): copy or export it again");
}

} // namespace fmlbr::app

#endif
