#include "FoundLines.h"
#include "Pipeline.h"

#include "data/Error.h"
#include "read/ReadSurface.h"

#include "itkFastMarchingLBRShapeSource.h"

namespace fmlbr::app
{
namespace
{

/** The filter for a surface, or for an image of any pixel type, whose segments may lie in layers and overlap. */
template <unsigned int VDimension>
class ShapeFilter final : public itk::FastMarchingLBRShapeSource<VDimension>
{
public:
  using Shapes = typename itk::FastMarchingLBRShapeSource<VDimension>::Shapes;

  ShapeFilter(const Image & image, const Options & options)
    : m_Image(image)
    , m_Options(options)
  {}

private:
  void
  GenerateData() override
  {
    itk::detail::lbr::Generate(this, [this](const detail::Runtime & runtime) {
      if (const Surface * surface = GetSurface(m_Image))
      {
        this->FindInSurface(surface->vertices, surface->triangles, runtime);
        return;
      }
      // Only its grid is used.
      const auto grid = ViewInItk<itk::Image<unsigned char, VDimension>>(m_Image, m_Image.geometry);
      Shapes     shapes;
      for (unsigned int layer = 0; layer < m_Image.components; ++layer)
      {
        const Image pixels = m_Image.components > 1 ? ExtractComponent(m_Image, layer) : m_Image;
        const auto  size = itk::detail::lbr::Grid<VDimension>::GetSize(grid);
        const auto  toMap = [&](auto type) { return detail::LabelMap<VDimension>(pixels.As<decltype(type)>(), size); };
        for (auto & [value, shape] : this->ListShapes(VisitScalar(pixels.scalar, toMap), runtime))
        {
          std::int64_t label = value;
          for (const NamedSegment & segment : m_Image.segments)
          {
            label = segment.layer == layer && segment.value == value ? segment.label : label;
          }
          shapes[label] = std::move(shape);
        }
      }
      this->FindInLabels(grid, std::move(shapes), m_Options.label, m_Options.mergeLabels, runtime);
    });
  }

  const Image &   m_Image;
  const Options & m_Options;
};

template <unsigned int VDimension>
FoundLines
RunFilter(const Image & image, const PlacedRoute & route, const Options & options, const Feedback & feedback)
{
  const itk::SmartPointer<ShapeFilter<VDimension>> filter = new ShapeFilter<VDimension>(image, options);
  filter->UnRegister();
  for (const Vector & point : route.from)
  {
    filter->AddStartPoint(ToItkPoint<VDimension>(point));
  }
  for (const Vector & point : route.to)
  {
    filter->AddEndPoint(ToItkPoint<VDimension>(point));
  }
  filter->SetMinimumBranchLength(options.prune.value_or(0));
  Run(*filter, "centerlines", options, feedback);
  FoundLines found(*filter);
  for (unsigned int i = 0; i < found.lines.size(); ++i)
  {
    Line & line = found.lines[i];
    line.label = filter->GetTubeLabel(i);
    for (const NamedSegment & segment : image.segments)
    {
      line.labelName = segment.label == line.label ? segment.name : line.labelName;
    }
  }
  return found;
}

void
CheckOptions(const Image & shape, const Options & options)
{
  const Route & route = options.routes[0];
  if (!route.to.empty() && route.from.size() != 1)
  {
    Refuse(Named("to"), " needs exactly one ", Named("from"), " point; leave it out for the whole graph");
  }
  if (!route.to.empty() && options.prune)
  {
    Refuse(Named("prune"), " is for the whole graph: leave it out, or leave out ", Named("to"));
  }
  for (const auto & [name, isGiven] : { std::pair("label", !options.label.empty()),
                                        std::pair("index", options.isIndex),
                                        std::pair("spacing", !options.spacing.empty() || options.usesFileSpacing),
                                        std::pair("channel", options.channel.has_value()),
                                        std::pair("frame", options.frame.has_value()) })
  {
    if (isGiven && shape.IsEmpty())
    {
      Refuse(Named(name), " is for images, and ", shape.name, " is a surface: leave it out");
    }
  }
  if (shape.components > 1 && shape.segments.empty())
  {
    Refuse(
      shape.name, " has ", shape.components, " values a pixel, and a mask has one: choose with ", Named("channel"));
  }
}

/** A mask that is black on white has a centerline too, but not the one that is meant. */
void
WarnIfInverted(const Image & mask, const Feedback & feedback)
{
  const auto & size = mask.geometry.size;
  bool         fillsCorners = mask.components == 1;
  for (unsigned int corner = 0; corner < 8; ++corner)
  {
    const detail::Index<3> index{ (corner & 1U) * (size[0] - 1),
                                  (corner >> 1 & 1U) * (size[1] - 1),
                                  (corner >> 2) * (size[2] - 1) };
    fillsCorners = fillsCorners && GetValue(mask, detail::LinearIndex(index, size)) != 0;
  }
  if (fillsCorners)
  {
    feedback.Warn(
      Text("no corner of ",
           mask.name,
           " is 0, so its background may have been taken for a shape: make the background 0, or choose with ",
           Named("label")));
  }
}

} // namespace

Result
FindCenterlines(Image shape, const Options & options, const Feedback & feedback)
{
  CheckOptions(shape, options);
  // The domain wants pixels, but reads none.
  Image grid = shape;
  grid.data = GetSurface(shape) != nullptr ? shape.owner.get() : shape.data;
  const Domain      domain(grid, options);
  const PlacedRoute route = domain.Place(options.routes)[0];
  Result            result = domain.StartResult(Job::Centerlines);
  result.input = shape;
  result.isGraph = route.to.empty();
  if (options.prune)
  {
    result.settings.emplace_back("prune", *options.prune);
  }
  Time(result, "centerlines", [&] {
    const auto run = grid.geometry.GetDimension() == 2 ? RunFilter<2> : RunFilter<3>;
    run(shape, route, options, feedback).AddTo(result, domain, result.isGraph ? Route() : options.routes[0], feedback);
  });
  if (!shape.IsEmpty() && options.label.empty())
  {
    WarnIfInverted(shape, feedback);
  }
  return result;
}

} // namespace fmlbr::app
