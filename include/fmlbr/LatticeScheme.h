#ifndef fmlbr_LatticeScheme_h
#define fmlbr_LatticeScheme_h

#include "fmlbr/March.h"
#include "fmlbr/Ring.h"
#include "fmlbr/SecondOrder.h"
#include "fmlbr/StencilGraph.h"

namespace fmlbr::detail
{

/** FM-LBR as a scheme for March: the stencil graph says who listens to a pixel, and a kernel updates them. */
template <typename TKernel>
class LatticeScheme
{
public:
  static constexpr std::size_t N = TKernel::A + TKernel::B;
  using Value = typename TKernel::Value;
  using Graph = StencilGraph<TKernel::A, TKernel::B>;

  /** What the scheme keeps for each tile. */
  template <typename TTile>
  struct Links
  {
    const std::uint32_t *        starts{ nullptr };
    const Arc *                  arcs{ nullptr };
    std::unique_ptr<TTile *[]>   sources;
    const typename Graph::Tile * stencils{ nullptr };

    /** At second order, for each pixel near a seed, that seed. */
    std::unique_ptr<const Seed<N> *[]> cones;
  };

  using FrontType = Front<Value, N, typename TKernel::State, Links>;
  using Tile = typename FrontType::Tile;
  using Cell = typename FrontType::Cell;
  using TrialType = typename FrontType::TrialType;

  LatticeScheme(const Terrain<N> &           terrain,
                const SolverSettings<N> &    settings,
                FrontType &                  front,
                const std::vector<Seed<N>> & seeds,
                double                       base)
    : m_Terrain(terrain)
    , m_Settings(settings)
    , m_Front(front)
    , m_Seeds(seeds)
    , m_Graph(terrain)
    , m_Kernel(settings.vectorize)
    , m_SecondOrder(terrain, base)
  {}

  /** May move pixels between the held ones and those that start on the front. */
  void
  Prepare(const Runtime &, std::vector<HeldPixel<N>> &, std::vector<HeldPixel<N>> &)
  {}

  /** Calls `march`, and keeps the other threads busy meanwhile. */
  void
  Run(const Runtime & runtime, const std::function<void()> & march)
  {
    m_Graph.RunWithHelpers(runtime, march);
  }

  /** Puts a far pixel on the front. */
  void
  Touch(Tile & tile, unsigned int local)
  {
    if (tile.links.stencils == nullptr)
    {
      m_Graph.Request(tile.number);
      tile.links.stencils = &m_Graph.Fit(tile.number);
    }
    std::array<double, CountBlockComponents(N, TKernel::B)> tensor;
    m_Terrain.GetField().Read(tile.GetPixel(local), 1, tensor.data());
    TKernel::Start(m_Front.AddTrial(tile, local), tile.links.stencils->GetStencil(local), tensor.data());
  }

  /** The value with which the lowest trial is accepted. */
  Value
  Conclude(const TrialType & trial)
  {
    PrefetchTurns();
    return m_Settings.order == 1 ? trial.value : Refine(trial);
  }

  /** Updates the pixels that listen to one just accepted. */
  void
  Propagate(Tile & tile, unsigned int local, Value value)
  {
    if (tile.links.starts == nullptr)
    {
      Link(tile);
    }
    Tile * const * sources = tile.links.sources.get();
    const Arc *    arc = tile.links.arcs + tile.links.starts[local];
    const Arc *    end = tile.links.arcs + tile.links.starts[local + 1];
    while (arc != end)
    {
      // Half the listeners are accepted already. Sifting them without a branch lets their cache misses overlap.
      constexpr std::ptrdiff_t batch = 32;
      std::array<Arc, batch>   open;
      std::size_t              count = 0;
      for (const Arc * stop = arc + std::min(end - arc, batch); arc != stop; ++arc)
      {
        open[count] = *arc;
        count += sources[arc->GetSource()]->cells[arc->GetLocal()] >> (8 * sizeof(Cell) - 1);
      }
      for (std::size_t i = 0; i < count; ++i)
      {
        const Cell cell = sources[open[i].GetSource()]->cells[open[i].GetLocal()];
        PrefetchTrial(m_Front.GetTrial(cell < FrontType::Held ? cell : 0));
      }
      for (std::size_t i = 0; i < count; ++i)
      {
        Update(*sources[open[i].GetSource()], open[i].GetLocal(), open[i].GetSlot(), value);
      }
    }
  }

  /** Told when all of a tile's pixels are accepted. */
  void
  Finish(Tile & tile)
  {
    tile.links.starts = nullptr;
    tile.links.sources.reset();
    m_Graph.Release(tile.number, m_Settings.keepPaths);
  }

  Upwind<N>
  ListVertices(const Index<N> & pixel, Face face)
  {
    const auto & stencil = m_Graph.Fit(m_Terrain.GetTiling().TileOf(pixel)).GetStencil(Tiling<N>::LocalOf(pixel));
    Upwind<N>    upwind;
    for (; face != 0; face &= face - 1)
    {
      upwind.offsets[upwind.count++] = stencil.GetVertex(LowestBit(face));
    }
    return upwind;
  }

private:
  static void
  PrefetchTrial(const TrialType & trial)
  {
    for (std::size_t byte = 0; byte < sizeof(TrialType); byte += 64)
    {
      Prefetch(reinterpret_cast<const char *>(&trial) + byte);
    }
  }

