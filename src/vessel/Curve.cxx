#include "Curve.h"

namespace fmlbr::detail
{
namespace
{

/** Calls visit(offset, weight) for a bell of this standard deviation. */
template <typename TVisitor>
void
ForEachInBell(double width, std::ptrdiff_t limit, TVisitor && visit)
{
  const double reach = 3.0 * width;
  const auto   last = std::min(limit, static_cast<std::ptrdiff_t>(reach));
  for (std::ptrdiff_t offset = -last; offset <= last; ++offset)
  {
    const double fall = 1.0 - static_cast<double>(offset * offset) / (reach * reach + 1e-9);
    visit(offset, fall * fall * fall);
  }
}

/** Beyond its ends the line is turned about them, so they stay where they are. */
template <std::size_t N>
std::vector<Position<N>>
BlurLine(const std::vector<Position<N>> & line, const std::vector<double> & widths)
{
  const auto               last = static_cast<std::ptrdiff_t>(line.size()) - 1;
  std::vector<Position<N>> result = line;
  for (std::ptrdiff_t i = 1; i < last; ++i)
  {
    Position<N> sum{};
    double      total = 0.0;
    ForEachInBell(widths[i], last, [&](std::ptrdiff_t offset, double weight) {
      const std::ptrdiff_t end = std::clamp<std::ptrdiff_t>(i + offset, 0, last);
      sum = AddScaled(AddScaled(sum, 2.0 * weight, line[end]), -weight, line[2 * end - i - offset]);
      total += weight;
    });
    result[i] = AddScaled(Position<N>{}, 1.0 / total, sum);
  }
  return result;
}

template <std::size_t N>
Position<N>
Unit(const Position<N> & vector)
{
  return AddScaled(Position<N>{}, 1.0 / Norm(vector), vector);
}

} // namespace

template <std::size_t N>
Curve<N>
Resample(const Curve<N> & curve)
{
  std::vector<double> arc(curve.size(), 0.0);
  for (std::size_t i = 1; i < curve.size(); ++i)
  {
    arc[i] = arc[i - 1] + Separation(curve[i - 1], curve[i]);
  }
  const auto  steps = static_cast<std::int64_t>(std::ceil(arc.back() - 1e-3));
  Curve<N>    result{ curve.front() };
  std::size_t next = 1;
  for (std::int64_t step = 1; step < steps; ++step)
  {
    const double at = arc.back() * static_cast<double>(step) / static_cast<double>(steps);
    while (arc[next] < at)
    {
      ++next;
    }
    const Station<N> & a = curve[next - 1];
    const Station<N> & b = curve[next];
    const double       t = (at - arc[next - 1]) / (arc[next] - arc[next - 1]);
    result.push_back({ AddScaled(a.place, t, Subtract(b.place, a.place)),
                       a.radius + t * (b.radius - a.radius),
                       std::min(a.distance + t * (b.distance - a.distance), std::max(a.distance, b.distance)) });
  }
  result.push_back(curve.back());
  return result;
}

std::vector<double>
SmoothValues(const std::vector<double> & values,
             const std::vector<double> & widths,
             const std::vector<double> & weights)
{
  const auto          count = static_cast<std::ptrdiff_t>(values.size());
  std::vector<double> result(values.size());
  for (std::ptrdiff_t i = 0; i < count; ++i)
  {
    double sum = 0.0;
    double total = 0.0;
    ForEachInBell(widths[i], count, [&](std::ptrdiff_t offset, double weight) {
      if (const std::ptrdiff_t k = i + offset; k >= 0 && k < count)
      {
        weight *= weights.empty() ? 1.0 : weights[k];
        sum += weight * values[k];
        total += weight;
      }
    });
    result[i] = total > 0.0 ? sum / total : values[i];
  }
  return result;
}

template <std::size_t N>
std::vector<double>
ListWidths(const Curve<N> & curve, double least, double share)
{
  std::vector<double> widths;
  widths.reserve(curve.size());
  for (const Station<N> & station : curve)
  {
    widths.push_back(std::max(least, share * station.radius));
  }
  return widths;
}

template <std::size_t N>
void
SmoothPlaces(Curve<N> & curve, const std::vector<double> & widths)
{
  std::vector<Position<N>> line;
  line.reserve(curve.size());
  for (const Station<N> & station : curve)
  {
    line.push_back(station.place);
  }
  // A blur shrinks a bend by about as much as a second blur does.
  const auto once = BlurLine(line, widths);
  const auto twice = BlurLine(once, widths);
  for (std::size_t i = 0; i < curve.size(); ++i)
  {
    curve[i].place = Add(once[i], Subtract(once[i], twice[i]));
  }
}

template <std::size_t N>
Curve<N>
Unknot(const Curve<N> & curve)
{
  Curve<N> result;
  for (std::size_t i = 0, next = 1; i < curve.size(); i = next++)
  {
    result.push_back(curve[i]);
    const auto end = std::min(curve.size(), i + static_cast<std::size_t>(10.0 * curve[i].radius));
    for (std::size_t k = i + 4; k < end; ++k)
    {
      const double near = std::min({ curve[i].radius, curve[k].radius, 0.4 * static_cast<double>(k - i) });
      next = Separation(curve[i], curve[k]) < near ? k : next;
    }
  }
  return result;
}

template <std::size_t N>
void
PullEnd(Curve<N> & curve, bool last, const Position<N> & place)
{
  const auto        at = [&](std::size_t i) -> Position<N> & { return curve[last ? curve.size() - 1 - i : i].place; };
  const Position<N> pull = Subtract(place, at(0));
  const double      length = std::min(1.0 + 2.0 * Norm(pull), static_cast<double>(curve.size() - 1));
  for (std::size_t i = 1; static_cast<double>(i) < length; ++i)
  {
    at(i) = AddScaled(at(i), std::pow(1.0 - static_cast<double>(i) / length, 2), pull);
  }
  at(0) = place;
}

template <std::size_t N>
std::vector<std::array<Position<N>, N - 1>>
ListNormals(const Curve<N> & curve)
{
  std::vector<std::array<Position<N>, N - 1>> normals(curve.size());
  Position<N>                                 tangent{ 1.0 };
  Position<N>                                 normal{};
  for (std::size_t i = 0; i < curve.size(); ++i)
  {
    const auto        reach = static_cast<std::size_t>(2.0 + 0.5 * curve[i].radius);
    const Position<N> chord =
      Subtract(curve[std::min(i + reach, curve.size() - 1)].place, curve[i - std::min(i, reach)].place);
    tangent = Norm(chord) > 1e-6 ? Unit(chord) : tangent;
    if constexpr (N == 2)
    {
      normals[i] = { Position<N>{ -tangent[1], tangent[0] } };
    }
    else
    {
      normal = AddScaled(normal, -Dot(normal, tangent), tangent);
      for (std::size_t axis = 0; Norm(normal) < 0.5; ++axis)
      {
        normal = AddScaled(Position<N>{}, -tangent[axis], tangent);
        normal[axis] += 1.0;
      }
      normal = Unit(normal);
      normals[i] = { normal,
                     Position<N>{ tangent[1] * normal[2] - tangent[2] * normal[1],
                                  tangent[2] * normal[0] - tangent[0] * normal[2],
                                  tangent[0] * normal[1] - tangent[1] * normal[0] } };
    }
  }
  return normals;
}

template <std::size_t N>
Tube<N>
ToTube(const Curve<N> & curve, const GreyImage<N> & grey)
{
  Tube<N> tube;
  for (const Station<N> & station : curve)
  {
    tube.points.push_back(grey.ToIndex(station.place));
    tube.radii.push_back(station.radius * grey.GetLengthUnit());
    tube.distances.push_back(
      std::max(station.distance * grey.GetLengthUnit(), tube.distances.empty() ? 0.0 : tube.distances.back()));
  }
  return tube;
}

template Curve<2>
Resample(const Curve<2> &);
template Curve<3>
Resample(const Curve<3> &);
template std::vector<double>
ListWidths(const Curve<2> &, double, double);
template std::vector<double>
ListWidths(const Curve<3> &, double, double);
template void
SmoothPlaces(Curve<2> &, const std::vector<double> &);
template void
SmoothPlaces(Curve<3> &, const std::vector<double> &);
template Curve<2>
Unknot(const Curve<2> &);
template Curve<3>
Unknot(const Curve<3> &);
template void
PullEnd(Curve<2> &, bool, const Position<2> &);
template void
PullEnd(Curve<3> &, bool, const Position<3> &);
template std::vector<std::array<Position<2>, 1>>
ListNormals(const Curve<2> &);
template std::vector<std::array<Position<3>, 2>>
ListNormals(const Curve<3> &);
template Tube<2>
ToTube(const Curve<2> &, const GreyImage<2> &);
template Tube<3>
ToTube(const Curve<3> &, const GreyImage<3> &);

} // namespace fmlbr::detail
