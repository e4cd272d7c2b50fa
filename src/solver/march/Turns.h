#ifndef fmlbr_Turns_h
#define fmlbr_Turns_h

#include "march/Front.h"
#include "march/Seed.h"
#include "update/ThinTubes.h"

namespace fmlbr::detail
{

/** What a march lends to its scheme. Values are counted from `base`, the lowest seed's. */
template <std::size_t N>
struct SchemeContext
{
  const Terrain<N> &           terrain;
  const SolverSettings<N> &    settings;
  const std::vector<Seed<N>> & seeds;
  double                       base;

  /** For a pixel and its face, as it is accepted. */
  std::function<Origin(const Index<N> &, Face)> findOrigin;
};

/** The paper's Algorithm 1 in one zone, for any scheme: accept the lowest pixel, and update those that listen to it.
 * Rounds says when. See LatticeScheme for what a scheme provides. */
template <typename TScheme>
class Turns
{
public:
  static constexpr std::size_t N = TScheme::N;
  using FrontType = typename TScheme::FrontType;
  using Tile = typename FrontType::Tile;
  using Cell = typename FrontType::Cell;
  using ZoneType = typename FrontType::ZoneType;
  using Draft = typename ZoneType::Draft;
  using Letter = typename ZoneType::Letter;
  using T = typename TScheme::Value;

  Turns(SchemeContext<N> given, const Runtime & runtime)
    : context(std::move(given))
    , front(context.terrain, TScheme::HasOneZone)
    , scheme(context, arena, front)
  {
    Sow(runtime);
  }

  /** Drafts the zone's lowest pixel, whose key FindLowest has given. Returns how many pixels that concerned. */
  std::size_t
  Accept(ZoneType & zone, double key)
  {
    Draft draft{};
    Face  face = 0;
    if (!zone.held.empty() && zone.held.back().value <= key)
    {
      const HeldPixel<N> & held = zone.held.back();
      const auto           value = static_cast<T>(key);
      const auto           local = static_cast<std::uint16_t>(Tiling<N>::LocalOf(held.pixel));
      draft = { &front.GetTile(held.pixel), value, value, ZoneType::None, local, !front.isApart };
      face = held.face;
      zone.held.pop_back();
    }
    else
    {
      const auto & trial = zone.GetTrial(zone.Foresee(0));
      draft = { trial.tile, scheme.Conclude(trial), trial.value, zone.Foresee(0), trial.local, !front.isApart };
      face = trial.face;
      zone.Dequeue();
    }
    Record(zone, draft, face);

    const auto post = [&](const Letter & letter) { Post(zone, letter); };
    Tile &     tile = *draft.tile;
    const auto listeners = scheme.Propagate(tile, draft.local, draft.value, post);
    if constexpr (N <= 3)
    {
      if (context.settings.thinTubes && !TScheme::IsDiagonal(tile))
      {
        const Index<N> pixel = tile.GetPixel(draft.local);
        FollowTube<N>(context.terrain, pixel, [&](const Index<N> & end, double cost) {
          post(MakeOffer(end, draft.value + cost, EncodeShortcut(Subtract(pixel, end))));
        });
      }
    }
    return 1 + listeners;
  }

  /** A draft that a letter lowers goes back into the queue. */
  void
  Deliver(const Letter & letter)
  {
    Tile & tile = *letter.tile;
    if (tile.Get(letter.local) >= FrontType::Far)
    {
      scheme.Touch(tile, letter.local);
    }
    const Cell cell = tile.Get(letter.local);
    if (cell < FrontType::Drafted || cell == FrontType::Held)
    {
      return;
    }
    Draft * const draft = cell < FrontType::Open ? &tile.zone->drafts[FrontType::NumberOf(cell)] : nullptr;
    if (draft && (front.isApart || draft->isFinal || draft->trial == ZoneType::None || draft->value <= letter.value))
    {
      return;
    }
    const std::uint32_t number = draft ? draft->trial : FrontType::NumberOf(cell);
    auto &              trial = tile.zone->GetTrial(number);
    const bool          isOffer = letter.vertex == ZoneType::None;
    // At second order a vertex that is accepted again may have risen, so what came from it is void.
    if (context.settings.order == 2 && !isOffer && trial.face < SeedFace && (trial.face & FaceOf(letter.vertex)) != 0)
    {
      trial.value = FrontType::Ceiling;
    }
    if (isOffer ? trial.Lower(letter.value, letter.face) : scheme.Update(trial, letter.vertex, letter.value))
    {
      tile.zone->Enqueue(number);
      if (draft)
      {
        draft->key = std::numeric_limits<T>::infinity();
      }
    }
  }

