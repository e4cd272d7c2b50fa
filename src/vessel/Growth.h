#ifndef fmlbr_vessel_Growth_h
#define fmlbr_vessel_Growth_h

#include "Ridges.h"

namespace fmlbr::detail
{

/** A ridge in a forest. Parents come first. */
template <std::size_t N>
struct Node
{
  Ridge<N> ridge;
  int      parent{ -1 };

  /** What its link brings, in pixels of clear vessel. It is negative for a faint one, and infinite for a root. */
  double worth{ 0.0 };

  /** The pixels of its link that have no vessel under them. */
  double gap{ 0.0 };
};

template <std::size_t N>
struct Forest
{
  std::vector<Node<N>> nodes;

  /** The signed level above which nothing belongs to it. */
  double ceiling{ 0.0 };

  /** In clutter: the points on which its plain lumen hangs. */
  std::vector<Position<N>> trunk;
};

/** Links ridges into trees by always taking the best link from one that they hold to one that they do not (Prim's
 * algorithm). It grows from the roots, or with no root from every clear ridge. `gap` is the longest stretch with no
 * vessel, in pixels, that a link may cross. */
template <std::size_t N>
Forest<N>
GrowForest(const VesselField<N> & field, Ridges<N> & ridges, const std::vector<Position<N>> & roots, double gap);

/** Drops what does not pay for the links that lead to it, and gives the rest as chains of nodes. A chain starts on a
 * root or on a node of an earlier chain, and follows the richest child at every fork. */
template <std::size_t N>
std::vector<std::vector<int>>
ListChains(const std::vector<Node<N>> & nodes);

} // namespace fmlbr::detail

#endif
