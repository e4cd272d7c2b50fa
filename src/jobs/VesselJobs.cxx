#include "Channels.h"
#include "data/Error.h"
#include "data/Limits.h"
#include "fmlbr/vessel/Vessels.h"
#include "Filters.h"

#include <algorithm>
#include <iomanip>

namespace fmlbr::app
{
namespace
{

Image
ToGrey(Image image)
{
  if (image.kind == PixelKind::Volumes || image.kind == PixelKind::Tensor || image.components > 4)
  {
    Refuse(image.name,
           " has ",
           image.components,
           image.kind == PixelKind::Volumes ? " volumes" : " values a pixel",
           ", but vessels are sought in one grey or colour image: extract one, or for tensors use distance or path");
  }
  if (image.components == 2 && image.kind != PixelKind::Color)
  {
    Refuse(image.name, " has two channels: extract the one that shows the vessels");
  }
  if (image.components > 1 && HasEqualChannels(image))
  {
    image = ExtractComponent(image, 0);
  }
  if (image.components == 1)
  {
    const Scalar real = VesselFilters::Takes(image.scalar) ? image.scalar
                        : image.scalar == Scalar::Int8     ? Scalar::Float32
                                                           : Scalar::Float64;
    return ConvertToReal(std::move(image), real);
  }
  Image grey = Image::Allocate(image.geometry, Scalar::Float32);
  grey.name = image.name;
  VisitScalar(image.scalar, [&](auto type) {
    detail::GreyFromColor(
      image.As<decltype(type)>(), image.geometry.CountPixels(), static_cast<int>(image.components), grey.As<float>());
  });
  return grey;
}

/** The filters would meet NaN only when their work came to it. */
void
RequireFinite(const Image & image, const Image & mask)
{
  if (image.scalar < Scalar::Float32)
  {
    return;
  }
  VisitReal(image.scalar, [&](auto type) {
    using T = decltype(type);
    const T *  first = image.As<T>();
    const T *  end = first + image.CountValues();
    const auto isBad = [](T value) { return !std::isfinite(value); };
    for (const T * bad = std::find_if(first, end, isBad); bad != end; bad = std::find_if(bad + 1, end, isBad))
    {
      const std::int64_t pixel = (bad - first) / image.components;
      if (mask.IsEmpty() || mask.As<std::uint8_t>()[pixel] != 0)
      {
        Refuse("pixel ",
               image.geometry.FormatPixel(pixel),
               " of ",
               image.name,
               " is ",
               std::isnan(*bad) ? "NaN" : "infinite",
               ": replace such pixels, or leave them out with ",
               Named("mask"));
      }
    }
  });
}

void
CheckRadii(const std::array<double, 2> & radius, const Geometry & geometry)
{
  const auto [least, most] = radius;
  const double finest = *std::min_element(geometry.spacing.begin(), geometry.spacing.begin() + geometry.GetDimension());
  if (most > maximumRadiusInPixels * finest)
  {
    Refuse(Named("radius"),
           " ",
           least,
           ':',
           most,
           " is too large: the limit is ",
           maximumRadiusInPixels,
           " pixels, here ",
           maximumRadiusInPixels * finest,
           "; radii are in the image's unit");
  }
}

/** An image made ready for the vessel filters. */
class Scan
{
public:
  Scan(Image image, Options options)
    : m_Domain(image, options)
    , m_Options(std::move(options))
  {
    if (m_Options.radius)
    {
      CheckRadii(*m_Options.radius, m_Domain.GetFrame().GetGeometry());
    }
    RequireFlat(m_Options.turnCost.value_or(0) > 0, "turn-cost", image);
    m_Options.mask = m_Domain.GetMask();
    if (!m_Options.vesselness.IsEmpty())
    {
      m_Options.vesselness = m_Domain.Conform(m_Options.vesselness);
      if (m_Options.vesselness.components > 1)
      {
        Refuse("the vesselness ",
               m_Options.vesselness.name,
               " has ",
               m_Options.vesselness.components,
               " values a pixel, and needs one");
      }
      m_Options.vesselness = ConvertToReal(m_Options.vesselness, Scalar::Float32);
      RequireFinite(m_Options.vesselness, m_Options.mask);
    }
    m_Input = std::move(image);
    RequireFinite(m_Input, m_Options.mask);
    m_Grey = ToGrey(m_Input);
    m_Filters = VesselFilters::Create(m_Grey, m_Options);
  }

  const Domain &
  GetDomain() const
  {
    return m_Domain;
  }

  VesselFilters &
  GetFilters() const
  {
    return *m_Filters;
  }

