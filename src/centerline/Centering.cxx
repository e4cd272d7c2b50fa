#include "Centering.h"

#include "Polyline.h"
#include "ShapeTuning.h"

#include <numeric>

namespace fmlbr::detail
{
namespace
{

/** The walls round a point, in the plane across the line. */
template <std::size_t N>
struct WallRing
{
  using Vector = typename Across<N>::Vector;
  static constexpr std::size_t Rays = Across<N>::Rays;

  /** The centre of the largest circle that can be reached from the origin by growing. With `softness`, walls that are
   * that much farther than the nearest have a say too, so that the noise of single walls averages out. */
  Vector
  FindCentre(double softness) const
  {
    if constexpr (N == 2)
    {
      return { 0.5 * (walls[0][0] + walls[1][0]) };
    }
    else
    {
      std::array<Vector, Rays> sides{};
      std::array<double, Rays> inverses{};
      Vector                   middle{};
      for (std::size_t k = 0; k < Rays; ++k)
      {
        sides[k] = Subtract(walls[(k + 1) % Rays], walls[k]);
        inverses[k] = 1.0 / (Dot(sides[k], sides[k]) + 1e-12);
        middle = AddScaled(middle, 2.0 / Rays, walls[k]);
      }
      Vector centre{};
      for (int iteration = 0; iteration < 12; ++iteration)
      {
        std::array<Vector, Rays> away{};
        std::array<double, Rays> distances{};
        for (std::size_t k = 0; k < Rays; ++k)
        {
          const Vector offset = Subtract(centre, walls[k]);
          away[k] = AddScaled(offset, -std::clamp(Dot(offset, sides[k]) * inverses[k], 0.0, 1.0), sides[k]);
          distances[k] = Norm(away[k]) + 1e-9;
        }
        const double nearest = *std::min_element(distances.begin(), distances.end());
        double       total = 0.0;
        Vector       push{};
        Position<3>  spread{};
        for (std::size_t k = 0; k < Rays; ++k)
        {
          const double weight = Fade((distances[k] - nearest) / softness);
          const Vector normal = AddScaled(Vector{}, 1.0 / distances[k], away[k]);
          total += weight;
          push = AddScaled(push, weight, normal);
          spread = AddScaled(spread, weight, { normal[0] * normal[0], normal[0] * normal[1], normal[1] * normal[1] });
        }
        // Newton's step, damped so that it stays well inside the circle.
        push = AddScaled(Vector{}, 1.0 / total, push);
        const double pull = shape::MiddlePull / (nearest + softness);
        const Vector slope = AddScaled(push, pull, Subtract(middle, centre));
        const double damping = pull + Norm(slope) / (0.4 * nearest + 0.5 * softness);
        const double xx = (spread[0] / total - push[0] * push[0]) / softness + damping;
        const double xy = (spread[1] / total - push[0] * push[1]) / softness;
        const double yy = (spread[2] / total - push[1] * push[1]) / softness + damping;
        const Vector step = AddScaled(
          Vector{}, 1.0 / (xx * yy - xy * xy), { yy * slope[0] - xy * slope[1], xx * slope[1] - xy * slope[0] });
        centre = Add(centre, step);
        if (Norm(step) < 0.1 * softness)
        {
          break;
        }
      }
      return centre;
    }
  }

  /** The distance from a centre to the nearest walls: the mean of those within about `softness` of the nearest. */
  double
  FindRadius(const Vector & centre, double softness) const
  {
    std::array<double, Rays> distances{};
    for (std::size_t k = 0; k < Rays; ++k)
    {
      distances[k] = Norm(Subtract(walls[k], centre));
    }
    const double nearest = *std::min_element(distances.begin(), distances.end());
    double       sum = 0.0;
    double       total = 0.0;
    for (const double distance : distances)
    {
      const double weight = Fade((distance - nearest) / softness);
      sum += weight * distance;
      total += weight;
    }
    // A section that is round but for its roughness has its mean radius.
    const double gap = std::accumulate(distances.begin(), distances.end(), 0.0) / Rays - sum / total;
    return sum / total + gap * Fade(2.0 * gap * gap / (softness * softness));
  }

  /** Close to exp(-x), and quicker. */
  static double
  Fade(double x)
  {
    const double root = std::max(1.0 - x / 8.0, 0.0) * std::max(1.0 - x / 8.0, 0.0);
    return root * root * root * root;
  }

