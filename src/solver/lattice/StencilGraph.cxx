#include "lattice/StencilGraph.h"

#include "lattice/Outbox.h"
#include "Intrinsics.h"

#include <thread>

namespace fmlbr::detail
{
namespace
{

/** Runs `work` unless some thread has done so, and returns whether it is done. If it throws, it may be tried again. */
template <typename TWork>
bool
RunOnce(std::atomic<std::uint8_t> & state, bool wait, const TWork & work)
{
  constexpr std::uint8_t idle = 0;
  constexpr std::uint8_t busy = 1;
  constexpr std::uint8_t done = 2;
  for (;; std::this_thread::yield())
  {
    std::uint8_t seen = state.load(std::memory_order_acquire);
    if (seen == idle && state.compare_exchange_strong(seen, busy))
    {
      try
      {
        work();
      }
      catch (...)
      {
        state = idle;
        throw;
      }
      state = done;
      return true;
    }
    if (seen == done || !wait)
    {
      return seen == done;
    }
  }
}

} // namespace

template <std::size_t A, std::size_t B>
StencilGraph<A, B>::StencilGraph(const Terrain<N> & terrain, Arena & arena)
  : m_Terrain(terrain)
  , m_Tiling(terrain.GetTiling())
  , m_Arena(arena)
  , m_Tiles(m_Tiling.CountTiles())
  , m_ReachIndex(terrain.GetFarReaches())
{}

template <std::size_t A, std::size_t B>
auto
StencilGraph<A, B>::Get(std::int64_t tile) -> Tile &
{
  if (m_Tiles[tile] == nullptr)
  {
    const std::lock_guard<std::mutex> lock(m_Mutex);
    if (m_Tiles[tile] == nullptr)
    {
      m_Tiles[tile] = &m_Storage.emplace_back();
    }
  }
  return *m_Tiles[tile];
}

template <std::size_t A, std::size_t B>
auto
StencilGraph<A, B>::Fit(std::int64_t tile) -> const Tile &
{
  Tile & found = Get(tile);
  RunOnce(found.m_Fitted, true, [&] { FitStencils(tile, found); });
  return found;
}

template <std::size_t A, std::size_t B>
void
StencilGraph<A, B>::FitStencils(std::int64_t number, Tile & tile)
{
  constexpr std::size_t components = CountBlockComponents(N, B);
  constexpr auto        side = static_cast<unsigned int>(Tiling<N>::Side(0));
  const Box<N>          pixels = m_Tiling.GetPixels(number);
  const auto &          walls = m_Terrain.GetWalls(number);

  std::array<double, TilePixels * components> tensors;
  std::array<std::uint16_t, TilePixels>       choices{};
  std::array<std::uint16_t, TilePixels>       recent{};
  std::vector<StencilType>                    palette;
  std::size_t                                 choice = 0;
  const double *                              previous = nullptr;
  int                                         changes = 0;
  if (m_Terrain.CountOpenPixels(number) > 0)
  {
    // All rows first, so that their cache misses overlap.
    ForEachRow(pixels, [&](const Index<N> & first, int count) {
      m_Terrain.ReadRow(first, count, &tensors[Tiling<N>::LocalOf(first) * components]);
    });
  }
  ForEachRow(pixels, [&](const Index<N> & first, int count) {
    for (unsigned int local = Tiling<N>::LocalOf(first), end = local + count; local < end; ++local)
    {
      const double * tensor = &tensors[local * components];
      if (!walls[local] && (previous == nullptr || !std::equal(tensor, tensor + components, previous)))
      {
        choice = local % side == 0 && local >= side ? choices[local - side] : choice;
        const StencilType stencil = StencilType::Fit(tensor, palette.empty() ? StencilType() : palette[choice]);
        if (palette.empty() || !(stencil == palette[choice]))
        {
          std::uint16_t & seen = recent[stencil.spatial.Hash() >> (32 - TileBits)];
          if (palette.empty() || !(stencil == palette[seen]))
          {
            seen = static_cast<std::uint16_t>(palette.size());
            palette.push_back(stencil);
          }
          choice = seen;
        }
        previous = tensor;
        ++changes;
      }
      choices[local] = static_cast<std::uint16_t>(choice);
    }
  });

  Index<N> reach{};
  for (const StencilType & stencil : palette)
  {
    for (std::size_t i = 0; i < N; ++i)
    {
      reach[i] = std::max(reach[i], stencil.GetReach(i));
    }
  }
  tile.m_Reach = reach;
  tile.m_Reached = m_Terrain.GetTilesNear(number, reach);
  bool isOnSeam = false;
  for (std::size_t i = 0; i < N; ++i)
  {
    isOnSeam |= m_Terrain.IsPeriodic(i) && (pixels.first[i] == 0 || pixels.last[i] + 1 == m_Tiling.GetSize()[i]);
  }
  tile.m_IsPlain = palette.size() == 1 && palette[0].IsAxis() && !isOnSeam && !m_Terrain.MayHaveWalls(tile.m_Reached);
  tile.m_IsUniform = changes == 1 && walls.none();
  tile.m_Palette.assign(palette.begin(), palette.end());
  tile.m_Choices.resize(palette.size() > 256 ? 2 * TilePixels : (palette.size() > 1 ? TilePixels : 0));
  for (std::size_t i = 0; i < tile.m_Choices.size(); ++i)
  {
    tile.m_Choices[i] = static_cast<std::uint8_t>(choices[i % TilePixels] >> i / TilePixels * 8);
  }
  const std::lock_guard<std::mutex> lock(m_Mutex);
  m_ReachIndex.Shrink(number, tile.m_Reached);
}

template <std::size_t A, std::size_t B>
void
StencilGraph<A, B>::EmitArcs(std::int64_t number, const Tile & tile, bool inward)
{
  // Near walls, arcs are too dear to list twice.
  const bool nearWalls = m_Terrain.MayHaveWalls(tile.m_Reached);
  if (nearWalls && inward)
  {
    return;
  }
  static thread_local const auto threadOutbox = std::make_unique<Outbox>();
  Outbox &                       outbox = *threadOutbox;
  outbox.Clear();

  const Box<N>    pixels = m_Tiling.GetPixels(number);
  const auto &    walls = m_Terrain.GetWalls(number);
  const Tiling<N> tiling = m_Tiling;
  Box<N>          clear{ tile.m_Reach, Subtract(tiling.GetSize(), tile.m_Reach) };
  for (std::int64_t & last : clear.last)
  {
    --last;
  }

  std::array<Index<N>, AxisSlot + 2 * N> vertices{};
  const StencilType *                    stencil = nullptr;
  for (std::size_t direction = 0; direction < 2 * N; ++direction)
  {
    vertices[AxisSlot + direction] = AxisStep<N>(direction);
  }
  const auto post = [&](std::int64_t target, unsigned int hint, ArcRun run) {
    if (nearWalls || (target == number) == inward)
    {
      outbox.Post(target, hint, run);
    }
  };
  // Returns whether none of the vertices was lost to a wall or the border.
  const auto postChecked = [&](const Index<N> & pixel, Face slots) {
    bool whole = true;
    for (; slots != 0; slots &= slots - 1)
    {
      const unsigned int slot = LowestBit(slots);
      const Index<N>     image = Add(pixel, vertices[slot]);
      const Index<N>     vertex = m_Terrain.Wrap(image);
      if (IsInside(vertex, tiling.GetSize()) &&
          (!nearWalls || (slot >= AxisSlot ? m_Terrain.IsOpen(vertex) : m_Terrain.IsVisible(pixel, image))))
      {
        post(tiling.TileOf(vertex), slot, { Tiling<N>::LocalOf(pixel), slot, Tiling<N>::LocalOf(vertex), 1 });
      }
      else
      {
        whole = false;
      }
    }
    return whole;
  };
  // The vertices of a run of pixels fall in at most two tiles.
  const auto postRun = [&](const Index<N> & pixel, unsigned int length, Face slots) {
    constexpr auto     side = static_cast<unsigned int>(Tiling<N>::Side(0));
    const unsigned int local = Tiling<N>::LocalOf(pixel);
    for (; slots != 0; slots &= slots - 1)
    {
      const unsigned int slot = LowestBit(slots);
      const Index<N>     vertex = Add(pixel, vertices[slot]);
      const std::int64_t target = tiling.TileOf(vertex);
      const unsigned int there = Tiling<N>::LocalOf(vertex);
      const unsigned int head = std::min(length, side - there % side);
      post(target, slot, { local, slot, there, head });
      if (head < length)
      {
        post(target + 1, Outbox::Hints / 2 + slot, { local + head, slot, there - there % side, length - head });
      }
    }
  };
  ForEachRow(pixels, [&](Index<N> pixel, int) {
    for (unsigned int length = 1; pixel[0] <= pixels.last[0]; pixel[0] += std::exchange(length, 1))
    {
      const unsigned int local = Tiling<N>::LocalOf(pixel);
      if (walls[local])
      {
        continue;
      }
      if (stencil != &tile.GetStencil(local))
      {
        stencil = &tile.GetStencil(local);
        stencil->ListLatticeVertices(vertices.data());
      }
      if (!nearWalls && clear.Contains(pixel))
      {
        const std::int64_t last = std::min(pixels.last[0], clear.last[0]);
        while (pixel[0] + length <= last && &tile.GetStencil(local + length) == stencil)
        {
          ++length;
        }
        postRun(pixel, length, stencil->GetSlots(0) | (B > 0 ? stencil->GetSlots(1) : 0));
        continue;
      }
      for (std::size_t block = 0; block < (B > 0 ? 2 : 1); ++block)
      {
        if (!postChecked(pixel, stencil->GetSlots(block)))
        {
          postChecked(pixel, stencil->GetSlots(block, true) & ~stencil->GetSlots(block));
        }
      }
    }
  });

  outbox.Deliver([&](std::int64_t target, const ArcRun * runs, std::size_t count) {
    ArcParcel                         parcel(m_Arena, number, runs, count);
    std::vector<ArcParcel> &          inbox = Get(target).m_Inbox;
    const std::lock_guard<std::mutex> lock(m_Mutex);
    inbox.push_back(std::move(parcel));
  });
  const std::lock_guard<std::mutex> lock(m_Mutex);
  m_ReachIndex.Shrink(number, std::nullopt);
}

template <std::size_t A, std::size_t B>
bool
StencilGraph<A, B>::PrepareSource(std::int64_t source, const Index<N> & target, bool wait)
{
  Tile & tile = Get(source);
  return RunOnce(tile.m_Fitted, wait, [&] { FitStencils(source, tile); }) &&
         (tile.m_IsPlain || !tile.m_Reached.Contains(target) ||
          RunOnce(tile.m_Emitted, wait, [&] { EmitArcs(source, tile, false); }));
}

template <std::size_t A, std::size_t B>
ArcParcel
StencilGraph<A, B>::ListPlainArcs(std::int64_t source, std::int64_t target) const
{
  const Box<N>        from = m_Tiling.GetPixels(source);
  const Box<N>        to = m_Tiling.GetPixels(target);
  std::vector<ArcRun> runs;
  for (unsigned int direction = 0; direction < 2 * N; ++direction)
  {
    const Index<N> step = AxisStep<N>(direction);
    Box<N>         both;
    for (std::size_t i = 0; i < N; ++i)
    {
      both.first[i] = std::max(from.first[i], to.first[i] - step[i]);
      both.last[i] = std::min(from.last[i], to.last[i] - step[i]);
    }
    ForEachIndex(both.first, both.last, [&](const Index<N> & pixel) {
      runs.emplace_back(Tiling<N>::LocalOf(pixel), AxisSlot + direction, Tiling<N>::LocalOf(Add(pixel, step)), 1);
    });
  }
  return { m_Arena, source, runs.data(), runs.size() };
}

template <std::size_t A, std::size_t B>
void
StencilGraph<A, B>::LinkArcs(std::int64_t number, Tile & tile)
{
  const Box<N>              pixels = m_Tiling.GetPixels(number);
  const Index<N>            place = Tiling<N>::Coarsen(pixels.first);
  std::vector<std::int64_t> candidates;

  std::vector<std::int64_t> shape;
  m_Tiling.ForEachTile(m_Terrain.GetTilesNear(number, m_Terrain.GetCommonReach()),
                       [&](std::int64_t source) { candidates.push_back(source); });
  {
    const std::lock_guard<std::mutex> lock(m_Mutex);
    m_ReachIndex.Find(place, candidates);
  }
  for (const bool wait : { false, true })
  {
    const auto prepare = [&](std::int64_t source) { return PrepareSource(source, place, wait); };
    candidates.erase(std::remove_if(candidates.begin(), candidates.end(), prepare), candidates.end());
  }

  if (!tile.m_IsPlain)
  {
    EmitArcs(number, tile, true);
  }

  for (std::size_t direction = 0; direction <= 2 * N; ++direction)
  {
    const Index<N> next = direction < 2 * N ? Add(place, AxisStep<N>(direction)) : place;
    if (IsInside(next, m_Tiling.GetSizeInTiles()) && Get(LinearIndex(next, m_Tiling.GetSizeInTiles())).m_IsPlain)
    {
      tile.sources.push_back(LinearIndex(next, m_Tiling.GetSizeInTiles()));
      shape.push_back(static_cast<std::int64_t>(direction));
    }
  }
  for (std::size_t i = 0; i < N; ++i)
  {
    shape.push_back(pixels.last[i] - pixels.first[i]);
  }
  const bool isPlain = tile.isTableShared = tile.m_Inbox.empty();
  if (isPlain)
  {
    const std::lock_guard<std::mutex> lock(m_Mutex);
    if ((tile.table = m_PlainTables[shape]))
    {
      return;
    }
  }

  std::vector<ArcParcel> parcels = std::move(tile.m_Inbox);
  for (const std::int64_t source : tile.sources)
  {
    parcels.push_back(ListPlainArcs(source, number));
  }
  // Parcels arrive in any order. A shared table keeps that of its shape.
  if (!isPlain)
  {
    std::sort(parcels.begin(), parcels.end(), [](const auto & a, const auto & b) { return a.source < b.source; });
    tile.sources.resize(parcels.size());
    std::transform(parcels.begin(), parcels.end(), tile.sources.begin(), [](const auto & p) { return p.source; });
  }
  tile.table = std::make_shared<ArcTable>(m_Arena, parcels);
  if (isPlain)
  {
    const std::lock_guard<std::mutex> lock(m_Mutex);
    m_PlainTables[shape] = tile.table;
  }
}

template <std::size_t A, std::size_t B>
auto
StencilGraph<A, B>::Link(std::int64_t tile) -> const Tile &
{
  Tile & found = Get(tile);
  while (!RunOnce(found.m_Linked, false, [&] { LinkArcs(tile, found); }))
  {
    if (!ServeRequest())
    {
      std::this_thread::yield();
    }
  }
  return found;
}

template <std::size_t A, std::size_t B>
auto
StencilGraph<A, B>::Prune(std::int64_t tile, const std::bitset<TilePixels> & needed) -> const Tile &
{
  Tile & found = Get(tile);
  found.table = std::make_shared<ArcTable>(m_Arena, found.table->GetView(), needed);
  return found;
}

template <std::size_t A, std::size_t B>
void
StencilGraph<A, B>::Release(std::int64_t tile, bool keepStencils)
{
  Tile & found = Get(tile);
  found.table.reset();
  found.sources = std::vector<std::int64_t>();
  if (!keepStencils)
  {
    found.m_Palette = std::vector<StencilType>();
    found.m_Choices = std::vector<std::uint8_t>();
  }
}

template <std::size_t A, std::size_t B>
void
StencilGraph<A, B>::Request(std::int64_t tile)
{
  const std::lock_guard<std::mutex> lock(m_RequestMutex);
  m_Requests.push_back(tile);
}

template <std::size_t A, std::size_t B>
bool
StencilGraph<A, B>::ServeRequest()
{
  std::unique_lock<std::mutex> lock(m_RequestMutex);
  if (m_Requests.empty())
  {
    return false;
  }
  const std::int64_t number = m_Requests.front();
  m_Requests.pop_front();
  lock.unlock();
  try
  {
    Tile & tile = Get(number);
    RunOnce(tile.m_Linked, false, [&] { LinkArcs(number, tile); });
  }
  catch (const InvalidTensor &)
  {
    // The march meets the same fault if it ever needs this tile, so threads do not change the outcome.
  }
  return true;
}

template class StencilGraph<2, 0>;
template class StencilGraph<3, 0>;
template class StencilGraph<2, 1>;
template class StencilGraph<3, 1>;
template class StencilGraph<2, 2>;
template class StencilGraph<3, 2>;

} // namespace fmlbr::detail
