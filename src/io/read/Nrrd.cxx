// Through NrrdIO itself, because ITK's reader drops the mask of masked tensors, and takes only one axis beside space.
#include "data/Files.h"
#include "data/Limits.h"
#include "data/NrrdLibrary.h"
#include "data/Units.h"
#include "fmlbr/Grid.h"
#include "read/ByteSource.h"
#include "read/Formats.h"
#include "read/TextInput.h"

#include <algorithm>
#include <cstring>
#include <map>
#include <numeric>
#include <set>
#include <utility>

namespace fmlbr::app
{
namespace
{

using NrrdPointer = std::shared_ptr<Nrrd>;

NrrdPointer
NewNrrd()
{
  return { nrrdNew(), nrrdNuke };
}

/** Throws the innermost of NrrdIO's messages, which have the form "[nrrd] function: cause". */
void
Check(int status, const std::string & name)
{
  if (status == 0)
  {
    return;
  }
  const std::unique_ptr<char, decltype(&std::free)> messages(biffGetDone(NRRD), std::free);
  std::string_view                                  cause = Trim(messages.get());
  cause.remove_prefix(cause.rfind('\n') + 1);
  const std::size_t colon = cause.find(": ");
  RefuseDamaged(name, cause.substr(colon == std::string_view::npos ? 0 : colon + 2, 200));
}

/** What the axes that are not space hold. */
struct OtherAxes
{
  int components{ -1 };
  int frames{ -1 };

