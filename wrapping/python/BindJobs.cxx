#include "Bind.h"

#include "Command.h"
#include "data/Error.h"
#include "Jobs.h"

#include <chrono>

namespace fmlbr::python
{
namespace
{

namespace nb = nanobind;
using namespace app;

/** Runs job(feedback) without the GIL. It reports to the listener's progress, note and warn, and stops at Ctrl-C or at
 * an exception of the listener, which it then rethrows. */
template <typename TJob>
auto
Run(nb::handle listener, TJob && job)
{
  using Clock = std::chrono::steady_clock;

  std::exception_ptr interruption;
  const auto         tell = [&](const char * method, const std::string & text, auto... rest) {
    const nb::gil_scoped_acquire gil;
    try
    {
      if (PyErr_CheckSignals() != 0)
      {
        throw nb::python_error();
      }
      // Messages quote file names and contents, which need not be UTF-8.
      listener.attr(method)(nb::bytes(text.data(), text.size()), rest...);
    }
    catch (...)
    {
      interruption = std::current_exception();
    }
  };

  std::string       lastStage;
  Clock::time_point lastTime;
  Feedback          feedback;
  feedback.note = [&](const std::string & message) { tell("note", message); };
  feedback.warning = [&](const std::string & message) { tell("warn", message); };
  feedback.progress = [&](const std::string & stage, double fraction) {
    // A busy Python thread makes each wait for the GIL take milliseconds.
    const bool due = stage != lastStage || fraction >= 1 || Clock::now() - lastTime > std::chrono::milliseconds(50);
    if (due && !interruption)
    {
      tell("progress", stage, fraction);
      lastStage = stage;
      lastTime = Clock::now();
    }
    return !interruption;
  };

  try
  {
    const nb::gil_scoped_release released;
    auto                         result = job(feedback);
    if (!interruption)
    {
      return result;
    }
  }
  catch (...)
  {
    if (!interruption)
    {
      throw;
    }
  }
  std::rethrow_exception(interruption);
}

void
BindOptions(nb::module_ & module)
{
  nb::enum_<Job> jobs(module, "Job");
  for (const JobInfo & info : ListJobs())
  {
    jobs.value(GetName(info.job), info.job);
  }
  nb::class_<ReadOptions>(module, "ReadOptions").def(nb::init<>());
  nb::class_<Options>(module, "Options")
    .def(nb::init<>())
    .def("list_names", &Options::ListNames)
    .def("needs_image", &Options::NeedsImage)
    .def("copy", [](const Options & options) { return options; })
    .def("for_image", [](const Options & options, Job job) { return options.ForImage(GetInfo(job).use); })
    .def("for_image", [](const Options & options, const Option & image) { return options.ForImage(image.value.use); })
    .def("set_line",
         [](Options & options, const std::vector<std::vector<double>> & points, const std::vector<double> & radii) {
           options.via.resize(points.size());
           for (std::size_t i = 0; i < points.size(); ++i)
           {
             Landmark & point = options.via[i];
             point.coordinates = std::min(static_cast<unsigned int>(points[i].size()), 3U);
             std::copy_n(points[i].begin(), point.coordinates, point.position.begin());
             point.radius = i < radii.size() ? radii[i] : 0;
           }
         })
    .def_rw("first_index", &Options::firstIndex)
    .def_rw("returns_image", &Options::returnsImage)
    .def_rw("returns_labels", &Options::returnsLabels)
    .def_rw("returns_lengths", &Options::returnsLengths)
    .def_rw("returns_directions", &Options::returnsDirections);

  nb::enum_<Value::Kind>(module, "Kind")
    .value("switch", Value::Kind::Switch)
    .value("once", Value::Kind::Once)
    .value("repeated", Value::Kind::Repeated)
    .value("points", Value::Kind::Points)
    .value("image", Value::Kind::Image);
  nb::class_<Option>(module, "Option")
    .def_prop_ro("keyword", &Option::GetKeyword)
    .def_prop_ro("kind", [](const Option & option) { return option.value.kind; })
    .def_prop_ro("form", [](const Option & option) { return option.value.form; })
    .def_ro("help", &Option::help)
    .def("store", [](const Option & option, Options & to, const Image & image) { to.*option.value.image = image; })
    .def("store", [](const Option & option, Options & to, const std::string & text) {
      option.value.store(to, option.name, text);
    });
  module.def("list_options", &ListOptions, nb::arg("job").none());
}

void
BindFiles(nb::module_ & module)
{
  module.def("read_image",
             [](nb::handle listener, const std::string & path, const ReadOptions & how, bool isCompanion) {
               return Run(listener, [&](const Feedback & feedback) {
                 return isCompanion ? ReadCompanion(path, how, feedback) : ReadImage(path, how, feedback);
               });
             });
  module.def("apply_read_options", [](nb::handle listener, const Image & image, const ReadOptions & how) {
    return Run(listener, [&](const Feedback & feedback) { return ApplyReadOptions(image, how, feedback); });
  });
  module.def("check_outputs",
             [](const Options & options, Job job, const Image & input, const std::vector<std::string> & inputFiles) {
               CheckOutputNames(options, job, inputFiles);
               CheckOutputsFit(options, job, input.geometry);
             });
  module.def("save", [](nb::handle listener, const Result & result, const Options & outputs) {
    Run(listener, [&](const Feedback & feedback) {
      Save(result, outputs, feedback);
      return true;
    });
  });
}

Result
WarnOfUnreached(Result result, const Options & options, const Feedback & feedback)
{
  if (const std::string unreached = DescribeUnreached(result, options.routes); !unreached.empty())
  {
    feedback.Warn(unreached);
  }
  return result;
}

// The jobs move from their image, so that one read from a file can be converted in place.
void
BindJobs(nb::module_ & module)
{
  module.def("run", [](nb::handle listener, Job job, Image & input, const Options & given) {
    return Run(listener, [&](const Feedback & feedback) {
      const Options options = Prepare(job, given);
      return WarnOfUnreached(GetInfo(job).run(std::move(input), options, feedback), options, feedback);
    });
  });
  module.def("make_tracer", [](nb::handle listener, Job job, Image & input, const Options & options) {
    const auto create = job == Job::Path ? Tracer::ForField : Tracer::ForVessels;
    return Run(listener, [&](const Feedback & feedback) { return create(std::move(input), options, feedback); });
  });
  nb::class_<Tracer>(module, "Tracer")
    .def("trace", [](Tracer & tracer, nb::handle listener, Job job, const Options & given) {
      return Run(listener, [&](const Feedback & feedback) {
        const Options options = Prepare(job, given);
        return WarnOfUnreached(tracer.Trace(options.routes, options.returnsImage, feedback), options, feedback);
      });
    });

  module.def("run_command", [](const std::vector<nb::bytes> & arguments) {
    std::vector<const char *> words;
    for (const nb::bytes & argument : arguments)
    {
      words.push_back(argument.c_str());
    }
    NameOptionsForPython(false);
    const int status = RunCommand(static_cast<int>(words.size()), words.data());
    NameOptionsForPython(true);
    return status;
  });
}

void
TranslateInputError()
{
  PyObject * const type = nb::object(nb::module_::import_("fmlbr._messages").attr("InputError")).release().ptr();
  nb::register_exception_translator(
    [](const std::exception_ptr & thrown, void * errorType) {
      try
      {
        std::rethrow_exception(thrown);
      }
      catch (const InputError & error)
      {
        // Unlike PyErr_SetString, this survives a message that is not UTF-8.
        PyErr_Format(static_cast<PyObject *>(errorType), "%s", error.what());
      }
    },
    type);
}

} // namespace
} // namespace fmlbr::python

NB_MODULE(_native, module)
{
  using namespace fmlbr::python;
  nb::set_leak_warnings(false);
  module.attr("version") = FMLBR_VERSION;
  NameOptionsForPython(true);
  TranslateInputError();
  BindOptions(module);
  BindData(module);
  BindFiles(module);
  BindJobs(module);
}
