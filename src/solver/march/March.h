#ifndef fmlbr_March_h
#define fmlbr_March_h

#include "march/Front.h"
#include "paths/SolverBase.h"
#include "update/ThinTubes.h"

#include <unordered_map>

namespace fmlbr::detail
{

/** A pixel whose value is known before the march: a fixed seed, or any pixel of a scheme that iterates. */
template <std::size_t N>
struct HeldPixel
{
  Index<N> pixel;
  double   value;
  Face     face;
};

/** What a march lends to its scheme. Values are counted from `base`, the lowest seed's. */
template <std::size_t N>
struct SchemeContext
{
  const Terrain<N> &           terrain;
  const SolverSettings<N> &    settings;
  const std::vector<Seed<N>> & seeds;
  double                       base;
  Arena &                      arena;
};

/** The paper's Algorithm 1, for any scheme: accept the lowest pixel, update those that listen to it, and stop when
 * told. See LatticeScheme for what a scheme provides. */
template <typename TScheme>
class March final : public SolverBase<TScheme::N>
{
public:
  static constexpr std::size_t N = TScheme::N;
  using SolverBase<N>::SolverBase;

  StopReason
  Advance(const StopCondition<N> & stop) override
  {
    if (!m_Run)
    {
      Start();
    }
    Goal goal{ stop, stop.value - m_Run->base, {}, 0 };
    for (const Index<N> & image : stop.targets)
    {
      const Index<N> target = this->m_Terrain.Wrap(image);
      if (GetRelativeValue(target) < Infinity)
      {
        ++goal.reached;
      }
      else if (this->m_Terrain.IsOpen(target))
      {
        ++goal.waiting[LinearIndex(target, this->m_Terrain.GetTiling().GetSize())];
        m_Run->front.GetTile(target).hasTargets = true;
      }
    }
    StopReason reason = StopReason::Targets;
    if (stop.targetCount == 0 || goal.reached < stop.targetCount)
    {
      m_Run->scheme.Run(this->m_Runtime, [&] { reason = Loop(goal); });
    }
    return reason;
  }

  void
  Restart() override
  {
    m_Run.reset();
    this->m_Seeds.clear();
  }

  double
  GetValue(const Index<N> & pixel) const override
  {
    return m_Run ? m_Run->base + m_Run->front.GetValue(pixel) : Infinity;
  }

  void
  Export(float * buffer, float blank, double limit) const override
  {
    m_Run->front.Export(buffer, blank, m_Run->base, limit, this->m_Runtime);
  }

  void
  Export(double * buffer, double blank, double limit) const override
  {
    m_Run->front.Export(buffer, blank, m_Run->base, limit, this->m_Runtime);
  }

  Origin
  GetOrigin(const Index<N> & pixel) const override
  {
    return Recall(&Tile::origins, pixel);
  }

private:
  using FrontType = typename TScheme::FrontType;
  using Tile = typename FrontType::Tile;
  using Cell = typename FrontType::Cell;
  using T = typename TScheme::Value;

  /** All that Restart forgets. */
  struct Run
  {
    Run(const Terrain<N> &           terrain,
        const SolverSettings<N> &    settings,
        const std::vector<Seed<N>> & seeds,
        double                       least)
      : base(least)
      , front(terrain)
      , scheme({ terrain, settings, seeds, least, arena }, front)
    {}

    double base;

    /** The scheme's, apart from the front's, so that it empties as the march ends. */
    Arena     arena;
    FrontType front;
    TScheme   scheme;

    /** Falling. */
    std::vector<HeldPixel<N>> held;

    /** The tiles in which pixels were accepted since the last rescue. */
    std::vector<Tile *> news;
    std::int64_t        accepted{ 0 };
  };

  struct Goal
  {
    const StopCondition<N> &                      stop;
    double                                        relativeValue;
    std::unordered_map<std::int64_t, std::size_t> waiting;
    std::size_t                                   reached;
  };

  bool
  HasStarted() const override
  {
    return m_Run != nullptr;
  }

  Face
  GetFace(const Index<N> & pixel) const override
  {
    return Recall(&Tile::faces, pixel);
  }

  Upwind<N>
  ListVertices(const Index<N> & pixel, Face face) override
  {
    return m_Run->scheme.ListVertices(this->m_Terrain.Wrap(pixel), face);
  }

  double
  GetRelativeValue(const Index<N> & pixel) const override
  {
    return m_Run ? m_Run->front.GetValue(pixel) : Infinity;
  }

