#include "Strokes.h"

#include "Across.h"
#include "Centering.h"
#include "FreeEnds.h"
#include "ShapeTuning.h"

#include <set>

namespace fmlbr::detail
{
namespace
{

template <std::size_t N>
void
Reverse(Tube<N> & tube)
{
  std::reverse(tube.points.begin(), tube.points.end());
  std::reverse(tube.radii.begin(), tube.radii.end());
  std::reverse(tube.distances.begin(), tube.distances.end());
}

} // namespace

template <std::size_t N>
Strokes<N>::Strokes(const Solid<N> & solid, PointGraph<N> rough, bool reachTips)
  : m_Solid(solid)
  , m_Rough(std::move(rough))
  , m_ReachTips(reachTips)
  , m_Passages(m_Rough.points.size())
{
  const auto count = static_cast<int>(m_Rough.points.size());
  for (int point = 0; point < count; ++point)
  {
    if (m_Rough.GetDegree(point) >= 2)
    {
      m_Passages[point].neighbours = ChoosePassage(point);
    }
  }
  const auto next = [&](int point, int from) {
    const auto [one, other] = m_Passages[point].neighbours;
    return from == one ? other : (from == other ? one : -1);
  };

  std::vector<bool>             isPassed(count);
  std::set<std::pair<int, int>> lastSteps;
  const auto                    draw = [&](int from, int through, bool isRing) {
    Chain chain{ from, through };
    for (int ahead = next(through, from); ahead >= 0 && !isPassed[chain.back()];)
    {
      const int point = chain.back();
      isPassed[point] = true;
      m_Passages[point].stroke = m_Strokes.size();
      m_Passages[point].position = chain.size() - 1;
      chain.push_back(ahead);
      ahead = next(ahead, point);
    }
    lastSteps.emplace(chain.back(), chain[chain.size() - 2]);
    m_Strokes.push_back({ std::move(chain), isRing, {} });
  };
  for (int point = 0; point < count; ++point)
  {
    for (const int neighbour : m_Rough.points[point].neighbours)
    {
      if (next(point, neighbour) < 0 && lastSteps.count({ point, neighbour }) == 0)
      {
        draw(point, neighbour, false);
      }
    }
  }
  for (int point = 0; point < count; ++point)
  {
    if (m_Rough.GetDegree(point) >= 2 && !isPassed[point])
    {
      draw(m_Passages[point].neighbours[0], point, true);
    }
  }
  if (m_Strokes.empty())
  {
    m_Strokes.push_back({ { 0, 0 }, false, {} });
  }
}

template <std::size_t N>
std::array<int, 2>
Strokes<N>::ChoosePassage(int junction) const
{
  const auto & centre = m_Rough.points[junction];
  if (centre.neighbours.size() == 2)
  {
    return { centre.neighbours[0], centre.neighbours[1] };
  }
  // Each arm is judged where it is clear of the junction.
  std::vector<int> arms;
  for (const int neighbour : centre.neighbours)
  {
    const Chain chain = m_Rough.Follow(junction, neighbour);
    arms.push_back(*std::find_if(chain.begin() + 1, chain.end() - 1, [&](int point) {
      return m_Rough.GetDistance(point, junction) > 2.0 * centre.radius + 2.0;
    }));
  }
  std::array<int, 2> best{};
  double             highest = -1.0;
  for (std::size_t a = 0; a < arms.size(); ++a)
  {
    for (std::size_t b = 0; b < a; ++b)
    {
      const auto & one = m_Rough.points[arms[a]];
      const auto & other = m_Rough.points[arms[b]];
      const double bend =
        Dot(DirectionOf(Subtract(one.place, centre.place)), DirectionOf(Subtract(other.place, centre.place)));
      const double score = (1.0 - bend) * std::min(one.radius, other.radius);
      if (score > highest)
      {
        highest = score;
        best = { centre.neighbours[a], centre.neighbours[b] };
      }
    }
  }
  return best;
}

template <std::size_t N>
std::size_t
Strokes<N>::CountUnwalled(const Chain & chain) const
{
  if (m_Rough.GetDegree(chain[0]) <= 1)
  {
    return CountInCap(m_Solid, m_Rough, chain);
  }
  const auto      radiusAt = [&](std::size_t i) { return m_Rough.points[chain[i]].radius; };
  const auto      isPlain = [&](std::size_t i) { return i + 1 < chain.size() && m_Rough.GetDegree(chain[i]) == 2; };
  const Passage & passage = m_Passages[chain[0]];
  const Chain &   host = m_Strokes[passage.stroke].chain;
  const auto      span = static_cast<std::size_t>(shape::WallReach * (radiusAt(0) + 1.0));
  const auto  first = host.begin() + static_cast<std::ptrdiff_t>(passage.position - std::min(passage.position, span));
  const auto  end = host.begin() + static_cast<std::ptrdiff_t>(std::min(passage.position + span, host.size()));
  std::size_t count = 1;
  const auto  isInHost = [&](int point) {
    return point != chain[count] &&
           m_Rough.GetDistance(point, chain[count]) < m_Rough.points[point].radius + 0.5 * radiusAt(count);
  };
  // What is cut off is bridged by a straight line, which must stay inside.
  while (isPlain(count) && count < span && std::any_of(first, end, isInHost) &&
         m_Solid.Sees(m_Rough.points[chain[count + 1]].place, m_Rough.points[chain[0]].place))
  {
    ++count;
  }
  return count;
}

template <std::size_t N>
void
Strokes<N>::Centre(std::size_t stroke, double smoothing)
{
  const Chain & chain = m_Strokes[stroke].chain;
  Tube<N> &     tube = m_Strokes[stroke].tube;
  const bool    isRing = m_Strokes[stroke].isRing;

  // A ring's chain repeats two points. It is centred with an overlap, so that it has no seam.
  const auto     size = static_cast<std::ptrdiff_t>(chain.size());
  const auto     period = isRing ? size - 2 : size;
  std::ptrdiff_t first = -std::min<std::ptrdiff_t>(period, 16 + 4 * std::lround(m_Rough.points[chain[0]].radius));
  std::ptrdiff_t last = period - first;
  if (!isRing)
  {
    first = static_cast<std::ptrdiff_t>(CountUnwalled(chain));
    last = size - 1 - static_cast<std::ptrdiff_t>(CountUnwalled({ chain.rbegin(), chain.rend() }));
  }
  const std::array<bool, 2> isFree{ m_Rough.GetDegree(chain.front()) <= 1, m_Rough.GetDegree(chain.back()) <= 1 };
  const bool                isStub = last <= first;
  if (isStub)
  {
    first = last = std::clamp<std::ptrdiff_t>((first + last) / 2, 0, size - 1);
  }
  for (std::ptrdiff_t i = first; i <= last; ++i)
  {
    const auto & point = m_Rough.points[chain[(i + period) % period]];
    tube.points.push_back(isStub ? point.place : m_Solid.ToIndex(point.place));
    tube.radii.push_back(point.radius);
    tube.distances.push_back(static_cast<double>(i));
  }
  if (!isStub)
  {
    CenterTube(m_Solid.interior, tube, { false, false, smoothing });
    for (Position<N> & point : tube.points)
    {
      point = m_Solid.ToPlace(point);
    }
  }
  if (isRing)
  {
    const auto crop = [&](std::ptrdiff_t from, std::ptrdiff_t to) {
      tube.points = { tube.points.begin() + from, tube.points.begin() + to };
      tube.radii = { tube.radii.begin() + from, tube.radii.begin() + to };
      tube.distances = { tube.distances.begin() + from, tube.distances.begin() + to };
    };
    const auto find = [&](double position) {
      return std::lower_bound(tube.distances.begin(), tube.distances.end() - 1, position) - tube.distances.begin();
    };
    crop(find(0.0), std::max(find(static_cast<double>(period) - 0.3), find(0.0) + 1));
    if (tube.points.size() < 3)
    {
      // A ring round a tiny hole can shrink to nothing.
      tube = {};
      for (std::ptrdiff_t i = 0; i < period; ++i)
      {
        tube.points.push_back(m_Rough.points[chain[i]].place);
        tube.radii.push_back(m_Rough.points[chain[i]].radius);
        tube.distances.push_back(static_cast<double>(i));
      }
    }
    return;
  }

  // A blob has no length but that of its caps.
  const Position<N> overall = DirectionOf(Subtract(m_Rough.points[chain.back()].place, m_Rough.points[chain[0]].place));
  const bool        isShort = static_cast<double>(tube.points.size()) < tube.radii[0] + 2.0;
  for (const std::size_t end : { 0, 1 })
  {
    Reverse(tube);
    if (isFree[end] && (m_ReachTips || (isStub && isFree[1 - end])))
    {
      RunToWall(m_Solid, tube, isShort ? AddScaled({}, end == 0 ? -1.0 : 1.0, overall) : FindHeading(tube, false));
    }
  }
  if (isFree[0] && isFree[1] && tube.points.size() <= 2 && Norm(Subtract(tube.points[0], tube.points.back())) < 0.5)
  {
    tube.points = { AddScaled(tube.points[0], -0.25, overall), AddScaled(tube.points[0], 0.25, overall) };
    tube.radii.resize(2, double{ tube.radii[0] });
    tube.distances.resize(2, double{ tube.distances[0] });
  }
}

template <std::size_t N>
void
Strokes<N>::Attach(PointGraph<N> & graph, const std::vector<int> & firsts, std::size_t stroke, bool atStart) const
{
  const Stroke &    own = m_Strokes[stroke];
  const Passage &   passage = m_Passages[atStart ? own.chain.front() : own.chain.back()];
  const Tube<N> &   host = m_Strokes[passage.stroke].tube;
  const int         base = firsts[passage.stroke];
  const auto        size = static_cast<int>(host.points.size());
  const int         end = atStart ? firsts[stroke] : firsts[stroke + 1] - 1;
  const Position<N> from = graph.points[end].place;
  const double      radius = graph.points[end].radius;

  const auto passed =
    std::lower_bound(host.distances.begin(), host.distances.end() - 1, static_cast<double>(passage.position));
  const auto        near = static_cast<int>(passed - host.distances.begin());
  const bool        hasHeading = static_cast<double>(own.tube.points.size()) > radius + 2.0;
  const Position<N> heading =
    hasHeading ? FindHeading(own.tube, atStart) : DirectionOf(Subtract(host.points[near], from));

  // The junction is where the axes meet. One that is there already is taken if it is about as good.
  const int span = static_cast<int>(1.5 * host.radii[near]) + 1;
  int       junction = base + near;
  double    least = 1e30;
  for (int i = std::max(near - span, 0); i <= std::min(near + span, size - 1); ++i)
  {
    const Position<N> way = Subtract(host.points[i], from);
    const double      miss = Norm(AddScaled(way, -std::max(Dot(way, heading), 0.0), heading)) + 0.2 * Norm(way) -
                        (graph.GetDegree(base + i) > 2 ? 0.3 * host.radii[i] + 0.5 : 0.0);
    if (miss < least && base + i != end && m_Solid.Sees(from, host.points[i]))
    {
      least = miss;
      junction = base + i;
    }
  }

  const Position<N> way = Subtract(graph.points[junction].place, from);
  const double      hostRadius = graph.points[junction].radius;
  const double      steps = std::max(std::ceil(Norm(way)), 2.0);
  int               last = end;
  for (double step = 1.0; step < steps; ++step)
  {
    last = graph.Add(AddScaled(from, step / steps, way), radius + (hostRadius - radius) * step / steps, last);
  }
  graph.Join(last, junction);
}

template <std::size_t N>
PointGraph<N>
Strokes<N>::Assemble() const
{
  PointGraph<N>    graph;
  std::vector<int> firsts{ 0 };
  for (const Stroke & stroke : m_Strokes)
  {
    int last = -1;
    for (std::size_t i = 0; i < stroke.tube.points.size(); ++i)
    {
      last = graph.Add(stroke.tube.points[i], stroke.tube.radii[i], last);
    }
    if (stroke.isRing)
    {
      graph.Join(firsts.back(), last);
    }
    firsts.push_back(last + 1);
  }
  for (std::size_t stroke = 0; stroke < m_Strokes.size(); ++stroke)
  {
    const Chain & chain = m_Strokes[stroke].chain;
    for (const bool atStart : { true, false })
    {
      if (!m_Strokes[stroke].isRing && m_Rough.GetDegree(atStart ? chain.front() : chain.back()) > 2)
      {
        Attach(graph, firsts, stroke, atStart);
      }
    }
  }
  return graph;
}

template class Strokes<2>;
template class Strokes<3>;

} // namespace fmlbr::detail