  /** Each turn reads a chain of places, each named by the one before, so each link is fetched a turn earlier. */
  void
  PrefetchTurns() const
  {
    Prefetch(m_Front.Foresee(6).tile);
    if (const TrialType & later = m_Front.Foresee(4); later.tile->links.starts != nullptr)
    {
      Prefetch(later.tile->links.starts + later.local);
      Prefetch(later.tile->links.sources.get());
      Prefetch(&later.tile->cells[later.local]);
    }
    if (const TrialType & soon = m_Front.Foresee(2); soon.tile->links.starts != nullptr)
    {
      Prefetch(soon.tile->links.arcs + soon.tile->links.starts[soon.local]);
      Prefetch(soon.tile->links.arcs + soon.tile->links.starts[soon.local + 1]);
    }
  }

  void
  Link(Tile & tile)
  {
    const auto & linked = m_Graph.Link(tile.number);
    tile.links.sources = std::make_unique<Tile *[]>(linked.sources.size());
    for (std::size_t i = 0; i < linked.sources.size(); ++i)
    {
      tile.links.sources[i] = &m_Front.GetTile(linked.sources[i]);
    }
    tile.links.arcs = linked.table->arcs.get();
    tile.links.starts = linked.table->starts.data();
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

  void
  Update(Tile & tile, unsigned int local, unsigned int slot, Value value)
  {
    if (tile.cells[local] >= FrontType::Held)
    {
      if (tile.cells[local] == FrontType::Held)
      {
        return;
      }
      Touch(tile, local);
    }
    const Cell        cell = tile.cells[local];
    TrialType &       trial = m_Front.GetTrial(cell);
    const bool        isDetour = slot >= AxisSlot && (trial.diagonalAxes >> (slot - AxisSlot) / 2 & 1U) == 0;
    const Step<Value> step =
      isDetour ? RelaxClipped(tile.GetPixel(local), slot - AxisSlot, value) : m_Kernel.Relax(trial, slot, value);
    m_Front.Offer(cell, trial, value + std::max(step.cost, Value{ 0 }), step.face);
  }

  /** A pixel that has lost a vertex to a wall or the border also uses the faces between its face neighbours. */
  Step<Value>
  RelaxClipped(const Index<N> & pixel, unsigned int direction, double value) const
  {
    std::array<Index<N>, N>     offsets{ AxisStep<N>(direction) };
    std::array<double, N>       rises{};
    std::array<unsigned int, N> directions{ direction };
    std::size_t                 count = 1;
    for (unsigned int axis = 0; axis < N; ++axis)
    {
      if (axis != direction / 2)
      {
        const double ahead = m_Front.GetValue(Add(pixel, AxisStep<N>(2 * axis)));
        const double behind = m_Front.GetValue(Subtract(pixel, AxisStep<N>(2 * axis)));
        directions[count] = 2 * axis + (behind < ahead ? 1 : 0);
        offsets[count] = AxisStep<N>(directions[count]);
        rises[count] = std::min(ahead, behind) - value;
        count += rises[count] < Infinity ? 1 : 0;
      }
    }
    const auto best = Simplex<N>::Make(m_Terrain.GetTensor(pixel), count, offsets.data(), rises.data()).Solve();
    Face       face = 0;
    for (std::size_t i = 0; i < count; ++i)
    {
      face |= best.weights[i] > 0.0 ? FaceOf(AxisSlot + directions[i]) : 0;
    }
    return { static_cast<Value>(std::min<double>(best.value, FrontType::Ceiling)), face };
  }

  Value
  Refine(const TrialType & trial)
  {
    Tile &                           tile = *trial.tile;
    typename SecondOrder<N>::Problem problem;
    problem.pixel = tile.GetPixel(trial.local);
    problem.value = trial.value;
    problem.seed = IsSeedFace(trial.face) ? &m_Seeds[trial.face - SeedFace] : nullptr;
    double value = trial.value;
    if (!IsSeedFace(trial.face) && !IsDetour(trial, trial.face))
    {
      const auto &                stencil = tile.links.stencils->GetStencil(trial.local);
      std::array<unsigned int, N> slots{};
      std::size_t                 i = 0;
      for (Face face = trial.face; face != 0; face &= face - 1, ++i)
      {
        slots[i] = LowestBit(face);
        problem.offsets[i] = stencil.GetVertex(slots[i]);
        const Index<N>     vertex = Add(problem.pixel, problem.offsets[i]);
        const Index<N>     beyond = Add(vertex, problem.offsets[i]);
        const Tile &       home = *m_Front.FindTile(m_Terrain.GetTiling().TileOf(vertex));
        const unsigned int local = Tiling<N>::LocalOf(vertex);
        const Seed<N> *    seed = home.links.cones ? home.links.cones[local] : nullptr;
        problem.seed = i == 0 || seed == problem.seed ? seed : nullptr;
        problem.face.values[i] = FrontType::ValueOf(home.cells[local]);
        problem.farValues[i] = m_Terrain.IsVisible(vertex, beyond) ? m_Front.GetValue(beyond) : Infinity;
        for (std::size_t j = 0; j <= i; ++j)
        {
          problem.face.gram[i][j] = problem.face.gram[j][i] = TKernel::GetGram(trial, slots[i], slots[j]);
        }
      }
      problem.face.count = i;
      value = m_SecondOrder.Solve(problem);
    }
    if (problem.seed != nullptr)
    {
      if (!tile.links.cones)
      {
        tile.links.cones = std::make_unique<const Seed<N> *[]>(TilePixels);
      }
      tile.links.cones[trial.local] = problem.seed;
    }
    return static_cast<Value>(value);
  }

  const Terrain<N> &           m_Terrain;
  const SolverSettings<N> &    m_Settings;
  FrontType &                  m_Front;
  const std::vector<Seed<N>> & m_Seeds;
  Graph                        m_Graph;
  TKernel                      m_Kernel;
  SecondOrder<N>               m_SecondOrder;
};

} // namespace fmlbr::detail

#endif
