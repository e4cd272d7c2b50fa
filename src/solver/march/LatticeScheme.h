#ifndef fmlbr_LatticeScheme_h
#define fmlbr_LatticeScheme_h

#include "march/March.h"
#include "march/Prefetcher.h"
#include "update/Ring.h"
#include "update/SecondOrder.h"
#include "lattice/StencilGraph.h"

namespace fmlbr::detail
{

/** FM-LBR as a scheme for March: the stencil graph says who listens to a pixel, and a kernel updates them. */
template <typename TKernel>
class LatticeScheme
{
public:
  static constexpr std::size_t N = TKernel::A + TKernel::B;
  static constexpr bool        HasOneZone = false;
  using Value = typename TKernel::Value;
  using Coefficients = typename TKernel::Coefficients;
  using Graph = StencilGraph<TKernel::A, TKernel::B>;

  /** What the scheme keeps for each tile. */
  template <typename TTile>
  struct Links
  {
    ArcTable::View arcs;

    /** The tiles that the arcs come from, but a blank one in place of those in other zones. */
    TTile ** sources{ nullptr };

    /** Once this is set, each far cell holds its pixel's place in it. */
    const typename Graph::StencilType * palette{ nullptr };

    /** For each pixel, or one for all if `isUniform`, or none. */
    const Coefficients * coefficients{ nullptr };
    bool                 isUniform{ false };
    bool                 canPrune{ false };

    /** The members above are all that a turn reads, and share one cache line. */
    Arena::Block<Coefficients> coefficientStorage{ nullptr, {} };
    Arena::Block<TTile *>      sourceStorage{ nullptr, {} };
    TTile **                   trueSources{ nullptr };

    /** At second order with several seeds, the one that each accepted pixel comes from. */
    std::vector<std::uint32_t> seeds;
  };

  using FrontType = Front<Value, N, typename TKernel::State, Links>;
  using Tile = typename FrontType::Tile;
  using Cell = typename FrontType::Cell;
  using TrialType = typename FrontType::TrialType;
  using Letter = typename FrontType::ZoneType::Letter;

  LatticeScheme(const SchemeContext<N> & context, Arena & arena, FrontType & front)
    : m_Terrain(context.terrain)
    , m_Settings(context.settings)
    , m_Front(front)
    , m_Seeds(context.seeds)
    , m_Arena(arena)
    , m_Graph(context.terrain, arena)
    , m_Kernel(context.settings.vectorize)
    , m_Prefetcher(context.terrain.GetField())
    , m_SecondOrder(context.terrain, context.seeds, context.base)
  {
    m_Blank.Fill(FrontType::Foreign);
  }

  /** May move pixels between the held ones and those that start on the front. */
  void
  Prepare(const Runtime &, std::vector<HeldPixel<N>> & held, std::vector<HeldPixel<N>> &)
  {
    for (std::size_t i = 0; i < held.size() && m_Settings.order == 2; ++i)
    {
      KeepSource(m_Front.GetTile(held[i].pixel), Tiling<N>::LocalOf(held[i].pixel), held[i].face - SeedFace);
    }
  }

  /** For threads that are idle. Returns whether there was anything to do. */
  bool
  WorkAhead()
  {
    return m_Graph.ServeRequest();
  }

  /** Puts a far pixel on the front. */
  void
  Touch(Tile & tile, unsigned int local)
  {
    if (tile.links.palette == nullptr)
    {
      Enter(tile);
    }
    const auto  choice = static_cast<std::uint16_t>(tile.Get(local) - FrontType::Far);
    TrialType & trial = FrontType::AddTrial(tile, local);
    trial.choice = choice;
    if (tile.links.coefficients)
    {
      TKernel::Start(trial, tile.links.coefficients[tile.links.isUniform ? 0 : local]);
      return;
    }
    std::array<double, Components> tensor;
    m_Terrain.GetField().Read(tile.GetPixel(local), 1, tensor.data());
    TKernel::Start(trial, TKernel::Prepare(tile.links.palette[choice], tensor.data()));
  }

  /** The value with which the lowest trial is accepted. */
  Value
  Conclude(const TrialType & trial)
  {
    const auto & zone = *trial.tile->zone;
    m_Prefetcher.PrefetchTurns(zone);
    if (m_Settings.order == 1)
    {
      return trial.value;
    }
    m_Prefetcher.PrefetchRefinement(zone.GetTrial(zone.Foresee(2)));
    return Refine(trial);
  }

