#ifndef fmlbr_centerline_Strokes_h
#define fmlbr_centerline_Strokes_h

#include "PointGraph.h"
#include "Solid.h"

namespace fmlbr::detail
{

/** Turns a rough graph into a centred one.
 *
 * At each junction the two branches that continue each other best are joined into one stroke, which is centred as a
 * whole, so that a trunk has no kink where a twig leaves. The other branches have no walls of their own in the
 * junction. They are centred up to it, and then run straight on to the stroke that passes. */
template <std::size_t N>
class Strokes
{
public:
  /** The solid must outlive this. */
  Strokes(const Solid<N> & solid, PointGraph<N> rough, bool reachTips);

  std::size_t
  GetCount() const
  {
    return m_Strokes.size();
  }

  /** Different strokes may be centred side by side. */
  void
  Centre(std::size_t stroke, double smoothing);

  /** Once all are centred. */
  PointGraph<N>
  Assemble() const;

private:
  using Chain = typename PointGraph<N>::Chain;

  struct Stroke
  {
    Chain chain;
    bool  isRing{ false };

    /** Its points are places, and its distances are positions in the chain. */
    Tube<N> tube;
  };

  /** How a stroke passes a junction: from and to which neighbours, which stroke it is, and where in its chain. */
  struct Passage
  {
    std::array<int, 2> neighbours{ -1, -1 };
    std::size_t        stroke{ 0 };
    std::size_t        position{ 0 };
  };

  std::array<int, 2>
  ChoosePassage(int junction) const;

  /** How many points at the start of a chain lie in a cap or a junction, and have no section of their own. */
  std::size_t
  CountUnwalled(const Chain & chain) const;

  void
  Attach(PointGraph<N> & graph, const std::vector<int> & firsts, std::size_t stroke, bool atStart) const;

  const Solid<N> &     m_Solid;
  PointGraph<N>        m_Rough;
  bool                 m_ReachTips;
  std::vector<Passage> m_Passages;
  std::vector<Stroke>  m_Strokes;
};

} // namespace fmlbr::detail

#endif
