#include "Centering.h"

#include "Polyline.h"
#include "WallRing.h"

namespace fmlbr::detail
{
namespace
{

/** Finds the walls round the points of a line, whose lengths are in finest voxels. */
template <std::size_t N>
class Survey
{
public:
  using Vector = typename Across<N>::Vector;
  static constexpr std::size_t Rays = Across<N>::Rays;

  /** If the radii were measured, the rays skip the part that is known to be inside. */
  Survey(const Interior<N> & interior, const Polyline<N> & line, bool knowsRadii)
    : m_Interior(interior)
    , m_Unit(*std::min_element(interior.spacing.begin(), interior.spacing.end()))
  {
    for (std::size_t axis = 0; axis < N; ++axis)
    {
      m_Spacing[axis] = interior.spacing[axis] / m_Unit;
    }
    m_Fans.reserve(line.size());
    for (const LinePoint<N> & point : line)
    {
      m_Fans.push_back({ Across<N>(point.tangent, m_Fans.empty() ? Position<N>{} : m_Fans.back().across.axes[0]) });
      if (interior.inside(ToIndex(point.place)) > 0.0)
      {
        Cast(point, knowsRadii ? std::max(0.8 * point.radius - 1.0, 0.0) : 0.0, m_Fans.back());
      }
    }
  }

  /** Moves each point to the centre of its section, and gives it the radius there. */
  void
  Centre(Polyline<N> & line) const
  {
    std::vector<Position<N>> moves(line.size());
    for (std::size_t i = 0; i < line.size(); ++i)
    {
      const Fan & fan = m_Fans[i];
      line[i].walled = fan.walled;
      if (fan.voxel == 0.0)
      {
        line[i].radius = 0.5;
        continue;
      }
      const double roughness = std::max(m_Interior.roughness, 0.01) * fan.voxel;
      const Vector centre = WallRing<N>(GetClearances(line, i))
                              .FindCentre(line[i].radius, roughness + shape::WallSoftness * line[i].radius);
      moves[i] = fan.across.ToSpace(centre);
      const double radius = WallRing<N>(fan.walls).FindRadius(centre, 2.0 * roughness);
      // Interpolation draws a curved wall inwards.
      line[i].radius = radius + (N == 3 ? 2.0 * roughness * roughness / std::max(radius, fan.voxel) : 0.0);
    }
    MoveTogether(line, moves);
  }

private:
  struct Fan
  {
    Across<N>                across;
    std::array<double, Rays> walls{};

    /** For each ray, the place as far beyond the wall as the wall may be wrong. The coarser an axis, the less its
     * walls then have to say. */
    std::array<Position<N>, Rays> limits{};

    /** The mean extent of a voxel across the line, or 0 if the point is outside. */
    double voxel{ 0.0 };
    double walled{ 0.0 };
  };

  Position<N>
  ToIndex(Position<N> place) const
  {
    for (std::size_t axis = 0; axis < N; ++axis)
    {
      place[axis] /= m_Spacing[axis];
    }
    return place;
  }

  void
  Cast(const LinePoint<N> & point, double clear, Fan & fan) const
  {
    const double reach = shape::WallReach * (point.radius + 1.0);
    for (std::size_t k = 0; k < Rays; ++k)
    {
      const Position<N> direction = fan.across.ToSpace(Across<N>::GetRays()[k]);
      const auto        cast = [&](double from) {
        const Position<N> start = ToIndex(AddScaled(point.place, from, direction));
        return FindWall(m_Interior, start, direction, (reach - from) * m_Unit) / m_Unit;
      };
      const double beyond = cast(clear);
      fan.walls[k] = beyond > 0.0 ? clear + beyond : cast(0.0);
      if constexpr (N == 2)
      {
        fan.walls[k] = FindMouth(point, direction, fan.walls[k]);
      }
      fan.walled += fan.walls[k] < 0.999 * reach ? 1.0 / Rays : 0.0;
      Position<N> extent{};
      std::transform(direction.begin(), direction.end(), m_Spacing.begin(), extent.begin(), std::multiplies<>());
      fan.voxel += Norm(extent) / Rays;
      fan.limits[k] = AddScaled(point.place, fan.walls[k] + 2.5 * m_Interior.roughness * Norm(extent), direction);
    }
  }

  /** A ray may run down a side branch, and in 2D there is no ring of others to stop the circle. The rays half-way to
   * the tangent meet the corners of its mouth. */
  double
  FindMouth(const LinePoint<N> & point, const Position<N> & direction, double wall) const
  {
    const auto cast = [&](double along) {
      const Position<N> slant = DirectionOf(AddScaled(direction, along, point.tangent));
      return FindWall(m_Interior, ToIndex(point.place), slant, wall * m_Unit) / m_Unit;
    };
    // One alone may meet the vessel's end.
    const double ahead = cast(1.0);
    const double behind = ahead < 0.999 * wall ? cast(-1.0) : wall;
    return behind < 0.999 * wall ? std::min(ahead, behind) : wall;
  }

  /** For each ray of a point, the distance to the nearest wall on that side, in its own section or in those beside it.
   * Unlike the section alone, that hardly depends on the tangent. */
  std::array<double, Rays>
  GetClearances(const Polyline<N> & line, std::size_t i) const
  {
    std::array<double, Rays> clearances{};
    clearances.fill(1e30);
    const double span = 0.7 * (line[i].radius + m_Fans[i].voxel);
    std::size_t  j = i;
    while (j > 0 && line[i].along - line[j - 1].along < span)
    {
      --j;
    }
    for (; j < line.size() && line[j].along - line[i].along <= span; ++j)
    {
      for (std::size_t k = 0; k < Rays && m_Fans[j].voxel > 0.0; ++k)
      {
        const Position<N> way = Subtract(m_Fans[j].limits[k], line[i].place);
        clearances[k] = std::min(clearances[k], Dot(way, way));
      }
    }
    for (double & clearance : clearances)
    {
      clearance = std::sqrt(clearance);
    }
    return clearances;
  }

  const Interior<N> & m_Interior;
  double              m_Unit;
  Position<N>         m_Spacing{};
  std::vector<Fan>    m_Fans;
};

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
    // With no guess, each round looks a few times farther than the last one did.
    line[i].radius = tube.radii.empty() ? 3.0 : tube.radii[i] / unit;
    line[i].distance = tube.distances.empty() ? 0.0 : tube.distances[i];
  }
  const std::array<Position<N>, 2> ends{ line.front().place, line.back().place };
  const std::array<Position<N>, 2> endIndices{ tube.points.front(), tube.points.back() };

  // The early rounds only find the tangents for the last, with fewer points.
  const double  least = settings.smoothing * shape::SmoothedVoxels;
  const double  share = settings.smoothing * shape::SmoothedRadii;
  constexpr int rounds = 4;
  for (int round = 0; round < rounds; ++round)
  {
    const double scale = round + 1 < rounds ? 2.0 : 1.0;
    line = Smooth(Respace(Unknot(line), scale, scale * 0.2), 1.5 * least, 1.5 * share);
    Survey<N>(interior, line, round > 0).Centre(line);
    line = Smooth(line, least, share);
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
