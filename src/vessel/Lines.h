#ifndef fmlbr_vessel_Lines_h
#define fmlbr_vessel_Lines_h

#include "Across.h"
#include "GreyImage.h"

// The geometry of tubes in an image. Their radii and distances count pixels.
namespace fmlbr::detail
{

/** The unit vector in space along a tube at one of its points, judged over about its radius. */
template <std::size_t N>
Position<N>
GetTangent(const GreyImage<N> & grey, const Tube<N> & tube, std::size_t point)
{
  const auto        reach = static_cast<std::size_t>(2.0 + 0.5 * tube.radii[point]);
  const Position<N> chord = grey.Between(tube.points[point - std::min(point, reach)],
                                         tube.points[std::min(point + reach, tube.points.size() - 1)]);
  return DirectionOf(chord);
}

/** The signed levels on a ring round an axis. */
template <std::size_t N>
std::array<double, Across<N>::Rays>
ReadRing(const GreyImage<N> & grey, float sign, const Position<N> & index, const Across<N> & across, double distance)
{
  std::array<double, Across<N>::Rays> levels{};
  std::transform(across.GetRays().begin(), across.GetRays().end(), levels.begin(), [&](const auto & ray) {
    return sign * grey.Sample(grey.Step(index, distance, across.ToSpace(ray)));
  });
  return levels;
}

/** The same tube with steps of at most a pixel, and with its ends as they are. */
template <std::size_t N>
Tube<N>
Subdivide(const GreyImage<N> & grey, const Tube<N> & tube)
{
  Tube<N> fine;
  for (std::size_t i = 0; i < tube.points.size(); ++i)
  {
    const std::size_t before = i - std::min<std::size_t>(i, 1);
    const auto        steps =
      std::max(i == 0 || i + 1 == tube.points.size() ? 1 : 0,
               static_cast<int>(std::ceil(Norm(grey.Between(tube.points[before], tube.points[i])) - 0.01)));
    for (int step = 1; step <= steps; ++step)
    {
      const double rest = 1.0 - static_cast<double>(step) / steps;
      const auto   mix = [&](const std::vector<double> & values) {
        return values[i] + rest * (values[before] - values[i]);
      };
      fine.points.push_back(AddScaled(tube.points[i], rest, Subtract(tube.points[before], tube.points[i])));
      fine.radii.push_back(mix(tube.radii));
      if (!tube.distances.empty())
      {
        fine.distances.push_back(mix(tube.distances));
      }
    }
  }
  return fine;
}

/** The first point of a tube that is at least this far along it, or its last. */
template <std::size_t N>
std::size_t
Locate(const Tube<N> & tube, double distance)
{
  return std::lower_bound(tube.distances.begin(), tube.distances.end() - 1, distance) - tube.distances.begin();
}

template <std::size_t N>
std::vector<Position<N>>
ListPoints(const std::vector<Tube<N>> & tubes)
{
  std::vector<Position<N>> points;
  for (const Tube<N> & tube : tubes)
  {
    points.insert(points.end(), tube.points.begin(), tube.points.end());
  }
  return points;
}

/** Whether a tube stays in the image and the mask. */
template <std::size_t N>
bool
IsOpen(const GreyImage<N> & grey, const Tube<N> & tube)
{
  const auto isBarred = [&](const Position<N> & from, const Position<N> & to) { return !grey.IsOpen(from, to); };
  return std::adjacent_find(tube.points.begin(), tube.points.end(), isBarred) == tube.points.end();
}

/** Moves the points that lie outside the image onto its border. */
template <std::size_t N>
void
KeepInImage(const GreyImage<N> & grey, Tube<N> & tube)
{
  for (Position<N> & point : tube.points)
  {
    for (std::size_t i = 0; i < N; ++i)
    {
      point[i] = std::clamp(point[i], -0.5, std::nextafter(static_cast<float>(grey.GetSize()[i]) - 0.5F, 0.0F) + 0.0);
    }
  }
}

/** Gives the radii and distances the scan's own unit. */
template <std::size_t N>
Tube<N>
ToPhysical(const GreyImage<N> & grey, Tube<N> tube)
{
  for (std::vector<double> * lengths : { &tube.radii, &tube.distances })
  {
    for (double & length : *lengths)
    {
      length *= grey.GetLengthUnit();
    }
  }
  return tube;
}

template <std::size_t N>
Interior<N>
ToPhysical(const GreyImage<N> & grey, Interior<N> interior)
{
  interior.spacing = AddScaled(Position<N>{}, grey.GetLengthUnit(), interior.spacing);
  return interior;
}

} // namespace fmlbr::detail

#endif
