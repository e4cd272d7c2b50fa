#include "Growth.h"

#include "Across.h"
#include "LinkJudge.h"
#include "Tuning.h"
#include "VesselMetric.h"

#include <limits>
#include <optional>
#include <queue>

namespace fmlbr::detail
{
namespace
{

constexpr double Unbounded = std::numeric_limits<double>::infinity();

/** In pixels: the blur round a wall, in which far fainter ridges are no vessels of their own. */
constexpr double Halo = 2.0;

/** The levels of a tree's wide vessels, weighted by their volume. */
class LevelTally
{
public:
  void
  Add(double level, double volume)
  {
    m_Sums = AddScaled(m_Sums, volume, { 1.0, level, level * level });
  }

  /** The highest level that they make likely, once they amount to a cube of ten pixels. */
  double
  GetCeiling(double contrast) const
  {
    if (m_Sums[0] < 1000.0)
    {
      return Unbounded;
    }
    const double mean = m_Sums[1] / m_Sums[0];
    const double deviation = std::sqrt(std::max(0.0, m_Sums[2] / m_Sums[0] - mean * mean));
    return std::max(mean + tuning::LumenSpread * deviation, m_Allowed) + tuning::BrightMargin * contrast;
  }

  /** The axis of a wide vessel may be even where its section is not. */
  void
  Allow(double level)
  {
    m_Allowed = std::max(m_Allowed, level);
  }

private:
  std::array<double, 3> m_Sums{};
  double                m_Allowed{ -Unbounded };
};

template <std::size_t N>
class Growth
{
public:
  Growth(const VesselField<N> & field, Ridges<N> & ridges, double gap)
    : m_Field(field)
    , m_Look(field.GetLook())
    , m_Guide(field.GetScene().GetGuide().GetImage())
    , m_Judge(m_Guide, m_Look.sign)
    , m_Ridges(ridges)
    , m_Gap(gap)
  {}

  void
  GrowFromRoots(const std::vector<Position<N>> & roots)
  {
    m_HasRoots = true;
    std::array least{ Unbounded, Unbounded };
    for (const Position<N> & root : roots)
    {
      Ridge<N> ridge = MakeRidge(root, m_Field.Near(root));
      if (const Probe probe = m_Field.GetScene().ProbeGuide(m_Look.sign, root); probe.clarity > 1.0)
      {
        // A root may lie near the wall or in a cell body, where no tube fits.
        ridge.radius =
          static_cast<float>(std::min(probe.radius, ridge.evidence > 1.0F ? 2.0 * ridge.radius : Unbounded));
        ridge.strength = std::max(ridge.strength, static_cast<float>(probe.contrast));
        ridge.evidence = std::max(ridge.evidence, 1.0F);
        if (m_Look.window)
        {
          // A root among air has a contrast that says nothing of the tissues elsewhere.
          least = { std::min(least[0], probe.level), std::min(least[1], probe.contrast) };
          m_Band = std::min(m_Band, probe.GetBand());
          m_Floor = least[0] - 0.5 * least[1];
        }
        else
        {
          m_Tally.Allow(FindLumenLevels({ probe }, 1.0).ceiling);
        }
      }
      Take({ ridge, -1, Unbounded });
    }
    Grow();
    if constexpr (N == 3)
    {
      GrowFromLumen(roots);
    }
  }

  void
  GrowFromSeeds(std::vector<Ridge<N> *> seeds)
  {
    std::stable_sort(seeds.begin(), seeds.end(), [](const Ridge<N> * a, const Ridge<N> * b) {
      return a->evidence * a->radius > b->evidence * b->radius;
    });
    for (const Ridge<N> * seed : seeds)
    {
      if (!seed->isTaken && seed->GetMerit() > 1.0 && !IsHaze(*seed, 0.0) && !m_Ridges.SpansNeighbors(*seed))
      {
        Take({ *seed, -1, -tuning::TreeCost });
        Grow();
      }
    }
  }

  Forest<N>
  Finish()
  {
    return { std::move(m_Nodes), m_Tally.GetCeiling(m_Look.contrast), m_Trunk };
  }

private:
  /** What a node knows of the way from its root. */
  struct Past
  {
    /** How many pixels of nothing the tree may still cross from here. */
    double credit;

    /** A running mean of the radius: the greatest that it has been, what it is, and the least since the greatest. */
    double widest;
    double width;
    double neck;

