#include "Bind.h"

#include "data/Loops.h"
#include "write/Save.h"

namespace fmlbr::python
{
namespace
{

namespace nb = nanobind;
using namespace app;

/** The members of a section. An object for each would be slow. */
using SectionRows = std::vector<std::array<double, 4>>;

SectionRows
GetSections(const BranchMeasures & measures)
{
  SectionRows rows;
  for (const auto & [area, least, most, isRegular] : measures.sections)
  {
    rows.push_back({ area, least, most, isRegular ? 1.0 : 0.0 });
  }
  return rows;
}

void
SetSections(BranchMeasures & measures, const SectionRows & rows)
{
  measures.sections.clear();
  for (const auto & [area, least, most, isRegular] : rows)
  {
    measures.sections.push_back({ area, least, most, isRegular != 0 });
  }
}

/** Names come from files, which need not be in UTF-8. */
nb::object
Decode(const std::string & text)
{
  return nb::bytes(text.data(), text.size()).attr("decode")("utf-8", "replace");
}

void
BindMeasures(nb::module_ & module)
{
  nb::class_<Narrowing>(module, "Narrowing")
    .def(nb::init<std::size_t, double, double, double, double>())
    .def_ro("point", &Narrowing::point)
    .def_ro("diameter", &Narrowing::diameter)
    .def_ro("area", &Narrowing::area)
    .def_ro("reference_diameter", &Narrowing::referenceDiameter)
    .def_ro("reference_area", &Narrowing::referenceArea)
    .def_prop_ro("percent_by_diameter", &Narrowing::GetPercentByDiameter)
    .def_prop_ro("percent_by_area", &Narrowing::GetPercentByArea);

  nb::class_<BranchMeasures>(module, "BranchMeasures")
    .def_prop_rw("sections", &GetSections, &SetSections)
    .def_rw("curvatures", &BranchMeasures::curvatures)
    .def_rw("mean_curvature", &BranchMeasures::meanCurvature)
    .def_rw("volume", &BranchMeasures::volume)
    .def_rw("generation", &BranchMeasures::generation)
    .def_rw("strahler_order", &BranchMeasures::strahlerOrder)
    .def_rw("narrowing", &BranchMeasures::narrowing);

  nb::class_<Junction>(module, "Junction")
    .def(nb::init<std::vector<int>, std::vector<std::size_t>, std::vector<double>>())
    .def_ro("branches", &Junction::branches)
    .def_ro("points", &Junction::points)
    .def_ro("angles", &Junction::angles);

  nb::class_<Doubt>(module, "Doubt")
    .def(nb::init<int, std::size_t, std::size_t, std::string>())
    .def_ro("path", &Doubt::path)
    .def_ro("start", &Doubt::start)
    .def_ro("end", &Doubt::end)
    .def_ro("reason", &Doubt::reason);
}

} // namespace

void
BindResults(nb::module_ & module)
{
  BindMeasures(module);
  nb::class_<Line>(module, "Line")
    .def(nb::init<>())
    .def_rw("points", &Line::points)
    .def_rw("distances", &Line::distances)
    .def_rw("radii", &Line::radii)
    .def_rw("parent", &Line::parent)
    .def_rw("start_label", &Line::startLabel)
    .def_rw("end_label", &Line::endLabel)
    .def_rw("label", &Line::label)
    .def_prop_rw(
      "label_name",
      [](const Line & line) { return Decode(line.labelName); },
      [](Line & line, const std::string & name) { line.labelName = name; })
    .def_rw("measures", &Line::measures)
    .def("length", &Line::GetLength)
    .def("mean_radius", &Line::GetMeanRadius)
    .def("tortuosity", &Line::GetTortuosity);

  nb::class_<Result>(module, "Result")
    .def(nb::init<>())
    .def_rw("job", &Result::job)
    .def_rw("geometry", &Result::geometry, nb::rv_policy::copy)
    .def_rw("input", &Result::input)
    .def_rw("image", &Result::image)
    .def_rw("labels", &Result::labels)
    .def_rw("lengths", &Result::lengths)
    .def_rw("directions", &Result::directions)
    .def_rw("lines", &Result::lines)
    .def_prop_rw("is_graph", &Result::IsGraph, [](Result & result, bool isGraph) { result.isGraph = isGraph; })
    .def_rw("junctions", &Result::junctions)
    .def_rw("doubts", &Result::doubts)
    .def_rw("settings", &Result::settings)
    .def_rw("seconds", &Result::seconds)
    .def_rw("input_files", &Result::inputFiles)
    .def("find_loop_closers", &FindLoopClosers)
    .def("get_branch_table", &GetBranchTable);
}

} // namespace fmlbr::python