  /** Updates the pixels that listen to one just accepted, or posts letters to them. Returns how many there are. */
  template <typename TPost>
  std::size_t
  Propagate(Tile & tile, unsigned int local, Value value, const TPost & post)
  {
    if (tile.links.arcs.starts == nullptr)
    {
      Link(tile);
    }
    auto &               zone = *tile.zone;
    Tile * const *       sources = tile.links.sources;
    const ArcTable::View arcs = tile.links.arcs;
    const std::uint8_t * at = arcs.Begin(local);
    const std::uint8_t * end = arcs.Begin(local + 1);
    const auto           write = [&](Arc arc) {
      post(Letter{ tile.links.trueSources[arc.GetSource()], arc.GetLocal(), arc.GetSlot(), value });
    };
    for (; at != end && !m_Front.isApart; at += arcs.width)
    {
      write(arcs.Read(at));
    }
    while (at != end)
    {
      // In stages, with counts in place of branches: whether a listener is accepted, new or improved is a coin toss,
      // and a wrong guess would keep the updates from overlapping.
      constexpr std::ptrdiff_t         batch = 32;
      std::array<Arc, batch>           open;
      std::array<Arc, batch>           fresh;
      std::array<Arc, batch>           foreign;
      std::array<std::uint32_t, batch> lowered;
      std::size_t                      openCount = 0;
      std::size_t                      freshCount = 0;
      std::size_t                      foreignCount = 0;
      std::size_t                      loweredCount = 0;
      const auto cellOf = [&](Arc listener) { return sources[listener.GetSource()]->Get(listener.GetLocal()); };
      for (const auto * stop = at + std::min<std::ptrdiff_t>(end - at, batch * arcs.width); at != stop;
           at += arcs.width)
      {
        const Arc  arc = arcs.Read(at);
        const Cell cell = cellOf(arc);
        open[openCount] = fresh[freshCount] = foreign[foreignCount] = arc;
        openCount += static_cast<std::size_t>(cell >= FrontType::Open) - (cell - FrontType::Foreign < 2);
        freshCount += cell >= FrontType::Far;
        foreignCount += cell == FrontType::Foreign;
      }
      for (std::size_t i = 0; i < freshCount; ++i)
      {
        if (cellOf(fresh[i]) >= FrontType::Far)
        {
          Touch(*sources[fresh[i].GetSource()], fresh[i].GetLocal());
        }
      }
      for (std::size_t i = 0; i < openCount; ++i)
      {
        lowered[loweredCount] = FrontType::NumberOf(cellOf(open[i]));
        loweredCount += Update(zone.GetTrial(lowered[loweredCount]), open[i].GetSlot(), value);
      }
      for (std::size_t i = 0; i < loweredCount; ++i)
      {
        zone.Enqueue(lowered[i]);
      }
      std::for_each(foreign.begin(), foreign.begin() + foreignCount, write);
    }
    return (end - arcs.Begin(local)) / arcs.width;
  }

  /** Tells a trial the value of a vertex, in any order and perhaps again. Returns whether its own value fell. */
  bool
  Update(TrialType & trial, unsigned int slot, Value value)
  {
    const bool        isDetour = slot >= AxisSlot && (trial.diagonalAxes >> (slot - AxisSlot) / 2 & 1U) == 0;
    const Step<Value> step =
      isDetour ? RelaxClipped(trial, slot - AxisSlot, value) : m_Kernel.Relax(trial, slot, value);
    return trial.Lower(value + std::max(step.cost, Value{ 0 }), step.face);
  }

  /** Whether an entered tile is known to have only diagonal tensors. */
  static bool
  IsDiagonal(const Tile & tile)
  {
    return tile.links.isUniform && tile.links.palette->IsAxis();
  }

  /** Told as each pixel of a tile becomes final, so that it can free what that no longer needs. */
  void
  Shed(Tile & tile)
  {
    // Tiles linger on a 3D front, so their arcs are pruned four times on the way.
    if (N > 2 && tile.links.canPrune && tile.remaining % (TilePixels / 4) == TilePixels / 32)
    {
      Prune(tile);
    }
    if (tile.remaining > 0)
    {
      return;
    }
    tile.links.arcs.starts = nullptr;
    tile.links.sourceStorage.reset();
    tile.links.coefficientStorage.reset();
    tile.links.coefficients = nullptr;
    m_Graph.Release(tile.number, m_Settings.keepPaths);
  }

