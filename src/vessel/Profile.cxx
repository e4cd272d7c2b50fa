#include "Profile.h"

namespace fmlbr::detail
{
namespace
{

/** The first rings are 0.6 pixel apart. */
constexpr double Scale = 6.0;
constexpr double Growth = 0.1;

/** The rings over which a blurred wall falls, to each side. */
constexpr int Span = 3;

double
GetDistance(double ring)
{
  return Scale * std::expm1(Growth * ring);
}

} // namespace

void
Profile::Extend(double distance, const std::function<double(double)> & sample)
{
  while (m_Levels.empty() || GetDistance(static_cast<double>(m_Levels.size() - 1)) < distance)
  {
    m_Levels.push_back(sample(GetDistance(static_cast<double>(m_Levels.size()))));
  }
}

Profile
Profile::Average(const Profile * first, const Profile * end, const Profile & model)
{
  Profile mean;
  mean.m_Levels.resize(model.m_Levels.size());
  for (const Profile * profile = first; profile < end; ++profile)
  {
    for (std::size_t ring = 0; ring < mean.m_Levels.size(); ++ring)
    {
      mean.m_Levels[ring] += profile->At(static_cast<int>(ring)) / static_cast<double>(end - first);
    }
  }
  return mean;
}

Fall
Profile::FindFall(double radius, bool isBand, const std::function<double(double, double)> & rate) const
{
  const auto drop = [&](int ring) { return 2.0 * (At(ring - 1) - At(ring + 1)) + At(ring - 2) - At(ring + 2); };
  Fall       fall{ radius, At(0), At(0), At(0) };
  double     best = 0.0;
  double     peak = At(0);
  for (int ring = 1; ring + Span < static_cast<int>(m_Levels.size()); ++ring)
  {
    peak = std::max(peak, At(ring - 1));
    const double level = std::max({ At(ring - 1), At(ring - 2), At(ring - Span) });
    const double ground = std::min({ At(ring + 1), At(ring + 2), At(ring + Span) });
    const bool   isSteepest =
      drop(ring) >= drop(ring - 1) && drop(ring) > std::max(drop(ring + 1), 0.0) && level > ground;
    const double rating = isSteepest ? rate(GetDistance(ring), level - ground) : 0.0;
    if (rating <= best)
    {
      continue;
    }
    best = rating;
    const double shift = 0.5 * (drop(ring + 1) - drop(ring - 1)) / (2.0 * drop(ring) - drop(ring - 1) - drop(ring + 1));
    fall = { GetDistance(ring + shift), level, ground, peak };
    if (isBand)
    {
      // A band has a variance of a third of its squared radius. The blur adds its own, beyond that of the sampling.
      const double step = 0.5 * (GetDistance(ring + 1) - GetDistance(ring - 1));
      const double slope = drop(ring) / (8.0 * step);
      const double variance = std::pow((peak - ground) / slope, 2) / (2.0 * std::acos(-1.0));
      const double square = fall.radius * fall.radius;
      fall.radius = std::sqrt(std::max(0.25 * square, square - 3.0 * std::max(0.0, variance - 0.5 - step * step)));

      const double at = std::log1p(fall.radius / Scale) / Growth;
      const auto   below = static_cast<int>(at);
      const double wall = At(below) + (at - below) * (At(below + 1) - At(below));
      fall.wall = std::clamp((wall - ground) / (level - ground), 0.4, 0.85);
    }
  }
  return fall;
}

} // namespace fmlbr::detail
