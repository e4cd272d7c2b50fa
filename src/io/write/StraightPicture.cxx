#include "data/Error.h"
#include "data/Units.h"
#include "write/Lettering.h"
#include "write/Projection.h"
#include "write/Writers.h"

namespace fmlbr::app
{
namespace
{

using Place = Canvas::Place;

constexpr Vector textColor{ 0.9, 0.9, 0.9 };
constexpr Vector gridColor{ 0.27, 0.27, 0.27 };
constexpr Vector plotColor{ 0.1, 0.9, 1 };

constexpr std::int64_t leftMargin = 80;
constexpr std::int64_t margin = 30;
constexpr std::int64_t plotHeight = 200;

/** The least of 1, 2 and 5 times a power of ten that is at least this. */
double
RoundUp(double value)
{
  const double power = std::pow(10.0, std::floor(std::log10(value)));
  const double lead = value / power;
  return power * (lead <= 1 ? 1 : lead <= 2 ? 2 : lead <= 5 ? 5 : 10);
}

/** Draws the plane through the line that holds one axis across it, with the line running to the right. */
void
DrawView(const Image &                       image,
         unsigned int                        across,
         const std::array<std::int64_t, 2> & size,
         std::int64_t                        top,
         Canvas &                            canvas)
{
  const auto &       cells = image.geometry.size;
  const unsigned int along = image.geometry.storedAxes == 2 ? 0 : 2;
  const unsigned int depth = 3 - along - across;
  const View         view{ { along, across, depth }, cells[depth] / 2, cells[depth] / 2 };
  const auto         values = Project(image, view, Shade::Value, 0, false);
  const auto [low, high] = FindWindow(values);
  const detail::Index<2> last{ cells[along] - 1, cells[across] - 1 };
  detail::ForEachPixel<2>(size, [&, low = low, high = high](const detail::Index<2> & pixel) {
    const auto locate = [&](int axis) {
      return static_cast<double>(pixel[axis] * last[axis]) / static_cast<double>(size[axis] - 1);
    };
    const double x = locate(0);
    const double y = locate(1);
    double       value = 0;
    detail::ForEachPixel<2>({ 2, 2 }, [&](const detail::Index<2> & corner) {
      const auto   cell = detail::Add(corner, { static_cast<std::int64_t>(x), static_cast<std::int64_t>(y) });
      const double weight =
        (1 - std::abs(x - static_cast<double>(cell[0]))) * (1 - std::abs(y - static_cast<double>(cell[1])));
      value += weight > 0 ? weight * values[cell[1] * cells[along] + cell[0]] : 0;
    });
    const double level = value > low ? std::min((value - low) / (high - low), 1.0) : 0;
    canvas.Blend(detail::Add(pixel, { leftMargin, top }), { level, level, level }, 1);
  });
}

/** The length along the line under the views, and above that the diameter, if the line has radii. */
void
DrawPlot(const Result & result, double length, double width, double top, double bottom, Canvas & canvas)
{
  const Line &      line = result.lines.at(0);
  const std::string unit = FormatUnit(result.geometry.unit);
  const std::string suffix = unit.empty() ? "" : " in" + unit;
  const auto        getX = [&](double along) { return leftMargin + width * along / length; };
  const double      tick = RoundUp(length * 80 / width);
  for (int i = 0; i * tick <= length; ++i)
  {
    canvas.Stroke({ getX(i * tick), top }, { getX(i * tick), bottom + 4 }, 0.5, gridColor);
    DrawLabel(canvas, Text(i * tick), { getX(i * tick), bottom + 16 }, 0.5, textColor);
  }
  DrawLabel(canvas, "length" + suffix, { leftMargin + width / 2, bottom + 38 }, 0.5, textColor);
  if (line.radii.empty())
  {
    return;
  }
  const double widest = 2 * *std::max_element(line.radii.begin(), line.radii.end());
  const double rise = RoundUp(widest / 5);
  const int    rises = static_cast<int>(widest / rise) + 1;
  const auto   getY = [&](double diameter) { return bottom - (bottom - top) * diameter / (rises * rise); };
  for (int i = 0; i <= rises; ++i)
  {
    canvas.Stroke({ leftMargin - 4, getY(i * rise) }, { leftMargin + width, getY(i * rise) }, 0.5, gridColor);
    DrawLabel(canvas, Text(i * rise), { leftMargin - 10, getY(i * rise) }, 1, textColor);
  }
  DrawLabel(canvas, "inscribed diameter" + suffix, { leftMargin, top - 13 }, 0, plotColor);
  const std::vector<double> abscissas = line.GetAbscissas();
  const auto getPlace = [&](std::size_t i) { return Place{ getX(abscissas[i]), getY(2 * line.radii[i]) }; };
  for (std::size_t i = 1; i < abscissas.size(); ++i)
  {
    canvas.Stroke(getPlace(i - 1), getPlace(i), 1, plotColor);
  }
}

} // namespace

Image
DrawStraightened(const Result & result)
{
  const Geometry & geometry = result.image.geometry;
  const bool       is2D = geometry.storedAxes == 2;
  const auto       steps = static_cast<double>(std::max<std::int64_t>(geometry.size[is2D ? 0 : 2] - 1, 1));
  const auto       across = static_cast<double>(geometry.size[1]);

  // One zoom for both axes, so that shapes stay true.
  const double zoom = std::min({ std::max(900 / steps, 1.0), 4000 / steps, 400 / across });
  const auto   scale = [&](double cells) { return std::max<std::int64_t>(std::llround(zoom * cells), 1) + 1; };
  const std::array<std::int64_t, 2> size{ scale(steps), scale(across - 1) };
  constexpr std::int64_t            gap = 8;
  const std::int64_t                views = is2D ? 1 : 2;
  const bool                        hasPlot = !result.lines.at(0).radii.empty();
  const std::int64_t                top = views * (gap + size[1]) + (hasPlot ? margin : 0);
  const std::int64_t                bottom = top + (hasPlot ? plotHeight : 0);

  Canvas canvas(leftMargin + std::max<std::int64_t>(size[0], 280) + margin, bottom + 2 * margin);
  for (unsigned int view = 0; view < views; ++view)
  {
    DrawView(result.image, is2D ? 1 : view, size, gap + view * (gap + size[1]), canvas);
  }
  DrawPlot(result,
           steps * geometry.spacing[0],
           static_cast<double>(size[0] - 1),
           static_cast<double>(top),
           static_cast<double>(bottom),
           canvas);
  return canvas.GetImage();
}

} // namespace fmlbr::app