  /** Throws InputError unless the job's bytes for each pixel fit. */
  Result
  Start(Job job, double bytesPerPixel) const
  {
    RequireMemory(bytesPerPixel * static_cast<double>(m_Input.geometry.CountPixels()),
                  Text(GetName(job), " on ", m_Input.name));
    Result result = m_Domain.StartResult(job);
    result.input = m_Input;
    result.inputFiles.insert(
      result.inputFiles.end(), m_Options.vesselness.files.begin(), m_Options.vesselness.files.end());
    return result;
  }

  void
  ReportAppearance(Result & result, const Feedback & feedback) const
  {
    const Appearance  found = m_Filters->GetAppearance();
    const std::string polarity = Text(found.polarity);
    result.settings.emplace_back("vessels", polarity);
    result.settings.emplace_back("radius", std::vector{ found.minimumRadius, found.maximumRadius });
    result.settings.emplace_back("contrast", found.contrast);
    result.settings.emplace_back("anisotropy", found.anisotropy);
    if (m_Options.turnCost)
    {
      result.settings.emplace_back("turn_cost", *m_Options.turnCost);
    }
    if (m_Options.vessels == Polarity::Automatic || !m_Options.radius)
    {
      feedback.Note(Text(std::setprecision(4),
                         "using ",
                         Named("vessels"),
                         " ",
                         polarity,
                         " ",
                         Named("radius"),
                         " ",
                         found.minimumRadius,
                         ':',
                         found.maximumRadius));
    }
  }

private:
  Domain                         m_Domain;
  Options                        m_Options;
  Image                          m_Input;
  Image                          m_Grey;
  std::unique_ptr<VesselFilters> m_Filters;
};

class VesselTracer final : public Tracer
{
public:
  VesselTracer(Image image, const Options & options)
    : m_Scan(std::move(image), options)
  {}

  Result
  Trace(const std::vector<Route> & routes, bool withImage, const Feedback & feedback) override
  {
    const std::vector<PlacedRoute> placed = m_Scan.GetDomain().Place(routes);
    if (std::any_of(routes.begin(), routes.end(), [](const Route & route) { return route.from.size() > 1; }))
    {
      Refuse("trace takes one ",
             Named("from"),
             ": use ",
             Named("via"),
             " for points on the way, or segment for several roots");
    }
    Result result = m_Scan.Start(Job::Trace, withImage ? 1 : 0);
    Time(result, "trace", [&] {
      for (std::size_t i = 0; i < routes.size(); ++i)
      {
        m_Scan.GetFilters().Trace(placed[i], feedback).AddTo(result, m_Scan.GetDomain(), routes[i], feedback);
        if (withImage)
        {
          AddToMask(m_Scan.GetFilters().MakeMask(feedback), result.image);
        }
      }
    });
    m_Scan.ReportAppearance(result, feedback);
    return result;
  }

private:
  static void
  AddToMask(const Image & part, Image & whole)
  {
    if (whole.IsEmpty())
    {
      whole = part;
      return;
    }
    auto * first = whole.As<std::uint8_t>();
    std::transform(first, first + whole.CountValues(), part.As<std::uint8_t>(), first, std::bit_or<>());
  }

  Scan m_Scan;
};

} // namespace

Result
ComputeMetric(Image image, const Options & options, const Feedback & feedback)
{
  const double tensorBytes = image.geometry.GetDimension() == 2 ? 12 : 24;
  const Scan   scan(ChooseChannel(std::move(image), feedback), options);
  Result       result = scan.Start(Job::Metric, tensorBytes);
  Time(result, "metric", [&] { result.image = scan.GetFilters().MakeMetric(feedback); });
  scan.ReportAppearance(result, feedback);
  return result;
}

Result
Segment(Image image, const Options & options, const Feedback & feedback)
{
  const std::vector<Landmark> & roots = options.routes[0].from;
  const Scan                    scan(ChooseChannel(std::move(image), feedback), options);
  const std::vector<Vector>     placed = scan.GetDomain().Place(roots, Named("from"));
  constexpr double              bytesPerPixel = 28;
  Result                        result = scan.Start(Job::Segment, roots.empty() ? bytesPerPixel : 1);
  Time(result, "trees", [&] {
    scan.GetFilters().GrowTrees(placed, feedback).AddTo(result, scan.GetDomain(), {}, feedback);
  });
  Time(result, "mask", [&] { result.image = scan.GetFilters().MakeMask(feedback); });
  scan.ReportAppearance(result, feedback);
  if (result.lines.empty() && result.doubts.empty())
  {
    feedback.Warn(Text("no vessels were found: try a ",
                       Named("from"),
                       " point inside one, ",
                       Named("vessels"),
                       " or ",
                       Named("radius")));
  }
  return result;
}

std::unique_ptr<Tracer>
Tracer::ForVessels(Image image, const Options & options, const Feedback & feedback)
{
  return std::make_unique<VesselTracer>(ChooseChannel(std::move(image), feedback), options);
}

} // namespace fmlbr::app
