#include "fmlbr/StencilGraph.h"

#include "fmlbr/Intrinsics.h"

#include <numeric>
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

constexpr std::uint32_t
PackArc(std::size_t upper, unsigned int local, unsigned int slot)
{
  return static_cast<std::uint32_t>(upper << Arc::TileShift) | local << Arc::SlotBits | slot;
}

/** Sorts the arcs of one tile by the tile that they lead to. */
class Outbox
{
public:
  struct Parcel
  {
    std::int64_t  target;
    std::uint32_t place;
  };

  void
  Clear()
  {
    for (const Parcel & parcel : m_Parcels)
    {
      m_Places[parcel.place] = 0;
    }
    m_Parcels.clear();
    m_Recent.fill({ -1, 0 });
    m_Count = 0;
  }

  void
  Post(std::int64_t target, unsigned int slot, std::uint32_t arc)
  {
    // A slot's vertex mostly falls in the same tile as it did for the pixel before.
    if (m_Recent[slot].first != target)
    {
      m_Recent[slot] = { target, Find(target) };
    }
    m_Letters[m_Count++] = { m_Recent[slot].second, arc };
  }

  /** Calls deliver(target, arcs, count) for each target. */
  template <typename TDeliver>
  void
  Deliver(const TDeliver & deliver)
  {
    std::vector<std::uint32_t> ends(m_Parcels.size() + 1);
    std::for_each(m_Letters.data(), m_Letters.data() + m_Count, [&](const auto & letter) { ++ends[letter.first + 1]; });
    std::partial_sum(ends.begin(), ends.end(), ends.begin());
    std::for_each(m_Letters.data(), m_Letters.data() + m_Count, [&](const auto & letter) {
      m_Sorted[ends[letter.first]++] = letter.second;
    });
    for (std::uint32_t parcel = 0, start = 0; parcel < m_Parcels.size(); start = ends[parcel++])
    {
      deliver(m_Parcels[parcel].target, &m_Sorted[start], ends[parcel] - start);
    }
  }

private:
  static constexpr std::size_t MostArcs = std::size_t{ 1 } << Arc::TileShift;

  std::uint32_t
  Find(std::int64_t target)
  {
    std::size_t place = static_cast<std::uint64_t>(target) * 0x9E3779B97F4A7C15ULL >> (63 - Arc::TileShift);
    for (; m_Places[place] != 0; place = (place + 1) % m_Places.size())
    {
      if (m_Parcels[m_Places[place] - 1].target == target)
      {
        return m_Places[place] - 1;
      }
    }
    m_Parcels.push_back({ target, static_cast<std::uint32_t>(place) });
    m_Places[place] = static_cast<std::uint16_t>(m_Parcels.size());
    return m_Places[place] - 1;
  }

  std::array<std::uint16_t, 2 * MostArcs>                                m_Places{};
  std::vector<Parcel>                                                    m_Parcels;
  std::array<std::pair<std::int64_t, std::uint32_t>, 1 << Arc::SlotBits> m_Recent;
  std::array<std::pair<std::uint32_t, std::uint32_t>, MostArcs>          m_Letters;
  std::array<std::uint32_t, MostArcs>                                    m_Sorted;
  std::size_t                                                            m_Count{ 0 };
};

} // namespace

/** The arcs that one source tile has to the tile being linked. */
template <std::size_t A, std::size_t B>
struct StencilGraph<A, B>::Posting
{
  std::int64_t          source;
  const std::uint32_t * arcs;
  std::size_t           count;
};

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
  if (m_Tiles[tile].load(std::memory_order_acquire) == nullptr)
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
        const std::size_t above = local >= side ? choices[local - side] : choice;
        choice = local % side == 0 ? above : choice;
        const StencilType stencil = StencilType::Fit(tensor, palette.empty() ? StencilType() : palette[choice]);
        if (palette.empty() || !(stencil == palette[choice]))
        {
          choice = !palette.empty() && stencil == palette[above] ? above : palette.size();
          palette.resize(std::max(palette.size(), choice + 1), stencil);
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
  tile.m_Reached = m_Tiling.GetTilesNear(pixels, reach);
  tile.m_IsPlain = palette.size() == 1 && palette[0].IsAxis() && !m_Terrain.MayHaveWalls(tile.m_Reached);
  tile.m_IsUniform = changes == 1 && walls.none();
  tile.m_Palette.assign(palette.begin(), palette.end());
  tile.m_Choices.assign(choices.begin(), palette.size() > 1 ? choices.end() : choices.begin());
  const std::lock_guard<std::mutex> lock(m_Mutex);
  m_ReachIndex.Shrink(number, tile.m_Reached);
}

