#ifndef fmlbr_app_Result_h
#define fmlbr_app_Result_h

#include "data/Image.h"
#include "fmlbr/Measures.h"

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
  Segment,
  Centerlines,
  Straighten
};

/** The name of the job's subcommand. */
const char *
GetName(Job job);

/** A minimal path, a centerline, or a branch of a graph. Branches that meet have exactly the same end point, and that
 * alone makes a loop. */
struct Line
{
  /** In LPS, from start to end. Empty if the end cannot be reached. In 2D, z is that of the slice. */
  std::vector<Vector> points;

  /** For each point, the length in the metric so far. */
  std::vector<double> distances;

  /** For each point, in physical units. Empty for a path through a field. */
  std::vector<double> radii;

  /** The place in Result::lines of the branch on whose last point this one starts, which is an earlier one; or -1. */
  int parent{ -1 };

  /** The user's names for the two ends, or empty. */
  std::string startLabel;
  std::string endLabel;

  /** The value in the label map of the shape that it lies in, or 0; and that shape's name, or empty. */
  std::int64_t label{ 0 };
  std::string  labelName{};

  /** Its lists are empty if the line was not measured. */
  BranchMeasures measures{};

  /** In physical units. */
  double
  GetLength() const;

  /** For each point, the physical length so far. */
  std::vector<double>
  GetAbscissas() const;

  /** Weighted by length. Needs radii. */
  double
  GetMeanRadius() const;

  /** The length over the distance between the ends: 1 if straight or a single point, infinite for a loop. */
  double
  GetTortuosity() const;
};

/** Calls visit(i, j, angle) for each pair of places in a junction's lists. */
template <typename TVisitor>
void
ForEachAngle(const Junction & junction, TVisitor visit)
{
  for (std::size_t i = 0, pair = 0; i < junction.branches.size(); ++i)
  {
    for (std::size_t j = i + 1; j < junction.branches.size(); ++j)
    {
      visit(i, j, junction.angles.at(pair++));
    }
  }
}

using Setting = std::variant<std::string, double, std::int64_t, std::vector<double>>;

/** What a job gives. */
struct Result
{
  Job job{ Job::Distance };

  /** The geometry of the input. */
  Geometry geometry;

  /** The input, which pictures show. It may be empty: they are then drawn on black. */
  Image input;

  /** The distance map, the metric, the mask or the straightened image, where the job was asked for it. */
  Image image;

  /** For a distance map, where asked for: each pixel's nearest source, counted from 1; 0 if unreached. */
  Image labels;

  /** Likewise, the physical length of each pixel's minimal path, and its unit direction towards the source. */
  Image lengths;
  Image directions;

  std::vector<Line> lines;

  /** Whether `centerlines` gave the branches of a graph, as `segment` always does, and not one path for each end. */
  bool isGraph{ false };

  std::vector<Junction> junctions;
  std::vector<Doubt>    doubts;

  /** The settings used, whether given or found: "vessels" is "bright" or "dark", and "radius" the range. */
  std::vector<std::pair<std::string, Setting>> settings;

  /** The time of each stage. */
  std::vector<std::pair<std::string, double>> seconds;

  /** The files that were read, which no output may replace. */
  std::vector<std::string> inputFiles;

  bool
  HasRadii() const
  {
    return job == Job::Trace || job == Job::Segment || job == Job::Centerlines;
  }

  bool
  IsGraph() const
  {
    return isGraph || job == Job::Segment;
  }

  /** Takes what a filter says of the lines from `firstLine` on, which it counts from 0. */
  void
  Annotate(std::size_t firstLine, Measures measures, std::vector<Doubt> newDoubts = {});

  /** For each point of a line, whether it lies on a stretch that is in doubt. */
  std::vector<bool>
  MarkDoubts(std::size_t line) const;

  /** The warning for a doubt: where, why, and what to try. */
  std::string
  Describe(const Doubt & doubt) const;
};

} // namespace fmlbr::app

#endif
