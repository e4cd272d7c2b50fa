#ifndef fmlbr_app_Result_h
#define fmlbr_app_Result_h

#include "data/Image.h"

#include <utility>
#include <variant>

namespace fmlbr::app
{

enum class Job : std::uint8_t
{
  Distance,
  Path,
  Metric,
  Trace,
  Segment
};

/** The name of the job's subcommand. */
const char *
GetName(Job job);

/** A minimal path, a centerline, or a branch of a tree. */
struct Line
{
  /** In LPS, from start to end. Empty if the end cannot be reached. In 2D, z is that of the slice. */
  std::vector<Vector> points;

  /** For each point, the length in the metric so far. */
  std::vector<double> distances;

  /** For each point, in physical units. Empty for a path through a field. */
  std::vector<double> radii;

  /** The place in Result::lines of the branch that this one leaves, which is an earlier one; or -1. */
  int parent{ -1 };

  /** The user's names for the two ends, or empty. */
  std::string startLabel;
  std::string endLabel;

  /** In physical units. */
  double
  GetLength() const;

  /** Weighted by length. Needs radii. */
  double
  GetMeanRadius() const;

  /** The length over the distance between the ends: 1 if straight or a single point, infinite for a loop. */
  double
  GetTortuosity() const;
};

using Setting = std::variant<std::string, double, std::int64_t, std::vector<double>>;

/** What a job gives. */
struct Result
{
  Job job{ Job::Distance };

  /** The geometry of the input. */
  Geometry geometry;

  /** The input, which pictures show. It may be empty: they are then drawn on black. */
  Image input;

  /** The distance map, the metric or the mask, where the job was asked for it. */
  Image image;

  /** For a distance map, where asked for: each pixel's nearest source, counted from 1; 0 if unreached. */
  Image labels;

  /** Likewise, the physical length of each pixel's minimal path, and its unit direction towards the source. */
  Image lengths;
  Image directions;

  std::vector<Line> lines;

  /** The settings used, whether given or found: "vessels" is "bright" or "dark", and "radius" the range. */
  std::vector<std::pair<std::string, Setting>> settings;

  /** The time of each stage. */
  std::vector<std::pair<std::string, double>> seconds;

  /** The files that were read, which no output may replace. */
  std::vector<std::string> inputFiles;

  bool
  HasRadii() const
  {
    return job == Job::Trace || job == Job::Segment;
  }
};

} // namespace fmlbr::app

#endif