template <std::size_t A, std::size_t B>
void
StencilGraph<A, B>::EmitArcs(std::int64_t number, const Tile & tile)
{
  static thread_local const auto threadOutbox = std::make_unique<Outbox>();
  Outbox &                       outbox = *threadOutbox;
  outbox.Clear();

  const Box<N>    pixels = m_Tiling.GetPixels(number);
  const auto &    walls = m_Terrain.GetWalls(number);
  const bool      nearWalls = m_Terrain.MayHaveWalls(tile.m_Reached);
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
  ForEachIndex(pixels.first, pixels.last, [&](const Index<N> & pixel) {
    const unsigned int local = Tiling<N>::LocalOf(pixel);
    if (walls[local])
    {
      return;
    }
    if (stencil != &tile.GetStencil(local))
    {
      stencil = &tile.GetStencil(local);
      stencil->ListLatticeVertices(vertices.data());
    }
    // Far from walls and the border, no vertex needs a check.
    if (B == 0 && !nearWalls && clear.Contains(pixel) && !stencil->IsAxis())
    {
      for (unsigned int slot = 0; slot < CountLatticeVertices(A); ++slot)
      {
        const Index<N> vertex = Add(pixel, vertices[slot]);
        outbox.Post(tiling.TileOf(vertex), slot, PackArc(Tiling<N>::LocalOf(vertex), local, slot));
      }
      return;
    }
    const auto post = [&](Face slots) {
      bool whole = true;
      for (; slots != 0; slots &= slots - 1)
      {
        const unsigned int slot = LowestBit(slots);
        const Index<N>     vertex = Add(pixel, vertices[slot]);
        if (IsInside(vertex, tiling.GetSize()) &&
            (!nearWalls || (slot >= AxisSlot ? m_Terrain.IsOpen(vertex) : m_Terrain.IsVisible(pixel, vertex))))
        {
          outbox.Post(tiling.TileOf(vertex), slot, PackArc(Tiling<N>::LocalOf(vertex), local, slot));
        }
        else
        {
          whole = false;
        }
      }
      return whole;
    };
    for (std::size_t block = 0; block < (B > 0 ? 2 : 1); ++block)
    {
      if (!post(stencil->GetSlots(block)))
      {
        post(stencil->GetSlots(block, true) & ~stencil->GetSlots(block));
      }
    }
  });

  outbox.Deliver([&](std::int64_t target, const std::uint32_t * arcs, std::uint32_t count) {
    std::vector<std::uint32_t> &      inbox = Get(target).m_Inbox;
    const std::lock_guard<std::mutex> lock(m_Mutex);
    if (const std::size_t needed = inbox.size() + count + 3; needed > inbox.capacity())
    {
      inbox.reserve(needed + needed / 8);
    }
    inbox.push_back(static_cast<std::uint32_t>(number));
    inbox.push_back(static_cast<std::uint32_t>(number >> 32));
    inbox.push_back(count);
    inbox.insert(inbox.end(), arcs, arcs + count);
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
          RunOnce(tile.m_Emitted, wait, [&] { EmitArcs(source, tile); }));
}

template <std::size_t A, std::size_t B>
std::vector<std::uint32_t>
StencilGraph<A, B>::ListPlainArcs(std::int64_t source, std::int64_t target) const
{
  const Box<N>               from = m_Tiling.GetPixels(source);
  const Box<N>               to = m_Tiling.GetPixels(target);
  std::vector<std::uint32_t> arcs;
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
      arcs.push_back(PackArc(Tiling<N>::LocalOf(Add(pixel, step)), Tiling<N>::LocalOf(pixel), AxisSlot + direction));
    });
  }
  return arcs;
}