  std::array<Vector, Rays> walls{};
};

/** Moves each point to the centre of its section, and gives it the radius there. */
template <std::size_t N>
void
Centre(const Interior<N> & interior, double unit, Polyline<N> & line, bool knowsRadii)
{
  Position<N>              hint{};
  std::vector<Position<N>> moves;
  for (LinePoint<N> & stop : line)
  {
    const Across<N> across(stop.tangent, hint);
    hint = across.axes[0];
    const auto toIndex = [&](Position<N> place) {
      for (std::size_t axis = 0; axis < N; ++axis)
      {
        place[axis] *= unit / interior.spacing[axis];
      }
      return place;
    };
    stop.walled = 0.0;
    moves.emplace_back();
    if (!(interior.inside(toIndex(stop.place)) > 0.0))
    {
      stop.radius = 0.5;
      continue;
    }

    const double reach = shape::WallReach * (stop.radius + 1.0);
    const double clear = knowsRadii ? std::max(0.8 * stop.radius - 1.0, 0.0) : 0.0;
    WallRing<N>  outline, wide;
    double       voxel = 0.0;
    for (std::size_t k = 0; k < across.Rays; ++k)
    {
      const Position<N> direction = across.ToSpace(across.GetRays()[k]);
      const auto        cast = [&](double from) {
        return FindWall(interior, toIndex(AddScaled(stop.place, from, direction)), direction, (reach - from) * unit) /
               unit;
      };
      const double beyond = cast(clear);
      const double wall = beyond > 0.0 ? clear + beyond : cast(0.0);
      outline.walls[k] = AddScaled({}, wall, across.GetRays()[k]);
      stop.walled += wall < 0.999 * reach ? 1.0 / across.Rays : 0.0;
      Position<N> extent{};
      for (std::size_t axis = 0; axis < N; ++axis)
      {
        extent[axis] = direction[axis] * interior.spacing[axis] / unit;
      }
      voxel += Norm(extent) / across.Rays;
      wide.walls[k] = AddScaled({}, wall + 2.5 * interior.roughness * Norm(extent), across.GetRays()[k]);
    }
    const double roughness = std::max(interior.roughness, 0.01) * voxel;
    const auto   centre = wide.FindCentre(1.5 * roughness + shape::WallSoftness * stop.radius);
    moves.back() = across.ToSpace(centre);
    stop.radius = outline.FindRadius(centre, 2.0 * roughness);
    stop.radius += N == 3 ? 2.0 * roughness * roughness / std::max(stop.radius, voxel) : 0.0;
  }
  MoveTogether(line, moves);
}

/** Bends the first stretch of a line so that it starts on a place. */
template <typename TIterator, std::size_t N>
void
BendTo(TIterator first, TIterator end, const Position<N> & place)
{
  const Position<N> move = Subtract(place, first->place);
  const double      span = std::min(3.0 * Norm(move) + 1.0, static_cast<double>(end - first - 1));
  for (double step = 0.0; step < span; ++step, ++first)
  {
    first->place = AddScaled(first->place, (1.0 - step / span) * (1.0 - step / span), move);
  }
}

} // namespace

template <std::size_t N>
std::vector<double>
CenterTube(const Interior<N> & interior, Tube<N> & tube, const CenteringSettings & settings)
{
  if (tube.points.empty())
  {
    return {};
  }
  const double unit = *std::min_element(interior.spacing.begin(), interior.spacing.end());
  Polyline<N>  line(tube.points.size());
  for (std::size_t i = 0; i < line.size(); ++i)
  {
    for (std::size_t axis = 0; axis < N; ++axis)
    {
      line[i].place[axis] = tube.points[i][axis] * (interior.spacing[axis] / unit);
    }
    // With no guess, each round looks four times farther than the last one found.
    line[i].radius = tube.radii.empty() ? 3.0 : tube.radii[i] / unit;
    line[i].distance = tube.distances.empty() ? 0.0 : tube.distances[i];
  }
  const std::array<Position<N>, 2> ends{ line.front().place, line.back().place };
  const std::array<Position<N>, 2> endIndices{ tube.points.front(), tube.points.back() };

  // The early rounds only find the tangents for the last, with fewer points.
  const double least = settings.smoothing * shape::SmoothedVoxels;
  const double share = settings.smoothing * shape::SmoothedRadii;
  const int    rounds = 3;
  for (int round = 0; round < rounds; ++round)
  {
    const double scale = round + 1 < rounds ? 2.0 : 1.0;
    line = Smooth(Respace(Unknot(line), scale, scale * 0.2), 1.5 * least, 1.5 * share);
    Centre(interior, unit, line, round > 0);
    line = Smooth(line, scale * least, scale * share);
  }
  const Polyline<N> measured = line;
  for (std::size_t i = 0; i < line.size(); ++i)
  {
    const auto radius = [](const LinePoint<N> & point) { return Position<1>{ point.radius }; };
    line[i].radius = line[i].walled > 0.0 ? FitParabola(measured, i, least, radius).first[0] : line[i].radius;
  }
  line = Respace(std::move(line), 1.0, 0.0);
  if (settings.keepFirst)
  {
    BendTo(line.begin(), line.end(), ends[0]);
  }
  if (settings.keepLast)
  {
    BendTo(line.rbegin(), line.rend(), ends[1]);
  }

  const bool          hasDistances = !tube.distances.empty();
  std::vector<double> walled;
  tube.points.clear();
  tube.radii.clear();
  tube.distances.clear();
  for (std::size_t i = 0; i < line.size(); ++i)
  {
    Position<N> & point = tube.points.emplace_back();
    for (std::size_t axis = 0; axis < N; ++axis)
    {
      point[axis] = line[i].place[axis] / (interior.spacing[axis] / unit);
    }
    tube.radii.push_back(unit * std::max(line[i].radius, 0.5));
    if (hasDistances)
    {
      tube.distances.push_back(line[i].distance);
    }
    walled.push_back(line[i].walled);
  }
  tube.points.front() = settings.keepFirst ? endIndices[0] : tube.points.front();
  tube.points.back() = settings.keepLast ? endIndices[1] : tube.points.back();
  return walled;
}

template std::vector<double>
CenterTube(const Interior<2> &, Tube<2> &, const CenteringSettings &);
template std::vector<double>
CenterTube(const Interior<3> &, Tube<3> &, const CenteringSettings &);

} // namespace fmlbr::detail
