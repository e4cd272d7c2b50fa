#include "Arguments.h"

#include "Help.h"
#include "data/Error.h"
#include "data/Files.h"
#include "data/Limits.h"
#include "read/TextInput.h"

#include <CLI/CLI.hpp>

#include <list>

namespace fmlbr::app
{
namespace
{

/** Nothing unless every piece is a finite number. */
std::optional<std::vector<double>>
ParseList(std::string_view text, char separator)
{
  std::vector<double> numbers;
  for (const std::string_view piece : Split(text, separator))
  {
    const std::optional<double> number = ParseNumber(piece);
    if (!number)
    {
      return std::nullopt;
    }
    numbers.push_back(*number);
  }
  return numbers;
}

std::optional<Landmark>
ParseLandmark(std::string_view text)
{
  const std::size_t equals = text.find('=');
  const auto        numbers = ParseList(text.substr(0, equals), ',');
  const auto        value = equals == std::string_view::npos ? 0.0 : ParseNumber(text.substr(equals + 1));
  if (!numbers || numbers->size() < 2 || numbers->size() > 3 || !value)
  {
    return std::nullopt;
  }
  Landmark point;
  point.coordinates = static_cast<unsigned int>(numbers->size());
  point.value = *value;
  std::copy(numbers->begin(), numbers->end(), point.position.begin());
  return point;
}

/** The arguments in the reversed order that CLI11 takes. Each point is joined to its option, so that a negative one
 * is not taken for an option, nor a file for a further point. */
std::vector<std::string>
JoinPoints(int argc, const char * const * argv)
{
  std::vector<std::string> words;
  for (int i = 1; i < argc; ++i)
  {
    const std::string word = argv[i];
    if ((word != "--from" && word != "--via" && word != "--to" && word != "--stop-at") || i + 1 == argc ||
        !ParseLandmark(argv[i + 1]))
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

/** Declares the options of one subcommand, and stores their values. */
class Declarations
{
public:
  Declarations(CLI::App & command, Job job, Arguments & arguments)
    : m_Command(command)
    , m_Job(job)
    , m_Arguments(arguments)
  {
    const bool takesField = job == Job::Distance || job == Job::Path;
    command
      .add_option(takesField ? "FIELD" : "IMAGE",
                  arguments.input,
                  takesField ? "An image of tensors or speeds" : "An image file, or a DICOM folder")
      ->required()
      ->type_name("");
    if (job != Job::Metric)
    {
      DeclarePoints();
    }
    m_Group = "Input";
    takesField ? DeclareField() : DeclareVessels();
    File("--mask", arguments.mask, "Paths stay where it is not zero");
    Add("--spacing",
        "S[,S[,S]]",
        "Replaces the size of a pixel; PNG, JPEG and BMP have 1",
        [this](const std::string & text) {
          const auto spacing = ParseList(text, ',');
          if (!spacing)
          {
            Refuse("--spacing takes one number, or one for each axis such as 0.5,0.5,1.5, not ", Quote(text));
          }
          m_Arguments.spacing = *spacing;
        });
    DeclareOutputs();
    if (job == Job::Distance)
    {
      DeclareStops();
    }
    DeclareRunning(takesField ? static_cast<CommonOptions &>(arguments.field) : arguments.vessels);
  }

private:
  CLI::Option *
  Add(const std::string &                              name,
      const std::string &                              type,
      const std::string &                              help,
      const std::function<void(const std::string &)> & store)
  {
    const auto storeAll = [store](const CLI::results_t & texts) {
      std::for_each(texts.begin(), texts.end(), store);
      return true;
    };
    return m_Command.add_option(name, storeAll, help)->type_name(type)->group(m_Group)->allow_extra_args(false);
  }

  void
  Flag(const std::string & name, bool & target, const std::string & help)
  {
    m_Command
      .add_flag_callback(
        name, [&target] { target = true; }, help)
      ->group(m_Group);
  }

  void
  File(const std::string & name, std::string & target, const std::string & help, const std::string & type = "FILE")
  {
    Add(name, type, help, [name, &target](const std::string & text) {
      if (text.empty())
      {
        Refuse(name, " needs the name of a file");
      }
      target = text;
    });
  }

  void
  Number(const std::string & name, std::optional<double> & target, const std::string & help)
  {
    Add(name, "NUMBER", help, [name, &target](const std::string & text) {
      target = ParseNumber(text);
      if (!target)
      {
        Refuse(name, " takes a finite number, not ", Quote(text));
      }
    });
  }

  void
  Count(const std::string & name, std::size_t most, unsigned int & target, const std::string & help)
  {
    Add(name, "N", help, [name, most, &target](const std::string & text) {
      const double count = ParseNumber(text).value_or(0);
      if (count < 1 || count > static_cast<double>(most) || count != std::floor(count))
      {
        Refuse(name, " takes a whole number from 1 to ", most, ", not ", Quote(text));
      }
      target = static_cast<unsigned int>(count);
    });
  }

  /** The words stand for `first` and the values after it. */
  template <typename T>
  void
  Choice(const std::string & name, const std::string & words, T first, T & target, const std::string & help)
  {
    Add(name, words, help, [name, words, first, &target](const std::string & text) {
      const auto choices = Split(words, '|');
      const auto chosen = std::find(choices.begin(), choices.end(), ToLower(text));
      if (chosen == choices.end())
      {
        Refuse(name, " takes ", words, ", not ", Quote(text));
      }
      target = static_cast<T>(static_cast<int>(first) + (chosen - choices.begin()));
    });
  }

  void
  Points(const std::string & name, std::vector<Landmark> & target, const std::string & help)
  {
    const bool takesValue = m_Job == Job::Distance && name == "--from";
    Add(name, takesValue ? "P[=VALUE]" : "P", help, [name, takesValue, &target](const std::string & text) {
      const std::optional<Landmark> point = ParseLandmark(text);
      if (!point)
      {
        Refuse(name, " takes a point of finite numbers, x,y or x,y,z without blanks, not ", Quote(text));
      }
      if (!takesValue && text.find('=') != std::string::npos)
      {
        Refuse(name, ' ', text, ": only --from of distance takes a start value");
      }
      target.push_back(*point);
    })->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
  }

  void
  DeclarePoints()
  {
    m_Group = "Points (P is x,y or x,y,z, physical; repeat an option for more)";
    Route &    route = m_Arguments.route;
    const bool hasEnds = m_Job == Job::Path || m_Job == Job::Trace;
    Points("--from",
           route.from,
           hasEnds                  ? "The start"
           : m_Job == Job::Distance ? "A source, and the distance there (default 0)"
                                    : "A root, inside a vessel");
    if (hasEnds)
    {
      Points("--via", route.via, "A point on the way, in order");
      Points("--to", route.to, "An end; each gives a path");
    }
    File("--points",
         m_Arguments.pointFile,
         hasEnds ? "Points from a file: the first is --from, the last --to, the others --via"
                 : "Points from a file, each taken as --from");
    if (m_Job == Job::Distance)
    {
      File("--from-mask", m_Arguments.fromMask, "Every pixel where it is not zero is a source");
      File("--from-values", m_Arguments.fromValues, "Every pixel where it is not NaN is a source, with that value");
    }
    Flag("--index", m_Arguments.isIndex, "Points are pixel indices, which may be fractional");
    Flag("--ras", m_Arguments.isRas, "Points are in RAS, not LPS, unless their file says which");
  }

  void
  DeclareField()
  {
    DistanceOptions & options = m_Arguments.field;
    Choice("--field",
           "metric|diffusion|speed",
           FieldKind::Metric,
           options.field,
           "What FIELD holds (default: tensors are a metric, scalars a speed)");
    Choice("--tensor-layout",
           "fsl|mrtrix|dipy",
           TensorLayout::Fsl,
           options.tensorLayout,
           "The order of the six volumes of a 4D NIfTI file");
    Choice("--tensor-frame",
           "physical|image",
           TensorFrame::Physical,
           options.tensorFrame,
           "The axes of the tensors (default: the custom of the format)");
    Choice("--invalid",
           "error|wall",
           InvalidTensors::Error,
           options.invalid,
           "What a tensor that is not finite and positive definite is (default: error, but wall for diffusion)");
  }

  void
  DeclareVessels()
  {
    VesselOptions & options = m_Arguments.vessels;
    Choice("--vessels", "bright|dark", Polarity::Bright, options.vessels, "Default: found from the image");
    Add("--radius",
        "MIN:MAX",
        "The radii to look for, physical (default: found from the image)",
        [&options](const std::string & text) {
          const auto range = ParseList(text, ':');
          if (!range || range->size() != 2)
          {
            Refuse("--radius takes MIN:MAX, such as 0.5:4, not ", Quote(text));
          }
          options.radius = { range->front(), range->back() };
        });
    Number("--contrast",
           options.contrast,
           "How far a main vessel stands out, in grey levels; lower finds more (default: found from the image)");
    Number("--anisotropy", options.anisotropy, "The cost of a step across a vessel, over that of one along it");
    File("--vesselness", m_Arguments.vesselness, "Your own vesselness or probability map, to find vessels in");
    if (m_Job == Job::Segment)
    {
      Number("--gap", options.gap, "The longest faint stretch that a branch may cross, physical");
    }
    if (m_Job == Job::Trace)
    {
      Flag("--lifted", options.lifted, "March over position and radius together, which takes longer");
    }
  }

  void
  DeclareOutputs()
  {
    m_Group = "Output";
    Outputs &         outputs = m_Arguments.outputs;
    const std::string image = m_Job == Job::Metric                           ? "The metric"
                              : m_Job == Job::Distance || m_Job == Job::Path ? "The distance map"
                                                                             : "The mask";
    const bool        hasLines = m_Job != Job::Distance && m_Job != Job::Metric;
    Add("-o,--output",
        "FILE",
        image + " (.nrrd .mha .nii.gz ...)" + (hasLines ? " or the lines (.csv .vtp .mrk.json .swc .tre)" : "") +
          "; repeat for more",
        [&outputs](const std::string & name) { outputs.files.push_back(name); })
      ->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
    if (m_Job == Job::Distance)
    {
      File("--labels", outputs.labels, "An image of the number of each pixel's nearest source");
      File("--lengths", outputs.lengths, "An image of the physical length of each pixel's minimal path");
      File("--directions", outputs.directions, "An image of the direction of that path, towards its source");
    }
    if (m_Job == Job::Metric)
    {
      Choice("--tensor-frame",
             "physical|image",
             TensorFrame::Physical,
             outputs.tensorFrame,
             "The axes of the tensors (default: the custom of the format)");
    }
    if (m_Job == Job::Trace || m_Job == Job::Segment)
    {
      File("--surface", outputs.surface, "The vessel wall, as a closed mesh (.vtp .vtk .stl .ply .obj)");
    }
    File("--picture", outputs.picture, "A picture of the result", "FILE.png");
    File("--report", outputs.report, "Lengths, radii, settings and timings", "FILE.json");
  }

  void
  DeclareStops()
  {
    m_Group = "Stopping early (the other pixels are left unreached)";
    DistanceOptions & options = m_Arguments.field;
    Number("--max-distance", options.maxDistance, "At this distance");
    Number("--max-length", options.maxLength, "At the first minimal path of this physical length");
    Points("--stop-at", options.stopAt, "When these points are reached");
    Count("--stop-after", maximumPoints, options.stopAfter, "How many of them are enough (default: all)");
  }

  void
  DeclareRunning(CommonOptions & options)
  {
    m_Group = "Running";
    if (m_Job != Job::Metric)
    {
      Choice("--scheme", "lbr|fm8|agsi|maoum", Scheme::Lbr, options.scheme, "The numerical scheme (default: lbr)");
      Choice("--order", "1|2", 1U, options.order, "The order of accuracy (default: 1)");
    }
    if (m_Job == Job::Distance || m_Job == Job::Path)
    {
      Flag("--thin-tubes", m_Arguments.field.thinTubes, "Add steps along fast tubes that are thinner than a pixel");
    }
    if (m_Job == Job::Path)
    {
      Flag("--unsmoothed", m_Arguments.field.unsmoothed, "Keep the zig-zags of the solver's own paths");
    }
    Count("--threads", maximumThreads, options.threads, "Default: all cores");
    Flag("-q,--quiet", m_Arguments.isQuiet, "Print only warnings and errors");
  }

  CLI::App &  m_Command;
  Job         m_Job;
  Arguments & m_Arguments;
  std::string m_Group;
};

void
CheckCompleteness(const Arguments & arguments)
{
  const Route & route = arguments.route;
  const bool    hasFile = !arguments.pointFile.empty();
  if (arguments.job == Job::Path || arguments.job == Job::Trace)
  {
    if (hasFile && route.from.size() + route.via.size() + route.to.size() > 0)
    {
      Refuse("--points gives the start, the way and the end: leave out --from, --via and --to");
    }
    if (!hasFile && (route.from.empty() || route.to.empty()))
    {
      Refuse(route.from.empty() ? "--from" : "--to", " is missing: give --from and --to, or --points");
    }
  }
  if (arguments.job == Job::Distance && !hasFile && route.from.empty() &&
      (arguments.fromMask + arguments.fromValues).empty())
  {
    Refuse("--from is missing: give a source with --from or --points");
  }
  if (arguments.isIndex && arguments.isRas)
  {
    Refuse("points are either indices or in RAS: leave out --index or --ras");
  }
  if (arguments.outputs.ListNames().empty())
  {
    Refuse("there is nothing to write: give -o FILE");
  }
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
  std::list<Declarations> declarations;
  for (const Job job : { Job::Distance, Job::Path, Job::Metric, Job::Trace, Job::Segment })
  {
    const JobHelp & help = jobHelp.at(static_cast<std::size_t>(job));
    CLI::App *      command = app.add_subcommand(GetName(job), help.summary)->footer(help.examples);
    command->preparse_callback([&arguments, job](std::size_t) { arguments.job = job; });
    declarations.emplace_back(*command, job, arguments);
  }
  const std::string needsJob = "the first argument is one of distance, path, metric, trace and segment";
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
      Refuse(needsJob, ", not ", Quote(argv[1]), "; see fmlbr --help");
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
  CheckCompleteness(arguments);
  arguments.field.labels = !arguments.outputs.labels.empty();
  arguments.field.lengths = !arguments.outputs.lengths.empty();
  arguments.field.directions = !arguments.outputs.directions.empty();
  return arguments;
}

} // namespace fmlbr::app