template <std::size_t A, std::size_t B>
void
StencilGraph<A, B>::LinkArcs(std::int64_t number, Tile & tile)
{
  const Box<N>              pixels = m_Tiling.GetPixels(number);
  const Index<N>            place = Tiling<N>::Coarsen(pixels.first);
  std::vector<std::int64_t> candidates;
  std::vector<Posting>      postings;
  std::vector<std::int64_t> shape;
  m_Tiling.ForEachTile(m_Tiling.GetTilesNear(pixels, m_Terrain.GetCommonReach()),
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

  for (std::size_t direction = 0; direction <= 2 * N; ++direction)
  {
    const Index<N> next = direction < 2 * N ? Add(place, AxisStep<N>(direction)) : place;
    if (IsInside(next, m_Tiling.GetSizeInTiles()) && Get(LinearIndex(next, m_Tiling.GetSizeInTiles())).m_IsPlain)
    {
      postings.push_back({ LinearIndex(next, m_Tiling.GetSizeInTiles()), nullptr, 0 });
      shape.push_back(static_cast<std::int64_t>(direction));
    }
  }
  const std::vector<std::uint32_t> & inbox = tile.m_Inbox;
  const std::size_t                  plainCount = postings.size();
  for (std::size_t at = 0; at < inbox.size(); at += 3 + inbox[at + 2])
  {
    postings.push_back({ inbox[at] | std::int64_t{ inbox[at + 1] } << 32, &inbox[at + 3], inbox[at + 2] });
  }
  std::sort(postings.begin() + static_cast<std::ptrdiff_t>(plainCount),
            postings.end(),
            [](const Posting & a, const Posting & b) { return a.source < b.source; });
  if (postings.size() >> (32 - Arc::TileShift) != 0)
  {
    throw std::length_error("Too many stencils end in one place.");
  }
  tile.sources.resize(postings.size());
  std::transform(postings.begin(), postings.end(), tile.sources.begin(), [](const Posting & p) { return p.source; });

  const bool isPlain = inbox.empty();
  for (std::size_t i = 0; i < N; ++i)
  {
    shape.push_back(pixels.last[i] - pixels.first[i]);
  }
  if (isPlain)
  {
    const std::lock_guard<std::mutex> lock(m_Mutex);
    if ((tile.table = m_PlainTables[shape]))
    {
      return;
    }
  }

  std::array<std::vector<std::uint32_t>, 2 * N + 1> plainArcs;
  for (std::size_t i = 0; i < plainCount; ++i)
  {
    plainArcs[i] = ListPlainArcs(postings[i].source, number);
    postings[i] = { postings[i].source, plainArcs[i].data(), plainArcs[i].size() };
  }
  std::array<std::uint32_t, TilePixels + 1> next{};
  for (const Posting & posting : postings)
  {
    std::for_each(
      posting.arcs, posting.arcs + posting.count, [&](std::uint32_t arc) { ++next[(arc >> Arc::TileShift) + 1]; });
  }
  std::partial_sum(next.begin(), next.end(), next.begin());
  const auto table =
    std::make_shared<ArcTable>(ArcTable{ m_Arena.Take<std::uint32_t>(next.size()), m_Arena.Take<Arc>(next.back()) });
  std::copy(next.begin(), next.end(), table->starts.get());
  Arc * const sorted = table->arcs.get();
  for (std::size_t source = 0; source < postings.size(); ++source)
  {
    std::for_each(postings[source].arcs, postings[source].arcs + postings[source].count, [&](std::uint32_t arc) {
      sorted[next[arc >> Arc::TileShift]++] = { PackArc(source, 0, 0) | (arc & (PackArc(1, 0, 0) - 1)) };
    });
  }
  tile.table = table;
  tile.m_Inbox = std::vector<std::uint32_t>();
  if (isPlain)
  {
    const std::lock_guard<std::mutex> lock(m_Mutex);
    m_PlainTables[shape] = table;
  }
}

template <std::size_t A, std::size_t B>
auto
StencilGraph<A, B>::Link(std::int64_t tile) -> const Tile &
{
  Tile & found = Get(tile);
  while (!RunOnce(found.m_Linked, false, [&] { LinkArcs(tile, found); }))
  {
    if (!ServeRequest(false))
    {
      std::this_thread::yield();
    }
  }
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
    found.m_Choices = std::vector<std::uint16_t>();
  }
}

template <std::size_t A, std::size_t B>
void
StencilGraph<A, B>::Request(std::int64_t tile)
{
  {
    const std::lock_guard<std::mutex> lock(m_RequestMutex);
    m_Requests.push_back(tile);
  }
  m_RequestArrived.notify_one();
}

template <std::size_t A, std::size_t B>
bool
StencilGraph<A, B>::ServeRequest(bool wait)
{
  std::unique_lock<std::mutex> lock(m_RequestMutex);
  m_RequestArrived.wait(lock, [&] { return !wait || !m_Serving || !m_Requests.empty(); });
  if (!m_Serving || m_Requests.empty())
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

template <std::size_t A, std::size_t B>
void
StencilGraph<A, B>::RunWithHelpers(const Runtime & runtime, const std::function<void()> & march)
{
  constexpr unsigned int mostThreads = 8;
  const auto             setServing = [&](bool serving) {
    {
      const std::lock_guard<std::mutex> lock(m_RequestMutex);
      m_Serving = serving;
    }
    m_RequestArrived.notify_all();
  };
  setServing(true);
  runtime.Run(mostThreads, [&](unsigned int worker) {
    if (worker > 0)
    {
      while (ServeRequest(true))
      {}
      return;
    }
    try
    {
      march();
    }
    catch (...)
    {
      setServing(false);
      throw;
    }
    setServing(false);
  });
}

template class StencilGraph<2, 0>;
template class StencilGraph<3, 0>;
template class StencilGraph<2, 1>;
template class StencilGraph<3, 1>;
template class StencilGraph<2, 2>;
template class StencilGraph<3, 2>;

} // namespace fmlbr::detail
