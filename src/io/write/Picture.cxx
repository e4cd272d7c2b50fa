#include "write/Canvas.h"
#include "write/Projection.h"
#include "write/Writers.h"

namespace fmlbr::app
{
namespace
{

using namespace detail;
using Place = Canvas::Place;

constexpr Vector lineColor{ 1, 0.15, 0.1 };
// Colour pictures of vessels are red themselves.
constexpr Vector lineOnColor{ 0.1, 0.2, 1 };
constexpr Vector wallColor{ 0.1, 0.9, 1 };
constexpr Vector doubtColor{ 1, 0.2, 1 };
constexpr Vector startColor{ 0.2, 1, 0.2 };
constexpr Vector endColor{ 1, 0.9, 0.1 };

/** A view, and its place on the canvas. */
struct Panel
{
  View         view;
  Index<2>     cells{};
  Index<2>     size{};
  std::int64_t left{ 0 };
  bool         isUpsideDown{ false };

  Place
  ToCanvas(const Vector & index) const
  {
    const double x = (index[view.axes[0]] + 0.5) / static_cast<double>(cells[0]);
    const double y = (index[view.axes[1]] + 0.5) / static_cast<double>(cells[1]);
    return { static_cast<double>(left) + x * static_cast<double>(size[0]) - 0.5,
             (isUpsideDown ? 1 - y : y) * static_cast<double>(size[1]) - 0.5 };
  }

  /** The projection at a pixel of the panel, interpolated. */
  double
  Sample(const std::vector<float> & values, const Index<2> & pixel) const
  {
    Index<2> low{};
    Index<2> high{};
    Place    weight{};
    for (unsigned int axis = 0; axis < 2; ++axis)
    {
      const double along = static_cast<double>(axis == 1 && isUpsideDown ? size[1] - 1 - pixel[1] : pixel[axis]);
      const double cell =
        std::clamp((along + 0.5) * static_cast<double>(cells[axis]) / static_cast<double>(size[axis]) - 0.5,
                   0.0,
                   static_cast<double>(cells[axis] - 1));
      low[axis] = static_cast<std::int64_t>(cell);
      weight[axis] = cell - static_cast<double>(low[axis]);
      high[axis] = low[axis] + (weight[axis] > 0 ? 1 : 0);
    }
    const auto row = [&](std::int64_t y) {
      return (1 - weight[0]) * values[y * cells[0] + low[0]] + weight[0] * values[y * cells[0] + high[0]];
    };
    const double value = (1 - weight[1]) * row(low[1]) + weight[1] * row(high[1]);
    // Beside a wall, the nearest cell decides.
    return std::isnan(value) ? values[(weight[1] < 0.5 ? low : high)[1] * cells[0] + (weight[0] < 0.5 ? low : high)[0]]
                             : value;
  }