  Upwind<N>
  ListVertices(const Index<N> & pixel, Face face)
  {
    const auto & stencil = m_Graph.Fit(m_Terrain.GetTiling().TileOf(pixel)).GetStencil(Tiling<N>::LocalOf(pixel));
    Upwind<N>    upwind;
    if (face >= ShortcutFace)
    {
      upwind.offsets[upwind.count++] = DecodeShortcut<N>(face);
      return upwind;
    }
    for (; face != 0; face &= face - 1)
    {
      upwind.offsets[upwind.count++] = stencil.GetVertex(LowestBit(face));
    }
    return upwind;
  }

private:
  static constexpr std::size_t Components = CountBlockComponents(N, TKernel::B);

  void
  Enter(Tile & tile)
  {
    m_Graph.Request(tile.number);
    const auto & fitted = m_Graph.Fit(tile.number);
    tile.links.palette = fitted.GetPalette();
    for (unsigned int local = 0; local < TilePixels; ++local)
    {
      const Cell cell = tile.Get(local);
      tile.Set(local, cell | (cell >= FrontType::Far ? fitted.GetChoice(local) : 0));
    }
    // Read pixel by pixel, the image costs a page walk each time. In 3D too many tiles are live to hold a copy.
    tile.links.isUniform = fitted.IsUniform();
    if (tile.links.isUniform || N == 2)
    {
      tile.links.coefficientStorage = m_Arena.Take<Coefficients>(tile.links.isUniform ? 1 : TilePixels);
      tile.links.coefficients = tile.links.coefficientStorage.get();
      const auto & walls = m_Terrain.GetWalls(tile.number);
      Box<N>       pixels = m_Terrain.GetTiling().GetPixels(tile.number);
      pixels.last = tile.links.isUniform ? pixels.first : pixels.last;
      ForEachRow(pixels, [&](const Index<N> & first, int count) {
        std::array<double, Tiling<N>::Side(0) * Components> tensors;
        m_Terrain.GetField().Read(first, count, tensors.data());
        for (unsigned int x = 0, local = Tiling<N>::LocalOf(first); x < static_cast<unsigned int>(count); ++x, ++local)
        {
          if (!walls[local])
          {
            tile.links.coefficientStorage[local] = TKernel::Prepare(fitted.GetStencil(local), &tensors[x * Components]);
          }
        }
      });
    }
  }

  void
  Link(Tile & tile)
  {
    const auto & linked = m_Graph.Link(tile.number);
    tile.links.sourceStorage = m_Arena.Take<Tile *>(2 * linked.sources.size());
    tile.links.sources = tile.links.sourceStorage.get();
    tile.links.trueSources = tile.links.sources + linked.sources.size();
    for (std::size_t i = 0; i < linked.sources.size(); ++i)
    {
      Tile * source = tile.links.trueSources[i] = &m_Front.GetTile(linked.sources[i]);
      tile.links.sources[i] = source->zone == tile.zone ? source : &m_Blank;
    }
    tile.links.arcs = linked.table->GetView();
    tile.links.canPrune = !linked.isTableShared;
  }

  /** Drops the arcs of final pixels. */
  void
  Prune(Tile & tile)
  {
    std::bitset<TilePixels> needed;
    for (unsigned int local = 0; local < TilePixels; ++local)
    {
      needed[local] = tile.Get(local) >= FrontType::Drafted;
    }
    tile.links.arcs = m_Graph.Prune(tile.number, needed).table->GetView();
  }

  /** Whether a face has a step along an axis that only a clipped stencil has. */
  static bool
  IsDetour(const TrialType & trial, Face face)
  {
    bool detour = false;
    for (std::size_t axis = 0; axis < N; ++axis)
    {
      detour |= (face >> (AxisSlot + 2 * axis) & 3U) != 0 && (trial.diagonalAxes >> axis & 1U) == 0;
    }
    return detour;
  }