  /** The file does not say whether `frames` is time or channels. */
  bool isList{ false };
};

OtherAxes
FindOtherAxes(const Nrrd & nrrd, const std::string & name, const ReadOptions & options)
{
  OtherAxes    found;
  unsigned int spaceAxes = 0;
  const bool   hasTime =
    std::any_of(nrrd.axis, nrrd.axis + nrrd.dim, [](const auto & axis) { return axis.kind == nrrdKindTime; });
  for (unsigned int axis = 0; axis < nrrd.dim; ++axis)
  {
    const NrrdAxisInfo & info = nrrd.axis[axis];
    const bool hasNoDirection = nrrd.spaceDim > 0 && nrrd.dim > nrrd.spaceDim && std::isnan(info.spaceDirection[0]);
    const bool isRange = info.kind != nrrdKindUnknown && nrrdKindIsDomain(info.kind) == 0;
    const bool isTime = info.kind == nrrdKindTime && info.size > 1;
    if (!isTime && !isRange && !hasNoDirection && (++spaceAxes <= 3 || info.size == 1))
    {
      continue;
    }
    // A list holds the layers of a segmentation or the components of a field, or else is a sequence, as in Slicer.
    const bool isList = info.kind == nrrdKindList || !isRange;
    const bool isLayers = std::any_of(nrrd.kvp,
                                      nrrd.kvp + 2 * std::size_t{ nrrdKeyValueSize(&nrrd) },
                                      [](const char * key) { return StartsWith(key, "Segment0_"); });
    const bool isField = options.use == ImageUse::Field && !options.frame && !options.channel && info.size <= 10;
    const bool isColor =
      options.use == ImageUse::Vessels && axis == 0 && !options.frame && (info.size == 3 || info.size == 4);
    const bool mayBeComponents = isRange || hasNoDirection;
    const bool isComponents = !isTime && mayBeComponents && found.components < 0 &&
                              (!isList || hasTime || isLayers || isField || isColor || info.size == 1);
    if (info.kind == nrrdKindComplex || (!isComponents && found.frames >= 0) ||
        (isComponents && info.size > maximumComponents))
    {
      Refuse(name, " holds complex numbers, or has too many axes beside space: extract one real image");
    }
    (isComponents ? found.components : found.frames) = static_cast<int>(axis);
    found.isList = found.isList || (!isComponents && !isTime);
  }
  return found;
}

/** The header's pairs of key and value. */
std::map<std::string, std::string>
GetPairs(const Nrrd & nrrd)
{
  std::map<std::string, std::string> pairs;
  for (std::size_t i = 0; i < nrrdKeyValueSize(&nrrd); ++i)
  {
    pairs[nrrd.kvp[2 * i]] = nrrd.kvp[2 * i + 1];
  }
  return pairs;
}

/** Slicer's. Its older files name neither layers nor values, and give each segment a layer. */
std::vector<NamedSegment>
FindSegments(std::map<std::string, std::string> pairs, unsigned int layers, const std::string & name)
{
  std::vector<NamedSegment> segments;
  std::set<std::int64_t>    values;
  for (std::size_t i = 0; pairs.count(Text("Segment", i, "_ID")) + pairs.count(Text("Segment", i, "_Name")) > 0; ++i)
  {
    const auto   get = [&](const char * key) { return pairs[Text("Segment", i, '_', key)]; };
    const auto   stated = ParseNumber(get("LabelValue"));
    const double layer = ParseNumber(get("Layer")).value_or(stated ? 0 : static_cast<double>(i));
    if (layer < 0 || layer >= layers || std::abs(stated.value_or(1)) > INT32_MAX)
    {
      RefuseDamaged(name, "segment ", i, " lies in a layer that it does not have");
    }
    const auto value = static_cast<std::int64_t>(stated.value_or(1));
    segments.push_back(
      { DecodeText(get("Name").empty() ? get("ID") : get("Name")), static_cast<unsigned int>(layer), value, value });
    values.insert(value);
  }
  for (std::size_t i = 0; i < segments.size() && values.size() < segments.size(); ++i)
  {
    segments[i].label = static_cast<std::int64_t>(i) + 1;
  }
  return segments;
}

/** Sets the unit to that of the first axis, and gives the factors that bring the others to it. */
Vector
FindUnit(const std::array<const char *, 3> & names, Geometry & geometry)
{
  const auto parse = [&](unsigned int axis) { return ParseUnit(names[axis] != nullptr ? names[axis] : ""); };
  geometry.statedUnit = parse(0);
  if (names[0] != nullptr && names[0][0] != 0)
  {
    geometry.unit = !parse(0).empty() ? parse(0) : StartsWith(ToLower(names[0]), "pixel") ? "pixel" : "unknown";
  }
  return { 1, GetUnitFactor(parse(1), parse(0)), GetUnitFactor(parse(2), parse(0)) };
}

Matrix
FindSpaceToLps(const Nrrd & nrrd)
{
  const bool isRas = nrrd.space == nrrdSpaceRightAnteriorSuperior || nrrd.space == nrrdSpaceRightAnteriorSuperiorTime;
  const bool isLas = nrrd.space == nrrdSpaceLeftAnteriorSuperior || nrrd.space == nrrdSpaceLeftAnteriorSuperiorTime;
  Matrix     toLps = identity;
  toLps[0][0] = isRas ? -1 : 1;
  toLps[1][1] = isRas || isLas ? -1 : 1;
  return toLps;
}

Vector
ToVector(const double * values, const Nrrd & nrrd, const Vector & factors = { 1, 1, 1 })
{
  Vector vector{};
  for (unsigned int i = 0; i < std::min(nrrd.spaceDim, 3U); ++i)
  {
    vector[i] = values[i] * factors[i];
  }
  return Multiply(FindSpaceToLps(nrrd), vector);
}

Geometry
FindGeometry(const Nrrd & nrrd, const OtherAxes & others, const std::string & name)
{
  std::vector<const NrrdAxisInfo *> axes;
  std::array<const char *, 3>       units{ nrrd.spaceUnits[0], nrrd.spaceUnits[1], nrrd.spaceUnits[2] };
  for (int axis = 0; axis < static_cast<int>(nrrd.dim); ++axis)
  {
    if (axis != others.components && axis != others.frames)
    {
      if (nrrd.spaceDim == 0 && axes.size() < 3)
      {
        units[axes.size()] = nrrd.axis[axis].units;
      }
      axes.push_back(&nrrd.axis[axis]);
    }
  }
  Geometry     geometry;
  const Vector factors = FindUnit(units, geometry);
  Matrix       columns = identity;
  unsigned int count = 0;
  for (const NrrdAxisInfo * axis : axes)
  {
    const NrrdAxisInfo & info = *axis;
    if (count == 3 && nrrd.spaceDim > 3 && info.spaceDirection[3] > 0)
    {
      geometry.timeStep = info.spaceDirection[3];
      geometry.timeOrigin = std::isnan(nrrd.spaceOrigin[3]) ? 0 : nrrd.spaceOrigin[3];
    }
    else if (count < 3)
    {
      Vector step = ToVector(info.spaceDirection, nrrd, factors);
      if (nrrd.spaceDim == 0 || std::isnan(info.spaceDirection[0]))
      {
        step =
          detail::AddScaled(Vector{}, std::isnan(info.spacing) ? 1 : info.spacing * factors[count], identity[count]);
        const double toCentre = info.center == nrrdCenterNode ? 0 : step[count] / 2;
        geometry.origin[count] = std::isnan(info.min) ? 0 : info.min * factors[count] + toCentre;
      }
      geometry.size[count] = static_cast<std::int64_t>(info.size);
      geometry.spacing[count] = detail::Norm(step);
      for (unsigned int row = 0; row < 3; ++row)
      {
        columns[count][row] = step[row] / geometry.spacing[count] + 0.0;
      }
    }
    ++count;
  }
  if (nrrd.spaceDim > 0 && !std::isnan(nrrd.spaceOrigin[0]))
  {
    geometry.origin = ToVector(nrrd.spaceOrigin, nrrd, factors);
  }
  if (count == 2 && nrrd.spaceDim > 2)
  {
    columns[2] = Cross(columns[0], columns[1]);
  }
  geometry.storedAxes = std::max({ count, std::min(nrrd.spaceDim, 3U), 2U });
  geometry.direction = Transpose(columns);
  geometry.Validate(name);
  return geometry;
}

Image
Describe(const Nrrd & nrrd, const OtherAxes & others, const std::string & name)
{
  const auto place =
    static_cast<std::size_t>(std::find(nrrdTypes.begin(), nrrdTypes.end(), nrrd.type) - nrrdTypes.begin());
  if (place == nrrdTypes.size())
  {
    Refuse(name, " holds blocks, not numbers");
  }
  Image image;
  image.name = name;
  image.files = { name };
  image.scalar = static_cast<Scalar>(place);
  image.geometry = FindGeometry(nrrd, others, name);
  image.components = others.components < 0 ? 1 : static_cast<unsigned int>(nrrd.axis[others.components].size);
  std::map<std::string, std::string> pairs = GetPairs(nrrd);
  image.segments = FindSegments(pairs, image.components, name);
  if (others.components < 0)
  {
    return image;
  }
  const int kind = nrrd.axis[others.components].kind;
  // Only diffusion programs write the masked kind.
  image.holdsDiffusion = kind == nrrdKind3DMaskedSymMatrix ||
                         SpeaksOfDiffusion(Text(nrrd.content != nullptr ? nrrd.content : "", ' ', pairs["modality"]));
  if (kind >= nrrdKind2DSymMatrix && kind <= nrrdKind3DMaskedMatrix)
  {
    image.kind = PixelKind::Tensor;
  }
  else if (kind == nrrdKindRGBColor || kind == nrrdKindRGBAColor || kind == nrrdKind3Color || kind == nrrdKind4Color)
  {
    image.kind = PixelKind::Color;
  }
  image.tensorAxes = FindSpaceToLps(nrrd);
  image.tensorAxesName = image.tensorAxes == identity ? image.tensorAxesName : "axes of the file's space";
  if (nrrd.spaceDim > 0 && !std::isnan(nrrd.measurementFrame[0][0]))
  {
    Matrix columns = identity;
    for (unsigned int axis = 0; axis < std::min(nrrd.spaceDim, 3U); ++axis)
    {
      columns[axis] = ToVector(nrrd.measurementFrame[axis], nrrd);
    }
    image.tensorAxes = Transpose(columns);
    image.tensorAxesName = "axes of the file's measurement frame";
  }
  return image;
}

/** Moves the confidence, which leads each pixel, into Image::validity. */
void
SplitOffMask(Image & image)
{
  const auto pixels = static_cast<std::size_t>(image.geometry.CountPixels());
  image.validity = std::make_shared<std::vector<std::uint8_t>>(pixels);
  const std::size_t size = SizeOf(image.scalar);
  const std::size_t kept = (image.components - 1) * size;
  for (std::size_t i = 0; i < pixels; ++i)
  {
    (*image.validity)[i] = GetValue(image, i * image.components) >= 0.5 ? 1 : 0;
    std::memmove(image.As<char>() + i * kept, image.As<char>() + i * (kept + size) + size, kept);
  }
  --image.components;
}

} // namespace

Image
ReadNrrd(const std::string & name, const ReadOptions & options)
{
  const std::lock_guard<std::mutex> lock(nrrdMutex);

  NrrdPointer                        nrrd = NewNrrd();
  const std::shared_ptr<NrrdIoState> state(nrrdIoStateNew(), nrrdIoStateNix);
  state->skipData = 1;
  Check(nrrdLoad(nrrd.get(), name.c_str(), state.get()), name);
  const OtherAxes   others = FindOtherAxes(*nrrd, name, options);
  const int         kind = others.components < 0 ? nrrdKindUnknown : nrrd->axis[others.components].kind;
  Image             image = Describe(*nrrd, others, name);
  const std::size_t frames = others.frames < 0 ? 1 : nrrd->axis[others.frames].size;
  const std::size_t frame =
    others.isList && others.components < 0 ? ChooseVolume(image, frames, options) : ChooseFrame(image, frames, options);
  for (unsigned int i = 0; i < state->dataFNArr->len; ++i)
  {
    image.files.push_back(ToName(ToPath(name).parent_path() / ToPath(state->dataFN[i])));
  }

  // NrrdIO finds short and corrupt data, but only after it has allocated what the header claims.
  const double bytes = static_cast<double>(image.CountBytes()) * static_cast<double>(frames);
  if (image.files.size() <= 2 && state->dataFNFormat == nullptr)
  {
    const bool isText = state->encoding == nrrdEncodingAscii;
    ByteSource(image.files.back(), 0, state->encoding->isCompression != 0)
      .Require(isText ? bytes / static_cast<double>(SizeOf(image.scalar)) : bytes);
  }
  RequireMemory(bytes + (others.components > 0 || frames > 1 ? static_cast<double>(image.CountBytes()) : 0), name);
  // It fills a block of the right size that it is given.
  nrrd->data = std::malloc(image.CountBytes() * frames);
  if (nrrd->data == nullptr)
  {
    throw std::bad_alloc();
  }
  AskForHugePages(nrrd->data, image.CountBytes() * frames);
  Check(nrrdLoad(nrrd.get(), name.c_str(), nullptr), image.files.back());
  if (others.frames >= 0)
  {
    const NrrdPointer stored = std::exchange(nrrd, NewNrrd());
    Check(nrrdSlice(nrrd.get(), stored.get(), others.frames, frame), name);
  }
  if (const int axis = others.components - (others.frames >= 0 && others.frames < others.components ? 1 : 0); axis > 0)
  {
    std::array<unsigned int, NRRD_DIM_MAX> axes{};
    std::iota(axes.begin(), axes.end(), 0U);
    std::rotate(axes.begin(), axes.begin() + axis, axes.begin() + axis + 1);
    const NrrdPointer stored = std::exchange(nrrd, NewNrrd());
    Check(nrrdAxesPermute(nrrd.get(), stored.get(), axes.data()), name);
  }
  image.data = nrrd->data;
  image.owner = std::move(nrrd);
  image.isOurs = true;
  if (kind == nrrdKind2DMaskedSymMatrix || kind == nrrdKind2DMaskedMatrix || kind == nrrdKind3DMaskedSymMatrix ||
      kind == nrrdKind3DMaskedMatrix)
  {
    SplitOffMask(image);
  }
  return image;
}

} // namespace fmlbr::app
