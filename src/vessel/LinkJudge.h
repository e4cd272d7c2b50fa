#ifndef fmlbr_vessel_LinkJudge_h
#define fmlbr_vessel_LinkJudge_h

#include "Ridges.h"

namespace fmlbr::detail
{

/** Says what lies between two ridges, and whether they are of one vessel. It knows nothing of trees. */
template <std::size_t N>
class LinkJudge
{
public:
  LinkJudge(const GreyImage<N> & guide, float sign)
    : m_Guide(guide)
    , m_Sign(sign)
  {}

  /** Whether the axis of one ridge leads to another. */
  bool
  Aims(const Ridge<N> & ridge, const Ridge<N> & target) const;

  /** The length of the line between them along which the level lies at the ground, and not at the fainter one's. */
  double
  MeasureGap(const Ridge<N> & from, const Ridge<N> & to) const
  {
    return MeasureGap(from, to.index, to);
  }

  /** How far the level on that line sinks below both. */
  double
  MeasureDip(const Ridge<N> & from, const Ridge<N> & to) const;

  /** False for a vessel that only passes by, with this gap as the cleft beside it or with none. */
  bool
  AreJoined(const Ridge<N> & from, const Ridge<N> & to, double gap) const;

private:
  /** The signed levels on a line, a pixel apart and without its ends. */
  std::vector<double>
  ReadLine(const Position<N> & start, const Position<N> & end) const;

  double
  MeasureGap(const Ridge<N> & from, const Position<N> & end, const Ridge<N> & other) const;

  bool
  RunsOn(const Ridge<N> & ridge, const Ridge<N> & next) const;

  bool
  RunsBeside(const Ridge<N> & ridge, const Ridge<N> & other) const;

  bool
  BreaksOff(const Ridge<N> & ridge, const Ridge<N> & target, double gap) const;

  const GreyImage<N> & m_Guide;
  float                m_Sign;
};

} // namespace fmlbr::detail

#endif
