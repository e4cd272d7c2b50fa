#ifndef fmlbr_RadixQueue_h
#define fmlbr_RadixQueue_h

#include "Intrinsics.h"

#include <algorithm>
#include <array>
#include <numeric>
#include <vector>

namespace fmlbr::detail
{

/** A priority queue for keys that mostly rise, such as the bits of distances. It has no scale to tune.
 *
 * Far entries wait in buckets, by the highest byte in which they differ from a base key. The nearest few are kept
 * sorted, so that the march can see what comes next and fetch its memory early. An item whose key falls is pushed
 * again, and its older entries are dropped when they are next met. */
template <typename TKey>
class RadixQueue
{
public:
  struct Entry
  {
    TKey          key;
    std::uint32_t item;
  };

  /** Items count from zero. */
  void
  AddItem()
  {
    m_Keys.push_back(NoKey);
  }

  void
  Push(TKey key, std::uint32_t item)
  {
    m_Keys[item] = key;
    if (key > m_Limit)
    {
      Defer({ key, item });
    }
    else
    {
      Insert({ key, item });
    }
  }

  /** Returns whether there is a lowest entry to Peek at. */
  bool
  Settle()
  {
    for (;; m_Near.pop_back())
    {
      if (m_Near.size() < Lookahead && m_Deferred > 0)
      {
        Refill();
      }
      if (m_Near.empty())
      {
        m_Base = 0;
        m_Limit = 0;
        return false;
      }
      if (IsLive(m_Near.back()))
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
    m_Keys[m_Near.back().item] = NoKey;
    m_Near.pop_back();
  }

private:
  static constexpr TKey        NoKey = ~TKey{ 0 };
  static constexpr std::size_t Lookahead = 10;
  static constexpr std::size_t Batch = 24;
  static constexpr std::size_t MostNear = 1024;
  static constexpr std::size_t Buckets = 256 * sizeof(TKey);

  bool
  IsLive(const Entry & entry) const
  {
    return m_Keys[entry.item] == entry.key;
  }

  void
  Defer(Entry entry)
  {
    const unsigned int level = HighestBit((entry.key ^ m_Base) | 1U) / 8;
    const std::size_t  bucket = std::size_t{ level } * 256 + (entry.key >> (8 * level) & 255U);
    m_Buckets[bucket].push_back(entry);
    m_Occupied[bucket / 64] |= std::uint64_t{ 1 } << bucket % 64;
    ++m_Deferred;
  }

  /** Moves `entry` down from `place` until the entries before it are no lower. */
  void
  Sink(Entry entry, std::size_t place)
  {
    for (; place > 0 && m_Near[place - 1].key < entry.key; --place)
    {
      m_Near[place] = m_Near[place - 1];
    }
    m_Near[place] = entry;
  }

  void
  Insert(Entry entry)
  {
    m_Near.push_back(entry);
    Sink(entry, m_Near.size() - 1);
    if (++m_Inserted > 4 * Batch && m_Near.size() > 4 * Batch && m_Near.front().key > Peek(Batch).key)
    {
      Spill();
    }
  }

  /** A sparse bucket can cover a wide range of keys, which must not all be sorted one by one. */
  void
  Spill()
  {
    m_Limit = Peek(Batch).key;
    // Under another base, the buckets of the bytes below the one that changes become one.
    const std::size_t merged = std::size_t{ HighestBit((m_Base ^ m_Limit) | 1U) } / 8 * 256;
    m_Base = m_Limit;
    for (std::size_t word = 0; word < merged / 64; ++word)
    {
      for (; m_Occupied[word] != 0; m_Occupied[word] &= m_Occupied[word] - 1)
      {
        const std::size_t count = Empty(word * 64 + LowestBit(m_Occupied[word]));
        std::for_each(m_Live.data(), m_Live.data() + count, [this](Entry entry) { Defer(entry); });
      }
    }
    auto kept = m_Near.begin();
    for (; kept->key > m_Limit; ++kept)
    {
      Defer(*kept);
    }
    m_Near.erase(m_Near.begin(), kept);
    m_Inserted = 0;
  }

  /** Moves a bucket's live entries to m_Live, and returns how many there are. */
  std::size_t
  Empty(std::size_t bucket)
  {
    std::vector<Entry> & entries = m_Buckets[bucket];
    std::size_t          count = 0;
    m_Live.resize(std::max(m_Live.size(), entries.size()));
    for (const Entry entry : entries)
    {
      m_Live[count] = entry;
      count += static_cast<std::size_t>(IsLive(entry));
    }
    m_Deferred -= entries.size();
    entries.clear();
    if (entries.capacity() > MostNear / 2)
    {
      entries.shrink_to_fit();
    }
    return count;
  }

  void
  Refill()
  {
    m_Inserted = 0;
    while (m_Near.size() < Batch && m_Deferred > 0)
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

      const std::size_t count = Empty(bucket);
      if (count > (shift > 8 ? MostNear / 4 : MostNear) && shift > 0)
      {
        m_Limit = m_Base;
        std::for_each(m_Live.data(), m_Live.data() + count, [this](Entry entry) { Defer(entry); });
        continue;
      }
      m_Limit = m_Base | ((TKey{ 1 } << shift) - 1);
      m_Near.insert(m_Near.begin(), m_Live.data(), m_Live.data() + count);
      if (count > Batch / 2 && shift > 0)
      {
        PresortByByte(count, shift - 8);
      }
      for (std::size_t place = 1; place < count; ++place)
      {
        Sink(m_Near[place], place);
      }
    }
  }

  /** A counting sort from m_Live to the start of m_Near, which leaves little for Sink to do. */
  void
  PresortByByte(std::size_t count, std::size_t shift)
  {
    std::array<std::uint16_t, 257> starts{};
    const auto                     rank = [shift](Entry entry) { return ~(entry.key >> shift) & 255U; };
    std::for_each(m_Live.data(), m_Live.data() + count, [&](Entry entry) { ++starts[rank(entry) + 1]; });
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    std::for_each(m_Live.data(), m_Live.data() + count, [&](Entry entry) { m_Near[starts[rank(entry)]++] = entry; });
  }

  /** Each item's present key. Apart from the items, it is small enough to stay in the cache. */
  std::vector<TKey> m_Keys;

  /** Falling, and none above m_Limit. */
  std::vector<Entry> m_Near;
  std::vector<Entry> m_Live;
  TKey               m_Base{ 0 };
  TKey               m_Limit{ 0 };
  std::size_t        m_Deferred{ 0 };
  std::size_t        m_Inserted{ 0 };

  std::array<std::uint64_t, Buckets / 64> m_Occupied{};
  std::array<std::vector<Entry>, Buckets> m_Buckets;
};

} // namespace fmlbr::detail

#endif
