#include "Skeleton.h"

#include <utility>

namespace fmlbr::detail
{
namespace
{

/** A unit of length earns its evidence less 1, up to this: one bright spot does not pay for a long way to it. */
constexpr double MostGain = 2.0;

/** In a wide lumen, as at a junction, a unit of length loses no more than this. */
constexpr double LumenLoss = 0.3;

/** What a branch must earn, in pixels and in radii. */
constexpr double BranchCost = 4.0;
constexpr double BranchCostPerRadius = 1.5;

/** A tree with no root must earn this many times as much. */
constexpr double TreeCost = 4.0;

/** Below this evidence a stretch counts as a gap. */
template <std::size_t N>
constexpr double GapEvidence = N == 2 ? 0.7 : 0.9;

template <std::size_t N>
double
GetBranchCost(const Node<N> & node)
{
  return BranchCost + BranchCostPerRadius * node.station.radius;
}

/** Appends the tree that holds `root`, over the links between kept nodes, turned so that it starts there. */
template <std::size_t N>
void
AppendTree(const Skeleton<N> & from, const std::vector<std::vector<int>> & links, int root, Skeleton<N> & to)
{
  struct Visit
  {
    int node;
    int previous;
    int parent;
  };
  for (std::vector<Visit> stack{ { root, -1, -1 } }; !stack.empty();)
  {
    const Visit visit = stack.back();
    stack.pop_back();
    Node<N> node = from[visit.node];
    node.parent = visit.parent;
    node.station.distance =
      visit.parent < 0
        ? 0.0
        : to[visit.parent].station.distance + std::abs(node.station.distance - from[visit.previous].station.distance);
    to.push_back(node);
    for (const int next : links[visit.node])
    {
      if (next != visit.previous)
      {
        stack.push_back({ next, visit.node, static_cast<int>(to.size()) - 1 });
      }
    }
  }
}

/** The tip whose last stretch is widest. */
template <std::size_t N>
int
FindWidestEnd(const Skeleton<N> & skeleton, const std::vector<std::vector<int>> & links, int start)
{
  int    best = start;
  double bestWidth = 0.0;
  for (std::vector<std::pair<int, int>> stack{ { start, -1 } }; !stack.empty();)
  {
    auto [node, previous] = stack.back();
    stack.pop_back();
    for (const int next : links[node])
    {
      if (next != previous)
      {
        stack.emplace_back(next, node);
      }
    }
    if (links[node].size() != 1)
    {
      continue;
    }
    const int tip = node;
    double    sum = 0.0;
    double    count = 0.0;
    for (previous = -1; links[node].size() == (previous < 0 ? 1U : 2U) && count < 40.0; ++count)
    {
      sum += skeleton[node].station.radius;
      previous = std::exchange(node, links[node][links[node][0] == previous ? 1 : 0]);
    }
    // A stub next to a trunk borrows its radius, so short stretches count for less.
    if (const double width = sum / (count + 5.0); width > bestWidth)
    {
      best = tip;
      bestWidth = width;
    }
  }
  return best;
}

} // namespace

template <std::size_t N>
Skeleton<N>
Prune(const Skeleton<N> & skeleton, double maximumGap, bool rooted)
{
  const auto          count = static_cast<int>(skeleton.size());
  std::vector<double> gaps(count, 0.0);
  std::vector<double> worth(count, 0.0);
  for (int i = 0; i < count; ++i)
  {
    const Node<N> & node = skeleton[i];
    if (node.parent >= 0 && !node.hidden)
    {
      const double step = Separation(node.station, skeleton[node.parent].station);
      gaps[i] = node.evidence < GapEvidence<N> && !node.inLumen ? gaps[node.parent] + step : 0.0;
      worth[i] = step * std::clamp(node.evidence - 1.0, node.inLumen ? -LumenLoss : -1.0, MostGain);
    }
  }

  // From the tips inwards: a node's best child continues it for free, and the others pay for their junctions.
  std::vector<int>    heir(count, -1);
  std::vector<double> bestChild(count, 0.0);
  const auto          surplus = [&](int i) { return worth[i] - GetBranchCost(skeleton[skeleton[i].parent]); };
  for (int i = count; i-- > 0;)
  {
    const int parent = skeleton[i].parent;
    if (parent < 0 || gaps[i] > maximumGap || worth[i] <= 0.0)
    {
      continue;
    }
    worth[parent] += std::max(0.0, surplus(i));
    if (worth[i] > bestChild[parent])
    {
      const double cost = GetBranchCost(skeleton[parent]);
      worth[parent] += std::min(worth[i], cost) - std::min(bestChild[parent], cost);
      bestChild[parent] = worth[i];
      heir[parent] = i;
    }
  }

  std::vector<bool>             kept(count, false);
  std::vector<std::vector<int>> links(count);
  std::vector<int>              roots;
  for (int i = 0; i < count; ++i)
  {
    const int parent = skeleton[i].parent;
    if (parent >= 0 && kept[parent] && gaps[i] <= maximumGap && (heir[parent] == i || surplus(i) > 0.0))
    {
      kept[i] = true;
      links[i].push_back(parent);
      links[parent].push_back(i);
    }
    else if (rooted ? parent < 0 : worth[i] > TreeCost * GetBranchCost(skeleton[i]) && skeleton[i].evidence > 1.0)
    {
      kept[i] = true;
      roots.push_back(i);
    }
  }

  Skeleton<N> result;
  for (const int root : roots)
  {
    AppendTree(skeleton, links, rooted ? root : FindWidestEnd(skeleton, links, root), result);
  }
  return result;
}

template <std::size_t N>
std::vector<std::vector<int>>
ListChildren(const Skeleton<N> & skeleton)
{
  std::vector<std::vector<int>> children(skeleton.size());
  std::vector<double>           mass(skeleton.size(), 0.0);
  for (auto i = static_cast<int>(skeleton.size()); i-- > 0;)
  {
    std::stable_sort(children[i].begin(), children[i].end(), [&](int a, int b) { return mass[a] > mass[b]; });
    mass[i] += std::pow(skeleton[i].station.radius, 2);
    if (const int parent = skeleton[i].parent; parent >= 0)
    {
      mass[parent] += mass[i];
      children[parent].push_back(i);
    }
  }
  return children;
}

template Skeleton<2>
Prune(const Skeleton<2> &, double, bool);
template Skeleton<3>
Prune(const Skeleton<3> &, double, bool);
template std::vector<std::vector<int>>
ListChildren(const Skeleton<2> &);
template std::vector<std::vector<int>>
ListChildren(const Skeleton<3> &);

} // namespace fmlbr::detail
