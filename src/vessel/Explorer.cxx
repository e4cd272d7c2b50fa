#include "Explorer.h"

#include "Contacts.h"
#include "VesselMetric.h"
#include "Walls.h"

namespace fmlbr::detail
{
namespace
{

/** A line covers this many radii and pixels round it. */
constexpr double CoverShare = 1.0;
constexpr double CoverPixels = 1.2;

/** A way has joined a line once it is within this many radii, and a pixel, of it. */
constexpr double CoreShare = 0.7;

/** In 2D the average along lines carries the response up to this many pixels past the end of a vessel. */
constexpr int Overshoot = 16;

/** The evidence that a ridge needs to start a front, and to end a line. */
constexpr float SeedEvidence = 2.0F;
constexpr float TipEvidence = 1.0F;

template <std::size_t N>
bool
IsRidge(const VesselField<N> & field, const Index<N> & pixel, float leastEvidence)
{
  const Cell<N> & cell = field.At(pixel);
  bool            isRidge = cell.evidence > leastEvidence && field.GetGrey().IsOpen(pixel);
  if (isRidge)
  {
    ForEachIndex(FilledIndex<N>(-1), FilledIndex<N>(1), [&](const Index<N> & offset) {
      const Index<N> other = Add(pixel, offset);
      isRidge = isRidge && !(field.GetGrey().IsOpen(other) && field.At(other).evidence > cell.evidence &&
                             cell.Align(field.GetGrey().ToPlace(ToPosition(offset))) < 0.3);
    });
  }
  return isRidge;
}

/** Marks the pixels of a box that are within `reach`, on each axis, of a ridge. */
template <std::size_t N>
class Domain
{
public:
  Domain(const VesselField<N> & field, const std::vector<Position<N>> & roots, double reach)
    : m_Field(field)
    , m_Reach(reach)
    , m_Ridges(field.GetGrey().GetSize(), BlockShift<N>, [this](const Box<N> & box) { return ListRidges(box); })
    , m_Open(field.GetGrey().GetSize(), BlockShift<N>, [this](const Box<N> & box) { return Mark(box); })
  {
    std::transform(roots.begin(), roots.end(), std::back_inserter(m_Roots), NearestIndex<N>);
  }

  bool
  Contains(const Index<N> & pixel) const
  {
    return m_Open.Get(pixel)[pixel] != 0;
  }

  /** The ridge pixels in the block that holds a pixel. */
  const std::vector<Index<N>> &
  GetRidges(const Index<N> & pixel) const
  {
    return m_Ridges.Get(pixel);
  }

private:
  std::vector<Index<N>>
  ListRidges(const Box<N> & box) const
  {
    std::vector<Index<N>> ridges;
    box.ForEach([&](const Index<N> & pixel) {
      if (IsRidge(m_Field, pixel, TipEvidence))
      {
        ridges.push_back(pixel);
      }
    });
    return ridges;
  }

  Block<N, std::uint8_t>
  Mark(const Box<N> & box) const
  {
    Block<N, std::uint8_t> open(box);
    const auto             paint = [&](const Index<N> & pixel, const Index<N> & margin) {
      const Box<N> near = Box<N>{ pixel, pixel }.Grown(margin);
      if (const Box<N> part = near.Within(box); near.Clamp(part.first) == part.first)
      {
        part.ForEachRow([&](const Index<N> & row) { std::fill_n(&open[row], part.GetSize()[0], 1); });
      }
    };
    // A wide vessel is open from wall to wall, so that its branches can be reached.
    box.ForEach([&](const Index<N> & pixel) { open[pixel] = m_Field.At(pixel).lumen > 0 ? 1 : 0; });
    const Index<N> margin = GetMargin(m_Reach);
    for (const Box<N> & part : m_Ridges.Split(box.Grown(margin).Within(m_Ridges.GetWhole())))
    {
      for (const Index<N> & ridge : m_Ridges.Get(part.first))
      {
        paint(ridge, margin);
      }
    }
    for (const Index<N> & root : m_Roots)
    {
      paint(root, GetMargin(m_Reach + m_Field.GetLook().maximumRadius));
    }
    return open;
  }

