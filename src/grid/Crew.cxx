#include "Crew.h"

#include "Intrinsics.h"

#include <chrono>
#include <utility>

namespace fmlbr::detail
{
namespace
{

using Clock = std::chrono::steady_clock;

/** An idle helper stays awake this long, and then looks for chores this often. Waking takes longer than a stage. */
constexpr std::chrono::microseconds Vigil(500);

/** The host may give the caller no work unit, or none until a helper's has ended. */
constexpr std::chrono::milliseconds Patience(5);

} // namespace

void
Crew::Lead(const Runtime & runtime, const std::function<bool()> & chore, const std::function<void(Crew &)> & lead)
{
  Crew       crew;
  const auto leadOnce = [&] {
    if (crew.m_State != State::Waiting)
    {
      return;
    }
    crew.Announce(State::Working);
    try
    {
      lead(crew);
    }
    catch (...)
    {
      crew.Announce(State::Ended);
      throw;
    }
    crew.Announce(State::Ended);
  };
  crew.m_Places = std::clamp(runtime.threads, 1U, 32U);
  const std::thread::id     caller = std::this_thread::get_id();
  std::atomic<unsigned int> helpers{ 0 };
  runtime.Run(crew.m_Places, [&](unsigned int) {
    if (std::this_thread::get_id() == caller)
    {
      leadOnce();
    }
    else
    {
      crew.Help(++helpers % crew.m_Places, chore);
    }
  });
  leadOnce();
}

void
Crew::Announce(State state)
{
  {
    const std::lock_guard<std::mutex> lock(m_Mutex);
    m_State = state;
  }
  m_News.notify_all();
}

void
Crew::Help(unsigned int place, const std::function<bool()> & chore)
{
  {
    std::unique_lock<std::mutex> lock(m_Mutex);
    m_News.wait_for(lock, Patience, [&] { return m_State != State::Waiting; });
  }
  for (auto lastBusy = Clock::now(); m_State == State::Working;)
  {
    if (TakeItem(place) || chore())
    {
      lastBusy = Clock::now();
    }
    else if (Clock::now() - lastBusy < Vigil)
    {
      std::this_thread::yield();
    }
    else
    {
      std::unique_lock<std::mutex> lock(m_Mutex);
      m_News.wait_for(lock, Vigil, [&] { return m_State != State::Working || m_Untaken != 0; });
    }
  }
}

bool
Crew::TakeItem(unsigned int place)
{
  const Items untaken = m_Untaken;
  if (untaken == 0)
  {
    return false;
  }
  // Past its own share it takes from the end of another's, which the owner would come to last.
  const Items        from = ~Items{ 0 } << (m_Span * place / m_Places);
  const Items        own = untaken & from & ~(~Items{ 1 } << ((m_Span * (place + 1) - 1) / m_Places));
  const unsigned int item = own != 0 ? LowestBit(own) : HighestBit((untaken & ~from) != 0 ? untaken & ~from : untaken);
  const Items        bit = Items{ 1 } << item;
  if ((m_Untaken.fetch_and(~bit) & bit) != 0)
  {
    try
    {
      (*m_Work)(item);
    }
    catch (...)
    {
      const std::lock_guard<std::mutex> lock(m_Mutex);
      if (!m_Failure || item < m_FailedItem)
      {
        m_Failure = std::current_exception();
        m_FailedItem = item;
      }
    }
    m_Unfinished &= ~bit;
  }
  return true;
}

void
Crew::ForEach(Items items, const std::function<void(unsigned int)> & work)
{
  if ((items & (items - 1)) == 0)
  {
    return items == 0 ? void() : work(LowestBit(items));
  }
  m_Work = &work;
  m_Span = std::max(m_Span.load(), HighestBit(items) + 1);
  m_Unfinished = items;
  m_Untaken = items;
  m_News.notify_all();
  while (m_Unfinished != 0)
  {
    if (!TakeItem(0))
    {
      std::this_thread::yield();
    }
  }
  if (m_Failure)
  {
    std::rethrow_exception(std::exchange(m_Failure, nullptr));
  }
}

} // namespace fmlbr::detail
