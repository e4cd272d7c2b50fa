#include "OptionValues.h"
#include "data/Limits.h"

namespace fmlbr::app
{
namespace
{

using namespace values;
using O = Options;

constexpr unsigned int
Bit(Job job)
{
  return 1U << static_cast<unsigned int>(job);
}

constexpr unsigned int distance = Bit(Job::Distance);
constexpr unsigned int path = Bit(Job::Path);
constexpr unsigned int metric = Bit(Job::Metric);
constexpr unsigned int trace = Bit(Job::Trace);
constexpr unsigned int segment = Bit(Job::Segment);
constexpr unsigned int centerlines = Bit(Job::Centerlines);
constexpr unsigned int straighten = Bit(Job::Straighten);

constexpr unsigned int onFields = distance | path;
constexpr unsigned int onVessels = metric | trace | segment;
constexpr unsigned int marching = onFields | trace | segment;
constexpr unsigned int measuring = trace | segment | centerlines;
constexpr unsigned int all = ~0U;

constexpr auto mostItems = static_cast<unsigned int>(maximumPoints);
constexpr auto mostLabel = std::int64_t{ 1 } << 53;

Value
Spacing()
{
  const auto store = [](Options & options, const char * name, std::string_view text) {
    options.usesFileSpacing = ToLower(text) == "file";
    const auto spacing = options.usesFileSpacing ? std::vector<double>() : ParseList(text, ',');
    if (!spacing)
    {
      Refuse(
        Named(name), " takes one number, one for each axis such as 0.5,0.5,1.5, or the word file; not ", Quote(text));
    }
    options.spacing = *spacing;
  };
  return { Value::Kind::Once, "S[,S[,S]]|file", store };
}

/** The one definition of each option. A new one also needs a member of Options, a type in the Python package, and a
 * row in docs/command.md. */
std::vector<Option>
MakeTable()
{
  std::vector<Option> table;
  const auto          add = [&](const char * heading, std::initializer_list<Option> rows) {
    for (const Option & row : rows)
    {
      table.emplace_back(row).heading = heading;
    }
  };
  // clang-format off
  add("Points (P is x,y or x,y,z, physical; repeat an option for more)", {
    { "from", distance, Points(&O::from, true), "A source, and the distance there (default 0)" },
    { "from", path | trace, Points(&O::from), "The start" },
    { "from", segment, Points(&O::from), "A root, inside a vessel" },
    { "from", centerlines, Points(&O::from), "The root of its part of the shape, or the start of the paths" },
    { "via", path | trace, Points(&O::via), "A point on the way, in order" },
    { "to", path | trace | centerlines, Points(&O::to), "An end; each gives a path" },
    { "points", path | trace, File(&O::pointFile), "Points from a file: the start, the way, and the end" },
    { "points", distance | segment | centerlines, File(&O::pointFile),
      "Points from a file, each taken as a source or root" },
    { "from-mask", distance, ImageFile(&O::fromMask, ImageUse::Labels),
      "Every pixel where it is not zero is a source" },
    { "from-values", distance, ImageFile(&O::fromValues, ImageUse::Field),
      "Every pixel where it is not NaN is a source of that value" },
    { "along", straighten, File(&O::along), "The file of centerlines to follow (.vtp .csv .mrk.json .swc .tre ...)" },
    { "path", straighten, Whole(&O::path, 0U, mostItems), "Which of its lines, counted from 0 (default: the first)" },
    { "index", marching | centerlines | straighten, Switch(&O::isIndex),
      "Points are pixel indices, which may be fractional" },
    { "ras", marching | centerlines | straighten, Switch(&O::isRas),
      "Points are in RAS, not LPS, unless their file says which" },
  });
  add("Input", {
    { "field", onFields, Choice(&O::field, "metric|diffusion|speed", FieldKind::Metric),
      "What the field holds (default: tensors are a metric, scalars a speed)" },
    { "tensor-layout", onFields, Choice(&O::tensorLayout, "fsl|mrtrix|dipy", TensorLayout::Fsl),
      "The order of the six volumes of a 4D NIfTI file" },
    { "tensor-frame", onFields | metric, Choice(&O::tensorFrame, "physical|image", TensorFrame::Physical),
      "The axes of the tensors in the file (default: the custom of the format)" },
    { "invalid", onFields, Choice(&O::invalid, "error|wall", InvalidTensors::Error),
      "What a tensor that is not finite and positive definite is (default: error, but wall for diffusion)" },
    { "drift", onFields, ImageFile(&O::drift, ImageUse::Field),
      "In 2D, an image of vectors w: a step v away from the source costs <w, v> more" },
    { "periodic", onFields, Choice(&O::periodic, "x|y|z", 0U), "That axis of the grid wraps round; repeat for more" },
    { "vessels", onVessels, Choice(&O::vessels, "bright|dark", Polarity::Bright),
      "How vessels stand out (default: found from the image)" },
    { "radius", onVessels, Interval(&O::radius), "The radii to look for, physical (default: found from the image)" },
    { "contrast", onVessels, Number(&O::contrast, positive),
      "How far a main vessel stands out, in grey levels; lower finds more (default: found from the image)" },
    { "anisotropy", onVessels, Number(&O::anisotropy, positive),
      "The cost of a step across a vessel, over that of one along it" },
    { "vesselness", onVessels, ImageFile(&O::vesselness, ImageUse::Field),
      "Your own vesselness or probability map, to find vessels in" },
    { "gap", segment, Number(&O::gap, positive), "The longest faint stretch that a branch may cross, physical" },
    { "label", centerlines, Whole(&O::label, -mostLabel, mostLabel),
      "Only this label; repeat for more (default: every label, each apart)" },
    { "merge-labels", centerlines, Switch(&O::mergeLabels), "Take the labels as one shape" },
    { "prune", centerlines, Number(&O::prune, notNegative, "LENGTH"),
      "Drop end branches and whole parts that are shorter than this, physical (default: only bumps)" },
    { "mask", onFields | onVessels, ImageFile(&O::mask, ImageUse::Labels), "Paths stay where it is not zero" },
    { "spacing", all, Spacing(), "Replaces the size of a pixel; file applies the calibration of an ImageJ or OME TIFF" },
    { "channel", all, Whole(&O::channel, 0U, mostItems), "The channel to use, counted from 0" },
    { "frame", all, Whole(&O::frame, 0U, mostItems), "The frame in time to use, counted from 0" },
  });
  add("Output", {
    { "output", distance, File(&O::files), "The distance map (.nrrd .mha .nii.gz ...); repeat for more" },
    { "output", metric, File(&O::files), "The metric (.nrrd .mha .nii.gz ...); repeat for more" },
    { "output", path, File(&O::files),
      "The lines (.csv .vtp .mrk.json .swc .tre) or the distance map (.nrrd .mha .nii.gz ...); repeat for more" },
    { "output", trace | segment, File(&O::files),
      "The lines (.csv .vtp .mrk.json .swc .tre) or the mask (.nrrd .mha .nii.gz ...); repeat for more" },
    { "output", centerlines, File(&O::files), "The lines (.csv .vtp .mrk.json .swc .tre); repeat for more" },
    { "output", straighten, File(&O::files), "The straightened image (.nrrd .mha .nii.gz ...); repeat for more" },
    { "width", straighten, Number(&O::width, positive),
      "Its width across the line, physical (default: 3 times the greatest diameter, or else 40 pixels)" },
    { "step", straighten, Number(&O::step, positive), "The size of its pixels (default: the input's finest)" },
    { "labels", distance, File(&O::labels), "An image of the number of each pixel's nearest source" },
    { "lengths", distance, File(&O::lengths), "An image of the physical length of each pixel's minimal path" },
    { "directions", distance, File(&O::directions), "An image of the direction of that path, towards its source" },
    { "surface", trace | segment, File(&O::surface), "The vessel wall, as a closed mesh (.vtp .vtk .stl .ply .obj)" },
    { "sections", measuring, File(&O::sections, "FILE.csv"), "The area and diameters at each point of the lines" },
    { "branches", measuring, File(&O::branches, "FILE.csv"), "A table of measures, with a row for each line" },
    { "root-to-tip", measuring & ~trace, Switch(&O::rootToTip),
      "Write a line from the root to each tip, as vmtk takes them, in place of the branches" },
    { "picture", all, File(&O::picture, "FILE.png"), "A picture of the result" },
    { "report", all, File(&O::report, "FILE.json"), "Lengths, radii, settings and timings" },
  });
  add("Stopping early (the other pixels are left unreached)", {
    { "max-distance", distance, Number(&O::maxDistance, finite), "At this distance" },
    { "max-length", distance, Number(&O::maxLength, notNegative), "At the first minimal path of this physical length" },
    { "stop-at", distance, Points(&O::stopAt), "When these points are reached" },
    { "stop-after", distance, Whole(&O::stopAfter, 1U, mostItems),
      "How many of them are enough (default: all)" },
  });
  add("Running", {
    { "scheme", marching, Choice(&O::scheme, "lbr|fm8|agsi|maoum", Scheme::LBR), "The numerical scheme (default: lbr)" },
    { "order", marching, Choice(&O::order, "1|2", 1U), "The order of accuracy (default: 1)" },
    { "lifted", trace, Switch(&O::lifted), "March over position and radius together, which takes longer" },
    { "turn-cost", path | trace, Number(&O::turnCost, notNegative, "LENGTH"),
      "In 2D, a turn of one radian on the spot costs as much as this length; 0 turns that off" },
    { "thin-tubes", onFields, Switch(&O::thinTubes), "Add steps along fast tubes that are thinner than a pixel" },
    { "unsmoothed", path, Switch(&O::unsmoothed), "Keep the zig-zags of the solver's own paths" },
    { "threads", all, Whole(&O::threads, 1U, maximumThreads), "How many threads to use (default: all cores)" },
  });
  // clang-format on
  return table;
}

std::string
ToKeyword(std::string name)
{
  std::replace(name.begin(), name.end(), '-', '_');
  return name;
}

std::string
SpellForPython(const std::string & name)
{
  // Python takes these two by position, under a name that depends on the job.
  return name == "from" ? "start" : name == "to" ? "end" : '`' + ToKeyword(name) + '`';
}

} // namespace

std::string
Option::GetKeyword() const
{
  return ToKeyword(name);
}

std::vector<Option>
ListOptions(std::optional<Job> job)
{
  static const std::vector<Option> table = MakeTable();
  std::vector<Option>              options;
  std::copy_if(table.begin(), table.end(), std::back_inserter(options), [job](const Option & option) {
    return !job || (option.jobs & Bit(*job)) != 0;
  });
  return options;
}

void
NameOptionsForPython(bool isPython)
{
  spellOption = isPython ? SpellForPython : nullptr;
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

} // namespace fmlbr::app