  template <typename TItem>
  TItem
  Recall(std::unique_ptr<TItem[]> Tile::*items, const Index<N> & image) const
  {
    const Index<N> pixel = this->m_Terrain.Wrap(image);
    const Tile *   tile =
      GetRelativeValue(pixel) < Infinity ? m_Run->front.FindTile(this->m_Terrain.GetTiling().TileOf(pixel)) : nullptr;
    if (tile == nullptr || !(tile->*items))
    {
      throw std::logic_error("The march has not reached this pixel, or was not asked to keep this for it.");
    }
    return (tile->*items)[Tiling<N>::LocalOf(pixel)];
  }

  template <typename TItem>
  static void
  Keep(std::unique_ptr<TItem[]> & items, unsigned int local, const TItem & item)
  {
    if (!items)
    {
      items = std::make_unique<TItem[]>(TilePixels);
    }
    items[local] = item;
  }

  void
  Start()
  {
    if (this->m_Settings.order == 2)
    {
      MarkPointSources(this->m_Terrain, this->m_Seeds);
    }
    const std::vector<Seed<N>> & seeds = this->m_Seeds;
    double                       base = seeds.empty() ? 0.0 : Infinity;
    for (const Seed<N> & seed : seeds)
    {
      base = std::min(base, seed.value);
    }
    auto run = std::make_unique<Run>(this->m_Terrain, this->m_Settings, seeds, base);

    std::vector<HeldPixel<N>> starts;
    for (std::size_t i = 0; i < seeds.size(); ++i)
    {
      for (const auto & [pixel, distance] : ListStartPixels(this->m_Terrain, seeds[i]))
      {
        (seeds[i].fixed && distance == 0.0 ? run->held : starts)
          .push_back(
            { this->m_Terrain.Wrap(pixel), seeds[i].value - base + distance, SeedFace | static_cast<Face>(i) });
      }
    }
    run->scheme.Prepare(this->m_Runtime, run->held, starts);

    std::stable_sort(run->held.begin(), run->held.end(), [](auto & a, auto & b) { return a.value < b.value; });
    const auto cellOf = [&](const Index<N> & pixel) -> Cell & {
      return run->front.GetTile(pixel).cells[Tiling<N>::LocalOf(pixel)];
    };
    const auto isRepeated = [&](const HeldPixel<N> & held) {
      return std::exchange(cellOf(held.pixel), FrontType::Held) == FrontType::Held;
    };
    run->held.erase(std::remove_if(run->held.begin(), run->held.end(), isRepeated), run->held.end());
    std::reverse(run->held.begin(), run->held.end());
    m_Run = std::move(run);
    for (const HeldPixel<N> & start : starts)
    {
      Offer(start.pixel, start.value, start.face);
    }
  }

  void
  Offer(const Index<N> & image, double value, Face face)
  {
    const Index<N> pixel = this->m_Terrain.Wrap(image);
    Tile &         tile = m_Run->front.GetTile(pixel);
    const Cell &   cell = tile.cells[Tiling<N>::LocalOf(pixel)];
    if (cell >= FrontType::Far)
    {
      m_Run->scheme.Touch(tile, Tiling<N>::LocalOf(pixel));
    }
    if (cell >= FrontType::SignBit && cell != FrontType::Held && value < FrontType::Ceiling)
    {
      m_Run->front.Offer(cell, m_Run->front.GetTrial(cell), static_cast<T>(value), face);
    }
  }

  StopReason
  Loop(Goal & goal)
  {
    Run &        run = *m_Run;
    const auto   pixels = static_cast<double>(CountPixels(this->m_Terrain.GetTiling().GetSize()));
    const bool   isWatched = this->m_Settings.trackOrigins || goal.stop.visitor;
    const double limit = goal.relativeValue;
    for (;;)
    {
      if (run.accepted % 16384 == 0)
      {
        this->m_Runtime.Poll(static_cast<double>(run.accepted) / pixels);
      }
      auto *     trial = run.front.FindLowest();
      const bool isHeld = !run.held.empty() && (trial == nullptr || run.held.back().value <= trial->value);
      if (trial == nullptr && !isHeld)
      {
        if (!Rescue())
        {
          return StopReason::Exhausted;
        }
        continue;
      }
      if ((isHeld ? run.held.back().value : trial->value) > limit)
      {
        return StopReason::Value;
      }

      Tile &             tile = isHeld ? run.front.GetTile(run.held.back().pixel) : *trial->tile;
      const unsigned int local = isHeld ? Tiling<N>::LocalOf(run.held.back().pixel) : trial->local;
      const Face         face = isHeld ? run.held.back().face : trial->face;
      T                  value{};
      if (isHeld)
      {
        value = static_cast<T>(std::min<double>(run.held.back().value, FrontType::Ceiling));
        run.held.pop_back();
      }
      else
      {
        value = run.scheme.Conclude(*trial);
        run.front.RemoveLowest();
      }
      Accept(tile, local, value, face);

      if (isWatched || tile.hasTargets)
      {
        if (const auto reason = Watch(goal, tile, local, value))
        {
          return *reason;
        }
      }
    }
  }