  Index<N>
  GetMargin(double distance) const
  {
    Index<N> margin{};
    for (std::size_t i = 0; i < N; ++i)
    {
      margin[i] = std::max<std::int64_t>(1, std::llround(distance / m_Field.GetGrey().GetSpacing()[i]));
    }
    return margin;
  }

  const VesselField<N> &                m_Field;
  double                                m_Reach;
  std::vector<Index<N>>                 m_Roots;
  BlockCache<N, std::vector<Index<N>>>  m_Ridges;
  BlockCache<N, Block<N, std::uint8_t>> m_Open;
};

template <std::size_t N>
class Explorer
{
public:
  Explorer(const VesselField<N> & field,
           const Domain<N> &      domain,
           const MarchSettings &  settings,
           const Runtime &        runtime)
    : m_Field(field)
    , m_Grey(field.GetGrey())
    , m_Metric(field,
               settings.anisotropy.value_or(DefaultTreeAnisotropy),
               [&domain](const Index<N> & pixel) { return domain.Contains(pixel); })
    , m_Solver(m_Metric.MakeSolver(settings, runtime))
    , m_Marks(m_Grey.GetSize(), BlockShift<N>, [](const Box<N> & box) { return Block<N, Mark>(box); })
  {}

  bool
  HasReached(const Index<N> & pixel) const
  {
    return m_Marks.Get(pixel)[pixel].reached;
  }

  /** Adds the trees of one front. */
  void
  Grow(const std::vector<Position<N>> & roots)
  {
    m_Solver->Restart();
    m_FirstRoot = static_cast<int>(m_Skeleton.size());
    for (const Position<N> & root : roots)
    {
      m_Solver->AddSeed(root);
      const Cell<N> & cell = m_Field.At(NearestIndex(root));
      m_Skeleton.push_back({ { m_Grey.ToPlace(root), cell.GetRadius(), 0.0 }, -1, cell.evidence });
    }
    m_RootCount = static_cast<int>(roots.size());

    std::vector<Index<N>> tips;
    StopCondition<N>      stop;
    stop.visitor = [&](const Index<N> & pixel, double /*distance*/) {
      m_Marks.Get(pixel)[pixel].reached = true;
      if (IsRidge(m_Field, pixel, TipEvidence))
      {
        tips.push_back(pixel);
      }
      return false;
    };
    m_Solver->Advance(stop);
    for (auto tip = tips.rbegin(); tip != tips.rend(); ++tip)
    {
      if (GetOwner(*tip) < 0)
      {
        AddLine(*tip);
      }
    }
  }

  Skeleton<N>
  TakeSkeleton()
  {
    return std::move(m_Skeleton);
  }

private:
  struct Mark
  {
    /** The nearest of the nodes that cover the pixel. */
    int  owner{ -1 };
    bool reached{ false };
  };

  int
  GetOwner(const Index<N> & pixel) const
  {
    const int owner = m_Marks.Get(pixel)[pixel].owner;
    return owner >= m_FirstRoot ? owner : -1;
  }

  /** Goes one step down the front, to the vertex that keeps the way closest to the true path. False at a root. */
  bool
  Descend(Index<N> & pixel, Position<N> & lag)
  {
    const Upwind<N> upwind = m_Solver->GetUpwind(pixel);
    if (upwind.count == 0)
    {
      return false;
    }
    lag = Add(lag, upwind.GetStep());
    const auto     miss = [&](const Index<N> & offset) { return Norm(Subtract(lag, ToPosition(offset))); };
    const Index<N> step = *std::min_element(upwind.offsets.begin(),
                                            upwind.offsets.begin() + upwind.count,
                                            [&](const auto & a, const auto & b) { return miss(a) < miss(b); });
    lag = AddScaled(Position<N>{}, 0.8, Subtract(lag, ToPosition(step)));
    pixel = Add(pixel, step);
    return true;
  }

  int
  FindRoot(const Position<N> & place) const
  {
    const auto first = m_Skeleton.begin() + m_FirstRoot;
    const auto gap = [&](const Node<N> & node) { return Norm(Subtract(node.station.place, place)); };
    return static_cast<int>(
      std::min_element(first, first + m_RootCount, [&](const auto & a, const auto & b) { return gap(a) < gap(b); }) -
      m_Skeleton.begin());
  }

