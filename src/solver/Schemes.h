#ifndef fmlbr_Schemes_h
#define fmlbr_Schemes_h

#include "fmlbr/Solver.h"

namespace fmlbr::detail
{

/** What Solver::Create chooses from. Each is compiled on its own, so none weighs on another's hot loop. */
template <typename T, std::size_t D>
std::unique_ptr<Solver<D>>
CreateLatticeSolver(const MetricField<D> & field, const SolverSettings<D> & settings, const Runtime & runtime);

template <std::size_t A, std::size_t B>
std::unique_ptr<Solver<A + B>>
CreateProductSolver(const MetricField<A + B> & field, const SolverSettings<A + B> & settings, const Runtime & runtime);

template <std::size_t D>
std::unique_ptr<Solver<D>>
CreateMeshSolver(const MetricField<D> & field, const SolverSettings<D> & settings, const Runtime & runtime);

} // namespace fmlbr::detail

#endif
