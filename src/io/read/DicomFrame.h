#ifndef fmlbr_app_DicomFrame_h
#define fmlbr_app_DicomFrame_h

#include "read/DicomFile.h"
#include "read/Formats.h"

namespace fmlbr::app::dicom
{

/** One picture of a file. A series of files, an enhanced file and a concatenation are all lists of these. */
struct Frame
{
  const File * file;
  std::size_t  number;

  /** The data set that has the tag for this frame: its own functional group, the shared one, or else the file. */
  const DataSet &
  Find(Tag tag) const;

  std::vector<double>
  GetNumbers(Tag tag) const
  {
    return Find(tag).GetNumbers(tag);
  }

  double
  GetNumber(Tag tag, double fallback) const
  {
    return Find(tag).GetNumber(tag, fallback);
  }

  /** Columns along a row, down a column, and along the normal. */
  Matrix
  GetDirection() const;

  /** Of the first pixel, if the frame has one of its own. */
  std::optional<Vector>
  GetPosition() const;
};

/** The size, place and unit of one frame. Says how the size of a pixel was found, if that is not plain. */
Geometry
FindGeometry(const Frame & frame, const ReadOptions & options, const Feedback & feedback);

/** Gives the image, which has its geometry, the rescaled pixels of the frames as its slices. */
void
ReadPixels(const std::vector<Frame> & frames, Image & image, const Feedback & feedback);

} // namespace fmlbr::app::dicom

#endif
