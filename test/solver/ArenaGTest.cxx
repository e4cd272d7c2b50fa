#include "lattice/ArcTable.h"

#include <gtest/gtest.h>

#include <random>

namespace fmlbr::detail
{
namespace
{

TEST(Arena, BlocksNeverOverlapHoweverTheyAreReturned)
{
  std::mt19937_64                                                random(5);
  Arena                                                          arena;
  std::vector<std::pair<Arena::Block<std::size_t>, std::size_t>> blocks(200);
  for (int turn = 0; turn < 3000; ++turn)
  {
    const std::size_t place = random() % blocks.size();
    auto & [block, count] = blocks[place];
    ASSERT_EQ(static_cast<std::size_t>(std::count(block.get(), block.get() + count, place)), count);
    count = random() % (turn % 100 == 0 ? 400000 : (turn / 1000 == 1 ? 10 : 10000));
    block = arena.Take<std::size_t>(count);
    ASSERT_EQ(reinterpret_cast<std::uintptr_t>(block.get()) % 64, 0U);
    std::fill_n(block.get(), count, place);
  }
}

TEST(ArcTable, GivesBackEachArcOfFewSourcesOrMany)
{
  for (const unsigned int sources : { 1U, 1024U, 1025U })
  {
    Arena                  arena;
    std::vector<ArcParcel> parcels;
    const ArcRun           run(509, 31, 504, 3);
    for (unsigned int source = 0; source < sources; ++source)
    {
      parcels.emplace_back(arena, source, &run, 1);
    }
    const ArcTable       table(arena, parcels);
    const ArcTable::View view = table.GetView();
    EXPECT_EQ(view.Begin(0), view.Begin(504));
    EXPECT_EQ(view.Begin(507), view.Begin(TilePixels));
    for (unsigned int i = 0; i < 3 * sources; ++i)
    {
      const Arc arc = view.Read(view.Begin(504 + i / sources) + std::size_t{ i % sources } * view.width);
      ASSERT_EQ(std::tuple(arc.GetSource(), arc.GetLocal(), arc.GetSlot()),
                std::tuple(i % sources, 509 + i / sources, 31U));
    }
  }
}

} // namespace
} // namespace fmlbr::detail
