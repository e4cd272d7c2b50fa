#include "baselines/MeshScheme.h"
#include "Schemes.h"

#include <sstream>

namespace fmlbr::detail
{

template <std::size_t D>
std::unique_ptr<Solver<D>>
CreateMeshSolver(const MetricField<D> & field, const SolverSettings<D> & settings, const Runtime & runtime)
{
  if (settings.scheme == Scheme::MAOUM && D != 2)
  {
    throw std::invalid_argument("The scheme MAOUM is for 2D images only.");
  }
  auto solver = std::make_unique<March<MeshScheme<D>>>(field, settings, runtime);
  if (settings.scheme == Scheme::FM8)
  {
    const double bound = MakeCubeMesh<D>().causalAnisotropy;
    if (const double largest = FindLargestAnisotropy(solver->GetTerrain()); largest > bound)
    {
      std::ostringstream warning;
      warning.precision(3);
      warning << "FM-8 is consistent only up to an anisotropy of " << bound << ", and this metric's reaches " << largest
              << ": its distances may stay too large however fine the grid. The scheme LBR has no such bound.";
      solver->SetWarning(warning.str());
    }
  }
  return solver;
}

template std::unique_ptr<Solver<2>>
CreateMeshSolver(const MetricField<2> &, const SolverSettings<2> &, const Runtime &);
template std::unique_ptr<Solver<3>>
CreateMeshSolver(const MetricField<3> &, const SolverSettings<3> &, const Runtime &);

} // namespace fmlbr::detail
