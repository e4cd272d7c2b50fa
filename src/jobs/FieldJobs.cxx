#include "data/Error.h"
#include "data/Limits.h"
#include "Filters.h"

#include <algorithm>
#include <cfloat>
#include <cmath>

namespace fmlbr::app
{
namespace
{

/** Luminance, as ITK's reader would give it. */
Image
ToLuminance(const Image & color)
{
  Image grey = Image::Allocate(color.geometry, Scalar::Float32);
  grey.name = color.name;
  VisitScalar(color.scalar, [&](auto type) {
    const auto * pixel = color.As<decltype(type)>();
    for (std::size_t i = 0, count = grey.CountValues(); i < count; ++i, pixel += color.components)
    {
      const auto channel = [&](unsigned int c) { return static_cast<double>(pixel[color.components < 3 ? 0 : c]); };
      grey.As<float>()[i] = static_cast<float>(0.2125 * channel(0) + 0.7154 * channel(1) + 0.0721 * channel(2));
    }
  });
  return grey;
}

Image
ToSpeeds(Image image, FieldKind kind, const Feedback & feedback)
{
  if (image.kind == PixelKind::Color)
  {
    feedback.Warn(
      Text(image.name, " is in colour, and its brightness is taken as the speed; to follow vessels, use trace"));
    image = ToLuminance(image);
  }
  const Scalar real = image.scalar == Scalar::Float64 ? Scalar::Float64 : Scalar::Float32;
  image = ConvertToReal(std::move(image), real);
  if (kind == FieldKind::Speed)
  {
    return image;
  }
  // A scalar m stands for the tensor m I. One that is not positive stays invalid.
  Image speeds = image;
  speeds.Allocate();
  VisitReal(real, [&](auto type) {
    using T = decltype(type);
    std::transform(image.As<T>(), image.As<T>() + image.CountValues(), speeds.As<T>(), [kind](T value) {
      return !(value > 0 && std::isfinite(value)) ? T{ NAN }
             : kind == FieldKind::Metric          ? 1 / std::sqrt(value)
                                                  : std::sqrt(value);
    });
  });
  return speeds;
}

/** Two doubles for each pixel, along the axes of the WorkingFrame. A third component, across the slice, is dropped. */
Image
ToWorkingDrift(const Image & given, const Domain & domain)
{
  const Image vectors = domain.Conform(given);
  if (vectors.kind == PixelKind::Color || (vectors.components != 2 && vectors.components != 3))
  {
    Refuse(
      Named("drift"), " takes an image of vectors, and ", given.name, " is in colour or has not 2 or 3 values a pixel");
  }
  Image drift = Image::Allocate(vectors.geometry, Scalar::Float64, 2);
  for (std::size_t i = 0, count = drift.CountValues() / 2; i < count; ++i)
  {
    Vector vector{};
    for (unsigned int axis = 0; axis < vectors.components; ++axis)
    {
      vector[axis] = GetValue(vectors, i * vectors.components + axis);
    }
    vector = vectors.components == 3 ? Multiply(domain.GetFrame().GetRotation(), vector) : vector;
    std::copy_n(vector.begin(), 2, drift.As<double>() + 2 * i);
  }
  return drift;
}

std::array<bool, 3>
ToWorkingAxes(const std::vector<unsigned int> & periodic, const Image & image)
{
  const auto          axes = image.geometry.GetAxes();
  std::array<bool, 3> wraps{};
  for (const unsigned int axis : periodic)
  {
    const auto place = static_cast<unsigned int>(std::find(axes.begin(), axes.end(), axis) - axes.begin());
    if (place >= image.geometry.GetDimension())
    {
      Refuse(Named("periodic"), ' ', "xyz"[axis], ": ", image.name, " is 2D, and has no length along that axis");
    }
    wraps.at(place) = true;
  }
  return wraps;
}

/** A field made ready for the filters. */
class Field
{
public:
  Field(Image image, const Options & options, const Feedback & feedback)
    : m_Domain(image, options)
  {
    const bool isScalar = image.components == 1 || image.kind == PixelKind::Color;
    m_Kind = options.field != FieldKind::Default ? options.field : isScalar ? FieldKind::Speed : FieldKind::Metric;
    if (m_Kind == FieldKind::Speed && !isScalar)
    {
      Refuse(image.name,
             " has ",
             image.components,
             " values a pixel, so it holds no speed: give ",
             Named("field"),
             " metric or diffusion");
    }
    if (image.holdsDiffusion && !isScalar && options.field == FieldKind::Default)
    {
      feedback.Warn(Text(
        image.name,
        " says that it holds diffusion tensors, but they are taken as a metric, which is slow along the fibres: give ",
        Named("field"),
        " diffusion, or metric to keep this"));
    }
    const bool isDiffusion = m_Kind == FieldKind::Diffusion;
    m_Settings = { options,
                   isDiffusion && !isScalar,
                   options.invalid == InvalidTensors::Wall ||
                     (options.invalid == InvalidTensors::Default && isDiffusion),
                   ToWorkingAxes(options.periodic, image) };
    RequireFlat(!options.drift.IsEmpty(), "drift", image);
    RequireFlat(options.turnCost.value_or(0) > 0, "turn-cost", image);
    m_Settings.drift = options.drift.IsEmpty() ? Image() : ToWorkingDrift(options.drift, m_Domain);
    m_Settings.mask = m_Domain.GetMask();
    if (image.validity)
    {
      feedback.Note(Text(image.name,
                         " has a mask of its own, which ",
                         options.mask.IsEmpty() ? "is used" : Named("mask") + " replaces"));
    }
    if (isScalar)
    {
      m_Image = ToSpeeds(std::move(image), m_Kind, feedback);
    }
    else
    {
      m_Image = ToWorkingTensors(std::move(image), options.tensorLayout, options.tensorFrame, isDiffusion, feedback);
    }
    m_Filters = FieldFilters::Create(m_Image, m_Settings);
  }

