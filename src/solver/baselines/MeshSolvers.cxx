#include "baselines/MeshScheme.h"
#include "Schemes.h"


namespace fmlbr::detail
{

template <std::size_t D>
std::unique_ptr<Solver<D>>
CreateMeshSolver(const MetricField<D> & field, const SolverSettings<D> & settings, const Runtime & runtime)
{
  auto solver = std::make_unique<March<MeshScheme<D>>>(field, settings, runtime);
  if (settings.scheme == Scheme::FM8)
  {
    solver->SetWarning(WarnOfFM8(solver->GetTerrain()));
  }
  if constexpr (D == 2)
  {
    if (field.HasDrift())
    {
      CheckDrift(solver->GetTerrain());
    }
  }
  return solver;
}

template std::unique_ptr<Solver<2>>
CreateMeshSolver(const MetricField<2> &, const SolverSettings<2> &, const Runtime &);
template std::unique_ptr<Solver<3>>
CreateMeshSolver(const MetricField<3> &, const SolverSettings<3> &, const Runtime &);

} // namespace fmlbr::detail
