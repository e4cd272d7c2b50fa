#include "paths/SolverBase.h"


#include "update/Simplex.h"


namespace fmlbr::detail
{

template <std::size_t N>
SolverBase<N>::SolverBase(const MetricField<N> & field, const SolverSettings<N> & settings, const Runtime & runtime)
  : m_Settings(settings)
  , m_Runtime(runtime)
  , m_Terrain(field, settings, runtime)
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
  m_Seeds.push_back({ position, value, fixed && IsOnGrid(position), false });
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
    values[known.count] =
      GetRelativeValue(Add(pixel, listed.offsets[i])) - Dot(m_Terrain.GetDrift(pixel), ToPosition(listed.offsets[i]));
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
  const auto        locate = [&](std::uint32_t seed) { return m_Terrain.BringNear(m_Seeds[seed].position, centre); };
  if (IsSeedFace(face))
  {
    return { face - SeedFace, measure(centre, locate(face - SeedFace)) };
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
    origin.pathLength += upwind.weights[i] * (earlier.pathLength - measure(ToPosition(vertex), locate(earlier.seed)));
    origin.seed = upwind.weights[i] > heaviest ? earlier.seed : origin.seed;
    heaviest = std::max(heaviest, upwind.weights[i]);
  }
  origin.pathLength += measure(foot, locate(origin.seed));
  return origin;
}

template class SolverBase<2>;
template class SolverBase<3>;
template class SolverBase<4>;
template class SolverBase<5>;

} // namespace fmlbr::detail
