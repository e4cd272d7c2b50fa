#ifndef fmlbr_Heading_h
#define fmlbr_Heading_h

#include "fmlbr/Solver.h"

namespace fmlbr::detail
{

/** The solver for SolverSettings::turnCost. It marches over position and heading, in the metric of a car that can
 * reverse and turn on the spot, but hardly slide sideways (Duits, Meesters, Mirebeau and Portegies 2018).
 * It offers values and paths, and no upwind faces, origins or visitor. */
std::unique_ptr<Solver<2>>
MakeHeadingSolver(const MetricField<2> & field, const SolverSettings<2> & settings, const Runtime & runtime);

} // namespace fmlbr::detail

#endif
