#ifndef fmlbr_WindowQueue_h
#define fmlbr_WindowQueue_h

#include <algorithm>
#include <array>
#include <cstdint>
#include <limits>
#include <vector>

namespace fmlbr::detail
{

/** A priority queue that orders only the keys in a window. To give an item any other key costs one store.
 *
 * The window is cut into buckets, and the nearest few entries are kept sorted, so that the march can see what comes
 * next and fetch its memory early. An item whose key changes is pushed again, and its older entries are dropped when
 * they are next met. */
template <typename T>
class WindowQueue
{
public:
  static constexpr T NoKey = std::numeric_limits<T>::infinity();

  struct Entry
  {
    T             key;
    std::uint32_t item;
  };

  /** Items count from zero. */
  void
  AddItem()
  {
    m_Keys.push_back(NoKey);
  }

  /** Orders the keys up to `last`, of which few should lie below `first`. It reads every item. */
  void
  Open(T first, T last)
  {
    m_First = first;
    m_Last = last;
    m_Scale = last > first ? std::min(Buckets / (last - first), std::numeric_limits<T>::max()) : T{ 0 };
    m_Cursor = 0;
    m_Heads.fill(End);
    m_Waiting.clear();
    m_Near.clear();
    for (std::size_t start = 0; start < m_Keys.size(); start += Run)
    {
      // Whether an item is in the window is a coin toss, so it is counted and not branched on.
      std::array<std::uint32_t, Run> inside;
      std::size_t                    count = 0;
      for (std::size_t item = start; item < std::min(start + Run, m_Keys.size()); ++item)
      {
        inside[count] = static_cast<std::uint32_t>(item);
        count += m_Keys[item] <= last;
      }
      std::for_each(inside.begin(), inside.begin() + count, [this](std::uint32_t item) { Push(m_Keys[item], item); });
    }
  }

  void
  Push(T key, std::uint32_t item)
  {
    m_Keys[item] = key;
    if (key > m_Last)
    {
      return;
    }
    if (const auto bucket = static_cast<int>(std::clamp<T>((key - m_First) * m_Scale, 0, Buckets - 1));
        bucket >= m_Cursor)
    {
      m_Waiting.push_back({ { key, item }, m_Heads[bucket] });
      m_Heads[bucket] = static_cast<std::uint32_t>(m_Waiting.size() - 1);
      return;
    }
    m_Near.emplace_back();
    Sink({ key, item }, m_Near.size() - 1);
  }

  /** The least key in the window, or NoKey. */
  T
  FindLowest()
  {
    for (;; m_Near.pop_back())
    {
      if (m_Near.size() < Lookahead && m_Cursor < Buckets)
      {
        Refill();
      }
      if (m_Near.empty() || IsLive(m_Near.back()))
      {
        return m_Near.empty() ? NoKey : m_Near.back().key;
      }
    }
  }

  /** The least key of all, or NoKey. It reads every item. */
  T
  FindLeast() const
  {
    return m_Keys.empty() ? NoKey : *std::min_element(m_Keys.begin(), m_Keys.end());
  }

  /** After FindLowest, the item with that key; with `ahead`, a guess at a later one. */
  std::uint32_t
  Peek(std::size_t ahead = 0) const
  {
    return m_Near[m_Near.size() > ahead ? m_Near.size() - 1 - ahead : 0].item;
  }

  void
  Pop()
  {
    m_Keys[m_Near.back().item] = NoKey;
    m_Near.pop_back();
  }

private:
  static constexpr int           Buckets = 512;
  static constexpr std::size_t   Lookahead = 10;
  static constexpr std::size_t   Run = 256;
  static constexpr std::uint32_t End = ~std::uint32_t{ 0 };

  struct Waiting
  {
    Entry         entry;
    std::uint32_t next;
  };

  bool
  IsLive(const Entry & entry) const
  {
    return m_Keys[entry.item] == entry.key;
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
  Refill()
  {
    // The buckets come rising, and are turned round to go before the entries that are left.
    const std::size_t left = m_Near.size();
    std::reverse(m_Near.begin(), m_Near.end());
    for (; m_Cursor < Buckets && m_Near.size() < 3 * Lookahead; ++m_Cursor)
    {
      for (std::uint32_t at = m_Heads[m_Cursor]; at != End; at = m_Waiting[at].next)
      {
        if (IsLive(m_Waiting[at].entry))
        {
          m_Near.push_back(m_Waiting[at].entry);
        }
      }
    }
    std::reverse(m_Near.begin(), m_Near.end());
    if (m_Near.size() > 10 * Lookahead)
    {
      std::stable_sort(m_Near.begin(), m_Near.end(), [](const Entry & a, const Entry & b) { return a.key > b.key; });
    }
    for (std::size_t place = 1; place < m_Near.size() - left; ++place)
    {
      Sink(m_Near[place], place);
    }
  }

  /** Each item's present key. Apart from the items, it is small enough to stay in the cache. */
  std::vector<T> m_Keys;

  /** Falling: the entries of the buckets before the cursor. */
  std::vector<Entry> m_Near;
  T                  m_First{ 0 };
  T                  m_Last{ -NoKey };
  T                  m_Scale{ 0 };
  int                m_Cursor{ Buckets };

  /** Each bucket is a chain of waiting entries. */
  std::vector<Waiting>               m_Waiting;
  std::array<std::uint32_t, Buckets> m_Heads{};
};

} // namespace fmlbr::detail

#endif
