#ifndef fmlbr_vessel_Skeleton_h
#define fmlbr_vessel_Skeleton_h

#include "Curve.h"

namespace fmlbr::detail
{

/** A point of a tree of minimal paths, a step of about 1 from its parent, which comes before it. */
template <std::size_t N>
struct Node
{
  Station<N> station;
  int        parent{ -1 };

  /** Above 1 where it looks like a vessel that runs this way. */
  double evidence{ 0.0 };

  /** Whether it lies inside the vessel that it branches from, where it proves nothing. */
  bool hidden{ false };

  /** Whether it lies in a wide lumen, where little evidence is no gap. */
  bool inLumen{ false };
};

template <std::size_t N>
using Skeleton = std::vector<Node<N>>;

/** Keeps the subtrees whose evidence pays for their faint stretches and their junctions, and crosses no gap longer than
 * `maximumGap`. With `rooted`, the roots stay and all that is kept hangs on them. Without, a part that is cut off but
 * pays for itself becomes a tree, and each tree is turned to start from its widest end. */
template <std::size_t N>
Skeleton<N>
Prune(const Skeleton<N> & skeleton, double maximumGap, bool rooted);

/** For each node, its children, the one with the most vessel behind it first. */
template <std::size_t N>
std::vector<std::vector<int>>
ListChildren(const Skeleton<N> & skeleton);

} // namespace fmlbr::detail

#endif
