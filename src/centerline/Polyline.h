#ifndef fmlbr_centerline_Polyline_h
#define fmlbr_centerline_Polyline_h

#include "Across.h"

#include <vector>

namespace fmlbr::detail
{

/** A point of a line that is being centred. Lengths are in finest voxels. */
template <std::size_t N>
struct LinePoint
{
  Position<N> place{};
  double      radius{ 0.0 };

  /** The caller's distance, and the share of directions with a wall. */
  double distance{ 0.0 };
  double walled{ 0.0 };

  /** The length along the line when it was last respaced. It stays when the point moves, so that a jump to the side
   * counts as noise and not as length. */
  double      along{ 0.0 };
  Position<N> tangent{};
};

template <std::size_t N>
using Polyline = std::vector<LinePoint<N>>;

/** The same line with steps of at most max(least, share * radius), and at least two points. */
template <std::size_t N>
Polyline<N>
Respace(Polyline<N> line, double least, double share)
{
  std::vector<double> steps{ 0.0 };
  line[0].along = 0.0;
  for (std::size_t i = 1; i < line.size(); ++i)
  {
    const double length = Norm(Subtract(line[i].place, line[i - 1].place));
    line[i].along = line[i - 1].along + length;
    steps.push_back(steps.back() + length / std::max(least, share * std::min(line[i].radius, line[i - 1].radius)));
  }
  const double count = std::ceil(steps.back() - 1e-6);
  Polyline<N>  even{ line.front() };
  std::size_t  next = 1;
  for (double step = 1.0; step < count; ++step)
  {
    const double at = steps.back() * step / count;
    while (steps[next] < at)
    {
      ++next;
    }
    const double   part = (at - steps[next - 1]) / (steps[next] - steps[next - 1]);
    LinePoint<N> & point = even.emplace_back(line[next - 1]);
    point.place = AddScaled(point.place, part, Subtract(line[next].place, point.place));
    for (const auto member : { &LinePoint<N>::radius, &LinePoint<N>::distance, &LinePoint<N>::along })
    {
      point.*member += part * (line[next].*member - point.*member);
    }
    point.walled = line[part < 0.5 ? next - 1 : next].walled;
  }
  even.push_back(line.back());
  return even;
}

/** Cuts out the stretches that turn back within their own ball, which no tube does. */
template <std::size_t N>
Polyline<N>
Unknot(const Polyline<N> & line)
{
  Polyline<N> plain;
  for (std::size_t i = 0, next = 0; i < line.size(); i = next)
  {
    plain.push_back(line[i]);
    next = i + 1;
    double length = 0.0;
    for (std::size_t j = i + 1; j < line.size() && length < 4.0 * line[i].radius; ++j)
    {
      length += Norm(Subtract(line[j].place, line[j - 1].place));
      const double chord = Norm(Subtract(line[j].place, line[i].place));
      next = chord < std::min(line[i].radius, line[j].radius) && length > 1.5 * chord ? j : next;
    }
  }
  return plain;
}

/** Applies a move to each point. The move changes by at most half of the way along the line, so that the line cannot
 * fold. A point with no walls follows its neighbours. */
template <std::size_t N>
void
MoveTogether(Polyline<N> & line, const std::vector<Position<N>> & moves)
{
  for (const bool isForward : { true, false })
  {
    std::size_t last = isForward ? 0 : line.size() - 1;
    Position<N> move = moves[last];
    for (std::size_t count = 0; count < line.size(); ++count)
    {
      const std::size_t i = isForward ? count : line.size() - 1 - count;
      const double      most = 0.5 * std::abs(line[i].along - line[last].along);
      const Position<N> change = line[i].walled > 0.0 ? Subtract(moves[i], move) : AddScaled({}, -0.2 * most, move);
      move = AddScaled(move, Norm(change) > most ? most / Norm(change) : 1.0, change);
      line[i].place = AddScaled(line[i].place, 0.5, move);
      last = i;
    }
  }
}

/** The value and the slope at point i of the parabola that best fits value(point) within `width` to each side. Unlike a
 * mean, it neither cuts a bend nor fills a narrowing. */
template <std::size_t N, typename TValue>
auto
FitParabola(const Polyline<N> & line, std::size_t i, double width, TValue && value)
{
  using Value = decltype(value(line[i]));
  // Near an end, the window reaches farther to the other side.
  width = std::max(width, 1.5 * width - std::min(line[i].along, line.back().along - line[i].along));
  std::size_t j = i;
  while (j > 0 && line[i].along - line[j - 1].along < width)
  {
    --j;
  }
  std::array<double, 5> s{};
  std::array<Value, 3>  b{};
  for (; j < line.size() && line[j].along - line[i].along < width; ++j)
  {
    const double x = (line[j].along - line[i].along) / width;
    const double weight = (1.0 - x * x) * (1.0 - x * x);
    const Value  change = Subtract(value(line[j]), value(line[i]));
    s = AddScaled(s, weight, { 1.0, x, x * x, x * x * x, x * x * x * x });
    b = { AddScaled(b[0], weight, change),
          AddScaled(b[1], weight * x, change),
          AddScaled(b[2], weight * x * x, change) };
  }
  // A line of a few points is taken to be straight.
  s[2] += 1e-9;
  s[4] += 1e-4;
  const double c00 = s[2] * s[4] - s[3] * s[3];
  const double c01 = s[2] * s[3] - s[1] * s[4];
  const double c02 = s[1] * s[3] - s[2] * s[2];
  const double scale = 1.0 / (s[0] * c00 + s[1] * c01 + s[2] * c02);
  const auto   mix = [&](const Value & base, double first, double second, double third) {
    return AddScaled(AddScaled(AddScaled(base, scale * first, b[0]), scale * second, b[1]), scale * third, b[2]);
  };
  return std::pair(mix(value(line[i]), c00, c01, c02),
                   mix({}, c01, s[0] * s[4] - s[2] * s[2], s[1] * s[2] - s[0] * s[3]));
}

/** Smooths the places over share * radius + least to each side, and finds the tangents. No point moves far towards its
 * wall. */
template <std::size_t N>
Polyline<N>
Smooth(const Polyline<N> & rough, double least, double share)
{
  Polyline<N> line = rough;
  for (std::size_t i = 0; i < line.size(); ++i)
  {
    const auto [place, slope] =
      FitParabola(rough, i, share * rough[i].radius + least, [](const LinePoint<N> & point) { return point.place; });
    const Position<N> move = Subtract(place, rough[i].place);
    const double      most = 0.6 * std::max(rough[i].radius, 1.0);
    line[i].place = AddScaled(rough[i].place, most / std::max(Norm(move), most), move);
    line[i].tangent = DirectionOf(slope);
  }
  return line;
}

} // namespace fmlbr::detail

#endif
