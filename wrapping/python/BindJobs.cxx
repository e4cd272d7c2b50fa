#include "Bind.h"

#include "Command.h"
#include "data/Error.h"
#include "Jobs.h"
#include "read/ReadImage.h"
#include "read/ReadPoints.h"
#include "write/Save.h"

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
  nb::enum_<FieldKind>(module, "FieldKind")
    .value("default", FieldKind::Default)
    .value("metric", FieldKind::Metric)
    .value("diffusion", FieldKind::Diffusion)
    .value("speed", FieldKind::Speed);
  nb::enum_<InvalidTensors>(module, "InvalidTensors")
    .value("default", InvalidTensors::Default)
    .value("error", InvalidTensors::Error)
    .value("wall", InvalidTensors::Wall);
  nb::enum_<Scheme>(module, "Scheme")
    .value("lbr", Scheme::Lbr)
    .value("fm8", Scheme::Fm8)
    .value("agsi", Scheme::Agsi)
    .value("maoum", Scheme::Maoum);
  nb::enum_<Polarity>(module, "Polarity")
    .value("default", Polarity::Default)
    .value("bright", Polarity::Bright)
    .value("dark", Polarity::Dark);
  nb::enum_<TensorLayout>(module, "TensorLayout")
    .value("default", TensorLayout::Unknown)
    .value("fsl", TensorLayout::Fsl)
    .value("mrtrix", TensorLayout::Mrtrix)
    .value("dipy", TensorLayout::Dipy);
  nb::enum_<TensorFrame>(module, "TensorFrame")
    .value("default", TensorFrame::Default)
    .value("physical", TensorFrame::Physical)
    .value("image", TensorFrame::Image);

  nb::class_<CommonOptions>(module, "CommonOptions")
    .def_rw("mask", &CommonOptions::mask)
    .def_rw("scheme", &CommonOptions::scheme)
    .def_rw("order", &CommonOptions::order)
    .def_rw("threads", &CommonOptions::threads);
  nb::class_<FieldOptions, CommonOptions>(module, "FieldOptions")
    .def(nb::init<>())
    .def_rw("field", &FieldOptions::field)
    .def_rw("tensor_layout", &FieldOptions::tensorLayout)
    .def_rw("tensor_frame", &FieldOptions::tensorFrame)
    .def_rw("invalid", &FieldOptions::invalid)
    .def_rw("thin_tubes", &FieldOptions::thinTubes)
    .def_rw("unsmoothed", &FieldOptions::unsmoothed);
  nb::class_<DistanceOptions, FieldOptions>(module, "DistanceOptions")
    .def(nb::init<>())
    .def_rw("max_distance", &DistanceOptions::maxDistance)
    .def_rw("max_length", &DistanceOptions::maxLength)
    .def_rw("from_mask", &DistanceOptions::fromMask)
    .def_rw("from_values", &DistanceOptions::fromValues)
    .def_rw("stop_at", &DistanceOptions::stopAt)
    .def_rw("stop_after", &DistanceOptions::stopAfter)
    .def_rw("labels", &DistanceOptions::labels)
    .def_rw("lengths", &DistanceOptions::lengths)
    .def_rw("directions", &DistanceOptions::directions);
  nb::class_<VesselOptions, CommonOptions>(module, "VesselOptions")
    .def(nb::init<>())
    .def_rw("vessels", &VesselOptions::vessels)
    .def_rw("radius", &VesselOptions::radius)
    .def_rw("contrast", &VesselOptions::contrast)
    .def_rw("anisotropy", &VesselOptions::anisotropy)
    .def_rw("gap", &VesselOptions::gap)
    .def_rw("lifted", &VesselOptions::lifted)
    .def_rw("vesselness", &VesselOptions::vesselness);
}

void
BindFiles(nb::module_ & module)
{
  nb::class_<Outputs>(module, "Outputs")
    .def(nb::init<>())
    .def_rw("files", &Outputs::files)
    .def_rw("labels", &Outputs::labels)
    .def_rw("lengths", &Outputs::lengths)
    .def_rw("directions", &Outputs::directions)
    .def_rw("surface", &Outputs::surface)
    .def_rw("picture", &Outputs::picture)
    .def_rw("report", &Outputs::report)
    .def_rw("tensor_frame", &Outputs::tensorFrame)
    .def("list_names", &Outputs::ListNames)
    .def("needs_image", &Outputs::NeedsImage);

  module.def("read_image", [](nb::handle listener, const std::string & path) {
    return Run(listener, [&](const Feedback & feedback) { return ReadImage(path, feedback); });
  });
  module.def("set_spacing", &SetSpacing);
  module.def("read_points", &ReadPoints);
  module.def("to_routes", &ToRoutes);
  module.def("check_output_names", &CheckOutputNames);
  module.def("check_outputs_fit", &CheckOutputsFit);
  module.def("save", [](nb::handle listener, const Result & result, const Outputs & outputs) {
    Run(listener, [&](const Feedback & feedback) {
      Save(result, outputs, feedback);
      return true;
    });
  });
}

// The jobs move from their image, so that one read from a file can be converted in place.
void
BindJobs(nb::module_ & module)
{
  using Landmarks = std::vector<Landmark>;
  module.def("distance", [](nb::handle listener, Image & field, const Landmarks & from, const DistanceOptions & how) {
    return Run(listener, [&](const Feedback & back) { return ComputeDistance(std::move(field), from, how, back); });
  });
  module.def("metric", [](nb::handle listener, Image & image, const VesselOptions & how) {
    return Run(listener, [&](const Feedback & back) { return ComputeMetric(std::move(image), how, back); });
  });
  module.def("segment", [](nb::handle listener, Image & image, const Landmarks & roots, const VesselOptions & how) {
    return Run(listener, [&](const Feedback & back) { return Segment(std::move(image), roots, how, back); });
  });
  module.def("make_tracer", [](nb::handle listener, Image & field, const FieldOptions & how) {
    return Run(listener, [&](const Feedback & back) { return Tracer::ForField(std::move(field), how, back); });
  });
  module.def("make_tracer", [](nb::handle listener, Image & image, const VesselOptions & how) {
    return Run(listener, [&](const Feedback & back) { return Tracer::ForVessels(std::move(image), how, back); });
  });
  nb::class_<Tracer>(module, "Tracer")
    .def("trace", [](Tracer & tracer, nb::handle listener, const std::vector<Route> & routes, bool withImage) {
      return Run(listener, [&](const Feedback & back) { return tracer.Trace(routes, withImage, back); });
    });

  module.def("run_command", [](const std::vector<nb::bytes> & arguments) {
    std::vector<const char *> words;
    for (const nb::bytes & argument : arguments)
    {
      words.push_back(argument.c_str());
    }
    return RunCommand(static_cast<int>(words.size()), words.data());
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
  TranslateInputError();
  BindData(module);
  BindOptions(module);
  BindFiles(module);
  BindJobs(module);
}
