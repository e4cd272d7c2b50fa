#ifndef fmlbr_Rounds_h
#define fmlbr_Rounds_h

#include "march/Prefetcher.h"
#include "march/Turns.h"

namespace fmlbr::detail
{

/** Shares a march among threads. In a round:
 *
 * 1. Each zone marches by itself up to a common bound, and writes letters to the listeners in other zones.
 * 2. Each zone reads its letters. They lower a few pixels to below the bound.
 * 3. One thread marches those, and what follows from them, across all zones. Every pixel up to the bound is now right.
 * 4. Each zone makes its drafts final.
 *
 * A round moves the front by little against the width of a zone's blocks, so the third stage is short. What happens in
 * a stage does not depend on which thread does it, nor do the rounds depend on where the march was stopped. */
template <typename TScheme>
class Rounds : public Turns<TScheme>
{
public:
  using typename Turns<TScheme>::ZoneType;
  using typename Turns<TScheme>::Draft;
  using T = typename TScheme::Value;
  using Turns<TScheme>::Turns;
  using Turns<TScheme>::front;

  /** A key that the next pixel is no lower than, or Infinity if there is none. */
  double
  FindNext()
  {
    if (m_IsIdle)
    {
      if (m_Safe = FindLeast(); m_Safe == Infinity)
      {
        ForEachZone(front.ListZones(), [&](ZoneType & zone) { this->Rescue(zone); });
        m_Safe = FindLeast();
      }
      // The first stride is the first gap between two keys.
      m_Stride = m_Stride > 0.0 || m_Window.round == 0 ? m_Stride : std::max(0.0, m_Safe - m_Window.last);
      m_IsIdle = m_Safe == Infinity;
    }
    return m_Safe;
  }

  /** The first three stages, after FindNext. Returns a bound on the keys of the drafts. */
  double
  March(Crew & crew)
  {
    m_Window = { static_cast<T>(m_Safe),
                 static_cast<T>(std::min<double>(m_Safe + m_Stride, TScheme::FrontType::Ceiling)),
                 m_Window.round + 1 };
    const std::size_t before = CountDrafts();
    const std::size_t wanted = ChooseSize();
    // Where the speed leaps, a stride may hold the whole image. The round then ends early and leaves drafts behind,
    // which one thread catches up with.
    if (before == 0)
    {
      MarchApart(crew, 2 * wanted);
      ReadLetters(crew);
    }
    const double rest = MarchTogether(2 * wanted);

    const std::size_t count = CountDrafts() - before;
    m_Safe = std::min<double>(rest, m_Window.last);
    m_Stride = rest < Infinity && rest > m_Window.first ? rest - m_Window.first : m_Stride;
    m_Stride *= static_cast<double>(wanted) / static_cast<double>(std::max(count, wanted / 2));
    m_IsIdle = count + before == 0;
    m_Accepted += count;
    m_HasTargets = before > 0 || Select([](ZoneType & zone) { return zone.hasTargets; }) != 0;
    return m_Window.last;
  }

  /** Whether the round may have reached a target. */
  bool
  MayHaveTargets() const
  {
    return m_HasTargets;
  }

  /** The drafts that Commit will make final, with the lowest last. */
  std::vector<Draft>
  ListSafeDrafts() const
  {
    std::vector<Draft> drafts;
    ForEachZone(front.ListZones(), [&](ZoneType & zone) {
      std::copy_if(zone.drafts.begin(), zone.drafts.end(), std::back_inserter(drafts), [&](const Draft & draft) {
        return this->IsSafe(draft, m_Safe);
      });
    });
    std::stable_sort(drafts.begin(), drafts.end(), [](const Draft & a, const Draft & b) { return a.key < b.key; });
    std::reverse(drafts.begin(), drafts.end());
    return drafts;
  }

  /** The last stage. */
  void
  Commit(Crew & crew)
  {
    Share(crew, Select([](ZoneType & zone) { return !zone.drafts.empty(); }), [&](ZoneType & zone) {
      const std::size_t count = zone.drafts.size();
      Turns<TScheme>::Commit(zone, m_Safe);
      return count;
    });
  }

  std::size_t
  CountAccepted() const
  {
    return m_Accepted;
  }

private:
  template <typename TVisitor>
  void
  ForEachZone(Crew::Items zones, const TVisitor & visit) const
  {
    for (; zones != 0; zones &= zones - 1)
    {
      visit(front.GetZone(LowestBit(zones)));
    }
  }