    /** A running mean of the direction. */
    Position<N> heading{};

    /** Whether no vessel of like width goes on from it. */
    bool isTip{ true };
  };

  /** With no ridge to go to, it stands for a search further afield, once the nearer ridges are taken. */
  struct Link
  {
    double     priority;
    int        from;
    Ridge<N> * to;

    /** Measured once the link is the best, since most never are. */
    std::optional<double> gap{};

    bool
    operator<(const Link & other) const
    {
      return priority < other.priority;
    }
  };

  /** Where the plain lumen is flooded from: the whole tree, but in clutter only its roots. A root in a twig is too thin
   * for that, so the widest place that it has led to comes first. */
  std::vector<Position<N>>
  ListTrunkPoints(std::vector<Position<N>> points) const
  {
    int widest = 0;
    for (const auto & chain : ListChains(m_Nodes))
    {
      for (const int node : chain)
      {
        widest = m_Pasts[node].width > m_Pasts[widest].width ? node : widest;
        if (!m_Look.window)
        {
          points.push_back(m_Nodes[node].ridge.index);
        }
      }
    }
    const Position<N> & index = m_Nodes[widest].ridge.index;
    if (m_Look.window && m_Pasts[widest].width > tuning::BranchWidening * m_Pasts[0].width &&
        m_Field.GetScene().ProbeGuide(m_Look.sign, index).level > m_Floor)
    {
      points.insert(points.begin(), index);
    }
    return points;
  }

  /** A trunk has no ridge where it is too wide or lies between organs of its own level. So the tree starts anew where
   * its plain lumen leads to one. */
  void
  GrowFromLumen(const std::vector<Position<N>> & roots)
  {
    m_Trunk = ListTrunkPoints(roots);
    const LumenRule rule = ChooseRule(m_Field.GetScene(), m_Look, m_Trunk, m_Tally.GetCeiling(m_Look.contrast), 0.5);
    auto            seeds = m_Ridges.ListUntaken(rule, m_Trunk);
    // With no clutter, no neck keeps the lumen out of a vessel that touches, and the links have judged that one.
    const auto isJudged = [&](const Ridge<N> * seed) { return seed->isSeen && !m_Look.window; };
    seeds.erase(std::remove_if(seeds.begin(), seeds.end(), isJudged), seeds.end());
    GrowFromSeeds(std::move(seeds));
  }

  void
  Take(const Node<N> & node)
  {
    const Ridge<N> & ridge = node.ridge;
    const bool       isSeed = m_HasRoots && node.worth != Unbounded;
    Past        past{ m_Gap + ridge.radius, isSeed ? m_Pasts[0].widest : ridge.radius, ridge.radius, ridge.radius };
    Position<N> back{};
    if (node.parent >= 0)
    {
      Past & before = m_Pasts[node.parent];
      before.isTip = before.isTip && 2.0F * ridge.radius < m_Nodes[node.parent].ridge.radius;
      back = m_Guide.Between(ridge.index, m_Nodes[node.parent].ridge.index);
      const double share = Norm(back) / (Norm(back) + tuning::LineLength);
      const double width = before.width * std::pow(ridge.radius / before.width, share);
      past = { std::min(past.credit, before.credit + node.worth),
               std::max(before.widest, width),
               width,
               width >= before.widest ? width : std::min(width, before.neck),
               DirectionOf(
                 AddScaled(AddScaled(Position<N>{}, 1.0 - share, before.heading), -share, DirectionOf(back))) };
    }
    m_Nodes.push_back(node);
    m_Pasts.push_back(past);
    if (N == 3 && m_HasRoots && ridge.radius > tuning::ResolvedRadius)
    {
      m_Tally.Add(ridge.level, ridge.radius * ridge.radius * (Norm(back) + 1.0));
    }
    for (Ridge<N> * other : m_Ridges.ListUntaken(ridge.index, std::hypot(ridge.GetCover() + Halo, Norm(back))))
    {
      const Position<N> offset = m_Guide.Between(ridge.index, other->index);
      const double      along = std::clamp(Dot(offset, back) / (Dot(back, back) + 1e-9), 0.0, 1.0);
      const bool        isFaint = other->strength < tuning::LumenBand * ridge.strength;
      other->isTaken = Norm(AddScaled(offset, -along, back)) <= ridge.GetCover() + (isFaint ? Halo : 0.0);
    }
    const auto number = static_cast<int>(m_Nodes.size()) - 1;
    Offer(number, ridge.GetCover() + 0.5 * tuning::LineLength);
    m_Links.push({ 0.0, number, nullptr });
  }

