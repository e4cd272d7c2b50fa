#include "data/Result.h"

#include "fmlbr/Grid.h"

namespace fmlbr::app
{

using detail::Norm;
using detail::Subtract;

const char *
GetName(Job job)
{
  constexpr std::array names{ "distance", "path", "metric", "trace", "segment" };
  return names.at(static_cast<std::size_t>(job));
}

double
Line::GetLength() const
{
  double length = 0;
  for (std::size_t i = 1; i < points.size(); ++i)
  {
    length += Norm(Subtract(points[i], points[i - 1]));
  }
  return length;
}

double
Line::GetMeanRadius() const
{
  double integral = 0;
  for (std::size_t i = 1; i < radii.size(); ++i)
  {
    integral += Norm(Subtract(points[i], points[i - 1])) * (radii[i] + radii[i - 1]) / 2;
  }
  const double length = GetLength();
  return length > 0 || radii.empty() ? integral / length : radii.front();
}

double
Line::GetTortuosity() const
{
  const double length = GetLength();
  return length > 0 ? length / Norm(Subtract(points.back(), points.front())) : 1;
}

} // namespace fmlbr::app
