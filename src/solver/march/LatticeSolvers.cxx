#include "update/LatticeKernel.h"
#include "march/LatticeScheme.h"
#include "Schemes.h"

namespace fmlbr::detail
{

template <typename T, std::size_t D>
std::unique_ptr<Solver<D>>
CreateLatticeSolver(const MetricField<D> & field, const SolverSettings<D> & settings, const Runtime & runtime)
{
  return std::make_unique<March<LatticeScheme<LatticeKernel<T, D>>>>(field, settings, runtime);
}

template std::unique_ptr<Solver<2>>
CreateLatticeSolver<float>(const MetricField<2> &, const SolverSettings<2> &, const Runtime &);
template std::unique_ptr<Solver<2>>
CreateLatticeSolver<double>(const MetricField<2> &, const SolverSettings<2> &, const Runtime &);
template std::unique_ptr<Solver<3>>
CreateLatticeSolver<float>(const MetricField<3> &, const SolverSettings<3> &, const Runtime &);
template std::unique_ptr<Solver<3>>
CreateLatticeSolver<double>(const MetricField<3> &, const SolverSettings<3> &, const Runtime &);

} // namespace fmlbr::detail
