#ifndef fmlbr_Arena_h
#define fmlbr_Arena_h

#include <cstddef>
#include <map>
#include <memory>
#include <mutex>
#include <set>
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
    const std::size_t bytes = (count * sizeof(T) / LineBytes + 1) * LineBytes;
    return Block<T>(static_cast<T *>(TakeBytes(bytes)), Return{ this, bytes });
  }

private:
  static constexpr std::size_t LineBytes = 64;

  struct Free
  {
    void
    operator()(std::byte * page) const;

    std::size_t bytes;
  };

  void *
  TakeBytes(std::size_t bytes);

  void
  ReturnBytes(std::byte * block, std::size_t bytes);

  void
  AddSpare(std::byte * block, std::size_t bytes);

  void
  RemoveSpare(std::byte * block, std::size_t bytes);

  std::mutex                                              m_Mutex;
  std::map<std::byte *, std::unique_ptr<std::byte, Free>> m_Pages;
  std::map<std::byte *, std::size_t>                      m_SpareByPlace;
  std::set<std::pair<std::size_t, std::byte *>>           m_SpareBySize;
};

} // namespace fmlbr::detail

#endif
