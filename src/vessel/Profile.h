#ifndef fmlbr_vessel_Profile_h
#define fmlbr_vessel_Profile_h

#include <algorithm>
#include <cmath>
#include <functional>
#include <vector>

namespace fmlbr::detail
{

/** The fall of the grey level at a wall. Levels are signed so that vessels are high. */
struct Fall
{
  /** Where it is steepest, in pixels. */
  double radius{ 1.0 };

  /** Just inside and just outside. */
  double level{ 0.0 };
  double ground{ 0.0 };

  /** The highest level inside. */
  double peak{ 0.0 };

  /** The level at the wall, from 0 for the ground to 1 for the level inside. */
  double wall{ 0.5 };

  double
  GetContrast() const
  {
    return std::max(0.0, level - ground);
  }
};

/** The grey level against the distance from a point or an axis, on rings that grow by a tenth. */
class Profile
{
public:
  /** Adds rings up to a distance, with the level that `sample` gives for each. */
  void
  Extend(double distance, const std::function<double(double)> & sample);

  /** Lifts every ring to at least this level. */
  void
  Raise(double level)
  {
    std::replace_if(
      m_Levels.begin(), m_Levels.end(), [level](double own) { return own < level; }, level);
  }

  /** The mean of some profiles, out to the distance of one of them. */
  static Profile
  Average(const Profile * first, const Profile * end, const Profile & model);

  /** The level on a ring. The first and the last stand for those beyond them. */
  double
  At(int ring) const
  {
    return m_Levels[std::clamp(ring, 0, static_cast<int>(m_Levels.size()) - 1)];
  }

  double
  GetLowest() const
  {
    return *std::min_element(m_Levels.begin(), m_Levels.end());
  }

  /** The fall with the highest rate(radius, contrast), or one with the given radius and no contrast.
   * With `isBand` this is the profile across a band in 2D, whose wall lies further in the more it is blurred. */
  Fall
  FindFall(double radius, bool isBand, const std::function<double(double, double)> & rate) const;

private:
  std::vector<double> m_Levels;
};

} // namespace fmlbr::detail

#endif
