#ifndef fmlbr_Outbox_h
#define fmlbr_Outbox_h

#include "lattice/ArcTable.h"

#include <numeric>

namespace fmlbr::detail
{

/** Sorts the arcs of one tile by the tile that they lead to. */
class Outbox
{
public:
  static constexpr unsigned int Hints = 2U << Arc::SlotBits;

  void
  Clear()
  {
    for (const Address & address : m_Addresses)
    {
      m_Places[address.place] = 0;
    }
    m_Addresses.clear();
    m_Recent.fill({ -1, 0 });
    m_Count = 0;
  }

  /** It is quickest if the last run with the same `hint` had the same target. */
  void
  Post(std::int64_t target, unsigned int hint, ArcRun run)
  {
    if (m_Recent[hint].first != target)
    {
      m_Recent[hint] = { target, Find(target) };
    }
    m_Letters[m_Count++] = { m_Recent[hint].second, run };
  }

  /** Calls deliver(target, runs, count) for each target. */
  template <typename TDeliver>
  void
  Deliver(const TDeliver & deliver)
  {
    std::vector<std::uint32_t> ends(m_Addresses.size() + 1);
    std::for_each(m_Letters.data(), m_Letters.data() + m_Count, [&](const auto & letter) { ++ends[letter.first + 1]; });
    std::partial_sum(ends.begin(), ends.end(), ends.begin());
    std::for_each(m_Letters.data(), m_Letters.data() + m_Count, [&](const auto & letter) {
      m_Sorted[ends[letter.first]++] = letter.second;
    });
    for (std::uint32_t address = 0, start = 0; address < m_Addresses.size(); start = ends[address++])
    {
      deliver(m_Addresses[address].target, &m_Sorted[start], ends[address] - start);
    }
  }

private:
  static constexpr std::size_t MostArcs = std::size_t{ 1 } << Arc::TileShift;

  struct Address
  {
    std::int64_t  target;
    std::uint32_t place;
  };

  std::uint32_t
  Find(std::int64_t target)
  {
    std::size_t place = static_cast<std::uint64_t>(target) * 0x9E3779B97F4A7C15ULL >> (63 - Arc::TileShift);
    for (; m_Places[place] != 0; place = (place + 1) % m_Places.size())
    {
      if (m_Addresses[m_Places[place] - 1].target == target)
      {
        return m_Places[place] - 1;
      }
    }
    m_Addresses.push_back({ target, static_cast<std::uint32_t>(place) });
    m_Places[place] = static_cast<std::uint16_t>(m_Addresses.size());
    return m_Places[place] - 1;
  }

  std::array<std::uint16_t, 2 * MostArcs>                   m_Places{};
  std::vector<Address>                                      m_Addresses;
  std::array<std::pair<std::int64_t, std::uint32_t>, Hints> m_Recent;
  std::array<std::pair<std::uint32_t, ArcRun>, MostArcs>    m_Letters;
  std::array<ArcRun, MostArcs>                              m_Sorted;
  std::size_t                                               m_Count{ 0 };
};

} // namespace fmlbr::detail

#endif