  /** A pixel that has lost a vertex to a wall or the border also uses the faces between its face neighbours. */
  Step<Value>
  RelaxClipped(const TrialType & trial, unsigned int direction, double value) const
  {
    const Index<N>              pixel = trial.tile->GetPixel(trial.local);
    std::array<Index<N>, N>     offsets{ AxisStep<N>(direction) };
    std::array<double, N>       rises{};
    std::array<unsigned int, N> directions{ direction };
    std::size_t                 count = 1;
    for (unsigned int axis = 0; axis < N; ++axis)
    {
      if (axis != direction / 2)
      {
        const double ahead = m_Front.GetValue(Add(pixel, AxisStep<N>(2 * axis)), trial.tile);
        const double behind = m_Front.GetValue(Subtract(pixel, AxisStep<N>(2 * axis)), trial.tile);
        directions[count] = 2 * axis + (behind < ahead ? 1 : 0);
        offsets[count] = AxisStep<N>(directions[count]);
        rises[count] = std::min(ahead, behind) - value;
        count += std::min(ahead, behind) <= trial.value ? 1 : 0;
      }
    }
    const auto best = Simplex<N>::Make(m_Terrain.GetTensor(pixel), count, offsets.data(), rises.data()).Solve();
    // These faces are not acute, and must not put a pixel before a vertex.
    double cost = best.value;
    Face   face = 0;
    for (std::size_t i = 0; i < count; ++i)
    {
      face |= best.weights[i] > 0.0 ? FaceOf(AxisSlot + directions[i]) : 0;
      cost = std::max(cost, best.weights[i] > 0.0 ? rises[i] : 0.0);
    }
    return { static_cast<Value>(std::min<double>(cost, FrontType::Ceiling)), face };
  }

  /** For an accepted pixel. */
  std::uint32_t
  GetSource(const Index<N> & image) const
  {
    const Index<N> pixel = m_Terrain.Wrap(image);
    return m_Seeds.size() > 1 ? m_Front.FindTile(pixel)->links.seeds[Tiling<N>::LocalOf(pixel)] : 0;
  }

  Value
  Refine(const TrialType & trial)
  {
    Tile &                            tile = *trial.tile;
    typename SecondOrder<N>::Problem  problem{ tile.GetPixel(trial.local), trial.value };
    typename SecondOrder<N>::Solution solution{ trial.value, trial.face - SeedFace };
    if (trial.face >= ShortcutFace)
    {
      solution.source = GetSource(Add(problem.pixel, DecodeShortcut<N>(trial.face)));
    }
    else if (trial.face < SeedFace)
    {
      const auto &                stencil = tile.links.palette[trial.choice];
      const bool                  isDetour = IsDetour(trial, trial.face);
      std::array<unsigned int, N> slots{};
      std::size_t                 i = 0;
      for (Face face = trial.face; face != 0; face &= face - 1, ++i)
      {
        slots[i] = LowestBit(face);
        problem.offsets[i] = stencil.GetVertex(slots[i]);
        const Index<N> vertex = Add(problem.pixel, problem.offsets[i]);
        const Index<N> beyond = Add(vertex, problem.offsets[i]);
        problem.face.values[i] = m_Front.GetValue(vertex);
        problem.farValues[i] = m_Terrain.IsVisible(vertex, beyond) ? m_Front.GetValue(beyond, &tile) : Infinity;
        if (m_Seeds.size() > 1)
        {
          problem.sources[i] = GetSource(vertex);
          problem.farSources[i] = problem.farValues[i] < Infinity ? GetSource(beyond) : 0;
        }
        for (std::size_t j = 0; j <= i && !isDetour; ++j)
        {
          problem.face.gram[i][j] = problem.face.gram[j][i] = TKernel::GetGram(trial, slots[i], slots[j]);
        }
      }
      problem.face.count = i;
      if (isDetour)
      {
        problem.face =
          Simplex<N>::Make(m_Terrain.GetTensor(problem.pixel), i, problem.offsets.data(), problem.face.values.data());
      }
      solution = m_SecondOrder.Solve(problem);
    }
    KeepSource(tile, trial.local, solution.source);
    return static_cast<Value>(solution.value);
  }

  void
  KeepSource(Tile & tile, unsigned int local, std::uint32_t source) const
  {
    if (m_Seeds.size() > 1)
    {
      tile.links.seeds.resize(TilePixels);
      tile.links.seeds[local] = source;
    }
  }

  const Terrain<N> &           m_Terrain;
  const SolverSettings<N> &    m_Settings;
  FrontType &                  m_Front;
  const std::vector<Seed<N>> & m_Seeds;
  Arena &                      m_Arena;
  Graph                        m_Graph;
  TKernel                      m_Kernel;
  Prefetcher<FrontType, N>     m_Prefetcher;
  SecondOrder<N>               m_SecondOrder;
  Tile                         m_Blank;
};

} // namespace fmlbr::detail

#endif
