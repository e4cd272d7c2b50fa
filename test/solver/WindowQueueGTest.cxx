#include "march/WindowQueue.h"

#include <gtest/gtest.h>

#include <cmath>
#include <random>
#include <set>

namespace fmlbr::detail
{
namespace
{

/** Bursts of pushes at every scale, with ties, changed keys and keys on both sides of the window, against a set. */
template <typename T>
void
ExpectOrderOfASet(std::uint64_t seed)
{
  constexpr std::uint32_t               items = 5000;
  std::mt19937_64                       random(seed);
  WindowQueue<T>                        queue;
  std::set<std::pair<T, std::uint32_t>> expected;
  std::vector<T>                        keys(items);
  T                                     now = 1000;
  T                                     last = 0;
  const auto drawRange = [&] { return std::ldexp(T{ 1 }, static_cast<int>(random() % 30) - 15); };
  for (std::uint32_t item = 0; item < items; ++item)
  {
    queue.AddItem();
  }
  for (int burst = 0; burst < 150; ++burst)
  {
    if (burst % 3 == 0)
    {
      last = now + static_cast<T>(random() % 4) * drawRange();
      queue.Open(now, last);
    }
    const T range = drawRange();
    for (auto pushes = random() % (1U << random() % 12); pushes > 0; --pushes)
    {
      const auto item = static_cast<std::uint32_t>(random() % items);
      expected.erase({ keys[item], item });
      keys[item] = now + range * (static_cast<T>(random() % 1000) - 20) / 1000;
      expected.emplace(keys[item], item);
      queue.Push(keys[item], item);
    }
    for (auto pops = random() % (1U << random() % 13); pops > 0 && !expected.empty(); --pops)
    {
      now = expected.begin()->first;
      ASSERT_EQ(queue.FindLowest(), now <= last ? now : WindowQueue<T>::NoKey);
      if (now > last)
      {
        ASSERT_EQ(queue.FindLeast(), now);
        break;
      }
      ASSERT_EQ(expected.erase({ now, queue.Peek() }), 1U);
      queue.Pop();
    }
  }
}

TEST(WindowQueue, GivesEachItemOfTheWindowOnceInOrderOfItsLastKey)
{
  for (std::uint64_t seed = 0; seed < 8; ++seed)
  {
    ExpectOrderOfASet<float>(seed);
    ExpectOrderOfASet<double>(seed);
  }
}

} // namespace
} // namespace fmlbr::detail
