#include "lattice/ArcTable.h"

#include <numeric>
#include <stdexcept>

namespace fmlbr::detail
{

ArcTable::ArcTable(Arena & arena, const std::vector<ArcParcel> & parcels)
  : m_Width(parcels.size() <= 1U << (24 - Arc::TileShift) ? 3 : 4)
  , m_Starts(arena.Take<std::uint32_t>(TilePixels + 1))
{
  // Where runs begin and end; summed once that gives each pixel's size, and twice its place.
  const std::uint32_t                       width = m_Width;
  std::array<std::uint32_t, TilePixels + 2> next{};
  for (const ArcParcel & parcel : parcels)
  {
    std::for_each(parcel.runs.get(), parcel.runs.get() + parcel.count, [&](ArcRun run) {
      next[run.GetVertex() + 1] += width;
      next[run.GetVertex() + 1 + run.GetLength()] -= width;
    });
  }
  std::partial_sum(next.begin(), next.end(), next.begin());
  if (parcels.size() >> (32 - Arc::TileShift) != 0 || std::accumulate(next.begin(), next.end(), 0ULL) >> 32 != 0)
  {
    throw std::length_error("Too many stencils end in one place.");
  }
  std::partial_sum(next.begin(), next.end(), next.begin());
  std::copy_n(next.begin(), TilePixels + 1, m_Starts.get());

  std::uint8_t * const bytes = TakeBytes(arena);
  for (std::size_t source = 0; source < parcels.size(); ++source)
  {
    std::for_each(parcels[source].runs.get(), parcels[source].runs.get() + parcels[source].count, [&](ArcRun run) {
      std::uint32_t bits = run.GetFirst(source).bits;
      for (unsigned int vertex = run.GetVertex(), end = vertex + run.GetLength(); vertex < end; ++vertex)
      {
        std::uint8_t * const at = bytes + next[vertex];
        next[vertex] += width;
        at[width - 1] = static_cast<std::uint8_t>(bits >> 24);
        at[0] = static_cast<std::uint8_t>(bits);
        at[1] = static_cast<std::uint8_t>(bits >> 8);
        at[2] = static_cast<std::uint8_t>(bits >> 16);
        bits += 1U << Arc::SlotBits;
      }
    });
  }
}

ArcTable::ArcTable(Arena & arena, const View & whole, const std::bitset<TilePixels> & kept)
  : m_Width(whole.width)
  , m_Starts(arena.Take<std::uint32_t>(TilePixels + 1))
{
  m_Starts[0] = 0;
  for (unsigned int local = 0; local < TilePixels; ++local)
  {
    m_Starts[local + 1] = m_Starts[local] + kept[local] * (whole.starts[local + 1] - whole.starts[local]);
  }
  std::uint8_t * const bytes = TakeBytes(arena);
  for (unsigned int first = 0, end = 0; first < TilePixels; first = ++end)
  {
    while (end < TilePixels && kept[end])
    {
      ++end;
    }
    std::copy(whole.Begin(first), whole.Begin(end), bytes + m_Starts[first]);
  }
}

std::uint8_t *
ArcTable::TakeBytes(Arena & arena)
{
  // Read takes four bytes of the last arc too.
  m_Bytes = arena.Take<std::uint8_t>(m_Starts[TilePixels] + std::size_t{ 1 });
  m_Bytes[m_Starts[TilePixels]] = 0;
  return m_Bytes.get();
}

} // namespace fmlbr::detail
