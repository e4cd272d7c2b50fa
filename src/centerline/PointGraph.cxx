#include "PointGraph.h"

#include "ShapeTuning.h"

#include <algorithm>
#include <limits>
#include <queue>
#include <set>
#include <tuple>

namespace fmlbr::detail
{
namespace
{

/** The median radius of an end branch, given from its free end, where it is clear of its junction. */
template <std::size_t N>
double
MeasureOwnRadius(const PointGraph<N> & graph, const std::vector<int> & chain)
{
  std::vector<double> radii;
  for (const int point : chain)
  {
    if (radii.empty() || graph.GetDistance(point, chain.back()) > graph.points[chain.back()].radius)
    {
      radii.push_back(graph.points[point].radius);
    }
  }
  const auto middle = radii.begin() + static_cast<std::ptrdiff_t>(radii.size() / 2);
  std::nth_element(radii.begin(), middle, radii.end());
  return *middle;
}

/** The point of the graph with the greatest score. */
template <std::size_t N, typename TScore>
int
FindBest(const PointGraph<N> & graph, TScore && score)
{
  int                   best = -1;
  decltype(score(best)) highest{};
  for (int point = 0; point < static_cast<int>(graph.points.size()); ++point)
  {
    if (graph.GetDegree(point) > 0)
    {
      const auto value = score(point);
      if (best < 0 || value > highest)
      {
        best = point;
        highest = value;
      }
    }
  }
  return best;
}

} // namespace

template <std::size_t N>
int
PointGraph<N>::Add(const Position<N> & place, double radius, int previous)
{
  const auto point = static_cast<int>(points.size());
  points.push_back({ place, radius, {} });
  points.back().neighbours.reserve(2);
  if (previous >= 0)
  {
    Join(previous, point);
  }
  return point;
}

template <std::size_t N>
void
PointGraph<N>::Join(int a, int b)
{
  if (a != b && std::count(points[a].neighbours.begin(), points[a].neighbours.end(), b) == 0)
  {
    points[a].neighbours.push_back(b);
    points[b].neighbours.push_back(a);
  }
}

template <std::size_t N>
double
PointGraph<N>::GetLength(const Chain & chain) const
{
  double length = 0.0;
  for (std::size_t i = 1; i < chain.size(); ++i)
  {
    length += GetDistance(chain[i - 1], chain[i]);
  }
  return length;
}

template <std::size_t N>
auto
PointGraph<N>::Follow(int from, int through, int stop) const -> Chain
{
  Chain chain{ from, through };
  while (GetDegree(chain.back()) == 2 && chain.back() != from && chain.back() != stop)
  {
    const std::vector<int> & both = points[chain.back()].neighbours;
    chain.push_back(both[0] + both[1] - chain[chain.size() - 2]);
  }
  return chain;
}

template <std::size_t N>
void
PointGraph<N>::Prune(double minimumLength, double tipRadii, const Position<N> & spacing)
{
  const double voxel = *std::max_element(spacing.begin(), spacing.end());

  // The shortest goes first, and its sibling is then measured anew as the end of their parent.
  using Entry = std::pair<double, int>;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> tips;
  for (int point = 0; point < static_cast<int>(points.size()); ++point)
  {
    if (GetDegree(point) == 1)
    {
      tips.emplace(0.0, point);
    }
  }
  while (!tips.empty())
  {
    const auto [known, tip] = tips.top();
    tips.pop();
    const Chain  chain = Follow(tip, points[tip].neighbours[0]);
    const double length = GetLength(chain) + tipRadii * points[tip].radius;
    if (GetDegree(chain.back()) < 3)
    {
      continue;
    }
    if (length > known)
    {
      tips.emplace(length, tip);
      continue;
    }
    const double parentRadius = points[chain.back()].radius;
    const bool   isBump =
      length < 2.0 * parentRadius + voxel &&
      length - parentRadius < shape::SlenderProtrusion * (2.0 * MeasureOwnRadius(*this, chain) + voxel);
    if (isBump || length < minimumLength)
    {
      std::vector<int> & left = points[chain.back()].neighbours;
      left.erase(std::find(left.begin(), left.end(), chain[chain.size() - 2]));
      std::for_each(chain.begin(), chain.end() - 1, [&](int point) { points[point].neighbours.clear(); });
    }
  }
}

template <std::size_t N>
int
PointGraph<N>::ChooseRoot() const
{
  return FindBest(*this, [&](int point) {
    if (GetDegree(point) != 1)
    {
      return std::pair(GetDegree(point) > 2 ? 1 : 0, points[point].radius);
    }
    // The outer half, so that the two ends of a single line differ.
    Chain chain = Follow(point, points[point].neighbours[0]);
    chain.resize(chain.size() / 2 + 1);
    return std::pair(2, MeasureOwnRadius(*this, chain));
  });
}

template <std::size_t N>
int
PointGraph<N>::FindRoot(const Position<N> & place) const
{
  const int nearest =
    FindBest(*this, [&](int point) { return points[point].radius - Norm(Subtract(points[point].place, place)); });
  int root = nearest;
  // A root any nearer to a free end would leave a stub.
  double least = 2.0 * (points[nearest].radius + 1.0);
  for (const int neighbour : points[nearest].neighbours)
  {
    const Chain  chain = Follow(nearest, neighbour);
    const double length = GetLength(chain);
    if (GetDegree(nearest) == 2 && length < least)
    {
      least = length;
      root = chain.back();
    }
  }
  return root;
}

template <std::size_t N>
std::vector<Tube<N>>
PointGraph<N>::ListBranches(int root) const
{
  // Branches are taken in the order of the distances of their far ends, so a loop is closed by its longer way.
  struct Candidate
  {
    Chain chain;
    int   parent;
  };
  std::vector<Candidate> candidates;
  using Entry = std::pair<double, std::size_t>;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue;
  std::set<std::pair<int, int>>                                  taken;
  std::vector<bool>                                              isReached(points.size());
  const auto                                                     reach = [&](int point, double distance, int parent) {
    isReached[point] = true;
    for (const int neighbour : points[point].neighbours)
    {
      candidates.push_back({ Follow(point, neighbour, root), parent });
      queue.emplace(distance + GetLength(candidates.back().chain), candidates.size() - 1);
    }
  };

  std::vector<Tube<N>> tubes;
  reach(root, 0.0, -1);
  while (!queue.empty())
  {
    const auto [chain, parent] = std::move(candidates[queue.top().second]);
    queue.pop();
    if (!taken.emplace(chain[0], chain[1]).second)
    {
      continue;
    }
    taken.emplace(chain.back(), chain[chain.size() - 2]);
    Tube<N> tube;
    tube.parent = parent;
    tube.closesLoop = isReached[chain.back()];
    double distance = parent < 0 ? 0.0 : tubes[parent].distances.back();
    for (std::size_t i = 0; i < chain.size(); ++i)
    {
      distance += i > 0 ? GetDistance(chain[i - 1], chain[i]) : 0.0;
      tube.points.push_back(points[chain[i]].place);
      tube.radii.push_back(points[chain[i]].radius);
      tube.distances.push_back(distance);
    }
    if (!tube.closesLoop)
    {
      reach(chain.back(), distance, static_cast<int>(tubes.size()));
    }
    tubes.push_back(std::move(tube));
  }
  return tubes;
}

template struct PointGraph<2>;
template struct PointGraph<3>;

} // namespace fmlbr::detail
