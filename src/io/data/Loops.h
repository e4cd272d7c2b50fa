#ifndef fmlbr_app_Loops_h
#define fmlbr_app_Loops_h

#include "data/Result.h"

// A graph of branches, for the formats and programs that know only trees.
namespace fmlbr::app
{

/** For each line, whether it ends on a point that the graph already holds. Without those ends the graph is a forest. */
std::vector<bool>
FindLoopClosers(const Result & result);

/** Where a tree cuts the result's loops, as "1 loop is cut, at 3,4,5"; or empty if it has none. */
std::string
DescribeCuts(const Result & result);

/** The result with one path from a root to each tip, and to the end of each branch that closes a loop. The paths keep
 * what is known of each point, but not the measures of whole branches. */
Result
JoinFromRoots(const Result & result);

} // namespace fmlbr::app

#endif