  /** Lists the links from a node, except for those within 45 degrees of straight back from `ahead`. Only a tip links
   * straight on: elsewhere that leads into a neighbour. */
  void
  Offer(int node, double distance, const Position<N> & ahead = {})
  {
    const Ridge<N> & from = m_Nodes[node].ridge;
    for (Ridge<N> * to : m_Ridges.ListUntaken(from.index, distance))
    {
      to->isSeen = true;
      // A vessel runs on, leaves a trunk, or ends on one. A given root has no axis to speak of.
      const Position<N> line = m_Guide.Between(from.index, to->index);
      const double      cosine = Dot(line, ahead) / Norm(line);
      // With no root, what a leap to a faint ridge would reach has a seed of its own, and is most often another vessel.
      const bool isWorth =
        m_HasRoots || to->evidence > 1.0F || Norm(line) <= from.GetCover() + 0.5 * tuning::LineLength;
      if (isWorth && (m_Pasts[node].isTip ? -cosine : std::abs(cosine)) <= std::sqrt(0.5) &&
          (m_Nodes[node].worth == Unbounded || m_Judge.Aims(from, *to) || m_Judge.Aims(*to, from)))
      {
        m_Links.push({ to->strength * from.GetCover() / Norm(line), node, to });
      }
    }
  }

  /** In a volume, a vessel that is far fainter than the main ones is thin too, unless it comes from one of its width.
   * What is faint and wider is a tissue or a haze. A tree with a root must cross even that, or lose all beyond it. */
  bool
  IsHaze(const Ridge<N> & ridge, double width) const
  {
    return N == 3 && !m_HasRoots && ridge.strength < tuning::LumenBand * m_Look.contrast &&
           ridge.radius > std::max<double>(width, tuning::ResolvedRadius);
  }

  /** Whether a ridge belongs to something else than the tree of a node. */
  bool
  IsForeign(int node, const Ridge<N> & ridge) const
  {
    if (ridge.level > m_Tally.GetCeiling(m_Look.contrast) || ridge.level < m_Floor ||
        IsHaze(ridge, m_Pasts[node].width))
    {
      return true;
    }
    // In clutter, a tree that has narrowed neither widens again, nor enters a vessel from the side, nor turns back.
    const Past &      past = m_Pasts[node];
    const Position<N> line = DirectionOf(m_Guide.Between(m_Nodes[node].ridge.index, ridge.index));
    const double      most = tuning::BranchWidening * past.neck;
    return m_Look.window && most < past.widest &&
           (ridge.radius > most || std::abs(Dot(line, ridge.tangent)) < 0.5 || Dot(line, past.heading) < 0.0);
  }

  /** Whether a link leaps to or from a far fainter ridge, or on from a lone faint one. */
  bool
  StepsOnNoise(const Link & link) const
  {
    const Node<N> & from = m_Nodes[link.from];
    const auto [weak, strong] = std::minmax(from.ridge.strength, link.to->strength);
    const bool isLone = from.gap >= 1.0 && from.ridge.GetMerit() < 1.0;
    return *link.gap >= 1.0 && (isLone || weak <= 0.5 * tuning::ContrastShare * strong);
  }

  /** In clutter, wide vessels and chambers press on each other, with only a shallow cleft between them. */
  bool
  EntersNeighbor(const Link & link) const
  {
    return m_Look.window && link.to->radius > tuning::ResolvedRadius &&
           m_Judge.MeasureDip(m_Nodes[link.from].ridge, *link.to) > m_Band;
  }

  /** A clear stretch pays at most one and a half times its length, so that a bright spot cannot pay for a long gap. */
  double
  GetWorth(const Link & link) const
  {
    const Ridge<N> & from = m_Nodes[link.from].ridge;
    const double     length = Norm(m_Guide.Between(from.index, link.to->index));
    const double     own = std::min(length, link.to->GetCover() + 1.0);
    return std::min(link.to->GetMerit() - 1.0, 1.5) * own - *link.gap -
           (1.0 - tuning::FaintEvidence) * std::max(0.0, length - own - from.GetCover());
  }

