#include "Arena.h"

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
} // namespace

void
Arena::Free::operator()(std::byte * page) const
{
#ifdef MADV_DONTNEED
  // The allocator might keep it.
  madvise(page, bytes / PageBytes * PageBytes, MADV_DONTNEED);
#endif
  ::operator delete (page, std::align_val_t{ PageBytes });
}

void
Arena::Return::operator()(void * block) const
{
  try
  {
    arena->ReturnBytes(static_cast<std::byte *>(block), bytes);
  }
  catch (const std::bad_alloc &)
  {
    // The block lies idle until the arena ends.
  }
}

void
Arena::AddSpare(std::byte * block, std::size_t bytes)
{
  m_SpareByPlace.emplace(block, bytes);
  m_SpareBySize.emplace(bytes, block);
}

void
Arena::RemoveSpare(std::byte * block, std::size_t bytes)
{
  m_SpareByPlace.erase(block);
  m_SpareBySize.erase({ bytes, block });
}

void *
Arena::TakeBytes(std::size_t bytes)
{
  const std::lock_guard<std::mutex> lock(m_Mutex);
  if (m_SpareBySize.empty() || m_SpareBySize.rbegin()->first < bytes)
  {
    const std::size_t size = std::max(bytes, PageBytes);
    auto * const      page = static_cast<std::byte *>(::operator new (size, std::align_val_t{ PageBytes }));
    m_Pages.emplace(page, std::unique_ptr<std::byte, Free>(page, { size }));
#ifdef MADV_HUGEPAGE
    // A small march is not made to clear a whole huge page.
    if (m_Pages.size() > 1)
    {
      madvise(page, size, MADV_HUGEPAGE);
    }
#endif
    AddSpare(page, size);
  }
  const auto [size, block] = *m_SpareBySize.lower_bound({ bytes, nullptr });
  RemoveSpare(block, size);
  if (size > bytes)
  {
    AddSpare(block + bytes, size - bytes);
  }
  return block;
}

void
Arena::ReturnBytes(std::byte * block, std::size_t bytes)
{
  const std::lock_guard<std::mutex> lock(m_Mutex);
  const auto                        page = std::prev(m_Pages.upper_bound(block));
  const std::size_t                 pageBytes = page->second.get_deleter().bytes;
  const auto                        after = m_SpareByPlace.find(block + bytes);
  if (after != m_SpareByPlace.end() && after->first != page->first + pageBytes)
  {
    bytes += after->second;
    RemoveSpare(after->first, after->second);
  }
  if (const auto next = m_SpareByPlace.lower_bound(block); block != page->first && next != m_SpareByPlace.begin())
  {
    if (const auto [before, size] = *std::prev(next); before + size == block)
    {
      RemoveSpare(before, size);
      block = before;
      bytes += size;
    }
  }
  // One empty page is kept, lest it be taken and freed by turns.
  if (bytes == pageBytes && !m_SpareBySize.empty() && m_SpareBySize.rbegin()->first >= PageBytes)
  {
    m_Pages.erase(page);
    return;
  }
  AddSpare(block, bytes);
}

} // namespace fmlbr::detail