  /** Calls visit(pixel of the panel, pixel of the canvas). */
  template <typename TVisitor>
  void
  ForEachPixel(TVisitor visit) const
  {
    ForEachIndex<2>({}, Subtract(size, { 1, 1 }), [&](const Index<2> & pixel) {
      visit(pixel, Add(pixel, { left, 0 }));
    });
  }
};

bool
HasSetting(const Result & result, const std::string & key, const std::string & value)
{
  return std::find(result.settings.begin(), result.settings.end(), std::pair<std::string, Setting>(key, value)) !=
         result.settings.end();
}

/** The layers to look through: the one with the least distance, or those round the lines, so that bone in front of a
 * vessel does not hide it. */
void
ChooseLayers(const Result & result, View & view)
{
  const Geometry &   geometry = result.geometry;
  const unsigned int axis = view.axes[2];
  view.lastLayer = geometry.size[axis] - 1;
  if (result.job == Job::Distance)
  {
    const View side{ { axis, view.axes[0], view.axes[1] }, 0, geometry.size[view.axes[1]] - 1 };
    const auto least = Project(result.image, side, Shade::Value, 0, true);
    const auto lowest = std::min_element(
      least.begin(), least.end(), [](float a, float b) { return a < b || (std::isnan(b) && !std::isnan(a)); });
    view.firstLayer = view.lastLayer = (lowest - least.begin()) % geometry.size[axis];
    return;
  }
  auto   first = static_cast<double>(view.lastLayer);
  double last = -1;
  for (const Line & line : result.lines)
  {
    for (std::size_t i = 0; i < line.points.size() && !result.IsGraph(); ++i)
    {
      const double layer = geometry.ToIndex(line.points[i])[axis];
      const double margin = 1 + (line.radii.empty() ? 0 : line.radii[i] / geometry.spacing[axis]);
      first = std::min(first, layer - margin);
      last = std::max(last, layer + margin);
    }
  }
  if (last >= 0)
  {
    view.firstLayer = std::max<std::int64_t>(std::llround(first), 0);
    view.lastLayer = std::min<std::int64_t>(std::llround(last), view.lastLayer);
  }
}

/** Two views with the third axis upright, unless another is far longer, and one along that axis. */
std::vector<View>
ChooseViews(const Geometry & geometry)
{
  const auto extent = [&](unsigned int axis) {
    return static_cast<double>(geometry.size[axis]) * geometry.spacing[axis];
  };
  const unsigned int upright = extent(1) > 1.5 * std::max(extent(0), extent(2)) ? 1 : 2;
  const unsigned int other = 3 - upright;
  return { View{ { 0, upright, other } }, View{ { other, upright, 0 } }, View{ { 0, other, upright } } };
}

/** One panel in 2D and three in 3D, at `zoom` pixels to the physical unit. */
std::vector<Panel>
LayOut(const Result & result, double & zoom)
{
  const Geometry & geometry = result.geometry;
  const bool       is2D = geometry.GetDimension() == 2;
  const auto       axes = geometry.GetAxes();
  double           longest = 0;
  double           finest = geometry.spacing[axes[0]];
  for (unsigned int i = 0; i < geometry.GetDimension(); ++i)
  {
    longest = std::max(longest, static_cast<double>(geometry.size[axes[i]]) * geometry.spacing[axes[i]]);
    finest = std::min(finest, geometry.spacing[axes[i]]);
  }
  constexpr double shortestSide = 480;
  const double     longestSide = is2D ? 4096 : 1024;
  zoom = std::min(std::ceil(shortestSide * finest / longest) / finest, longestSide / longest);

  std::vector<Panel> panels;
  std::int64_t       left = 0;
  for (View view : is2D ? std::vector{ View{ axes } } : ChooseViews(geometry))
  {
    ChooseLayers(result, view);
    Panel panel{ view, {}, {}, left, geometry.isPlaced && geometry.direction[2][view.axes[1]] > 0.7 };
    for (unsigned int i = 0; i < 2; ++i)
    {
      panel.cells[i] = geometry.size[view.axes[i]];
      panel.size[i] = std::max<std::int64_t>(
        std::llround(zoom * static_cast<double>(panel.cells[i]) * geometry.spacing[view.axes[i]]), 1);
    }
    constexpr int gap = 8;
    left += panel.size[0] + gap;
    panels.push_back(panel);
  }
  return panels;
}

void
DrawBackground(const Result & result, const Panel & panel, Canvas & canvas)
{
  const Image & image = result.job == Job::Metric ? result.image : result.input;
  if (image.IsEmpty())
  {
    return;
  }
  const bool                      isTensor = result.job == Job::Metric || image.kind == PixelKind::Tensor;
  const Shade                     shade = !isTensor                                  ? Shade::Value
                                          : HasSetting(result, "field", "diffusion") ? Shade::DiffusionSpeed
                                                                                     : Shade::MetricSpeed;
  const bool                      takesLeast = !isTensor && HasSetting(result, "vessels", "dark");
  std::vector<std::vector<float>> channels;
  std::array<double, 2>           window{ HUGE_VAL, -HUGE_VAL };
  for (unsigned int channel = 0; channel < (!isTensor && image.components >= 3 ? 3U : 1U); ++channel)
  {
    channels.push_back(Project(image, panel.view, shade, channel, takesLeast));
    const auto [low, high] = FindWindow(channels.back());
    window = { std::min(window[0], low), std::max(window[1], high) };
  }
  panel.ForEachPixel([&](const Index<2> & pixel, const Index<2> & target) {
    Vector color{};
    for (std::size_t i = 0; i < 3; ++i)
    {
      const double level =
        i < channels.size() ? (panel.Sample(channels[i], pixel) - window[0]) / (window[1] - window[0]) : color[0];
      color[i] = level > 0 ? std::min(level, 1.0) : 0;
    }
    canvas.Blend(target, color, 1);
  });
}

/** From dark blue through green to yellow. */
Vector
GetRampColor(double level)
{
  constexpr std::array<Vector, 4> stops{
    { { 0.25, 0.05, 0.4 }, { 0.15, 0.45, 0.6 }, { 0.25, 0.75, 0.45 }, { 1, 0.9, 0.2 } }
  };
  const double place = std::clamp(level, 0.0, 0.999) * (stops.size() - 1);
  const auto   below = static_cast<std::size_t>(place);
  return AddScaled(stops[below], place - std::floor(place), Subtract(stops[below + 1], stops[below]));
}

/** The distance in colour, with level lines. What was not reached is black. */
void
DrawMap(const Result & result, const std::vector<Panel> & panels, Canvas & canvas)
{
  std::vector<std::vector<float>> slices;
  std::vector<float>              all;
  for (const Panel & panel : panels)
  {
    slices.push_back(Project(result.image, panel.view, Shade::Value, 0, true));
    all.insert(all.end(), slices.back().begin(), slices.back().end());
  }
  const std::array<double, 2> window = FindWindow(all);
  constexpr double            lines = 20;
  for (std::size_t i = 0; i < panels.size(); ++i)
  {
    const auto level = [&](const Index<2> & pixel) {
      return (panels[i].Sample(slices[i], pixel) - window[0]) / (window[1] - window[0]);
    };
    panels[i].ForEachPixel([&](const Index<2> & pixel, const Index<2> & target) {
      const double here = level(pixel);
      const double slope = lines * std::hypot(level(Add(pixel, { 1, 0 })) - here, level(Add(pixel, { 0, 1 })) - here);
      const double away = std::abs(lines * here - std::round(lines * here));
      canvas.Blend(target, std::isnan(here) ? Vector{} : GetRampColor(here), 1);
      canvas.Blend(target, { 1, 1, 1 }, away < slope ? 0.8 * (1 - away / slope) : 0);
    });
  }
}

void
DrawMask(const Image & mask, const Panel & panel, Canvas & canvas)
{
  const std::vector<float> shadow = Project(mask, panel.view, Shade::Value, 0, false);
  const auto               isInside = [&](const Index<2> & pixel) { return panel.Sample(shadow, pixel) >= 0.5; };
  panel.ForEachPixel([&](const Index<2> & pixel, const Index<2> & target) {
    if (isInside(pixel))
    {
      const bool isDeep = isInside(Add(pixel, { 1, 0 })) && isInside(Add(pixel, { -1, 0 })) &&
                          isInside(Add(pixel, { 0, 1 })) && isInside(Add(pixel, { 0, -1 }));
      canvas.Blend(target, wallColor, isDeep ? 0.2 : 0.75);
    }
  });
}

/** The outline of the discs along the lines. */
void
DrawWalls(const Result & result, const Panel & panel, double zoom, Canvas & canvas)
{
  std::vector<float> depth(CountPixels(panel.size), -1);
  for (const Line & line : result.lines)
  {
    for (std::size_t i = 1; i < line.radii.size(); ++i)
    {
      const Place from =
        Subtract(panel.ToCanvas(result.geometry.ToIndex(line.points[i - 1])), { static_cast<double>(panel.left), 0 });
      const Place step = Subtract(panel.ToCanvas(result.geometry.ToIndex(line.points[i])),
                                  Add(from, { static_cast<double>(panel.left), 0 }));
      // Discs the root of their radius apart leave dents of an eighth of a pixel.
      const double apart = std::sqrt(std::max(zoom * std::min(line.radii[i - 1], line.radii[i]), 1.0));
      for (int k = i == 1 ? 0 : 1, count = static_cast<int>(Norm(step) / apart) + 1; k <= count; ++k)
      {
        const double along = static_cast<double>(k) / count;
        const Place  centre = AddScaled(from, along, step);
        const double radius = zoom * (line.radii[i - 1] + along * (line.radii[i] - line.radii[i - 1]));
        const Place  reach{ radius + 1, radius + 1 };
        ForEachIndex(
          NearestIndex(Subtract(centre, reach)), NearestIndex(Add(centre, reach)), [&](const Index<2> & pixel) {
            if (IsInside(pixel, panel.size))
            {
              float & value = depth[LinearIndex(pixel, panel.size)];
              value = std::max(value, static_cast<float>(radius - Norm(Subtract(ToPosition(pixel), centre))));
            }
          });
      }
    }
  }
  panel.ForEachPixel([&](const Index<2> & pixel, const Index<2> & target) {
    canvas.Blend(target, wallColor, std::max(0.0, 1.0 - std::abs(depth[LinearIndex(pixel, panel.size)])));
  });
}

void
DrawLines(const Result & result, const Panel & panel, Canvas & canvas)
{
  const double width = std::max(1.0, static_cast<double>(std::max(panel.size[0], panel.size[1])) / 1500);
  const auto   place = [&](const Vector & point) { return panel.ToCanvas(result.geometry.ToIndex(point)); };
  for (const Line & line : result.lines)
  {
    for (std::size_t i = 1; i < line.points.size(); ++i)
    {
      canvas.Stroke(place(line.points[i - 1]),
                    place(line.points[i]),
                    width * (result.job == Job::Path ? 0.9 : 0.4),
                    result.input.kind == PixelKind::Color ? lineOnColor : lineColor);
    }
  }
  for (const Doubt & doubt : result.doubts)
  {
    const bool hasPlace = doubt.path >= 0 && !result.lines.at(doubt.path).points.empty();
    for (std::size_t i = doubt.start; hasPlace && i <= doubt.end; ++i)
    {
      const std::vector<Vector> & points = result.lines.at(doubt.path).points;
      const double                radius = width * (doubt.start == doubt.end ? 6 : 2);
      canvas.Stroke(place(points.at(i)), place(points.at(std::min(i + 1, doubt.end))), radius, doubtColor);
    }
  }
  for (const Line & line : result.lines)
  {
    if (!line.points.empty() && !result.IsGraph())
    {
      canvas.Stroke(place(line.points.front()), place(line.points.front()), 3 * width, startColor);
      canvas.Stroke(place(line.points.back()), place(line.points.back()), 3 * width, endColor);
    }
  }
}

} // namespace

Image
DrawPicture(const Result & result)
{
  double                   zoom = 1;
  const std::vector<Panel> panels = LayOut(result, zoom);
  const auto               tallest = std::max_element(
    panels.begin(), panels.end(), [](const Panel & a, const Panel & b) { return a.size[1] < b.size[1]; });
  Canvas canvas(panels.back().left + panels.back().size[0], tallest->size[1]);
  if (result.job == Job::Distance)
  {
    DrawMap(result, panels, canvas);
    return canvas.GetImage();
  }
  for (const Panel & panel : panels)
  {
    DrawBackground(result, panel, canvas);
    if (result.job == Job::Segment && !result.image.IsEmpty())
    {
      DrawMask(result.image, panel, canvas);
    }
    else if (result.HasRadii())
    {
      DrawWalls(result, panel, zoom, canvas);
    }
    DrawLines(result, panel, canvas);
  }
  return canvas.GetImage();
}

} // namespace fmlbr::app
