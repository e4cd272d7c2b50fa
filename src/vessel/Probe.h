#ifndef fmlbr_vessel_Probe_h
#define fmlbr_vessel_Probe_h

#include "GreyImage.h"

// What lies round a point, whichever way its vessel runs. Levels are signed so that vessels are high.
namespace fmlbr::detail
{

/** Unit vectors that are spread evenly over the circle or the sphere. */
template <std::size_t N>
const std::vector<Position<N>> &
GetSpokes();

/** What `sample` gives at a distance all round a point, where that is in the image. */
template <std::size_t N, typename TSampler>
std::vector<double>
ReadShell(const GreyImage<N> & image, const Position<N> & center, double distance, const TSampler & sample)
{
  std::vector<double> levels;
  levels.reserve(GetSpokes<N>().size());
  for (const Position<N> & spoke : GetSpokes<N>())
  {
    if (const Position<N> point = image.Step(center, distance, spoke); IsInside(NearestIndex(point), image.GetSize()))
    {
      levels.push_back(sample(point));
    }
  }
  return levels;
}

/** The image's own levels there. */
template <std::size_t N>
std::vector<double>
ReadShell(const GreyImage<N> & image, float sign, const Position<N> & center, double distance)
{
  return ReadShell(image, center, distance, [&](const Position<N> & point) { return sign * image.Sample(point); });
}

/** The vessel at a click. */
struct Probe
{
  double level{ 0.0 };
  double contrast{ 0.0 };
  double radius{ 1.0 };

  /** Its contrast over the least that stands out from the noise. */
  double clarity{ 0.0 };

  /** From 0 to 1: how far the surroundings lie below the click, and not above it. */
  double prominence{ 0.0 };

  /** Its height over the median of what lies just beyond its wall. */
  double height{ 0.0 };
};

template <std::size_t N>
Probe
ProbeRound(const GreyImage<N> & image, float sign, const Position<N> & click, double noise);

struct Surroundings
{
  double ground{ 0.0 };

  /** How far the lowest levels lie below the ground. That is noise in a microscope, but fat and air in a CT. */
  double clutter{ 0.0 };

  /** The same, but for the ground far away, which the halo of a bright vessel does not raise. */
  double spread{ 0.0 };

  /** The median of all the levels round the points. */
  double usual{ 0.0 };
};

/** Of some points on vessels. */
template <std::size_t N>
Surroundings
MeasureSurroundings(const GreyImage<N> & image, float sign, const std::vector<Position<N>> & points);

} // namespace fmlbr::detail

#endif