  void
  Grow()
  {
    while (!m_Links.empty())
    {
      Link link = m_Links.top();
      m_Links.pop();
      const Ridge<N> from = m_Nodes[link.from].ridge;
      if (link.to == nullptr)
      {
        // Not from tips alone: a side branch shows only beyond the blur of its trunk's wall. Noise is no trunk.
        if (m_Pasts[link.from].isTip || from.evidence > tuning::Saturation)
        {
          Offer(link.from, 2.0 * from.GetCover() + m_Gap + 0.5 * m_Look.maximumRadius, m_Pasts[link.from].heading);
        }
      }
      else if (!link.to->isTaken && !IsForeign(link.from, *link.to))
      {
        if (link.gap)
        {
          link.to->isTaken = true;
          if (!m_Ridges.SpansNeighbors(*link.to))
          {
            Take({ *link.to, link.from, GetWorth(link), *link.gap });
          }
          continue;
        }
        link.gap = m_Judge.MeasureGap(from, *link.to);
        link.priority /= 1.0 + *link.gap;
        const double loss = std::min(-GetWorth(link), *link.gap + link.to->GetCover());
        if (m_Judge.AreJoined(from, *link.to, *link.gap) && !EntersNeighbor(link) && !StepsOnNoise(link) &&
            *link.gap <= m_Gap && loss <= m_Pasts[link.from].credit && m_Guide.IsOpen(from.index, link.to->index))
        {
          m_Links.push(link);
        }
      }
    }
  }

  const VesselField<N> &    m_Field;
  const Look &              m_Look;
  const GreyImage<N> &      m_Guide;
  LinkJudge<N>              m_Judge;
  Ridges<N> &               m_Ridges;
  double                    m_Gap;
  double                    m_Floor{ -Unbounded };
  double                    m_Band{ Unbounded };
  bool                      m_HasRoots{ false };
  std::vector<Position<N>>  m_Trunk;
  LevelTally                m_Tally;
  std::vector<Node<N>>      m_Nodes;
  std::vector<Past>         m_Pasts;
  std::priority_queue<Link> m_Links;
};

} // namespace

template <std::size_t N>
Forest<N>
GrowForest(const VesselField<N> & field, Ridges<N> & ridges, const std::vector<Position<N>> & roots, double gap)
{
  Growth<N> growth(field, ridges, gap);
  if (roots.empty())
  {
    growth.GrowFromSeeds(ridges.ListAll());
  }
  else
  {
    growth.GrowFromRoots(roots);
  }
  return growth.Finish();
}

template <std::size_t N>
std::vector<std::vector<int>>
ListChains(const std::vector<Node<N>> & nodes)
{
  std::vector<double> worth(nodes.size(), 0.0);
  std::vector<int>    heir(nodes.size(), -1);
  for (auto i = static_cast<int>(nodes.size()) - 1; i >= 0; --i)
  {
    worth[i] += nodes[i].worth;
    if (const int parent = nodes[i].parent; parent >= 0 && worth[i] > 0.0)
    {
      worth[parent] += worth[i];
      heir[parent] = heir[parent] < 0 || worth[i] > worth[heir[parent]] ? i : heir[parent];
    }
  }
  std::vector<std::vector<int>> chains;
  std::vector<int>              chainOf(nodes.size(), -1);
  for (int i = 0; i < static_cast<int>(nodes.size()); ++i)
  {
    const int parent = nodes[i].parent;
    if (parent >= 0 && chainOf[parent] >= 0 && heir[parent] == i)
    {
      chainOf[i] = chainOf[parent];
      chains[chainOf[i]].push_back(i);
    }
    else if (parent < 0 ? worth[i] > 0.0 && (heir[i] >= 0 || nodes[i].ridge.evidence >= 1.0F)
                        : chainOf[parent] >= 0 && worth[i] > 0.25 * tuning::TreeCost)
    {
      chainOf[i] = static_cast<int>(chains.size());
      chains.push_back(parent < 0 ? std::vector{ i } : std::vector{ parent, i });
    }
  }
  return chains;
}

template Forest<2>
GrowForest(const VesselField<2> &, Ridges<2> &, const std::vector<Position<2>> &, double);
template Forest<3>
GrowForest(const VesselField<3> &, Ridges<3> &, const std::vector<Position<3>> &, double);
template std::vector<std::vector<int>>
ListChains(const std::vector<Node<2>> &);
template std::vector<std::vector<int>>
ListChains(const std::vector<Node<3>> &);

} // namespace fmlbr::detail
