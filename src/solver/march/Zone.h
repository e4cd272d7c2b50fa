#ifndef fmlbr_Zone_h
#define fmlbr_Zone_h

#include "Crew.h"
#include "Intrinsics.h"
#include "Pool.h"
#include "march/WindowQueue.h"
#include "lattice/Stencil.h"
#include "lattice/Terrain.h"

namespace fmlbr::detail
{

inline constexpr unsigned int ZoneCount = 32;

/** A pixel on the front, with whatever its scheme keeps for it. */
template <typename T, typename TTile, typename TState>
struct alignas(64) Trial
{
  TTile *       tile;
  T             value;
  Face          face;
  std::uint16_t local;

  /** Which of its tile's stencils the pixel has. */
  std::uint16_t choice;

  /** One bit for each axis that belongs to a diagonal block, and one for each axis step whose pixel is accepted. */
  std::uint8_t diagonalAxes;
  std::uint8_t acceptedSteps;
  TState       state;

  /** Takes a value and its face if the value is lower, and says so, with no branch. */
  bool
  Lower(T newValue, Face newFace)
  {
    const bool isLower = newValue < value;
    face ^= (face ^ newFace) & (Face{ 0 } - static_cast<Face>(isLower));
    value = std::min(value, newValue);
    return isLower;
  }
};

/** A pixel whose value is known before the march: a fixed seed, or any pixel of a scheme that iterates. */
template <std::size_t N>
struct HeldPixel
{
  Index<N> pixel;
  double   value;
  Face     face;
};

/** The keys that a round is to accept. Rounds count from 1. */
template <typename T>
struct Window
{
  T           first{ 0 };
  T           last{ 0 };
  std::size_t round{ 0 };
};

/** The part of the front that lies in some blocks of the grid. One thread at a time works on it. */
template <typename T, std::size_t N, typename TTile, typename TState>
class alignas(64) Zone
{
public:
  using TrialType = Trial<T, TTile, TState>;
  static constexpr std::uint32_t None = ~std::uint32_t{ 0 };

  /** A pixel that is accepted, but not yet final: a letter from another zone may still lower it. */
  struct Draft
  {
    TTile * tile;
    T       value;

    /** Its place in the order of the march. The value differs from it at second order. */
    T key;

    /** None for a held pixel. */
    std::uint32_t trial;
    std::uint16_t local;
    bool          isFinal;
  };

  /** Tells a pixel the value of one of its vertices; or with None for the vertex, a value that it may take. */
  struct Letter
  {
    TTile *       tile;
    unsigned int  local;
    std::uint32_t vertex;
    T             value;
    Face          face{ 0 };
  };

  Zone(unsigned int place, Arena & arena)
    : number(place)
    , m_Trials(arena)
  {
    // So that there is always a trial 0 to prefetch.
    Grow();
  }

  TrialType &
  GetTrial(std::uint32_t trial) const
  {
    return m_Trials[trial];
  }

  std::uint32_t
  AddTrial()
  {
    if (m_FreeTrials.empty())
    {
      Grow();
    }
    const std::uint32_t trial = m_FreeTrials.back();
    m_FreeTrials.pop_back();
    if (m_FreeTrials.size() > 2)
    {
      PrefetchWhole(m_Trials[m_FreeTrials[m_FreeTrials.size() - 3]]);
    }
    return trial;
  }

  void
  FreeTrial(std::uint32_t trial)
  {
    m_FreeTrials.push_back(trial);
  }

  std::size_t
  CountTrials() const
  {
    return m_Trials.GetSize() - m_FreeTrials.size();
  }

  /** To be called when a trial's value has fallen. */
  void
  Enqueue(std::uint32_t trial)
  {
    m_Queue.Push(m_Trials[trial].value, trial);
  }

  /** The least value of a trial or a held pixel in the window, or Infinity. */
  double
  FindLowest(const Window<T> & window)
  {
    if (m_Round != window.round)
    {
      m_Round = window.round;
      m_Queue.Open(window.first, window.last);
    }
    const double lowest = m_Queue.FindLowest();
    return held.empty() || held.back().value > window.last ? lowest : std::min(lowest, held.back().value);
  }

  /** The same, with no window. It is slow. */
  double
  FindLeast() const
  {
    return std::min<double>(m_Queue.FindLeast(), held.empty() ? Infinity : held.back().value);
  }

  /** After FindLowest, a guess at the trial that comes so many turns later. It may be one that has left the queue. */
  std::uint32_t
  Foresee(std::size_t turns) const
  {
    return m_Queue.Peek(turns);
  }

  /** Takes Foresee(0) out of the queue. */
  void
  Dequeue()
  {
    m_Queue.Pop();
  }

  const unsigned int number;

  /** Falling. */
  std::vector<HeldPixel<N>> held;
  std::vector<Draft>        drafts;

  /** For each other zone, and the set of those that have any. */
  std::array<std::vector<Letter>, ZoneCount> letters;
  Crew::Items                                addressees{ 0 };

  /** The tiles in which pixels became final since the last rescue. */
  std::vector<TTile *> news;

  /** Whether a draft lies in a tile that has targets. */
  bool hasTargets{ false };

private:
  void
  Grow()
  {
    m_FreeTrials.push_back(static_cast<std::uint32_t>(m_Trials.GetSize()));
    m_Trials.Add();
    m_Queue.AddItem();
  }

  Pool<TrialType, 256>       m_Trials;
  std::vector<std::uint32_t> m_FreeTrials;
  WindowQueue<T>             m_Queue;
  std::size_t                m_Round{ 0 };
};

} // namespace fmlbr::detail

#endif