  void
  Accept(Tile & tile, unsigned int local, T value, Face face)
  {
    Run & run = *m_Run;
    if (this->m_Settings.keepPaths)
    {
      Keep(tile.faces, local, face);
    }
    if (this->m_Settings.trackOrigins)
    {
      Keep(tile.origins, local, this->ComputeOrigin(tile.GetPixel(local), face));
    }
    if (!tile.hasNews)
    {
      tile.hasNews = true;
      run.news.push_back(&tile);
    }
    tile.cells[local] = BitCast<Cell>(value);
    ++run.accepted;
    run.scheme.Propagate(tile, local, value);
    if (this->m_Settings.thinTubes && !TScheme::IsDiagonal(tile))
    {
      OfferShortcuts(tile.GetPixel(local), value);
    }
    if (--tile.remaining == 0)
    {
      run.scheme.Finish(tile);
    }
  }

  void
  OfferShortcuts([[maybe_unused]] const Index<N> & pixel, [[maybe_unused]] double value)
  {
    if constexpr (N <= 3)
    {
      FollowTube<N>(this->m_Terrain, pixel, [&](const Index<N> & end, double cost) {
        Offer(end, value + cost, EncodeShortcut(Subtract(pixel, end)));
      });
    }
  }

  std::optional<StopReason>
  Watch(Goal & goal, const Tile & tile, unsigned int local, T value) const
  {
    const Index<N> pixel = tile.GetPixel(local);
    const bool     isStopped = goal.stop.visitor && goal.stop.visitor(pixel, m_Run->base + value);
    if (tile.hasTargets)
    {
      const auto target = goal.waiting.find(LinearIndex(pixel, this->m_Terrain.GetTiling().GetSize()));
      goal.reached += target != goal.waiting.end() ? target->second : 0;
      if (goal.stop.targetCount > 0 && goal.reached >= goal.stop.targetCount)
      {
        return StopReason::Targets;
      }
    }
    if (tile.origins && tile.origins[local].pathLength >= goal.stop.pathLength)
    {
      return StopReason::PathLength;
    }
    return isStopped ? std::optional(StopReason::Visitor) : std::nullopt;
  }

  /** Long stencils can all step over a pixel, or over a seed. When the front has died out, such pixels are entered
   * from a face neighbour, which leaves every value that the paper's scheme defines as it is. */
  bool
  Rescue()
  {
    const Terrain<N> & terrain = this->m_Terrain;
    for (Tile * tile : std::exchange(m_Run->news, {}))
    {
      tile->hasNews = false;
      const Box<N> pixels = terrain.GetTiling().GetPixels(tile->number);
      for (unsigned int direction = 0; direction < 2 * N; ++direction)
      {
        const Index<N> step = AxisStep<N>(direction);
        Box<N>         rim = pixels;
        if (tile->remaining == 0)
        {
          const std::size_t axis = direction / 2;
          rim.first[axis] = rim.last[axis] = step[axis] > 0 ? pixels.last[axis] : pixels.first[axis];
          const Index<N> beyond = terrain.Wrap(Add(rim.first, step));
          if (!IsInside(beyond, terrain.GetTiling().GetSize()) || m_Run->front.GetTile(beyond).remaining == 0)
          {
            continue;
          }
        }
        ForEachIndex(rim.first, rim.last, [&](const Index<N> & pixel) {
          const double   value = FrontType::ValueOf(tile->cells[Tiling<N>::LocalOf(pixel)]);
          const Index<N> next = Add(pixel, step);
          if (value < Infinity && terrain.IsOpen(next) && GetRelativeValue(next) == Infinity)
          {
            Offer(next, value + terrain.Measure(next, ToPosition(step)), FaceOf(AxisSlot + (direction ^ 1U)));
          }
        });
      }
    }
    return m_Run->front.FindLowest() != nullptr;
  }

  std::unique_ptr<Run> m_Run;
};

} // namespace fmlbr::detail

#endif
