#ifndef fmlbr_Pool_h
#define fmlbr_Pool_h

#include <cstddef>
#include <memory>
#include <new>
#include <vector>

#ifdef __linux__
#  include <sys/mman.h>
#endif

namespace fmlbr::detail
{

/** A growing array whose elements never move.
 * Past its first block it asks for huge pages: the front touches its memory at random, and would otherwise spend
 * much of its time on address translation. */
template <typename T>
class Pool
{
public:
  Pool() = default;
  Pool(const Pool &) = delete;
  Pool &
  operator=(const Pool &) = delete;

  ~Pool()
  {
    for (std::size_t i = 0; i < m_Size; ++i)
    {
      (*this)[i].~T();
    }
  }

  T &
  operator[](std::size_t i) const
  {
    return m_Blocks[i / PerBlock].get()[i % PerBlock];
  }

  std::size_t
  GetSize() const
  {
    return m_Size;
  }

  T &
  Add()
  {
    if (m_Size == m_Blocks.size() * PerBlock)
    {
      Block block(static_cast<T *>(::operator new (BlockBytes, std::align_val_t{ BlockBytes })));
#ifdef MADV_HUGEPAGE
      if (m_Size > 0)
      {
        madvise(block.get(), BlockBytes, MADV_HUGEPAGE);
      }
#endif
      m_Blocks.push_back(std::move(block));
    }
    T * element = new (&(*this)[m_Size]) T;
    ++m_Size;
    return *element;
  }

private:
  static constexpr std::size_t BlockBytes = std::size_t{ 2 } << 20;
  static constexpr std::size_t PerBlock = BlockBytes / sizeof(T);

  struct Free
  {
    void
    operator()(T * block) const
    {
      ::operator delete (block, std::align_val_t{ BlockBytes });
    }
  };
  using Block = std::unique_ptr<T, Free>;

  std::vector<Block> m_Blocks;
  std::size_t        m_Size{ 0 };
};

} // namespace fmlbr::detail

#endif