  void
  AddLine(Index<N> pixel)
  {
    // The way goes on for a radius inside the vessel that it meets, so that it joins at its own angle.
    Curve<N>    curve;
    Position<N> lag{};
    int         parent = -1;
    double      inside = 0.0;
    for (bool going = true; going;)
    {
      const Station<N> station{ m_Grey.ToPlace(ToPosition(pixel)),
                                m_Field.At(pixel).GetRadius(),
                                m_Solver->GetValue(pixel) };
      parent = GetOwner(pixel);
      inside = parent < 0 || curve.empty() ? 0.0 : inside + Separation(station, curve.back());
      going = parent < 0 || inside < m_Skeleton[parent].station.radius + 1.0 ||
              Separation(station, m_Skeleton[parent].station) > CoreShare * m_Skeleton[parent].station.radius + 1.0 ||
              !m_Grey.IsOpen(station.place, m_Skeleton[parent].station.place);
      if (going)
      {
        curve.push_back(station);
        going = Descend(pixel, lag);
      }
    }
    parent = parent < 0 ? FindRoot(curve.back().place) : parent;
    curve.push_back({ m_Skeleton[parent].station.place,
                      curve.back().radius,
                      std::min(curve.back().distance, m_Skeleton[parent].station.distance) });
    std::reverse(curve.begin(), curve.end());
    Append(SettleRadii(Resample(curve), m_Field), parent);
  }

  void
  Append(const Curve<N> & curve, int parent)
  {
    const std::size_t first = m_Skeleton.size();
    for (std::size_t i = 1; i < curve.size(); ++i)
    {
      const Index<N>    pixel = NearestIndex(m_Grey.ToIndex(curve[i].place));
      const Cell<N> &   cell = m_Field.At(pixel);
      const Position<N> chord =
        Subtract(curve[std::min(i + 3, curve.size() - 1)].place, curve[i - std::min<std::size_t>(i, 3)].place);
      m_Skeleton.push_back({ curve[i],
                             parent,
                             cell.evidence * cell.Align(chord),
                             GetOwner(pixel) >= 0,
                             cell.lumen > 0.5F * Cell<N>::LumenScale });
      parent = static_cast<int>(m_Skeleton.size()) - 1;
    }
    // Most lines end in a hook or in noise, which must not cover the vessel's true end.
    FadeTip(first);
    while (m_Skeleton.size() > first && m_Skeleton.back().evidence < 1.0)
    {
      m_Skeleton.pop_back();
    }
    if constexpr (N == 2)
    {
      TrimOvershoot(first);
    }
    for (std::size_t i = first; i < m_Skeleton.size(); ++i)
    {
      Cover(static_cast<int>(i));
    }
  }

  void
  TrimOvershoot(std::size_t first)
  {
    std::size_t clearest = m_Skeleton.size() - 1;
    for (int node = static_cast<int>(clearest), step = 0; node >= 0 && step < Overshoot;
         node = m_Skeleton[node].parent, ++step)
    {
      clearest = m_Skeleton[node].evidence > m_Skeleton[clearest].evidence ? node : clearest;
    }
    while (m_Skeleton.size() > std::max(first, clearest + 1) &&
           !LooksLike(m_Skeleton.back().station.place, m_Skeleton[clearest].station, m_Field))
    {
      m_Skeleton.pop_back();
    }
  }

  /** The response runs on past the end of a vessel, falling: the end is where it has halved. */
  void
  FadeTip(std::size_t first)
  {
    for (std::size_t i = m_Skeleton.size(); i-- > first;)
    {
      double level = 0.0;
      for (std::size_t k = i; k-- > first && static_cast<double>(i - k) < 3.0 + 2.0 * m_Skeleton[k].station.radius;)
      {
        level = std::max(level, m_Skeleton[k].evidence);
      }
      if (m_Skeleton[i].evidence >= 0.5 * level)
      {
        return;
      }
      m_Skeleton[i].evidence = 0.0;
    }
  }