  const Domain &
  GetDomain() const
  {
    return m_Domain;
  }

  FieldFilters &
  GetFilters() const
  {
    return *m_Filters;
  }

  Domain::Obstacle
  GetObstacle() const
  {
    return [this](std::size_t pixel) -> const char * {
      std::array<double, 6> t{};
      double                scale = 0;
      for (unsigned int i = 0; i < m_Image.components; ++i)
      {
        t[i] = GetValue(m_Image, pixel * m_Image.components + i);
        scale = std::max(scale, std::abs(t[i]));
      }
      if (m_Image.components == 1)
      {
        return !std::isfinite(t[0]) ? "on an invalid pixel of"
               : t[0] <= 0          ? "on a wall (a speed of zero or less) of"
                                    : nullptr;
      }
      std::transform(t.begin(), t.end(), t.begin(), [scale](double value) { return value / scale; });
      const Matrix m = m_Image.components == 3
                         ? Matrix{ { { t[0], t[1], 0 }, { t[1], t[2], 0 }, { 0, 0, 1 } } }
                         : Matrix{ { { t[0], t[1], t[2] }, { t[1], t[3], t[4] }, { t[2], t[4], t[5] } } };
      const bool   isValid = m[0][0] > 0 && m[0][0] * m[1][1] > m[0][1] * m[0][1] && Determinant(m) > 0;
      return isValid ? nullptr : "on an invalid tensor (not finite and positive definite) of";
    };
  }

  /** The sources that images give, as PlacedMarch::sourceValues. */
  Image
  GatherSources(const Options & options) const
  {
    if (options.fromMask.IsEmpty() && options.fromValues.IsEmpty())
    {
      return {};
    }
    const Image mask = options.fromMask.IsEmpty() ? Image() : m_Domain.ConformMask(options.fromMask);
    const Image given = options.fromValues.IsEmpty() ? Image() : m_Domain.Conform(options.fromValues);
    if (given.components != 1)
    {
      Refuse(Named("from-values"), " takes one value a pixel, and ", given.name, " has ", given.components);
    }
    Image values = Image::Allocate(m_Image.geometry, m_Image.scalar);
    VisitReal(values.scalar, [&](auto type) {
      using T = decltype(type);
      const double unreached =
        given.scalar == Scalar::Float64 && values.scalar == Scalar::Float64 ? DBL_MAX / 2 : FLT_MAX / 2;
      for (std::size_t i = 0, count = values.CountValues(); i < count; ++i)
      {
        const double value = !mask.IsEmpty() && mask.As<std::uint8_t>()[i] != 0 ? 0
                             : given.IsEmpty()                                  ? NAN
                                                                                : GetValue(given, i);
        values.As<T>()[i] = static_cast<T>(std::abs(value) < unreached ? value : NAN);
      }
    });
    return values;
  }

