#include "Domain.h"

#include "data/Conform.h"
#include "data/Error.h"
#include "data/Files.h"
#include "data/Limits.h"
#include "data/Units.h"
#include "fmlbr/Grid.h"

#include <algorithm>

namespace fmlbr::app
{
namespace
{

using namespace detail;

const Geometry &
Validated(const Image & image)
{
  image.geometry.Validate(image.name);
  if (image.IsEmpty() || image.components == 0)
  {
    Refuse(image.name, " has no pixels");
  }
  return image.geometry;
}

Image
ToBytes(const Image & mask)
{
  if (mask.components > 1 && mask.kind != PixelKind::Color && mask.segments.empty())
  {
    Refuse("the mask ", mask.name, " has ", mask.components, " values a pixel, and needs one");
  }
  if (mask.components == 1 && SizeOf(mask.scalar) == 1)
  {
    return mask;
  }
  Image bytes = Image::Allocate(mask.geometry, Scalar::UInt8);
  bytes.name = mask.name;
  bytes.segments = mask.segments;
  const unsigned int channels = !mask.segments.empty() ? mask.components : mask.components < 3 ? 1 : 3;
  VisitScalar(mask.scalar, [&](auto type) {
    const auto * pixel = mask.As<decltype(type)>();
    for (std::size_t i = 0, count = bytes.CountValues(); i < count; ++i, pixel += mask.components)
    {
      if (std::isnan(static_cast<double>(*pixel)))
      {
        Refuse("the mask ", mask.name, " holds NaN, which is neither inside nor outside: set those pixels to 0");
      }
      bytes.As<std::uint8_t>()[i] = std::any_of(pixel, pixel + channels, [](auto value) { return value != 0; });
    }
  });
  return bytes;
}

/** The mask that came with an image, which may be empty. */
Image
GetOwnMask(const Image & image)
{
  Image own;
  own.data = image.validity ? image.validity->data() : nullptr;
  own.owner = image.validity;
  own.geometry = image.geometry;
  own.scalar = Scalar::UInt8;
  return own;
}

std::string
Describe(const Landmark & point, const std::string & role)
{
  return Text(role,
              point.isIndex ? " index " : " point ",
              FormatPoint(point.position, point.coordinates),
              point.label.empty() ? "" : " (" + point.label.substr(0, point.label.find('\n')) + ')');
}

} // namespace

Domain::Domain(const Image & image, const Options & options)
  : m_Geometry(Validated(image))
  , m_Frame(m_Geometry)
  , m_Name(image.name)
  , m_Files(image.files)
  , m_Options(options)
{
  // The user's mask replaces a file's own, so that fits of one scan by different tools can be given the same domain.
  m_Mask = options.mask.IsEmpty() ? GetOwnMask(image) : ConformMask(options.mask);
  m_Files.insert(m_Files.end(), options.mask.files.begin(), options.mask.files.end());
  m_Options.mask = Image();
  m_Options.channel = image.channel;
  m_Options.frame = image.frame;
  const auto * first = m_Mask.As<std::uint8_t>();
  if (first != nullptr &&
      std::all_of(first, first + m_Geometry.CountPixels(), [](std::uint8_t value) { return value == 0; }))
  {
    Refuse("the mask is zero everywhere, so it leaves no pixel of ", m_Name);
  }
}

Image
Domain::ConformMask(const Image & mask) const
{
  Validated(mask);
  return app::Conform(ToBytes(mask), m_Geometry, m_Name, true);
}

Image
Domain::Conform(const Image & other) const
{
  Validated(other);
  return app::Conform(other, m_Geometry, m_Name, false);
}

Landmark
Domain::ToImageUnit(Landmark point) const
{
  const Geometry & geometry = m_Geometry;
  const bool       isCalibrated = geometry.calibration[0] > 0;
  if (point.isFromImageJ && !point.isIndex)
  {
    const Vector & stored = geometry.storedSpacing[0] > 0 ? geometry.storedSpacing : geometry.spacing;
    // ImageJ takes 72 to the inch, which many programs write unasked, for no calibration.
    const bool isIgnored = isCalibrated
                             ? geometry.statedUnit == "inch" && std::abs(72 * geometry.calibration[0] - 1) < 1e-6
                             : !IsLength(geometry.unit);
    for (unsigned int axis = 0; axis < 2 && !isIgnored; ++axis)
    {
      point.position[axis] /=
        isCalibrated ? geometry.calibration[axis] : stored[axis] * GetUnitFactor(geometry.unit, geometry.statedUnit);
    }
    point.isIndex = true;
  }
  point.position = point.isFromCorner ? Subtract(point.position, { 0.5, 0.5, 0 }) : point.position;
  // Viewers count the frames or channels of a 2D image along a third axis.
  const std::optional<unsigned int> plane = m_Options.frame ? m_Options.frame : m_Options.channel;
  if (point.isIndex && geometry.size[2] == 1 && plane && (point.isFromImageJ || point.position[2] == *plane))
  {
    point.position[2] = 0;
  }
  const std::string unit = point.unit == "swc" ? GetSwcUnit(geometry) : point.unit;
  if (point.isIndex || !IsLength(unit) || geometry.statedUnit.empty())
  {
    return point;
  }
  for (unsigned int axis = 0; axis < 3; ++axis)
  {
    const bool isInPixels = geometry.unit == "pixel" && geometry.calibration[axis] > 0 && geometry.statedUnit != "inch";
    const double factor = isInPixels ? GetUnitFactor(unit, geometry.statedUnit) / geometry.calibration[axis]
                                     : GetUnitFactor(unit, geometry.unit);
    point.position[axis] *= factor;
    point.radius *= axis == 0 ? factor : 1;
  }
  return point;
}

Vector
Domain::ToIndex(const Landmark & point, const std::string & role) const
{
  const bool is2D = m_Geometry.GetDimension() == 2;
  if (!std::isfinite(Norm(point.position)) || !std::isfinite(point.value))
  {
    Refuse("the ", Describe(point, role), " is not finite, or its value is not");
  }
  if (point.coordinates != 3 && !(is2D && point.coordinates == 2))
  {
    Refuse("the ",
           Describe(point, role),
           " has ",
           point.coordinates,
           " coordinates, but ",
           m_Name,
           is2D ? " is 2D: give x,y" : " is 3D: give x,y,z");
  }
  if (point.coordinates == 3)
  {
    return point.isIndex ? point.position : m_Geometry.ToIndex(point.position);
  }
  const auto axes = m_Geometry.GetAxes();
  Vector     index{};
  if (point.isIndex)
  {
    index[axes[0]] = point.position[0];
    index[axes[1]] = point.position[1];
    return index;
  }
  const Vector normal = m_Frame.GetRotation()[2];
  if (std::abs(normal[2]) < 0.5)
  {
    Refuse(m_Name,
           " is a slice that is not axial, so ",
           FormatPoint(point.position, 2),
           " names no point of it: give x,y,z, or use ",
           Named("index"));
  }
  Vector lifted{ point.position[0], point.position[1], m_Geometry.origin[2] };
  lifted[2] -= Dot(normal, Subtract(lifted, m_Geometry.origin)) / normal[2];
  index = m_Geometry.ToIndex(lifted);
  index[axes[2]] = 0;
  return index;
}

const char *
Domain::FindFault(const Vector & index, const Obstacle & obstacle) const
{
  if (!m_Geometry.Contains(index))
  {
    return "outside";
  }
  const auto pixel = static_cast<std::size_t>(LinearIndex(NearestIndex(index), m_Geometry.size));
  if (!m_Mask.IsEmpty() && m_Mask.As<std::uint8_t>()[pixel] == 0)
  {
    return "on a masked pixel of";
  }
  return obstacle ? obstacle(pixel) : nullptr;
}

std::string
Domain::Suggest(const Landmark & point, const Obstacle & obstacle) const
{
  const auto fits = [&](const Landmark & guess) {
    const bool hasMeaning = guess.isIndex || guess.coordinates >= m_Geometry.GetCoordinateCount();
    return hasMeaning && FindFault(ToIndex(guess, ""), obstacle) == nullptr;
  };
  Landmark flipped = point;
  flipped.position = Multiply(rasToLps, point.position);
  Landmark other = point;
  other.isIndex = !point.isIndex;
  std::string hints;
  if (!point.isIndex && fits(flipped))
  {
    hints += Text("\nIf it is in RAS, negate x and y: ",
                  FormatPoint(flipped.position, point.coordinates),
                  " would fit (",
                  Named("ras"),
                  " does that).");
  }
  if (fits(other))
  {
    hints +=
      Text(hints.empty() ? '\n' : ' ',
           point.isIndex ? "As a physical point it would fit: leave out " : "As a pixel index it would fit: add ",
           Named("index"),
           ".");
  }
  return hints;
}

std::vector<Vector>
Domain::Place(const std::vector<Landmark> & points, const std::string & role, const Obstacle & obstacle) const
{
  if (points.size() > maximumPoints)
  {
    Refuse(points.size(), " points are too many: the limit is ", maximumPoints);
  }
  std::vector<Vector> placed;
  for (const Landmark & given : points)
  {
    const Landmark point = ToImageUnit(given);
    const Vector   index = ToIndex(point, role);
    if (const char * fault = FindFault(index, obstacle))
    {
      const bool isTooHigh = m_Geometry.storedAxes == 2 && std::abs(index[2]) >= 0.5;
      Refuse("the ",
             Describe(point, role),
             " is ",
             fault,
             ' ',
             m_Name,
             isTooHigh ? ", which is 2D and" : ", which",
             " spans ",
             m_Geometry.FormatExtent(),
             " in ",
             m_Geometry.FormatSize(),
             " pixels",
             Suggest(point, obstacle));
    }
    const bool isExact = !point.isIndex && point.coordinates >= m_Geometry.GetCoordinateCount();
    placed.push_back(m_Frame.FromLps(isExact ? point.position : m_Geometry.ToPoint(index)));
  }
  return placed;
}

std::vector<PlacedRoute>
Domain::Place(const std::vector<Route> & routes, const Obstacle & obstacle) const
{
  std::vector<PlacedRoute> placed;
  for (const Route & route : routes)
  {
    placed.push_back({ Place(route.from, Named("from"), obstacle),
                       Place(route.via, Named("via"), obstacle),
                       Place(route.to, Named("to"), obstacle) });
  }
  return placed;
}

void
Domain::AddLines(std::vector<Line> lines, const Route & route, Result & result) const
{
  for (std::size_t i = 0; i < lines.size(); ++i)
  {
    Line & line = lines[i];
    for (Vector & point : line.points)
    {
      point = m_Frame.ToLps(point);
    }
    // Readers of polylines need two points, also where the start is the end.
    if (line.points.size() == 1)
    {
      line.points.resize(2, Vector(line.points[0]));
      line.distances.resize(2, double{ line.distances[0] });
      line.radii.resize(2 * line.radii.size(), line.radii.empty() ? 0 : line.radii[0]);
    }
    line.startLabel = route.from.size() == 1 ? route.from[0].label : "";
    line.endLabel = i < route.to.size() ? route.to[i].label : "";
    result.lines.push_back(std::move(line));
  }
}

Result
Domain::StartResult(Job job) const
{
  Result result;
  result.job = job;
  result.geometry = m_Geometry;
  result.input.name = m_Name;
  result.inputFiles = m_Files;
  if (job != Job::Metric && job != Job::Centerlines)
  {
    result.settings.emplace_back("scheme", ToLower(Text(m_Options.scheme)));
    result.settings.emplace_back("order", std::int64_t{ m_Options.order });
  }
  for (const auto & [name, choice] : { std::pair("channel", m_Options.channel), std::pair("frame", m_Options.frame) })
  {
    if (choice)
    {
      result.settings.emplace_back(name, std::int64_t{ *choice });
    }
  }
  result.settings.emplace_back("threads", std::int64_t{ CountThreads(m_Options) });
  return result;
}

} // namespace fmlbr::app
