#ifndef fmlbr_Arena_h
#define fmlbr_Arena_h

#include <cstddef>
#include <map>
#include <memory>
#include <mutex>
#include <vector>

namespace fmlbr::detail
{

/** Memory for what the front touches at random, on huge pages where the system has them: address translation would
 * otherwise take a third of the march. Blocks may be taken and returned on any thread, and must not outlive it. */
class Arena
{
public:
  struct Return
  {
    void
    operator()(void * block) const;

    Arena *     arena;
    std::size_t bytes;
  };

  template <typename T>
  using Block = std::unique_ptr<T[], Return>;

  /** Room for `count` objects, aligned to a cache line, and not initialized. */
  template <typename T>
  Block<T>
  Take(std::size_t count)
  {
    std::size_t bytes = count * sizeof(T);
    void *      block = TakeBytes(bytes);
    return Block<T>(static_cast<T *>(block), Return{ this, bytes });
  }

private:
  struct Free
  {
    void
    operator()(std::byte * page) const;
  };

  /** May give more than was asked for, and says how much. */
  void *
  TakeBytes(std::size_t & bytes);

  std::mutex                                    m_Mutex;
  std::vector<std::unique_ptr<std::byte, Free>> m_Pages;
  std::multimap<std::size_t, std::byte *>       m_Spare;
};

} // namespace fmlbr::detail

#endif
