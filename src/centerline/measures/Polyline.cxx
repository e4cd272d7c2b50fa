#include "measures/Polyline.h"

#include <algorithm>

namespace fmlbr::detail
{
namespace
{

/** The part of a vector across a unit tangent, made unit; or that of an axis, if there is none to speak of. */
Position<3>
MakeNormal(const Position<3> & vector, const Position<3> & tangent)
{
  const Position<3> across = AddScaled(vector, -Dot(vector, tangent), tangent);
  if (Norm(across) > 1e-6)
  {
    return AddScaled({}, 1 / Norm(across), across);
  }
  return MakeNormal(std::abs(tangent[0]) < 0.8 ? Position<3>{ 1, 0, 0 } : Position<3>{ 0, 1, 0 }, tangent);
}

} // namespace

template <std::size_t N>
Polyline<N>::Polyline(std::vector<Position<N>> points)
  : m_Points(std::move(points))
  , m_Abscissas(m_Points.size())
{
  for (std::size_t i = 1; i < m_Points.size(); ++i)
  {
    m_Abscissas[i] = m_Abscissas[i - 1] + Norm(Subtract(m_Points[i], m_Points[i - 1]));
  }
}

template <std::size_t N>
Position<N>
Polyline<N>::GetPoint(double abscissa) const
{
  const std::size_t next = std::upper_bound(m_Abscissas.begin(), m_Abscissas.end(), abscissa) - m_Abscissas.begin();
  if (next == 0 || next == m_Points.size())
  {
    return next == 0 ? m_Points.front() : m_Points.back();
  }
  const double share = (abscissa - m_Abscissas[next - 1]) / (m_Abscissas[next] - m_Abscissas[next - 1]);
  return AddScaled(m_Points[next - 1], share, Subtract(m_Points[next], m_Points[next - 1]));
}

template <std::size_t N>
auto
Polyline<N>::GetSpan(double abscissa, double reach) const -> Span
{
  reach = std::min(reach, GetLength() / 2);
  const double middle = std::min(std::max(abscissa, reach), GetLength() - reach);
  return {
    GetPoint(middle - reach), GetPoint(middle), GetPoint(middle + reach), reach > 0 ? (abscissa - middle) / reach : 0
  };
}

template <std::size_t N>
Position<N>
Polyline<N>::GetTangent(double abscissa, double reach) const
{
  // The slope of the parabola through the span, which unlike its chord is right at the ends of a bend too.
  const Span        span = GetSpan(abscissa, reach);
  const Position<N> bend = AddScaled(Add(span.before, span.after), -2, span.middle);
  const Position<N> slope = AddScaled(Subtract(span.after, span.before), 2 * span.place, bend);
  Position<N>       axis{};
  axis.back() = 1;
  return Norm(slope) > 0 ? AddScaled({}, 1 / Norm(slope), slope) : axis;
}

template <std::size_t N>
double
Polyline<N>::GetCurvature(double abscissa, double reach) const
{
  const Span        span = GetSpan(abscissa, reach);
  const Position<N> first = Subtract(span.middle, span.before);
  const Position<N> second = Subtract(span.after, span.middle);
  const double      sides = Norm(first) * Norm(second) * Norm(Add(first, second));
  if (sides == 0)
  {
    return 0;
  }
  const double height = Norm(AddScaled(second, -Dot(first, second) / Dot(first, first), first));
  return 2 * height * Norm(first) / sides;
}

template <std::size_t N>
std::vector<Normals<N>>
TransportNormals(const std::vector<Position<N>> & tangents)
{
  std::vector<Normals<N>> normals;
  for (std::size_t i = 0; i < tangents.size(); ++i)
  {
    const Position<N> & t = tangents[i];
    if constexpr (N == 2)
    {
      normals.push_back({ { { -t[1], t[0] } } });
    }
    else
    {
      Position<3> u{};
      if (i > 0)
      {
        // On the plane across the last tangent, this reflection is the least rotation from that tangent to this one.
        const Position<3> mirror = Add(t, tangents[i - 1]);
        u = normals.back()[0];
        u = Dot(mirror, mirror) > 0 ? AddScaled(u, -2 * Dot(u, mirror) / Dot(mirror, mirror), mirror) : u;
      }
      u = MakeNormal(u, t);
      normals.push_back({ u, { t[1] * u[2] - t[2] * u[1], t[2] * u[0] - t[0] * u[2], t[0] * u[1] - t[1] * u[0] } });
    }
  }
  return normals;
}

template class Polyline<2>;
template class Polyline<3>;
template std::vector<Normals<2>>
TransportNormals(const std::vector<Position<2>> &);
template std::vector<Normals<3>>
TransportNormals(const std::vector<Position<3>> &);

} // namespace fmlbr::detail
