#ifndef fmlbr_app_Save_h
#define fmlbr_app_Save_h

#include "data/Feedback.h"
#include "data/Result.h"
#include "data/TensorConvention.h"

namespace fmlbr::app
{

/** The files to write. An empty name asks for none. */
struct Outputs
{
  /** The extension picks the content: Result::image or Result::lines. */
  std::vector<std::string> files;

  std::string labels;
  std::string lengths;
  std::string directions;
  std::string surface;
  std::string picture;
  std::string report;
  std::string sections;
  std::string branches;

  /** The files of lines hold one from a root to each tip, and not the branches of a graph. */
  bool rootToTip{ false };

  /** The axes of the tensors of a metric. */
  TensorFrame tensorFrame{ TensorFrame::Default };

  /** Those that are not empty, and all of `files`. */
  std::vector<std::string>
  ListNames() const;

  /** Whether some file needs Result::image. */
  bool
  NeedsImage() const;
};

/** Throws InputError if a name does not suit the job, cannot be written, or is an input. It needs no image, so it
 * can be called before any is read. */
void
CheckOutputNames(const Outputs & outputs, Job job, const std::vector<std::string> & inputFiles);

/** Throws InputError if a format cannot hold the job's result on this geometry, or its disk has no room for it. */
void
CheckOutputsFit(const Outputs & outputs, Job job, const Geometry & geometry);

/** What Outputs::branches would hold, as JSON: an object for each row. */
std::string
GetBranchTable(const Result & result);

/** Makes both checks, writes every file beside its place, and only then renames them. */
void
Save(const Result & result, const Outputs & outputs, const Feedback & feedback = {});

} // namespace fmlbr::app

#endif
