#ifndef fmlbr_March_h
#define fmlbr_March_h

#include "march/Rounds.h"
#include "paths/SolverBase.h"

#include <unordered_map>

namespace fmlbr::detail
{

/** A solver for any scheme. It runs rounds, and shows their pixels in order where a stop may lie among them. */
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
    Goal goal{ stop, stop.value - this->m_Base, {}, 0 };
    for (const Index<N> & image : stop.targets)
    {
      const Index<N> target = this->m_Terrain.Wrap(image);
      if (GetValue(target) < Infinity)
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
      Crew::Lead(
        this->m_Runtime, [&] { return m_Run->scheme.WorkAhead(); }, [&](Crew & crew) { reason = Loop(goal, crew); });
    }
    return reason;
  }

  void
  Restart() override
  {
    m_Run.reset();
    m_Unshown.clear();
    this->m_Seeds.clear();
  }

  double
  GetValue(const Index<N> & pixel) const override
  {
    return m_Run ? this->m_Base + m_Run->front.GetFinal(pixel) : Infinity;
  }

  void
  Export(float * buffer, float blank, double limit) const override
  {
    m_Run->front.Export(buffer, blank, this->m_Base, limit, this->m_Runtime);
  }

  void
  Export(double * buffer, double blank, double limit) const override
  {
    m_Run->front.Export(buffer, blank, this->m_Base, limit, this->m_Runtime);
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
  using Draft = typename Rounds<TScheme>::Draft;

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
    const Tile *   tile = GetRelativeValue(pixel) < Infinity ? m_Run->front.FindTile(pixel) : nullptr;
    if (tile == nullptr || !(tile->*items))
    {
      throw std::logic_error("The march has not reached this pixel, or was not asked to keep this for it.");
    }
    return (tile->*items)[Tiling<N>::LocalOf(pixel)];
  }

  void
  Start()
  {
    if (this->m_Settings.order == 2)
    {
      MarkPointSources(this->m_Terrain, this->m_Seeds);
    }
    this->m_Base = this->m_Seeds.empty() ? 0.0 : Infinity;
    for (const Seed<N> & seed : this->m_Seeds)
    {
      this->m_Base = std::min(this->m_Base, seed.value);
    }
    const auto findOrigin = [this](const Index<N> & pixel, Face face) { return this->ComputeOrigin(pixel, face); };
    m_Run = std::make_unique<Rounds<TScheme>>(
      SchemeContext<N>{ this->m_Terrain, this->m_Settings, this->m_Seeds, this->m_Base, findOrigin }, this->m_Runtime);
  }

  StopReason
  Loop(Goal & goal, Crew & crew)
  {
    const auto pixels = static_cast<double>(CountPixels(this->m_Terrain.GetTiling().GetSize()));
    for (std::size_t nextPoll = 0;;)
    {
      while (!m_Unshown.empty() && m_Unshown.back().key <= goal.relativeValue)
      {
        const Draft draft = m_Unshown.back();
        m_Unshown.pop_back();
        draft.tile->Set(draft.local, BitCast<Cell>(draft.value));
        if (const auto reason = Watch(goal, *draft.tile, draft.local, draft.value))
        {
          return *reason;
        }
      }
      if (!m_Unshown.empty())
      {
        return StopReason::Value;
      }
      m_Run->Commit(crew);
      if (m_Run->CountAccepted() >= nextPoll)
      {
        nextPoll = m_Run->CountAccepted() + 16384;
        this->m_Runtime.Poll(static_cast<double>(m_Run->CountAccepted()) / pixels);
      }
      if (const double next = m_Run->FindNext(); next == Infinity || next > goal.relativeValue)
      {
        return next == Infinity ? StopReason::Exhausted : StopReason::Value;
      }
      if (m_Run->March(crew) > goal.relativeValue || goal.stop.visitor || goal.stop.pathLength < Infinity ||
          m_Run->MayHaveTargets())
      {
        m_Unshown = m_Run->ListSafeDrafts();
      }
    }
  }

  std::optional<StopReason>
  Watch(Goal & goal, const Tile & tile, unsigned int local, double value) const
  {
    const Index<N> pixel = tile.GetPixel(local);
    const bool     isStopped = goal.stop.visitor && goal.stop.visitor(pixel, this->m_Base + value);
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

  std::unique_ptr<Rounds<TScheme>> m_Run;

  /** The rest of the last round, falling. Its pixels count as not reached. */
  std::vector<Draft> m_Unshown;
};

} // namespace fmlbr::detail

#endif
