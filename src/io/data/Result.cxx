#include "data/Result.h"

#include "data/Error.h"
#include "fmlbr/Grid.h"

namespace fmlbr::app
{

using detail::Norm;
using detail::Subtract;

const char *
GetName(Job job)
{
  constexpr std::array names{ "distance", "path", "metric", "trace", "segment", "centerlines", "straighten" };
  return names.at(static_cast<std::size_t>(job));
}

double
Line::GetLength() const
{
  return points.empty() ? 0 : GetAbscissas().back();
}

std::vector<double>
Line::GetAbscissas() const
{
  std::vector<double> abscissas(points.size());
  for (std::size_t i = 1; i < points.size(); ++i)
  {
    abscissas[i] = abscissas[i - 1] + Norm(Subtract(points[i], points[i - 1]));
  }
  return abscissas;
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

void
Result::Annotate(std::size_t firstLine, Measures measures, std::vector<Doubt> newDoubts)
{
  for (std::size_t i = 0; i < measures.branches.size(); ++i)
  {
    Line & line = lines.at(firstLine + i);
    line.measures = std::move(measures.branches[i]);
    // A line of one point is kept as two.
    if (line.measures.sections.size() == 1)
    {
      line.measures.sections.resize(line.points.size(), Section{ line.measures.sections[0] });
      line.measures.curvatures.resize(line.points.size());
    }
  }
  for (Junction & junction : measures.junctions)
  {
    for (int & branch : junction.branches)
    {
      branch += static_cast<int>(firstLine);
    }
    junctions.push_back(std::move(junction));
  }
  for (Doubt & doubt : newDoubts)
  {
    doubt.path += doubt.path < 0 ? 0 : static_cast<int>(firstLine);
    doubts.push_back(std::move(doubt));
  }
}

std::vector<bool>
Result::MarkDoubts(std::size_t line) const
{
  std::vector<bool> marks(lines.at(line).points.size());
  for (const Doubt & doubt : doubts)
  {
    for (std::size_t i = doubt.start; doubt.path == static_cast<int>(line) && i <= doubt.end; ++i)
    {
      marks.at(i) = true;
    }
  }
  return marks;
}

std::string
Result::Describe(const Doubt & doubt) const
{
  if (doubt.path < 0 || lines.at(doubt.path).points.empty())
  {
    return doubt.reason;
  }
  // A tenth of a pixel is exact enough to find the place.
  const double digit = std::pow(10.0, std::floor(std::log10(geometry.spacing[geometry.GetAxes()[0]])) - 1);
  const auto   place = [&](std::size_t point) {
    Vector rounded = lines.at(doubt.path).points.at(point);
    for (double & coordinate : rounded)
    {
      coordinate = digit * std::round(coordinate / digit);
    }
    return FormatPoint(rounded, geometry.GetCoordinateCount());
  };
  const std::string stretch = doubt.start == doubt.end ? "at " + place(doubt.start)
                                                       : Text("around ",
                                                              place((doubt.start + doubt.end) / 2),
                                                              " (from ",
                                                              place(doubt.start),
                                                              " to ",
                                                              place(doubt.end),
                                                              ')');
  return Text(IsGraph() ? "branch " : "path ", doubt.path, " is in doubt ", stretch, ": ", doubt.reason);
}

} // namespace fmlbr::app
