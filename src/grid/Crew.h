#ifndef fmlbr_Crew_h
#define fmlbr_Crew_h

#include "fmlbr/Runtime.h"

#include <condition_variable>

namespace fmlbr::detail
{

/** Threads that stay at hand through many short stages, for which the host's own would start too slowly.
 * The caller does whatever no helper takes, so it needs none of them. */
class Crew
{
public:
  /** A set of items, one bit for each. */
  using Items = std::uint64_t;

  /** Runs `lead` on this thread. Between stages the helpers call `chore`, which says whether it found work. */
  static void
  Lead(const Runtime & runtime, const std::function<bool()> & chore, const std::function<void(Crew &)> & lead);

  /** Runs work(item) for each item and waits for all. If some throw, the exception of the first is passed on. */
  void
  ForEach(Items items, const std::function<void(unsigned int)> & work);

private:
  void
  Help(unsigned int place, const std::function<bool()> & chore);

  /** Each thread starts from a place of its own, so an item tends to stay in one core's cache. */
  bool
  TakeItem(unsigned int place);

  enum class State : std::uint8_t
  {
    Waiting,
    Working,
    Ended
  };

  void
  Announce(State state);

  unsigned int       m_Places{ 1 };
  std::atomic<State> m_State{ State::Waiting };
  std::atomic<Items> m_Untaken{ 0 };
  std::atomic<Items> m_Unfinished{ 0 };

  /** One more than the highest item so far. */
  std::atomic<unsigned int> m_Span{ 1 };

  const std::function<void(unsigned int)> * m_Work{ nullptr };

  std::mutex              m_Mutex;
  std::condition_variable m_News;
  std::exception_ptr      m_Failure;
  unsigned int            m_FailedItem{ 0 };
};

} // namespace fmlbr::detail

#endif
