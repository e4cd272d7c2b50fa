#ifndef fmlbr_Pool_h
#define fmlbr_Pool_h

#include "Arena.h"

#include <new>

namespace fmlbr::detail
{

/** A growing array in an arena, whose elements never move. It grows by VPerBlock elements at a time. */
template <typename T, std::size_t VPerBlock>
class Pool
{
public:
  explicit Pool(Arena & arena)
    : m_Arena(arena)
  {}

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
    return m_Starts[i / VPerBlock][i % VPerBlock];
  }

  std::size_t
  GetSize() const
  {
    return m_Size;
  }

  T &
  Add()
  {
    if (m_Size == m_Starts.size() * VPerBlock)
    {
      m_Starts.push_back(m_Blocks.emplace_back(m_Arena.Take<T>(VPerBlock)).get());
    }
    T * element = new (&(*this)[m_Size]) T;
    ++m_Size;
    return *element;
  }

private:
  Arena &                      m_Arena;
  std::vector<Arena::Block<T>> m_Blocks;
  std::vector<T *>             m_Starts;
  std::size_t                  m_Size{ 0 };
};

} // namespace fmlbr::detail

#endif
