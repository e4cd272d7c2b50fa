#include "Command.h"

#include "Arguments.h"
#include "Console.h"
#include "Signals.h"
#include "Threads.h"
#include "data/Error.h"
#include "Domain.h"
#include "data/Units.h"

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

/** Reads the images, puts the lesser ones into the options, and checks the outputs against them all. */
Image
ReadInputs(Arguments & arguments, const Feedback & feedback)
{
  Options &                options = arguments.options;
  Image                    input = ReadImage(arguments.input, options.ForImage(GetInfo(arguments.job).use), feedback);
  std::vector<std::string> files = input.files;
  for (const auto & [value, name] : arguments.images)
  {
    const Image & image = options.*value.image = ReadCompanion(name, options.ForImage(value.use), feedback);
    files.insert(files.end(), image.files.begin(), image.files.end());
  }
  CheckOutputNames(options, arguments.job, files);
  CheckOutputsFit(options, arguments.job, input.geometry);
  return input;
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
  const bool            listsEach = !result.IsGraph() && result.lines.size() <= mostListed;
  const std::string     unit = FormatUnit(result.geometry.unit);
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
                         unit,
                         result.HasRadii() ? Text(", mean radius ", std::setprecision(4), line.GetMeanRadius(), unit)
                                           : Text(", distance ", line.distances.back())));
    }
  }
  if (result.lines.empty() && !result.IsGraph())
  {
    feedback.Note("unit of length: " + result.geometry.unit);
  }
  if (!listsEach)
  {
    feedback.Note(Text(result.lines.size(), result.IsGraph() ? " branches" : " paths", ", total length ", total, unit));
  }
}

int
Execute(Arguments arguments, Console & console)
{
  console.SetQuiet(arguments.isQuiet);
  const Feedback           feedback = console.GetFeedback();
  Options &                options = arguments.options;
  std::vector<std::string> inputFiles{ arguments.input, options.pointFile, options.along };
  for (const auto & image : arguments.images)
  {
    inputFiles.push_back(image.second);
  }
  DeferSignals([&] { CheckOutputNames(options, arguments.job, inputFiles); });

  Console::MuteLibraries(true);
  Result reading;
  Image  input;
  Time(reading, "read", [&] {
    // GDCM and MetaIO abort on some corrupt headers, and VTK follows a null pointer.
    const SignalScope aborting({ SIGABRT, SIGSEGV }, [](int) {
      Console::Write("fmlbr: error: an input file is corrupt, and its decoder gave up: copy or export it again\n");
      std::_Exit(BadInput);
    });
    options = Prepare(arguments.job, std::move(options));
    input = ReadInputs(arguments, feedback);
  });
  Console::MuteLibraries(false);

  PrepareThreads(options.threads.value_or(0));
  Result result = GetInfo(arguments.job).run(std::move(input), options, feedback);
  result.seconds.insert(result.seconds.begin(), reading.seconds[0]);

  Console::MuteLibraries(true);
  Feedback interruptible = feedback;
  interruptible.progress = [&](const std::string & stage, double fraction) {
    return feedback.progress(stage, fraction) && pendingSignal == 0;
  };
  DeferSignals([&] { Save(result, options, interruptible); });
  Console::MuteLibraries(false);

  Summarize(result, feedback);
  console.PrintWarnings();
  const std::string unreached = DescribeUnreached(result, options.routes);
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
