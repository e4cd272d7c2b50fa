// Through NrrdIO itself, because ITK's reader drops the mask of masked tensors.
#include "data/Files.h"
#include "data/Limits.h"
#include "fmlbr/Grid.h"
#include "read/ByteSource.h"
#include "read/Formats.h"

#include "NrrdIO.h"

#include <algorithm>
#include <cstring>
#include <mutex>
#include <numeric>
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

/** The axis that holds the components of a pixel, or -1. */
int
FindComponentAxis(const Nrrd & nrrd, const std::string & name)
{
  int found = -1;
  for (unsigned int axis = 0; axis < nrrd.dim; ++axis)
  {
    const NrrdAxisInfo & info = nrrd.axis[axis];
    const bool hasNoDirection = nrrd.spaceDim > 0 && nrrd.dim > nrrd.spaceDim && std::isnan(info.spaceDirection[0]);
    const bool isRange = info.kind != nrrdKindUnknown && nrrdKindIsDomain(info.kind) == 0;
    if (isRange || hasNoDirection)
    {
      if (found >= 0 || info.kind == nrrdKindComplex || info.size > 10)
      {
        Refuse(name, " holds complex numbers or a series of ", info.size, " images: extract one real image");
      }
      found = static_cast<int>(axis);
    }
  }
  return found;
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
ToVector(const double * values, const Nrrd & nrrd)
{
  Vector vector{};
  std::copy_n(values, std::min(nrrd.spaceDim, 3U), vector.begin());
  return Multiply(FindSpaceToLps(nrrd), vector);
}

Geometry
FindGeometry(const Nrrd & nrrd, int componentAxis, const std::string & name)
{
  Geometry     geometry;
  Matrix       columns = identity;
  unsigned int count = 0;
  for (unsigned int axis = 0; axis < nrrd.dim; ++axis)
  {
    const NrrdAxisInfo & info = nrrd.axis[axis];
    if (static_cast<int>(axis) == componentAxis)
    {
      continue;
    }
    if (count >= 3 && info.size > 1)
    {
      Refuse(name, " is ", nrrd.dim, "D: extract one volume, or mark the axis of components in the header's kinds");
    }
    if (count == 3 && nrrd.spaceDim > 3 && info.spaceDirection[3] > 0)
    {
      geometry.timeStep = info.spaceDirection[3];
      geometry.timeOrigin = std::isnan(nrrd.spaceOrigin[3]) ? 0 : nrrd.spaceOrigin[3];
    }
    else if (count < 3)
    {
      Vector step = ToVector(info.spaceDirection, nrrd);
      if (nrrd.spaceDim == 0 || std::isnan(info.spaceDirection[0]))
      {
        step = detail::AddScaled(Vector{}, std::isnan(info.spacing) ? 1 : info.spacing, identity[count]);
        const double toCentre = info.center == nrrdCenterNode ? 0 : step[count] / 2;
        geometry.origin[count] = std::isnan(info.min) ? 0 : info.min + toCentre;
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
    geometry.origin = ToVector(nrrd.spaceOrigin, nrrd);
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
Describe(const Nrrd & nrrd, int componentAxis, const std::string & name)
{
  // In the order of Scalar.
  constexpr std::array<int, 10> types{ nrrdTypeUChar, nrrdTypeChar,   nrrdTypeUShort, nrrdTypeShort, nrrdTypeUInt,
                                       nrrdTypeInt,   nrrdTypeULLong, nrrdTypeLLong,  nrrdTypeFloat, nrrdTypeDouble };
  const auto place = static_cast<std::size_t>(std::find(types.begin(), types.end(), nrrd.type) - types.begin());
  if (place == types.size())
  {
    Refuse(name, " holds blocks, not numbers");
  }
  Image image;
  image.name = name;
  image.files = { name };
  image.scalar = static_cast<Scalar>(place);
  image.geometry = FindGeometry(nrrd, componentAxis, name);
  if (componentAxis < 0)
  {
    return image;
  }
  const int kind = nrrd.axis[componentAxis].kind;
  image.components = static_cast<unsigned int>(nrrd.axis[componentAxis].size);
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

/** Where the data of an attached header starts: after the first empty line. */
std::uint64_t
FindAttachedData(const std::string & name)
{
  std::ifstream file = OpenFile(name);
  for (std::string line; std::getline(file, line) && !line.empty() && line != "\r";)
  {}
  return file.good() ? static_cast<std::uint64_t>(file.tellg()) : std::filesystem::file_size(ToPath(name));
}

} // namespace

Image
ReadNrrd(const std::string & name)
{
  // NrrdIO keeps its messages in a global.
  static std::mutex                 mutex;
  const std::lock_guard<std::mutex> lock(mutex);

  NrrdPointer                        nrrd = NewNrrd();
  const std::shared_ptr<NrrdIoState> state(nrrdIoStateNew(), nrrdIoStateNix);
  state->skipData = 1;
  Check(nrrdLoad(nrrd.get(), name.c_str(), state.get()), name);
  const int componentAxis = FindComponentAxis(*nrrd, name);
  const int kind = componentAxis < 0 ? nrrdKindUnknown : nrrd->axis[componentAxis].kind;
  Image     image = Describe(*nrrd, componentAxis, name);
  for (unsigned int i = 0; i < state->dataFNArr->len; ++i)
  {
    image.files.push_back(ToName(ToPath(name).parent_path() / ToPath(state->dataFN[i])));
  }

  const bool isGzip = state->encoding == nrrdEncodingGzip;
  const bool isOneBlock =
    image.files.size() <= 2 && state->dataFNFormat == nullptr && state->lineSkip == 0 && state->byteSkip == 0;
  if (isOneBlock && componentAxis <= 0 && (isGzip || state->encoding == nrrdEncodingRaw))
  {
    ByteSource source(image.files.back(), image.files.size() == 1 ? FindAttachedData(name) : 0, isGzip);
    source.Require(static_cast<double>(image.CountBytes()));
    image.Allocate();
    source.Read(image.data, image.CountBytes());
    source.Finish();
    if (state->endian != airEndianUnknown && (state->endian == airEndianBig) != IsBigEndian())
    {
      SwapBytes(image.data, SizeOf(image.scalar), image.CountValues());
    }
  }
  else
  {
    if (isOneBlock)
    {
      ByteSource(image.files.back(), 0, state->encoding->isCompression != 0)
        .Require(static_cast<double>(image.CountValues()));
    }
    RequireMemory(static_cast<double>(image.CountBytes()) * (componentAxis > 0 ? 2 : 1), name);
    Check(nrrdLoad(nrrd.get(), name.c_str(), nullptr), name);
    if (componentAxis > 0)
    {
      std::array<unsigned int, NRRD_DIM_MAX> axes{};
      std::iota(axes.begin(), axes.end(), 0U);
      std::rotate(axes.begin(), axes.begin() + componentAxis, axes.begin() + componentAxis + 1);
      const NrrdPointer stored = std::exchange(nrrd, NewNrrd());
      Check(nrrdAxesPermute(nrrd.get(), stored.get(), axes.data()), name);
    }
    image.data = nrrd->data;
    image.owner = std::move(nrrd);
    image.isOurs = true;
  }
  if (kind == nrrdKind2DMaskedSymMatrix || kind == nrrdKind2DMaskedMatrix || kind == nrrdKind3DMaskedSymMatrix ||
      kind == nrrdKind3DMaskedMatrix)
  {
    SplitOffMask(image);
  }
  return image;
}

} // namespace fmlbr::app
