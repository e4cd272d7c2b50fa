#ifndef fmlbr_Prefetcher_h
#define fmlbr_Prefetcher_h

#include "lattice/ArcTable.h"
#include "march/Front.h"

namespace fmlbr::detail
{

/** Fetches into the cache what LatticeScheme will read in the coming turns. It changes the time, and nothing else. */
template <typename FrontType, std::size_t N>
class Prefetcher
{
public:
  using Tile = typename FrontType::Tile;
  using Cell = typename FrontType::Cell;
  using TrialType = typename FrontType::TrialType;

  explicit Prefetcher(const MetricField<N> & field)
    : m_Field(field)
  {}

  /** A turn reads a chain of places, each named by the one before and most of them outside the cache. Each link is
   * therefore fetched a turn or two before the next. */
  void
  PrefetchTurns(const typename FrontType::ZoneType & zone) const
  {
    const auto foresee = [&zone](std::size_t turns) -> const TrialType & { return zone.GetTrial(zone.Foresee(turns)); };
    Prefetch(&foresee(9));
    Prefetch(foresee(7).tile);
    if (const TrialType & later = foresee(5); later.tile->links.arcs.starts != nullptr)
    {
      Prefetch(later.tile->links.arcs.starts + later.local);
      Prefetch(later.tile->links.sources);
    }
    if (const TrialType & soon = foresee(3); soon.tile->links.arcs.starts != nullptr)
    {
      Prefetch(soon.tile->links.arcs.Begin(soon.local));
      Prefetch(soon.tile->links.arcs.Begin(soon.local + 1));
      for (const int row : { -1, 0, 1 })
      {
        Prefetch(&soon.tile->cells[(soon.local + row * Tiling<N>::Side(0)) & (TilePixels - 1)]);
      }
    }
    if constexpr (N > 2)
    {
      ForEachListener(foresee(2), [](const Tile & tile, unsigned int local) {
        Prefetch(&tile.cells[local]);
        Prefetch(&tile);
      });
    }

    const Tile * farTile = nullptr;
    unsigned int farLocal = 0;
    ForEachListener(foresee(1), [&](const Tile & tile, unsigned int local) {
      const Cell   cell = tile.Get(local);
      const Cell   isTrial = cell - FrontType::Open < FrontType::Foreign - FrontType::Open;
      const auto * trial = reinterpret_cast<const char *>(&zone.GetTrial(FrontType::NumberOf(cell & -isTrial)));
      // Uniform tiles are mostly diagonal, and those trials use only their first line.
      for (std::size_t byte = 0; byte < sizeof(TrialType); byte += 64)
      {
        Prefetch(trial + (tile.links.isUniform ? 0 : byte));
      }
      farTile = cell >= FrontType::Far ? &tile : farTile;
      farLocal = cell >= FrontType::Far ? local : farLocal;
    });
    // A turn touches one far pixel on average.
    if (farTile == nullptr || farTile->links.palette == nullptr)
    {
      return;
    }
    if (farTile->links.coefficients)
    {
      Prefetch(&farTile->links.coefficients[farTile->links.isUniform ? 0 : farLocal]);
    }
    else
    {
      Prefetch(m_Field.FindMemory(farTile->GetPixel(farLocal)));
      Prefetch(farTile->links.palette + (farTile->Get(farLocal) - FrontType::Far));
    }
  }

  static void
  PrefetchRefinement(const TrialType & trial)
  {
    Prefetch(trial.tile->links.palette + trial.choice);
    for (const int row : { -4, -3, -2, 2, 3, 4 })
    {
      Prefetch(&trial.tile->cells[(trial.local + row * Tiling<N>::Side(0)) & (TilePixels - 1)]);
    }
  }


private:
  template <typename TVisitor>
  static void
  ForEachListener(const TrialType & trial, const TVisitor & visit)
  {
    const auto & links = trial.tile->links;
    if (links.arcs.starts != nullptr)
    {
      const auto * end = links.arcs.Begin(trial.local + 1);
      for (const auto * at = links.arcs.Begin(trial.local); at != end; at += links.arcs.width)
      {
        const Arc arc = links.arcs.Read(at);
        visit(*links.sources[arc.GetSource()], arc.GetLocal());
      }
    }
  }

  const MetricField<N> & m_Field;
};

/** The same for the letters that come after one. */
template <typename FrontType, typename TLetter>
void
PrefetchLetters(const std::vector<TLetter> & letters, std::size_t current)
{
  const TLetter & later = letters[std::min(current + 12, letters.size() - 1)];
  Prefetch(later.tile);
  Prefetch(&later.tile->cells[later.local]);
  const TLetter & soon = letters[std::min(current + 6, letters.size() - 1)];
  if (const auto cell = soon.tile->Get(soon.local); cell >= FrontType::Open && cell < FrontType::Foreign)
  {
    PrefetchWhole(soon.tile->zone->GetTrial(FrontType::NumberOf(cell)));
  }
}

} // namespace fmlbr::detail

#endif
