#include "Command.h"

#include "Arguments.h"
#include "Console.h"
#include "Signals.h"
#include "Threads.h"
#include "data/Error.h"
#include "Domain.h"
#include "read/ReadImage.h"
#include "read/ReadPoints.h"

#include <iomanip>

namespace fmlbr::app
{
namespace
{

enum ExitStatus : std::uint8_t
{
  Done = 0,
  Failed = 1,
  BadInput = 2,
  Unreachable = 3
};

volatile std::sig_atomic_t pendingSignal = 0;

void
ApplyFrame(const Arguments & arguments, std::vector<Landmark> & points)
{
  for (Landmark & point : points)
  {
    point.isIndex = point.isIndex || arguments.isIndex;
    if (arguments.isRas && !point.isIndex && !point.hasStatedFrame)
    {
      point.position = Multiply(rasToLps, point.position);
    }
  }
}

/** For distance and segment, one route whose `from` holds all the points. */
std::vector<Route>
GatherRoutes(Arguments & arguments)
{
  Route route = arguments.route;
  for (auto * points : { &route.from, &route.via, &route.to, &arguments.field.stopAt })
  {
    ApplyFrame(arguments, *points);
  }
  if (arguments.pointFile.empty())
  {
    return { route };
  }
  PointLists lists = ReadPoints(arguments.pointFile);
  for (auto & list : lists)
  {
    ApplyFrame(arguments, list);
    route.from.insert(route.from.end(), list.begin(), list.end());
  }
  return arguments.job == Job::Path || arguments.job == Job::Trace ? ToRoutes(lists) : std::vector{ route };
}

/** Reads the images, puts the lesser ones into the options, and checks the outputs against them all. */
Image
ReadInputs(Arguments & arguments, const Feedback & feedback)
{
  std::vector<std::string> files;
  const auto               read = [&](const std::string & name, const Feedback & listener) {
    Image image = ReadImage(name, listener);
    files.insert(files.end(), image.files.begin(), image.files.end());
    return image;
  };
  // What a file says of its resolution is of no account for an image that is only compared by size.
  const Feedback warningsOnly{ feedback.progress, {}, feedback.warning };
  Image          input = read(arguments.input, arguments.spacing.empty() ? feedback : warningsOnly);
  SetSpacing(input, arguments.spacing);
  for (const auto & [name, image] : { std::pair(&arguments.mask, &arguments.field.mask),
                                      std::pair(&arguments.fromMask, &arguments.field.fromMask),
                                      std::pair(&arguments.fromValues, &arguments.field.fromValues),
                                      std::pair(&arguments.vesselness, &arguments.vessels.vesselness) })
  {
    if (!name->empty())
    {
      *image = read(*name, warningsOnly);
      if (image->geometry.size == input.geometry.size)
      {
        SetSpacing(*image, arguments.spacing);
      }
    }
  }
  if (arguments.field.mask.kind == PixelKind::Color)
  {
    feedback.Warn(Text("the mask ", arguments.mask, " is in colour, and leaves out only what is black"));
  }
  arguments.vessels.mask = arguments.field.mask;
  CheckOutputNames(arguments.outputs, arguments.job, files);
  CheckOutputsFit(arguments.outputs, arguments.job, input.geometry);
  return input;
}

Result
Compute(const Arguments & arguments, Image input, const std::vector<Route> & routes, const Feedback & feedback)
{
  switch (arguments.job)
  {
    case Job::Distance:
      return ComputeDistance(std::move(input), routes[0].from, arguments.field, feedback);
    case Job::Path:
      return Tracer::ForField(std::move(input), arguments.field, feedback)
        ->Trace(routes, arguments.outputs.NeedsImage(), feedback);
    case Job::Metric:
      return ComputeMetric(std::move(input), arguments.vessels, feedback);
    case Job::Trace:
      return Tracer::ForVessels(std::move(input), arguments.vessels, feedback)
        ->Trace(routes, arguments.outputs.NeedsImage(), feedback);
    default:
      return Segment(std::move(input), routes[0].from, arguments.vessels, feedback);
  }
}

/** Runs work that stages files. Ctrl-C then waits until they are removed; a second one does not. */
void
DeferSignals(const std::function<void()> & work)
{
  pendingSignal = 0;
  try
  {
    const SignalScope scope({ SIGINT, SIGTERM }, [](int number) {
      pendingSignal = number;
      std::signal(number, SIG_DFL);
    });
    work();
  }
  catch (const Cancelled &)
  {
    std::raise(pendingSignal);
    throw;
  }
  if (pendingSignal != 0)
  {
    std::raise(pendingSignal);
  }
}

void
Summarize(const Result & result, const Feedback & feedback)
{
  constexpr std::size_t mostListed = 20;
  const bool            listsEach = result.job != Job::Segment && result.lines.size() <= mostListed;
  double                total = 0;
  for (std::size_t i = 0; i < result.lines.size(); ++i)
  {
    const Line & line = result.lines[i];
    total += line.GetLength();
    if (listsEach && !line.points.empty())
    {
      feedback.Note(Text("path ",
                         i,
                         ": length ",
                         line.GetLength(),
                         result.HasRadii() ? Text(", mean radius ", std::setprecision(4), line.GetMeanRadius())
                                           : Text(", distance ", line.distances.back())));
    }
  }
  if (!listsEach)
  {
    feedback.Note(
      Text(result.lines.size(), result.job == Job::Segment ? " branches" : " paths", ", total length ", total));
  }
}

/** Empty if every end was reached. */
std::string
DescribeUnreached(const Result & result, const std::vector<Route> & routes)
{
  std::vector<const Landmark *> missed;
  std::size_t                   line = 0;
  for (const Route & route : routes)
  {
    for (const Landmark & end : route.to)
    {
      if (result.lines.at(line++).points.empty())
      {
        missed.push_back(&end);
      }
    }
  }
  if (missed.empty())
  {
    return {};
  }
  return Text("the end point ",
              FormatPoint(missed[0]->position, missed[0]->coordinates),
              missed.size() > 1 ? Text(" and ", missed.size() - 1, " more are") : " is",
              " unreachable: a wall or the mask cuts the way from the start; move the points, or widen the mask",
              missed.size() < line ? ". The other paths are written" : "");
}

int
Execute(Arguments arguments, Console & console)
{
  console.SetQuiet(arguments.isQuiet);
  const Feedback feedback = console.GetFeedback();
  DeferSignals([&] {
    CheckOutputNames(
      arguments.outputs, arguments.job, { arguments.input, arguments.mask, arguments.vesselness, arguments.pointFile });
  });

  Console::MuteLibraries(true);
  Result             reading;
  std::vector<Route> routes;
  Image              input;
  Time(reading, "read", [&] {
    // GDCM and MetaIO abort on some corrupt headers, and VTK follows a null pointer.
    const SignalScope aborting({ SIGABRT, SIGSEGV }, [](int) {
      Console::Write("fmlbr: error: an input file is corrupt, and its decoder gave up: copy or export it again\n");
      std::_Exit(BadInput);
    });
    routes = GatherRoutes(arguments);
    input = ReadInputs(arguments, feedback);
  });
  Console::MuteLibraries(false);

  PrepareThreads(std::max(arguments.field.threads, arguments.vessels.threads));
  Result result = Compute(arguments, std::move(input), routes, feedback);
  result.seconds.insert(result.seconds.begin(), reading.seconds[0]);

  Console::MuteLibraries(true);
  Feedback interruptible = feedback;
  interruptible.progress = [&](const std::string & stage, double fraction) {
    return feedback.progress(stage, fraction) && pendingSignal == 0;
  };
  DeferSignals([&] { Save(result, arguments.outputs, interruptible); });
  Console::MuteLibraries(false);

  Summarize(result, feedback);
  console.PrintWarnings();
  const std::string unreached = DescribeUnreached(result, routes);
  if (!unreached.empty())
  {
    console.PrintError(unreached);
  }
  return unreached.empty() ? Done : Unreachable;
}

} // namespace

int
RunCommand(int argc, const char * const * argv)
{
  const SignalScope stopping({ SIGINT }, SIG_DFL);
#if !defined(_WIN32)
  // A closed pipe or a quota is then an error that can be named, not the end of the process.
  const SignalScope writing({ SIGPIPE, SIGXFSZ }, SIG_IGN);
#endif
  Console console;
  try
  {
    std::optional<Arguments> arguments = ParseArguments(argc, argv);
    return arguments ? Execute(std::move(*arguments), console) : Done;
  }
  catch (const InputError & error)
  {
    console.PrintError(error.what());
    return BadInput;
  }
  catch (const std::bad_alloc &)
  {
    console.PrintError("the job does not fit in memory: crop or downsample the image, or give --mask");
    return BadInput;
  }
  catch (const std::exception & error)
  {
    console.PrintError(error.what());
    return Failed;
  }
}

} // namespace fmlbr::app
