#include "fmlbr/Arena.h"

#include <algorithm>
#include <new>

#ifdef __linux__
#  include <sys/mman.h>
#endif

namespace fmlbr::detail
{
namespace
{
constexpr std::size_t PageBytes = std::size_t{ 2 } << 20;
constexpr std::size_t LineBytes = 64;
} // namespace

void
Arena::Free::operator()(std::byte * page) const
{
  ::operator delete (page, std::align_val_t{ PageBytes });
}

void
Arena::Return::operator()(void * block) const
{
  const std::lock_guard<std::mutex> lock(arena->m_Mutex);
  try
  {
    arena->m_Spare.emplace(bytes, static_cast<std::byte *>(block));
  }
  catch (const std::bad_alloc &)
  {
    // The block lies idle until its page is freed.
  }
}

void *
Arena::TakeBytes(std::size_t & bytes)
{
  bytes = (bytes / LineBytes + 1) * LineBytes;
  const std::lock_guard<std::mutex> lock(m_Mutex);
  auto                              spare = m_Spare.lower_bound(bytes);
  if (spare == m_Spare.end())
  {
    const std::size_t                size = std::max(bytes, PageBytes);
    std::unique_ptr<std::byte, Free> page(
      static_cast<std::byte *>(::operator new (size, std::align_val_t{ PageBytes })));
#ifdef MADV_HUGEPAGE
    // A small march is not made to clear a whole huge page.
    if (!m_Pages.empty())
    {
      madvise(page.get(), size, MADV_HUGEPAGE);
    }
#endif
    m_Pages.push_back(std::move(page));
    spare = m_Spare.emplace(size, m_Pages.back().get());
  }
  const auto [size, block] = *spare;
  m_Spare.erase(spare);
  // Blocks are never joined, so only what can serve again is split off.
  if (size < 2 * bytes)
  {
    bytes = size;
  }
  else
  {
    m_Spare.emplace(size - bytes, block + bytes);
  }
  return block;
}

} // namespace fmlbr::detail