  template <typename TTest>
  Crew::Items
  Select(const TTest & test) const
  {
    Crew::Items zones = 0;
    ForEachZone(front.ListZones(), [&](ZoneType & zone) { zones |= Crew::Items{ test(zone) } << zone.number; });
    return zones;
  }

  /** Runs a stage, whose work for a zone returns how many pixels it concerned. */
  template <typename TWork>
  void
  Share(Crew & crew, Crew::Items zones, const TWork & work)
  {
    std::array<std::size_t, ZoneCount> counts{};
    crew.ForEach(zones, [&](unsigned int zone) { counts[zone] = work(front.GetZone(zone)); });
    Tally(std::accumulate(counts.begin(), counts.end(), std::size_t{ 0 }),
          *std::max_element(counts.begin(), counts.end()));
  }

  void
  Tally(std::size_t work, std::size_t longest) const
  {
    if (this->context.settings.tally)
    {
      this->context.settings.tally(work, longest);
    }
  }

  double
  FindLeast() const
  {
    double least = Infinity;
    ForEachZone(front.ListZones(), [&](ZoneType & zone) { least = std::min(least, zone.FindLeast()); });
    return least;
  }

  std::size_t
  CountDrafts() const
  {
    std::size_t count = 0;
    ForEachZone(front.ListZones(), [&](ZoneType & zone) { count += zone.drafts.size(); });
    return count;
  }

  /** The pixels that a round should accept: enough to outweigh the meeting of threads, and a small part of the front.
   * They are also few against those so far, since a stop may come with the first. */
  std::size_t
  ChooseSize() const
  {
    std::size_t trials = 0;
    ForEachZone(front.ListZones(), [&](ZoneType & zone) { trials += zone.CountTrials(); });
    // Second order also reads two steps back, from where no letter comes. Within half a step, those values are final.
    const std::size_t enough = this->context.settings.order == 2 ? std::clamp<std::size_t>(trials / 3, 64, 4096) : 4096;
    return std::clamp<std::size_t>(m_Accepted / 8, 64, std::max(enough, trials / 8));
  }

  void
  MarchApart(Crew & crew, std::size_t most)
  {
    front.isApart = true;
    const auto isBusy = [](ZoneType & zone) { return zone.CountTrials() > 0 || !zone.held.empty(); };
    Share(crew, Select(isBusy), [&](ZoneType & zone) {
      std::size_t work = 0;
      for (double key = 0.0; zone.drafts.size() < most && (key = zone.FindLowest(m_Window)) < Infinity;)
      {
        work += this->Accept(zone, key);
      }
      return work;
    });
    front.isApart = false;
  }

  void
  ReadLetters(Crew & crew)
  {
    const Crew::Items senders = Select([](ZoneType & zone) { return zone.addressees != 0; });
    Crew::Items       addressees = 0;
    ForEachZone(senders, [&](ZoneType & zone) { addressees |= std::exchange(zone.addressees, 0); });
    Share(crew, addressees, [&](ZoneType & zone) {
      std::size_t work = 0;
      ForEachZone(senders, [&](ZoneType & sender) {
        auto & letters = sender.letters[zone.number];
        for (std::size_t i = 0; i < letters.size(); ++i)
        {
          PrefetchLetters<typename TScheme::FrontType>(letters, i);
          this->Deliver(letters[i]);
        }
        work += letters.size();
        letters.clear();
      });
      return work;
    });
  }

  /** Returns the least key that it leaves in the window, or Infinity. */
  double
  MarchTogether(std::size_t most)
  {
    Crew::Items busy = front.ListZones();
    for (std::size_t work = 0;; --most)
    {
      std::pair<double, ZoneType *> lowest{ Infinity, nullptr };
      ForEachZone(busy, [&](ZoneType & zone) {
        const double key = zone.FindLowest(m_Window);
        lowest = key < lowest.first ? std::pair{ key, &zone } : lowest;
        busy &= ~(Crew::Items{ key == Infinity } << zone.number);
      });
      if (lowest.second == nullptr || most == 0)
      {
        Tally(work, work);
        return lowest.first;
      }
      work += this->Accept(*lowest.second, lowest.first);
      busy |= std::exchange(lowest.second->addressees, 0);
    }
  }

  Window<T> m_Window;
  double    m_Stride{ 0.0 };

  /** The key that the whole front has passed, and whether the next pixel may lie far beyond it. */
  double      m_Safe{ 0.0 };
  bool        m_IsIdle{ true };
  bool        m_HasTargets{ false };
  std::size_t m_Accepted{ 0 };
};

} // namespace fmlbr::detail

#endif