  /** The least memory that these maps and their march take. Tensors that vary much take more, for their stencils. */
  double
  CountBytes(const Options & options) const
  {
    const auto   real = static_cast<double>(SizeOf(m_Image.scalar));
    const auto   pixels = static_cast<double>(m_Image.geometry.CountPixels());
    const double maps = real + (options.returnsLabels ? 4 : 0) + (options.returnsLengths ? real : 0) +
                        (options.returnsDirections ? real * m_Image.geometry.GetDimension() : 0);
    if (options.maxDistance || options.maxLength || !options.stopAt.empty() || !m_Domain.GetMask().IsEmpty())
    {
      return pixels * maps;
    }
    const double origins = options.returnsLabels || options.returnsLengths || options.returnsDirections ? 12 : 0;
    return pixels * (maps + real + 1 + origins);
  }

  /** Throws InputError unless that many bytes fit. */
  Result
  Start(Job job, double bytes) const
  {
    RequireMemory(bytes, Text(GetName(job), " on ", m_Image.name));
    Result result = m_Domain.StartResult(job);
    result.input = m_Image;
    result.settings.emplace_back("field",
                                 std::string(m_Kind == FieldKind::Speed    ? "speed"
                                             : m_Kind == FieldKind::Metric ? "metric"
                                                                           : "diffusion"));
    result.settings.emplace_back("invalid", std::string(m_Settings.invalidAreWalls ? "wall" : "error"));
    result.settings.emplace_back("thin_tubes", std::int64_t{ m_Settings.thinTubes });
    if (m_Settings.turnCost)
    {
      result.settings.emplace_back("turn_cost", *m_Settings.turnCost);
    }
    return result;
  }

private:
  Domain                        m_Domain;
  FieldKind                     m_Kind{ FieldKind::Default };
  FieldSettings                 m_Settings;
  Image                         m_Image;
  std::unique_ptr<FieldFilters> m_Filters;
};

class FieldTracer final : public Tracer
{
public:
  FieldTracer(Image field, const Options & options, const Feedback & feedback)
    : m_Field(std::move(field), options, feedback)
  {}

  Result
  Trace(const std::vector<Route> & routes, bool withImage, const Feedback & feedback) override
  {
    const std::vector<PlacedRoute> placed = m_Field.GetDomain().Place(routes, m_Field.GetObstacle());
    const Options                  wholeMap;
    Result                         result = m_Field.Start(Job::Path, withImage ? m_Field.CountBytes(wholeMap) : 0);
    PlacedMarch                    march;
    Time(result, "paths", [&] {
      for (std::size_t i = 0; i < routes.size(); ++i)
      {
        m_Field.GetDomain().AddLines(m_Field.GetFilters().FindPaths(placed[i], feedback), routes[i], result);
        march.sources.insert(march.sources.end(), placed[i].from.begin(), placed[i].from.end());
      }
    });
    if (withImage)
    {
      march.values.resize(march.sources.size());
      Time(result, "distance", [&] { m_Field.GetFilters().March(march, wholeMap, result, feedback); });
    }
    return result;
  }

private:
  Field m_Field;
};

} // namespace

Result
ComputeDistance(Image image, const Options & options, const Feedback & feedback)
{
  const std::vector<Landmark> & sources = options.routes[0].from;
  if (sources.empty() && options.fromMask.IsEmpty() && options.fromValues.IsEmpty())
  {
    Refuse(Named("from"),
           " is missing: a distance map needs a source, as a point or from ",
           Named("points"),
           ", ",
           Named("from-mask"),
           " or ",
           Named("from-values"));
  }
  if (options.stopAfter.value_or(0) > options.stopAt.size())
  {
    Refuse(Named("stop-after"),
           " is ",
           *options.stopAfter,
           ", but ",
           Named("stop-at"),
           " gives only ",
           options.stopAt.size(),
           " points");
  }
  const Field field(std::move(image), options, feedback);
  PlacedMarch march{ field.GetDomain().Place(sources, Named("from"), field.GetObstacle()),
                     {},
                     field.GetDomain().Place(options.stopAt, Named("stop-at"), field.GetObstacle()),
                     field.GatherSources(options) };
  for (const Landmark & source : sources)
  {
    march.values.push_back(source.value);
  }
  Result result = field.Start(Job::Distance, field.CountBytes(options));
  for (const Image * other : { &options.fromMask, &options.fromValues })
  {
    result.inputFiles.insert(result.inputFiles.end(), other->files.begin(), other->files.end());
  }
  Time(result, "distance", [&] { field.GetFilters().March(march, options, result, feedback); });
  return result;
}

std::unique_ptr<Tracer>
Tracer::ForField(Image field, const Options & options, const Feedback & feedback)
{
  return std::make_unique<FieldTracer>(std::move(field), options, feedback);
}

} // namespace fmlbr::app
