#include "march/LatticeScheme.h"
#include "update/ProductKernel.h"
#include "Schemes.h"

namespace fmlbr::detail
{

template <std::size_t A, std::size_t B>
std::unique_ptr<Solver<A + B>>
CreateProductSolver(const MetricField<A + B> & field, const SolverSettings<A + B> & settings, const Runtime & runtime)
{
  return std::make_unique<March<LatticeScheme<ProductKernel<A, B>>>>(field, settings, runtime);
}

template std::unique_ptr<Solver<3>>
CreateProductSolver<2, 1>(const MetricField<3> &, const SolverSettings<3> &, const Runtime &);
template std::unique_ptr<Solver<4>>
CreateProductSolver<3, 1>(const MetricField<4> &, const SolverSettings<4> &, const Runtime &);
template std::unique_ptr<Solver<4>>
CreateProductSolver<2, 2>(const MetricField<4> &, const SolverSettings<4> &, const Runtime &);
template std::unique_ptr<Solver<5>>
CreateProductSolver<3, 2>(const MetricField<5> &, const SolverSettings<5> &, const Runtime &);

} // namespace fmlbr::detail
