#include "Schemes.h"

namespace fmlbr::detail
{

template <std::size_t N>
std::unique_ptr<Solver<N>>
Solver<N>::Create(const MetricField<N> & field, const SolverSettings<N> & settings, const Runtime & runtime)
{
  const std::size_t parameters = field.GetParameterDimension();
  if (settings.order != 1 && settings.order != 2)
  {
    throw std::invalid_argument("The order must be 1 or 2.");
  }
  if (settings.scheme != Scheme::LBR && (settings.order != 1 || parameters != 0))
  {
    throw std::invalid_argument("Second order and block-diagonal metrics need the scheme LBR.");
  }
  if (settings.thinTubes && (settings.scheme != Scheme::LBR || parameters != 0))
  {
    throw std::invalid_argument("Thin-tube refinement needs the scheme LBR, and no parameter axes.");
  }
  if constexpr (N <= 3)
  {
    if (settings.scheme != Scheme::LBR)
    {
      return CreateMeshSolver(field, settings, runtime);
    }
    if (parameters == 0)
    {
      return settings.singlePrecision ? CreateLatticeSolver<float>(field, settings, runtime)
                                      : CreateLatticeSolver<double>(field, settings, runtime);
    }
  }
  if constexpr (N == 3 || N == 4)
  {
    if (parameters == 1)
    {
      return CreateProductSolver<N - 1, 1>(field, settings, runtime);
    }
  }
  if constexpr (N >= 4)
  {
    if (parameters == 2)
    {
      return CreateProductSolver<N - 2, 2>(field, settings, runtime);
    }
  }
  throw std::invalid_argument("A metric needs 2 or 3 spatial axes, followed by 0, 1 or 2 parameter axes.");
}

template class Solver<2>;
template class Solver<3>;
template class Solver<4>;
template class Solver<5>;

} // namespace fmlbr::detail
