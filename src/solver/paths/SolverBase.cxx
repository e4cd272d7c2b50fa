#include "paths/SolverBase.h"

#include "paths/PathSmoothing.h"
#include "update/Simplex.h"

#include <set>

namespace fmlbr::detail
{

template <std::size_t N>
SolverBase<N>::SolverBase(const MetricField<N> & field, const SolverSettings<N> & settings, const Runtime & runtime)
  : m_Settings(settings)
  , m_Runtime(runtime)
  , m_Terrain(field, settings.invalidIsWall, runtime)
{
  if (m_Settings.spacing == Position<N>{})
  {
    m_Settings.spacing.fill(1.0);
  }
}

template <std::size_t N>
void
SolverBase<N>::AddSeed(const Position<N> & position, double value, bool fixed)
{
  if (HasStarted())
  {
    throw std::logic_error("A seed was added to a march that has started.");
  }
  if (!std::isfinite(value) || !std::isfinite(Norm(position)) || !m_Terrain.IsOpen(NearestIndex(position)))
  {
    throw std::invalid_argument("A seed needs a finite value and an open pixel.");
  }
  if (m_Seeds.size() == SeedFace)
  {
    throw std::invalid_argument("There are more than 2^30 seeds.");
  }
  m_Seeds.push_back({ position, value, fixed && IsOnGrid(position) });
}

template <std::size_t N>
Upwind<N>
SolverBase<N>::ComputeUpwind(const Index<N> & pixel, Face face)
{
  if (IsSeedFace(face))
  {
    return {};
  }
  const Upwind<N>       listed = ListVertices(pixel, face);
  Upwind<N>             known;
  std::array<double, N> values{};
  for (std::size_t i = 0; i < listed.count; ++i)
  {
    known.offsets[known.count] = listed.offsets[i];
    values[known.count] = GetRelativeValue(Add(pixel, listed.offsets[i]));
    // Only a scheme that is not causal has faces with vertices that come later.
    known.count += values[known.count] < Infinity ? 1 : 0;
  }
  known.weights[0] = 1.0;
  if (known.count <= 1)
  {
    return known;
  }
  const auto solution =
    Simplex<N>::Make(m_Terrain.GetTensor(pixel), known.count, known.offsets.data(), values.data()).Solve();
  Upwind<N> upwind;
  for (std::size_t i = 0; i < known.count; ++i)
  {
    upwind.offsets[upwind.count] = known.offsets[i];
    upwind.weights[upwind.count] = solution.weights[i];
    upwind.count += solution.weights[i] > 0.0 ? 1 : 0;
  }
  return upwind;
}

template <std::size_t N>
Upwind<N>
SolverBase<N>::GetUpwind(const Index<N> & pixel)
{
  return ComputeUpwind(pixel, GetFace(pixel));
}

template <std::size_t N>
Origin
SolverBase<N>::ComputeOrigin(const Index<N> & pixel, Face face)
{
  const auto measure = [&](const Position<N> & from, const Position<N> & to) {
    Position<N> step = Subtract(to, from);
    for (std::size_t i = 0; i < N; ++i)
    {
      step[i] *= m_Settings.spacing[i];
    }
    return Norm(step);
  };
  const Position<N> centre = ToPosition(pixel);
  if (IsSeedFace(face))
  {
    return { face - SeedFace, measure(centre, m_Seeds[face - SeedFace].position) };
  }
  // Only the excess over the straight line is interpolated: near a seed, the length itself is far from linear.
  const Upwind<N>   upwind = ComputeUpwind(pixel, face);
  const Position<N> foot = Add(centre, upwind.GetStep());
  Origin            origin{ 0, measure(centre, foot) };
  double            heaviest = 0.0;
  for (std::size_t i = 0; i < upwind.count; ++i)
  {
    const Index<N> vertex = Add(pixel, upwind.offsets[i]);
    const Origin   earlier = this->GetOrigin(vertex);
    origin.pathLength +=
      upwind.weights[i] * (earlier.pathLength - measure(ToPosition(vertex), m_Seeds[earlier.seed].position));
    origin.seed = upwind.weights[i] > heaviest ? earlier.seed : origin.seed;
    heaviest = std::max(heaviest, upwind.weights[i]);
  }
  origin.pathLength += measure(foot, m_Seeds[origin.seed].position);
  return origin;
}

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
  Path<N>    path;
  const auto append = [&](const Position<N> & point, double distance) {
    if (path.points.empty() || Norm(Subtract(point, path.points.back())) > 1e-6)
    {
      path.points.push_back(point);
      path.distances.push_back(distance);
    }
  };
  // AGSI's faces may lead in a circle. Once they do, only steps downhill are taken.
  std::set<Index<N>> visited;
  bool               downhillOnly = false;
  Position<N>        point = end;
  while (!IsSeedFace(GetFace(pixel)))
  {
    const Upwind<N>   upwind = GetUpwind(pixel);
    const Position<N> step = upwind.GetStep();
    const Position<N> centre = ToPosition(pixel);
    const Tensor<N>   metric = m_Terrain.GetTensor(pixel);
    const double      value = this->GetValue(pixel);
    append(point, value - metric.Product(step, Subtract(point, centre)) / metric.Length(step));
    downhillOnly = downhillOnly || (m_Settings.scheme == Scheme::AGSI && !visited.insert(pixel).second);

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
      if (miss < least - 1e-5 && !(downhillOnly && this->GetValue(vertex) >= value))
      {
        least = miss;
        next = m_Terrain.GetTiling().Clamp(candidate);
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
  const Seed<N> & seed = m_Seeds[path.seed];
  const bool      canSkip = !path.points.empty() && Norm(Subtract(ToPosition(pixel), seed.position)) < 1.0 &&
                       m_Terrain.IsVisible(path.points.back(), seed.position);
  if (!canSkip)
  {
    append(point, seed.value + m_Terrain.GetTensor(pixel).Length(Subtract(point, seed.position)));
    if (!m_Terrain.IsVisible(point, seed.position))
    {
      append(ToPosition(pixel), this->GetValue(pixel));
    }
  }
  path.points.push_back(seed.position);
  path.distances.push_back(seed.value);
  for (std::size_t i = 0; i < path.distances.size(); ++i)
  {
    path.distances[i] = std::max(seed.value, std::min(path.distances[i], path.distances[i > 0 ? i - 1 : 0]));
  }
  std::reverse(path.points.begin(), path.points.end());
  std::reverse(path.distances.begin(), path.distances.end());
  if (smooth)
  {
    SmoothPath(m_Terrain, path.points);
  }
  return path;
}

template class SolverBase<2>;
template class SolverBase<3>;
template class SolverBase<4>;
template class SolverBase<5>;

} // namespace fmlbr::detail
