#ifndef fmlbr_RadixQueue_h
#define fmlbr_RadixQueue_h

#include "fmlbr/Intrinsics.h"

#include <array>
#include <limits>
#include <vector>

namespace fmlbr::detail
{

/** A priority queue for keys that mostly rise, such as the bits of distances. It has no scale to tune.
 *
 * Far entries wait in buckets, by the highest byte in which they differ from a base key. The nearest few are kept
 * sorted, so that the march can see what comes next and fetch its memory early. An entry is never changed: a lower
 * key is pushed again, and the caller says which entries are stale. */
template <typename TKey>
class RadixQueue
{
public:
  struct Entry
  {
    TKey          key;
    std::uint32_t item;
  };

  void
  Push(TKey key, std::uint32_t item)
  {
    if (key > m_Limit)
    {
      Defer({ key, item });
      return;
    }
    Insert({ key, item });
    if (m_Near.size() > 8 * Batch && m_Near.front().key > Peek(Batch).key)
    {
      Spill();
    }
  }

  /** Drops stale entries, and returns whether there is a lowest one to Peek at. */
  template <typename TIsLive>
  bool
  Settle(const TIsLive & isLive)
  {
    for (;; m_Near.pop_back())
    {
      if (m_Near.size() < Lookahead && m_Deferred > 0)
      {
        Refill(isLive);
      }
      if (m_Near.empty())
      {
        m_Base = 0;
        m_Limit = 0;
        return false;
      }
      if (isLive(m_Near.back()))
      {
        return true;
      }
    }
  }

  /** The lowest entry; with `ahead`, a guess at a later one. */
  const Entry &
  Peek(std::size_t ahead = 0) const
  {
    return m_Near[m_Near.size() > ahead ? m_Near.size() - 1 - ahead : 0];
  }

  void
  Pop()
  {
    m_Near.pop_back();
  }

private:
  static constexpr std::size_t Lookahead = 8;
  static constexpr std::size_t Batch = 24;
  static constexpr std::size_t Buckets = 256 * sizeof(TKey);

  void
  Defer(const Entry & entry)
  {
    const unsigned int level = HighestBit((entry.key ^ m_Base) | 1U) / 8;
    const std::size_t  bucket = level * 256 + (entry.key >> (8 * level) & 255U);
    m_Buckets[bucket].push_back(entry);
    m_Occupied[bucket / 64] |= std::uint64_t{ 1 } << bucket % 64;
    ++m_Deferred;
  }

  void
  Discard(std::vector<Entry> & entries)
  {
    m_Deferred -= entries.size();
    entries.clear();
    if (entries.capacity() > 2048)
    {
      entries.shrink_to_fit();
    }
  }

  void
  Redistribute(std::vector<Entry> & entries)
  {
    for (const Entry & entry : entries)
    {
      Defer(entry);
    }
    Discard(entries);
  }

  void
  Insert(const Entry & entry)
  {
    std::size_t place = m_Near.size();
    m_Near.push_back(entry);
    for (; place > 0 && m_Near[place - 1].key < entry.key; --place)
    {
      m_Near[place] = m_Near[place - 1];
    }
    m_Near[place] = entry;
  }

  /** A sparse bucket can cover a wide range of keys, which must not all be sorted one by one. */
  void
  Spill()
  {
    m_Limit = Peek(Batch).key;
    // Under a lower base, the buckets of the bytes below the one that changes become one.
    const std::size_t merged = HighestBit((m_Base ^ m_Limit) | 1U) / 8 * 256;
    m_Base = m_Limit;
    for (std::size_t word = 0; word < merged / 64; ++word)
    {
      for (; m_Occupied[word] != 0; m_Occupied[word] &= m_Occupied[word] - 1)
      {
        Redistribute(m_Buckets[word * 64 + LowestBit(m_Occupied[word])]);
      }
    }
    auto kept = m_Near.begin();
    for (; kept != m_Near.end() && kept->key > m_Limit; ++kept)
    {
      Defer(*kept);
    }
    m_Near.erase(m_Near.begin(), kept);
  }

  template <typename TIsLive>
  void
  Refill(const TIsLive & isLive)
  {
    m_Rising.assign(m_Near.rbegin(), m_Near.rend());
    while (m_Rising.size() < Batch + Lookahead && m_Deferred > 0)
    {
      std::size_t word = 0;
      while (m_Occupied[word] == 0)
      {
        ++word;
      }
      const std::size_t bucket = word * 64 + LowestBit(m_Occupied[word]);
      const std::size_t shift = bucket / 256 * 8;
      m_Occupied[word] &= m_Occupied[word] - 1;
      m_Base = static_cast<TKey>(((m_Base >> shift & ~TKey{ 255 }) | bucket % 256) << shift);

      std::vector<Entry> & entries = m_Buckets[bucket];
      if (shift == 0 || entries.size() <= Batch)
      {
        m_Limit = m_Base | ((TKey{ 1 } << shift) - 1);
        TakeLive(entries, isLive);
        Discard(entries);
      }
      else
      {
        Redistribute(entries);
      }
    }
    m_Near.assign(m_Rising.rbegin(), m_Rising.rend());
  }

  template <typename TIsLive>
  void
  TakeLive(const std::vector<Entry> & entries, const TIsLive & isLive)
  {
    const std::size_t start = m_Rising.size();
    std::size_t       end = start;
    m_Rising.resize(start + entries.size());
    for (const Entry & entry : entries)
    {
      m_Rising[end] = entry;
      end += isLive(entry) ? 1 : 0;
    }
    m_Rising.resize(end);
    for (std::size_t next = start + 1; next < end; ++next)
    {
      const Entry entry = m_Rising[next];
      std::size_t place = next;
      for (; place > start && m_Rising[place - 1].key > entry.key; --place)
      {
        m_Rising[place] = m_Rising[place - 1];
      }
      m_Rising[place] = entry;
    }
  }

  /** Falling, and none above m_Limit. */
  std::vector<Entry> m_Near;
  std::vector<Entry> m_Rising;
  TKey               m_Base{ 0 };
  TKey               m_Limit{ 0 };
  std::size_t        m_Deferred{ 0 };

  std::array<std::uint64_t, Buckets / 64> m_Occupied{};
  std::array<std::vector<Entry>, Buckets> m_Buckets;
};

} // namespace fmlbr::detail

#endif
