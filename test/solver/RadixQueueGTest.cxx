#include "march/RadixQueue.h"

#include <gtest/gtest.h>

#include <random>
#include <set>

namespace fmlbr::detail
{
namespace
{

/** Bursts of pushes at every scale, with ties, falling keys and keys below the last, against an ordered set. */
template <typename TKey>
void
ExpectOrderOfASet(std::uint64_t seed)
{
  constexpr std::uint32_t                  items = 5000;
  std::mt19937_64                          random(seed);
  RadixQueue<TKey>                         queue;
  std::set<std::pair<TKey, std::uint32_t>> expected;
  std::vector<TKey>                        keys(items);
  TKey                                     last = 1000;
  for (std::uint32_t item = 0; item < items; ++item)
  {
    queue.AddItem();
  }
  for (int burst = 0; burst < 150; ++burst)
  {
    const TKey range = TKey{ 1 } << random() % (8 * sizeof(TKey) - 9);
    for (auto pushes = random() % (1U << random() % 12); pushes > 0; --pushes)
    {
      const auto item = static_cast<std::uint32_t>(random() % items);
      const auto key = static_cast<TKey>(last + random() % range - random() % 50 / 49);
      if (expected.count({ keys[item], item }) == 0 || key < keys[item])
      {
        expected.erase({ keys[item], item });
        expected.emplace(keys[item] = key, item);
        queue.Push(key, item);
      }
    }
    for (auto pops = random() % (1U << random() % 13); pops > 0 && !expected.empty(); --pops)
    {
      ASSERT_TRUE(queue.Settle());
      last = queue.Peek().key;
      ASSERT_EQ(last, expected.begin()->first);
      ASSERT_EQ(expected.erase({ last, queue.Peek().item }), 1U);
      queue.Pop();
    }
    ASSERT_EQ(queue.Settle(), !expected.empty());
  }
}

TEST(RadixQueue, GivesEachItemOnceInOrderOfItsLastKey)
{
  for (std::uint64_t seed = 0; seed < 8; ++seed)
  {
    ExpectOrderOfASet<std::uint32_t>(seed);
    ExpectOrderOfASet<std::uint64_t>(seed);
  }
}

} // namespace
} // namespace fmlbr::detail