  void
  Cover(int node)
  {
    const Station<N> & station = m_Skeleton[node].station;
    // Where there is no evidence, the radius means nothing.
    const double reach =
      CoverPixels + CoverShare * station.radius * std::min<double>(1.0, m_Field.Near(station.place).evidence);
    for (const Box<N> & part : m_Marks.Split(m_Grey.Around(station.place, reach)))
    {
      Block<N, Mark> & marks = m_Marks.Get(part.first);
      part.ForEach([&](const Index<N> & pixel) {
        const Position<N> place = m_Grey.ToPlace(ToPosition(pixel));
        const auto        square = [&](int other) {
          const Position<N> offset = Subtract(place, m_Skeleton[other].station.place);
          return Dot(offset, offset);
        };
        int & owner = marks[pixel].owner;
        if (square(node) <= reach * reach && (owner < m_FirstRoot || square(node) < square(owner)))
        {
          owner = node;
        }
      });
    }
  }

  const VesselField<N> &        m_Field;
  const GreyImage<N> &          m_Grey;
  VesselMetric<N>               m_Metric;
  std::unique_ptr<Solver<N>>    m_Solver;
  BlockCache<N, Block<N, Mark>> m_Marks;
  Skeleton<N>                   m_Skeleton;

  /** The nodes of the present front start with its roots. */
  int m_FirstRoot{ 0 };
  int m_RootCount{ 0 };
};

/** Computes the whole field on all threads, and lists its clear ridge points, the weightiest first. */
template <std::size_t N>
std::vector<Index<N>>
ListSeeds(const VesselField<N> & field, const Domain<N> & domain, const Runtime & runtime)
{
  const auto boxes = field.ListBlocks();
  const auto count = static_cast<std::int64_t>(boxes.size());
  runtime.ParallelFor(
    count, [&](std::int64_t i) { field.At(boxes[i].first); }, 0.0, 0.5);
  runtime.ParallelFor(
    count, [&](std::int64_t i) { domain.GetRidges(boxes[i].first); }, 0.5, 0.55);

  std::vector<std::pair<double, Index<N>>> ranked;
  for (const Box<N> & box : boxes)
  {
    for (const Index<N> & ridge : domain.GetRidges(box.first))
    {
      if (const Cell<N> & cell = field.At(ridge); cell.evidence > SeedEvidence)
      {
        ranked.emplace_back(-cell.evidence * cell.GetRadius(), ridge);
      }
    }
  }
  std::sort(ranked.begin(), ranked.end());
  std::vector<Index<N>> seeds;
  seeds.reserve(ranked.size());
  for (const auto & entry : ranked)
  {
    seeds.push_back(entry.second);
  }
  return seeds;
}

} // namespace

template <std::size_t N>
Skeleton<N>
Explore(const VesselField<N> &           field,
        const std::vector<Position<N>> & roots,
        const MarchSettings &            settings,
        double                           maximumGap,
        const Runtime &                  runtime)
{
  // The solver's own fractions mean nothing here, but its calls let the host abort.
  double  done = roots.empty() ? 0.55 : 0.0;
  Runtime marching = runtime;
  marching.poll = [&](double /*fraction*/) { runtime.Poll(done += 0.001 * (0.9 - done)); };

  const Domain<N> domain(field, roots, 0.5 * maximumGap);
  Explorer<N>     explorer(field, domain, settings, marching);
  if (!roots.empty())
  {
    explorer.Grow(roots);
    return explorer.TakeSkeleton();
  }
  for (const Index<N> & seed : ListSeeds(field, domain, runtime))
  {
    if (!explorer.HasReached(seed))
    {
      marching.Poll(0.0);
      explorer.Grow({ ToPosition(seed) });
    }
  }
  return explorer.TakeSkeleton();
}

template Skeleton<2>
Explore(const VesselField<2> &, const std::vector<Position<2>> &, const MarchSettings &, double, const Runtime &);
template Skeleton<3>
Explore(const VesselField<3> &, const std::vector<Position<3>> &, const MarchSettings &, double, const Runtime &);

} // namespace fmlbr::detail
