#include "Heading.h"
#include "Schemes.h"

namespace fmlbr::detail
{
namespace
{

void
Require(bool condition, const char * message)
{
  if (!condition)
  {
    throw std::invalid_argument(message);
  }
}

} // namespace

template <std::size_t N>
std::unique_ptr<Solver<N>>
Solver<N>::Create(const MetricField<N> & field, const SolverSettings<N> & settings, const Runtime & runtime)
{
  const std::size_t parameters = field.GetParameterDimension();
  const bool        isLattice = settings.scheme == Scheme::LBR;
  const bool        hasParameters = parameters != 0;
  Require(settings.order == 1 || settings.order == 2, "The order must be 1 or 2.");
  Require(isLattice || (settings.order == 1 && !hasParameters),
          "Second order and block-diagonal metrics need the scheme LBR.");
  Require(!settings.thinTubes || (isLattice && !hasParameters),
          "Thin-tube refinement needs the scheme LBR, and no parameter axes.");
  Require(settings.scheme != Scheme::MAOUM || N == 2, "The scheme MAOUM is for 2D images only.");
  Require(!field.HasDrift() || N == 2, "A drift is for 2D images only.");
  Require(!field.HasDrift() || (isLattice && settings.order == 1 && !settings.thinTubes),
          "A drift has a scheme of its own, of order 1 and without thin-tube refinement.");
  Require(settings.turnCost >= 0.0 && settings.turnCost < Infinity, "The turn cost must be a length of zero or more.");
  if (settings.turnCost > 0.0)
  {
    Require(N == 2, "A turn cost is for 2D images only.");
    Require(isLattice && !settings.thinTubes && !field.HasDrift(),
            "A turn cost needs the scheme LBR, with no drift and no thin-tube refinement.");
    if constexpr (N == 2)
    {
      return MakeHeadingSolver(field, settings, runtime);
    }
  }
  if constexpr (N <= 3)
  {
    if (!isLattice || field.HasDrift())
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
