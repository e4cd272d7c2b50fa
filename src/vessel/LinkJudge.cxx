#include "LinkJudge.h"

#include "Tuning.h"

namespace fmlbr::detail
{

template <std::size_t N>
bool
LinkJudge<N>::Aims(const Ridge<N> & ridge, const Ridge<N> & target) const
{
  const Position<N> line = m_Guide.Between(ridge.index, target.index);
  return Norm(AddScaled(line, -Dot(line, ridge.tangent), ridge.tangent)) <=
         0.5 * target.radius + 1.0 + tuning::LinkCone * Norm(line);
}

template <std::size_t N>
double
LinkJudge<N>::MeasureDip(const Ridge<N> & from, const Ridge<N> & to) const
{
  double dip = 0.0;
  for (const double level : ReadLine(from.index, to.index))
  {
    dip = std::max(dip, std::min(from.level, to.level) - level);
  }
  return dip;
}

template <std::size_t N>
bool
LinkJudge<N>::AreJoined(const Ridge<N> & from, const Ridge<N> & to, double gap) const
{
  if (from.evidence < 1.0F || RunsOn(from, to))
  {
    return true;
  }
  return gap < tuning::LumenBand ? !RunsBeside(to, from) : BreaksOff(from, to, gap) || BreaksOff(to, from, gap);
}

template <std::size_t N>
std::vector<double>
LinkJudge<N>::ReadLine(const Position<N> & start, const Position<N> & end) const
{
  const auto          steps = static_cast<int>(std::ceil(Norm(m_Guide.Between(start, end))));
  std::vector<double> levels;
  levels.reserve(steps);
  for (int step = 1; step < steps; ++step)
  {
    levels.push_back(m_Sign *
                     m_Guide.Sample(AddScaled(start, static_cast<double>(step) / steps, Subtract(end, start))));
  }
  return levels;
}

template <std::size_t N>
double
LinkJudge<N>::MeasureGap(const Ridge<N> & from, const Position<N> & end, const Ridge<N> & other) const
{
  const double contrast = std::min(from.strength, other.strength) + LeastContrast;
  const double lumen = std::min(from.level, other.level) - tuning::LumenBand * contrast;
  double       gap = 0.0;
  for (const double level : ReadLine(from.index, end))
  {
    gap += std::clamp(2.0 * (lumen - level) / contrast, 0.0, 1.0);
  }
  return gap;
}

/** Whether two near ridges lie on each other's axes. Noise may put a dip between them, but they are one vessel. */
template <std::size_t N>
bool
LinkJudge<N>::RunsOn(const Ridge<N> & ridge, const Ridge<N> & next) const
{
  const Position<N> line = m_Guide.Between(ridge.index, next.index);
  const auto        isOnAxis = [&](const Position<N> & axis) {
    return Norm(AddScaled(line, -Dot(line, axis), axis)) < 0.5 * std::min(ridge.GetCover(), next.GetCover());
  };
  return Norm(line) <= ridge.GetCover() + next.GetCover() && isOnAxis(ridge.tangent) && isOnAxis(next.tangent);
}

/** Whether a vessel goes on both ways outside another. Two that touch show no cleft, but a branch runs into its trunk.
 */
template <std::size_t N>
bool
LinkJudge<N>::RunsBeside(const Ridge<N> & ridge, const Ridge<N> & other) const
{
  const auto staysOutside = [&](double way) {
    const Position<N> end = m_Guide.Step(ridge.index, way * (2.0 * ridge.GetCover() + 1.0), ridge.tangent);
    const Position<N> line = m_Guide.Between(other.index, end);
    return Norm(AddScaled(line, -Dot(line, other.tangent), other.tangent)) > other.radius + 0.5 * ridge.radius &&
           MeasureGap(ridge, end, ridge) < 1.0;
  };
  return std::abs(Dot(ridge.tangent, other.tangent)) > 1.0 - 0.5 * tuning::LinkCone * tuning::LinkCone &&
         staysOutside(1.0) && staysOutside(-1.0);
}

/** Whether a vessel breaks off on its way to a target. One that only passes by goes on. */
template <std::size_t N>
bool
LinkJudge<N>::BreaksOff(const Ridge<N> & ridge, const Ridge<N> & target, double gap) const
{
  const double reach =
    std::copysign(2.0 * ridge.GetCover() + 1.0, Dot(m_Guide.Between(ridge.index, target.index), ridge.tangent));
  return Aims(ridge, target) &&
         MeasureGap(ridge, m_Guide.Step(ridge.index, reach, ridge.tangent), target) >= 0.5 * std::min(gap, 1.0);
}

template class LinkJudge<2>;
template class LinkJudge<3>;

} // namespace fmlbr::detail
