#include "Contacts.h"

#include <limits>
#include <map>

namespace fmlbr::detail
{
namespace
{

/** Two axes this close, as a share of the sum of their radii and half a pixel more, have merged. Up to the second
 * share, the walls touch. */
constexpr double MergedShare = 0.4;
constexpr double TouchingShare = 1.3;

/** A tip looks this far ahead, in pixels and in radii, within a cone of this cosine. */
constexpr double AheadPixels = 4.0;
constexpr double AheadRadii = 1.5;
constexpr double AheadCosine = 0.8;

template <std::size_t N>
std::vector<int>
ListTips(const Skeleton<N> & skeleton)
{
  std::vector<bool> hasChild(skeleton.size(), false);
  std::vector<int>  tips;
  for (auto i = static_cast<int>(skeleton.size()); i-- > 0;)
  {
    if (skeleton[i].parent >= 0)
    {
      hasChild[skeleton[i].parent] = true;
      if (!hasChild[i])
      {
        tips.push_back(i);
      }
    }
  }
  return tips;
}

/** The unit vector along the stretch that leads to a node, or zero. */
template <std::size_t N>
Position<N>
GetHeading(const Skeleton<N> & skeleton, int node)
{
  const Station<N> & end = skeleton[node].station;
  for (int step = 0; step < 4.0 + end.radius && skeleton[node].parent >= 0; ++step)
  {
    node = skeleton[node].parent;
  }
  const Position<N> chord = Subtract(end.place, skeleton[node].station.place);
  return AddScaled(Position<N>{}, 1.0 / (Norm(chord) + 1e-12), chord);
}

/** Pairs of a tip and the nearest node ahead of it. */
template <std::size_t N>
std::vector<std::pair<int, int>>
ListMeetings(const Skeleton<N> & skeleton, const GreyImage<N> & grey)
{
  const BlockCache<N, std::vector<int>> cubes(grey.GetSize(), 4, [](const Box<N> &) { return std::vector<int>(); });

  for (std::size_t i = 0; i < skeleton.size(); ++i)
  {
    cubes.Get(grey.Around(skeleton[i].station.place, 0.0).first).push_back(static_cast<int>(i));
  }
  std::vector<std::pair<int, int>> meetings;
  for (const int tip : ListTips(skeleton))
  {
    const Station<N> & end = skeleton[tip].station;
    const Position<N>  heading = GetHeading(skeleton, tip);
    const double       reach = AheadPixels + 2.0 * AheadRadii * end.radius;
    std::pair          nearest{ reach, -1 };
    for (const Box<N> & part : cubes.Split(grey.Around(end.place, reach)))
    {
      for (const int other : cubes.Get(part.first))
      {
        const Position<N> way = Subtract(skeleton[other].station.place, end.place);
        if (std::pair{ Norm(way), other } < nearest && Dot(way, heading) > AheadCosine * Norm(way) &&
            Norm(way) < AheadPixels + AheadRadii * (end.radius + skeleton[other].station.radius) &&
            grey.IsOpen(end.place, skeleton[other].station.place))
        {
          nearest = { Norm(way), other };
        }
      }
    }
    if (nearest.second >= 0)
    {
      meetings.emplace_back(tip, nearest.second);
    }
  }
  return meetings;
}

/** Moves a place one step along the ridge of the evidence, and turns its heading with it. */
void
FollowRidge(const VesselField<3> & field, Position<3> & place, Position<3> & heading)
{
  heading = AddScaled(heading, 2.0, field.Near(place).Project(heading));
  heading = AddScaled(Position<3>{}, 1.0 / (Norm(heading) + 1e-12), heading);
  place = Add(place, heading);
  Position<3> pull{};
  double      total = 1e-9;
  ForEachIndex(FilledIndex<3>(-1), FilledIndex<3>(1), [&](const Index<3> & offset) {
    const double weight = std::pow(field.Near(Add(place, ToPosition(offset))).evidence, 2);
    pull = AddScaled(pull, weight, ToPosition(offset));
    total += weight;
  });
  place = AddScaled(place, 1.0 / total, AddScaled(pull, -Dot(pull, heading), heading));
}

/** Whether the grey level between a junction and a node behind it falls over half way to the background. */
bool
HasDip(const Skeleton<3> & skeleton, const VesselField<3> & field, int junction, int node)
{
  const Station<3> & station = skeleton[node].station;
  for (; node != junction; node = skeleton[node].parent)
  {
    if (!LooksLike(skeleton[node].station.place, station, field))
    {
      return true;
    }
  }
  return false;
}

/** The nodes that end the first clear stretch of vessel on each way down from a node. */
std::vector<int>
ListClearStretches(const Skeleton<3> & skeleton, const std::vector<std::vector<int>> & children, int first)
{
  std::vector<int> ends;
  for (std::vector<std::pair<int, int>> stack{ { first, 0 } }; !stack.empty();)
  {
    auto [node, clear] = stack.back();
    stack.pop_back();
    clear = !skeleton[node].hidden && skeleton[node].evidence > 1.0 ? clear + 1 : 0;
    if (clear > skeleton[node].station.radius + 4.0)
    {
      ends.push_back(node);
      continue;
    }
    for (const int child : children[node])
    {
      stack.emplace_back(child, clear);
    }
  }
  return ends;
}

/** Up to `length` places along the ridge from a node, against the way that led to it, until the ridge fades. */
std::vector<Position<3>>
TrackBack(const Skeleton<3> & skeleton, const VesselField<3> & field, int node, std::size_t length)
{
  std::vector<Position<3>> trail;
  Position<3>              place = skeleton[node].station.place;
  Position<3>              heading = Subtract(Position<3>{}, GetHeading(skeleton, node));
  for (int faint = 0; trail.size() < length; trail.push_back(place))
  {
    FollowRidge(field, place, heading);
    faint = field.Near(place).evidence < 1.0F ? faint + 1 : 0;
    if (faint > 3 || !field.GetGrey().IsOpen(NearestIndex(field.GetGrey().ToIndex(place))))
    {
      break;
    }
  }
  return trail;
}

/** The steps that lead from a node to as far beyond a junction. */
std::size_t
CountStepsPast(const Station<3> & start, const Station<3> & joint)
{
  return static_cast<std::size_t>(2.0 * (Separation(start, joint) + start.radius + joint.radius) + 5.0);
}

bool
PassesBy(const Skeleton<3> & skeleton, const VesselField<3> & field, int junction, int clear)
{
  const double      radii = skeleton[clear].station.radius + skeleton[junction].station.radius;
  const std::size_t length = CountStepsPast(skeleton[clear].station, skeleton[junction].station);
  const auto        trail = TrackBack(skeleton, field, clear, length);
  double            closest = std::numeric_limits<double>::max();
  int               node = junction;
  for (std::size_t count = 0; node >= 0 && count < length; node = skeleton[node].parent, ++count)
  {
    for (const Position<3> & place : trail)
    {
      closest = std::min(closest, Norm(Subtract(place, skeleton[node].station.place)));
    }
  }
  return trail.size() == length && closest >= MergedShare * radii + 0.5 &&
         (closest < TouchingShare * radii || HasDip(skeleton, field, junction, clear));
}

/** Whether another child of its parent goes on straighter than an arm does. */
bool
TurnsAside(const Skeleton<3> & skeleton, const std::vector<std::vector<int>> & children, int arm)
{
  const int junction = skeleton[arm].parent;
  int       before = junction;
  for (int step = 0; step < 8.0 + 2.0 * skeleton[before].station.radius && skeleton[before].parent >= 0; ++step)
  {
    before = skeleton[before].parent;
  }
  const auto measureStraightness = [&](int child) {
    double best = -1.0;
    for (const int end : ListClearStretches(skeleton, children, child))
    {
      const Position<3> way = Subtract(skeleton[end].station.place, skeleton[before].station.place);
      best = std::max(best, Dot(way, GetHeading(skeleton, before)) / (Norm(way) + 1e-12));
    }
    return best;
  };
  const double own = measureStraightness(arm);
  return std::any_of(
    children[junction].begin(), children[junction].end(), [&](int child) { return measureStraightness(child) > own; });
}

/** For each node, a number for the passing vessel that it belongs to, or -1. */
std::vector<int>
FindStrangers(const Skeleton<3> &                   skeleton,
              const std::vector<std::vector<int>> & children,
              const VesselField<3> &                field)
{
  std::vector<int> stranger(skeleton.size(), -1);
  const auto       markArms = [&](const auto & identify) {
    for (int i = 0; i < static_cast<int>(skeleton.size()); ++i)
    {
      const int parent = skeleton[i].parent;
      stranger[i] = parent >= 0 && stranger[parent] >= 0 ? stranger[parent] : stranger[i];
      if (parent >= 0 && stranger[i] < 0 && children[parent].size() > 1)
      {
        const auto ends = ListClearStretches(skeleton, children, i);
        stranger[i] = ends.empty() ? -1 : identify(i, ends);
      }
    }
  };

  // The strangers by the places near their axes.
  std::map<Index<3>, int> axes;
  markArms([&](int arm, const std::vector<int> & ends) {
    const int junction = skeleton[arm].parent;
    if (!std::all_of(ends.begin(), ends.end(), [&](int end) { return PassesBy(skeleton, field, junction, end); }))
    {
      return -1;
    }
    for (const int end : ends)
    {
      const std::size_t length = 2 * CountStepsPast(skeleton[end].station, skeleton[junction].station);
      for (const Position<3> & place : TrackBack(skeleton, field, end, length))
      {
        ForEachIndex(FilledIndex<3>(-1), FilledIndex<3>(1), [&](const Index<3> & offset) {
          axes.emplace(Add(NearestIndex(place), offset), arm);
        });
      }
    }
    return arm;
  });

  // The way into a stranger bends towards one of its two arms, which then seems to be a branch.
  markArms([&](int arm, const std::vector<int> & ends) {
    int owner = -1;
    for (const int end : ends)
    {
      const auto axis = axes.find(NearestIndex(skeleton[end].station.place));
      if (axis == axes.end() && stranger[end] < 0)
      {
        return -1;
      }
      owner = axis == axes.end() ? stranger[end] : axis->second;
    }
    return TurnsAside(skeleton, children, arm) ? owner : -1;
  });
  return stranger;
}

} // namespace

template <std::size_t N>
bool
LooksLike(const Position<N> & place, const Station<N> & station, const VesselField<N> & field)
{
  const auto level = [&](const Position<N> & at) { return field.GetLook().greySign * field.GetGrey().Sample(at); };
  std::vector<float> around;
  ForEachIndex(FilledIndex<N>(-1), FilledIndex<N>(1), [&](const Index<N> & offset) {
    around.push_back(level(AddScaled(station.place, station.radius + 2.0, ToPosition(offset))));
  });
  std::sort(around.begin(), around.end());
  return 2.0F * level(place) >= level(station.place) + around[around.size() / 3];
}

Skeleton<3>
DropPassersBy(const Skeleton<3> & skeleton, const VesselField<3> & field)
{
  const auto children = ListChildren(skeleton);
  const auto stranger = FindStrangers(skeleton, children, field);

  // One that also meets the tree end to end is a part of it, reached by a short cut.
  std::vector<bool> isKin(skeleton.size(), false);
  for (const auto & [tip, other] : ListMeetings(skeleton, field.GetGrey()))
  {
    if (children[other].empty() && (stranger[tip] < 0) != (stranger[other] < 0))
    {
      isKin[std::max(stranger[tip], stranger[other])] = true;
    }
  }
  Skeleton<3>      kept;
  std::vector<int> numbers(skeleton.size(), -1);
  for (std::size_t i = 0; i < skeleton.size(); ++i)
  {
    const int parent = skeleton[i].parent;
    if ((stranger[i] < 0 || isKin[stranger[i]]) && (parent < 0 || numbers[parent] >= 0))
    {
      numbers[i] = static_cast<int>(kept.size());
      kept.push_back(skeleton[i]);
      kept.back().parent = parent < 0 ? -1 : numbers[parent];
    }
  }
  return kept;
}

template <std::size_t N>
void
ExtendTips(Skeleton<N> & skeleton, const VesselField<N> & field)
{
  const GreyImage<N> & grey = field.GetGrey();
  const auto           extend = [&](int tip, const Position<N> & place) {
    Node<N>    node = skeleton[tip];
    Station<N> end = node.station;
    end.place = place;
    const Curve<N> bridge = Resample(Curve<N>{ node.station, end });
    for (std::size_t i = 1; i < bridge.size(); ++i)
    {
      node.station = bridge[i];
      node.parent = i == 1 ? tip : static_cast<int>(skeleton.size()) - 1;
      skeleton.push_back(node);
    }
  };
  const auto        tips = ListTips(skeleton);
  std::vector<bool> met(skeleton.size(), false);
  for (const auto & [tip, other] : ListMeetings(skeleton, grey))
  {
    if (!met[other])
    {
      extend(tip, skeleton[other].station.place);
    }
    met[tip] = true;
  }
  const Position<N> farCorner = grey.ToPlace(ToPosition(Box<N>::OfSize(grey.GetSize()).last));
  for (const int tip : tips)
  {
    const Station<N>  end = skeleton[tip].station;
    const Position<N> heading = GetHeading(skeleton, tip);
    double            way = std::numeric_limits<double>::max();
    for (std::size_t i = 0; i < N; ++i)
    {
      way =
        heading[i] == 0.0 ? way : std::min(way, ((heading[i] > 0.0 ? farCorner[i] : 0.0) - end.place[i]) / heading[i]);
    }
    if (!met[tip] && way > 1.0 && way < 4.0 + 2.0 * end.radius &&
        grey.IsOpen(end.place, AddScaled(end.place, way, heading)) &&
        LooksLike(AddScaled(end.place, way, heading), end, field))
    {
      extend(tip, AddScaled(end.place, way, heading));
    }
  }
}

template void
ExtendTips(Skeleton<2> &, const VesselField<2> &);
template bool
LooksLike(const Position<2> &, const Station<2> &, const VesselField<2> &);
template void
ExtendTips(Skeleton<3> &, const VesselField<3> &);

} // namespace fmlbr::detail
