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

/** Visits a lattice of samples of a whole image, with each one's place from -0.5 to 0.5 along the axes. */
template <std::size_t N, typename TVisitor>
void
ForEachSample(const GreyImage<N> & image, const TVisitor & visit)
{
  constexpr std::int64_t side = 32;
  Box<N>::OfSize(FilledIndex<N>(side)).ForEach([&](const Index<N> & node) {
    Position<N> index{};
    Position<N> place{};
    for (std::size_t i = 0; i < N; ++i)
    {
      place[i] = (static_cast<double>(node[i]) + 0.5) / side - 0.5;
      index[i] = (place[i] + 0.5) * static_cast<double>(image.GetSize()[i]) - 0.5;
    }
    visit(place, image.Sample(index));
  });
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

  /** How much the level varies inside it: about a standard deviation. A thin vessel is all wall, and so is rough. */
  double roughness{ 0.0 };

  /** The level of the brighter tissues round it. Its own wall may end on a neighbour, or in air. */
  double tissue{ 0.0 };

  /** How far its level may sink before that is a wall. A vessel that touches may be parted by no deeper a cleft. */
  double
  GetBand() const;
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

  /** The level of the tissue beside most of the points. */
  double usual{ 0.0 };

  /** What the highest levels round them reach. */
  double top{ 0.0 };
};

/** Of some points on vessels. */
template <std::size_t N>
Surroundings
MeasureSurroundings(const GreyImage<N> & image, float sign, const std::vector<Position<N>> & points);

} // namespace fmlbr::detail

#endif
