#include "paths/PathSmoothing.h"
#include "paths/SolverBase.h"

#include <set>

namespace fmlbr::detail
{

/** The paper's Algorithm 2. The path's point always sees its pixel, and a pixel sees the vertices of its faces, so
 * there is a way round every wall. Faces point to pixels accepted earlier, so the loop ends. */
template <std::size_t N>
std::optional<Path<N>>
SolverBase<N>::Backtrack(const Position<N> & end, bool smooth)
{
  Index<N> pixel = NearestIndex(end);
  if (this->GetValue(pixel) == Infinity)
  {
    return std::nullopt;
  }
  // At second order a vertex may come after the stop, so the march's own values are read.
  const auto valueAt = [this](const Index<N> & at) { return m_Base + GetRelativeValue(at); };
  Path<N>    path;
  const auto append = [&](const Position<N> & point, double distance) {
    if (path.points.empty() || Norm(Subtract(point, path.points.back())) > 1e-6)
    {
      path.points.push_back(point);
      path.distances.push_back(distance);
    }
  };
  // Faces may lead in a circle: AGSI's, and at second order those between zones. Once they do, only steps downhill are
  // taken.
  std::set<Index<N>> visited;
  bool               downhillOnly = false;
  Position<N>        point = end;
  while (!IsSeedFace(GetFace(pixel)))
  {
    const Upwind<N>   upwind = GetUpwind(pixel);
    const Position<N> step = upwind.GetStep();
    const Position<N> centre = ToPosition(pixel);
    const Tensor<N>   metric = m_Terrain.GetTensor(pixel);
    const double      value = valueAt(pixel);
    const Position<N> aside = Subtract(point, centre);
    append(point, value - metric.Product(step, aside) / metric.Length(step) + Dot(m_Terrain.GetDrift(pixel), aside));
    downhillOnly = downhillOnly || !visited.insert(m_Terrain.Wrap(pixel)).second;

    double         least = Infinity;
    Position<N>    next{};
    const Index<N> current = pixel;
    for (std::size_t i = 0; i < upwind.count; ++i)
    {
      const Index<N>    vertex = Add(current, upwind.offsets[i]);
      const double      along = Dot(Subtract(ToPosition(vertex), point), step) / Dot(step, step);
      const Position<N> candidate = AddScaled(point, std::max(along, 0.0), step);
      // Of two vertices equally near, rounding must not choose: the path would depend on the unit.
      const double miss = Norm(Subtract(candidate, ToPosition(vertex)));
      if (miss < least - 1e-5 && !(downhillOnly && valueAt(vertex) >= value))
      {
        least = miss;
        next = m_Terrain.Clamp(candidate);
        pixel = vertex;
      }
    }
    if (least == Infinity)
    {
      throw std::runtime_error(
        "The iteration has not converged far enough for a path to be traced; use another scheme.");
    }
    if (downhillOnly || !m_Terrain.IsVisible(point, next) || !m_Terrain.IsVisible(next, ToPosition(pixel)))
    {
      next = ToPosition(pixel);
      if (!m_Terrain.IsVisible(point, next))
      {
        append(centre, value);
      }
    }
    point = next;
  }

  path.seed = GetFace(pixel) - SeedFace;
  const Position<N> start = m_Seeds[path.seed].position;
  Seed<N>           seed = m_Seeds[path.seed];
  seed.position = m_Terrain.BringNear(start, ToPosition(pixel));
  const bool canSkip = !path.points.empty() && Norm(Subtract(ToPosition(pixel), seed.position)) < 1.0 &&
                       m_Terrain.IsVisible(path.points.back(), seed.position);
  if (!canSkip)
  {
    append(point, seed.value + m_Terrain.Measure(pixel, Subtract(point, seed.position)));
    if (!m_Terrain.IsVisible(point, seed.position))
    {
      append(ToPosition(pixel), valueAt(pixel));
    }
  }
  path.points.push_back(seed.position);
  path.distances.push_back(seed.value);
  for (std::size_t i = 0; i < path.distances.size(); ++i)
  {
    path.distances[i] = std::max(seed.value, std::min(path.distances[i], path.distances[i > 0 ? i - 1 : 0]));
  }
  for (Position<N> & each : path.points)
  {
    each = Add(each, Subtract(start, seed.position));
  }
  path.points.back() = start;
  std::reverse(path.points.begin(), path.points.end());
  std::reverse(path.distances.begin(), path.distances.end());
  if (smooth)
  {
    SmoothPath(m_Terrain, path.points);
  }
  return path;
}

template std::optional<Path<2>>
SolverBase<2>::Backtrack(const Position<2> &, bool);
template std::optional<Path<3>>
SolverBase<3>::Backtrack(const Position<3> &, bool);
template std::optional<Path<4>>
SolverBase<4>::Backtrack(const Position<4> &, bool);
template std::optional<Path<5>>
SolverBase<5>::Backtrack(const Position<5> &, bool);

} // namespace fmlbr::detail
