#ifndef fmlbr_app_Jobs_h
#define fmlbr_app_Jobs_h

#include "Options.h"

namespace fmlbr::app
{

/** Does a job, with options that have been through Prepare. It throws InputError for bad input, Cancelled,
 * std::bad_alloc, or another std::exception. An image that is moved in may be converted in place; none is changed while
 * its caller holds it. */
using JobFunction = Result(Image input, const Options & options, const Feedback & feedback);

/** Result::image is the map: double for a double field, else float. */
JobFunction ComputeDistance;

/** Result::image holds float tensors in ITK's order, along the axes of the WorkingFrame (which is LPS, but for a
 * slice that is not axial). */
JobFunction ComputeMetric;

/** Result::lines are the branches and Result::image is the mask, of zeros and ones. There may be no roots. */
JobFunction Segment;

/** The input is a mask, a label map or a surface. Result::lines are the branches, or with `to` a path for each end. */
JobFunction FindCenterlines;

/** Result::image is the input resampled along the one of Result::lines, on a grid of its own. */
JobFunction Straighten;

/** A row of the table of jobs. Its name is GetName(job). */
struct JobInfo
{
  Job           job;
  JobFunction * run;
  ImageUse      use;

  /** What the help calls the input, and says of it. */
  const char * input;
  const char * inputHelp;

  const char * summary;
  const char * examples;
};

const std::vector<JobInfo> &
ListJobs();

const JobInfo &
GetInfo(Job job);

/** Checks the options against each other, reads the file of points, and fills the members that follow from others. */
Options
Prepare(Job job, Options options);

/** Throws InputError if an option that is for 2D images is given with a 3D one. */
void
RequireFlat(bool isGiven, const char * option, const Image & image);

/** Which ends of the routes have a line with no points, and why. Empty if there are none. */
std::string
DescribeUnreached(const Result & result, const std::vector<Route> & routes);

/** The jobs `path` and `trace`. It keeps its march, and resumes it while `from` and `via` stay the same. */
class Tracer
{
public:
  /** Minimal paths through a field of tensors or speeds. */
  static std::unique_ptr<Tracer>
  ForField(Image field, const Options & options, const Feedback & feedback);

  /** Centerlines with radii in an image. */
  static std::unique_ptr<Tracer>
  ForVessels(Image image, const Options & options, const Feedback & feedback);

  Tracer() = default;
  Tracer(const Tracer &) = delete;
  Tracer &
  operator=(const Tracer &) = delete;
  virtual ~Tracer() = default;

  /** Result::lines has a line for each `to` of each route, in order; it is empty if that end cannot be reached.
   * With `withImage`, Result::image is the distance map from the starts (path) or the vessels' mask (trace). */
  virtual Result
  Trace(const std::vector<Route> & routes, bool withImage, const Feedback & feedback) = 0;
};

} // namespace fmlbr::app

#endif
