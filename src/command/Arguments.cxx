#include "Arguments.h"

#include "data/Error.h"
#include "read/TextInput.h"

#include <CLI/CLI.hpp>

#include <set>

namespace fmlbr::app
{
namespace
{

constexpr const char * generalHelp =
  "Examples:\n"
  "  fmlbr trace aorta.mha --from -222.1,-175.9,21.7 --to -234.4,-101.3,29 -o aorta.vtp\n"
  "  fmlbr segment retina.jpg -o mask.png --picture overlay.png\n"
  "  fmlbr distance speed.nrrd --from 10,20 -o distance.nrrd\n"
  "\n"
  "`fmlbr SUBCOMMAND --help` lists the options. Points, radii and lengths are physical (LPS).\n"
  "Exit status: 0 done; 2 bad call or bad input; 3 an end point cannot be reached; 1 anything else.\n"
  "This is research software, not a medical device.";

/** The arguments in the reversed order that CLI11 takes. Each point is joined to its option, so that a negative one
 * is not taken for an option, nor a file for a further point. */
std::vector<std::string>
JoinPoints(int argc, const char * const * argv)
{
  std::set<std::string> takePoints;
  for (const Option & option : ListOptions())
  {
    if (option.value.kind == Value::Kind::Points)
    {
      takePoints.insert(Named(option.name));
    }
  }
  std::vector<std::string> words;
  for (int i = 1; i < argc; ++i)
  {
    const std::string word = argv[i];
    if (takePoints.count(word) == 0 || i + 1 == argc || !ParseLandmark(argv[i + 1]))
    {
      words.push_back(word);
      continue;
    }
    for (; i + 1 < argc && ParseLandmark(argv[i + 1]); ++i)
    {
      words.push_back(word + '=' + argv[i + 1]);
    }
  }
  return { words.rbegin(), words.rend() };
}

void
Declare(const Option & option, CLI::App & command, Arguments & arguments)
{
  const auto store = [option, &arguments](const std::string & text) {
    if (option.value.kind != Value::Kind::Image)
    {
      option.value.store(arguments.options, option.name, text);
      return;
    }
    if (text.empty())
    {
      Refuse(Named(option.name), " needs the name of a file");
    }
    arguments.images.emplace_back(option.value, text);
  };
  const std::string flag = (option.name == std::string("output") ? "-o," : "") + Named(option.name);
  if (option.value.kind == Value::Kind::Switch)
  {
    command
      .add_flag_callback(
        flag, [store] { store({}); }, option.help)
      ->group(option.heading);
    return;
  }
  const auto storeAll = [store](const CLI::results_t & texts) {
    std::for_each(texts.begin(), texts.end(), store);
    return true;
  };
  const bool repeats = option.value.kind == Value::Kind::Repeated || option.value.kind == Value::Kind::Points;
  command.add_option(flag, storeAll, option.help)
    ->type_name(option.value.form)
    ->group(option.heading)
    ->allow_extra_args(false)
    ->multi_option_policy(repeats ? CLI::MultiOptionPolicy::TakeAll : CLI::MultiOptionPolicy::Throw);
}

} // namespace

std::optional<Arguments>
ParseArguments(int argc, const char * const * argv)
{
  Arguments arguments;
  CLI::App  app("Distance maps, minimal paths and vessels, by anisotropic fast marching.", "fmlbr");
  app.set_version_flag("--version", "fmlbr " FMLBR_VERSION);
  app.allow_windows_style_options(false);
  app.require_subcommand(0, 1);
  app.footer(generalHelp);
  std::string needsJob;
  for (const JobInfo & info : ListJobs())
  {
    needsJob += Text(needsJob.empty() ? "the first argument is one of " : ", ", GetName(info.job));
    CLI::App & command = *app.add_subcommand(GetName(info.job), info.summary);
    command.footer(Text("Examples:\n", info.examples));
    command.add_option(info.input, arguments.input, info.inputHelp)->required()->type_name("");
    command.preparse_callback([&arguments, &info](std::size_t) { arguments.job = info.job; });
    for (const Option & option : ListOptions(info.job))
    {
      Declare(option, command, arguments);
    }
    command.add_flag("-q,--quiet", arguments.isQuiet, "Print only warnings and errors")->group("Running");
  }
  try
  {
    app.parse(JoinPoints(argc, argv));
  }
  catch (const CLI::ParseError & error)
  {
    if (error.get_exit_code() == 0)
    {
      app.exit(error);
      return std::nullopt;
    }
    if (app.get_subcommands().empty())
    {
      Refuse(needsJob, "; not ", Quote(argv[1]), ". See fmlbr --help");
    }
    const std::vector<std::string> extras = app.remaining(true);
    Refuse(extras.empty() ? error.what() : Text(GetName(arguments.job), " does not take ", Quote(extras[0])),
           "; see fmlbr ",
           GetName(arguments.job),
           " --help");
  }
  if (app.get_subcommands().empty())
  {
    Refuse(needsJob, "; see fmlbr --help");
  }
  if (arguments.options.ListNames().empty())
  {
    Refuse("there is nothing to write: give -o FILE");
  }
  return arguments;
}

} // namespace fmlbr::app