  /** Makes final the zone's drafts that nothing can lower, once the whole front has passed `safe`. */
  void
  Commit(ZoneType & zone, double safe)
  {
    std::size_t kept = 0;
    for (const Draft & draft : zone.drafts)
    {
      Tile & tile = *draft.tile;
      if (!IsSafe(draft, safe))
      {
        tile.Set(draft.local, FrontType::Drafted | kept);
        zone.drafts[kept++] = draft;
        continue;
      }
      tile.Set(draft.local, BitCast<Cell>(draft.value));
      if (draft.trial != ZoneType::None)
      {
        zone.FreeTrial(draft.trial);
      }
      if (!std::exchange(tile.hasNews, true))
      {
        zone.news.push_back(&tile);
      }
      --tile.remaining;
      scheme.Shed(tile);
    }
    zone.drafts.resize(kept);
    zone.hasTargets = false;
  }

  static bool
  IsSafe(const Draft & draft, double safe)
  {
    return draft.isFinal || draft.key <= safe;
  }

  /** Long stencils can all step over a pixel, or over a seed. When the front has died out, such pixels are entered
   * from a face neighbour, which leaves every value that the paper's scheme defines as it is. */
  void
  Rescue(ZoneType & zone)
  {
    const Terrain<N> & terrain = context.terrain;
    for (Tile * tile : std::exchange(zone.news, {}))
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
          if (!IsInside(beyond, terrain.GetTiling().GetSize()) || front.GetTile(beyond).remaining == 0)
          {
            continue;
          }
        }
        ForEachIndex(rim.first, rim.last, [&](const Index<N> & pixel) {
          const double   value = FrontType::ValueOf(tile->Get(Tiling<N>::LocalOf(pixel)));
          const Index<N> next = Add(pixel, step);
          if (value < Infinity && terrain.IsOpen(next) && front.GetFinal(next) == Infinity)
          {
            const double reached = value + terrain.Measure(next, ToPosition(step));
            Deliver(MakeOffer(next, reached, FaceOf(AxisSlot + (direction ^ 1U))));
          }
        });
      }
    }
  }

  const SchemeContext<N> context;

  /** The scheme's, apart from the front's, so that it empties as the march ends. */
  Arena     arena;
  FrontType front;
  TScheme   scheme;

private:
  void
  Sow(const Runtime & runtime)
  {
    std::vector<HeldPixel<N>> held;
    std::vector<HeldPixel<N>> starts;
    for (std::size_t i = 0; i < context.seeds.size(); ++i)
    {
      const Seed<N> & seed = context.seeds[i];
      for (const auto & [pixel, distance] : ListStartPixels(context.terrain, seed))
      {
        (seed.fixed && distance == 0.0 ? held : starts)
          .push_back(
            { context.terrain.Wrap(pixel), seed.value - context.base + distance, SeedFace | static_cast<Face>(i) });
      }
    }
    scheme.Prepare(runtime, held, starts);

    for (HeldPixel<N> & one : held)
    {
      one.value = static_cast<T>(std::min<double>(one.value, FrontType::Ceiling));
    }
    std::stable_sort(held.begin(), held.end(), [](auto & a, auto & b) { return a.value < b.value; });
    const auto isRepeated = [&](const HeldPixel<N> & one) {
      return front.GetTile(one.pixel).cells[Tiling<N>::LocalOf(one.pixel)].exchange(FrontType::Held) == FrontType::Held;
    };
    held.erase(std::remove_if(held.begin(), held.end(), isRepeated), held.end());
    std::for_each(held.rbegin(), held.rend(), [&](const HeldPixel<N> & one) {
      front.GetTile(one.pixel).zone->held.push_back(one);
    });
    for (const HeldPixel<N> & start : starts)
    {
      Deliver(MakeOffer(start.pixel, start.value, start.face));
    }
  }

  Letter
  MakeOffer(const Index<N> & image, double value, Face face)
  {
    const Index<N> pixel = context.terrain.Wrap(image);
    const auto     capped = static_cast<T>(std::min<double>(value, FrontType::Ceiling));
    return { &front.GetTile(pixel), Tiling<N>::LocalOf(pixel), ZoneType::None, capped, face };
  }

  void
  Post(ZoneType & from, const Letter & letter)
  {
    const ZoneType & to = *letter.tile->zone;
    from.addressees |= Crew::Items{ &to != &from } << to.number;
    if (front.isApart && &to != &from)
    {
      from.letters[to.number].push_back(letter);
    }
    else
    {
      Deliver(letter);
    }
  }

  void
  Record(ZoneType & zone, const Draft & draft, Face face)
  {
    Tile & tile = *draft.tile;
    if (context.settings.keepPaths)
    {
      Keep(tile.faces, draft.local, face);
    }
    if (context.settings.trackOrigins)
    {
      Keep(tile.origins, draft.local, context.findOrigin(tile.GetPixel(draft.local), face));
    }
    zone.hasTargets |= tile.hasTargets;
    if (const Cell cell = tile.Get(draft.local); cell < FrontType::Open)
    {
      zone.drafts[FrontType::NumberOf(cell)] = draft;
      return;
    }
    tile.Set(draft.local, FrontType::Drafted | zone.drafts.size());
    zone.drafts.push_back(draft);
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
};

} // namespace fmlbr::detail

#endif
