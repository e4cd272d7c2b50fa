#ifndef fmlbr_vessel_VesselMetric_h
#define fmlbr_vessel_VesselMetric_h

#include "VesselField.h"

namespace fmlbr::detail
{

/** The levels of the lumen between two clicks, in the guide. With no contrast, it says nothing. */
struct LumenLevels
{
  double low{ 0.0 };
  double high{ 0.0 };
  double contrast{ 0.0 };

  /** Above this begin bone and calcium. Clicks that differ, or lie in a rough lumen, allow for more. */
  double ceiling{ 0.0 };

  /** From 0 to 1: how far a cell is at the lumen's level, and clear of any wall. */
  template <std::size_t N>
  double
  Holds(const Cell<N> & cell) const;
};

/** From those of the probes that are clear enough. */
LumenLevels
FindLumenLevels(std::vector<Probe> probes, double leastClarity);

/** How fast a path runs along the axis of a vessel, and across it. Along the clearest vessel that nears 1. */
struct Speeds
{
  double along;
  double across;
};

/** For a step on a cell, with this evidence of a tube that runs the step's way. */
template <std::size_t N>
Speeds
GetSpeeds(const Cell<N> & cell, double evidence, const LumenLevels & lumen, double anisotropy);

/** Writes the upper triangle of the tensor with these speeds about an axis t t', for steps of these lengths. */
template <std::size_t N>
void
WriteTensor(const Speeds &                                speeds,
            const std::array<float, CountComponents(N)> & axis,
            const Position<N> &                           step,
            double *                                      tensor)
{
  const double across = 1.0 / (speeds.across * speeds.across);
  const double gain = 1.0 / (speeds.along * speeds.along) - across;
  for (std::size_t i = 0, k = 0; i < N; ++i)
  {
    for (std::size_t j = i; j < N; ++j, ++k)
    {
      tensor[k] = ((i == j ? across : 0.0) + gain * axis[k]) * step[i] * step[j];
    }
  }
}

/** Throws std::invalid_argument for a value outside 1 to 20. */
void
CheckAnisotropy(double anisotropy);

} // namespace fmlbr::detail

#endif
