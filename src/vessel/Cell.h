#ifndef fmlbr_vessel_Cell_h
#define fmlbr_vessel_Cell_h

#include "Look.h"
#include "Tensor.h"
#include "TubeMeasure.h"

namespace fmlbr::detail
{

/** The tube that fits best at a pixel. Levels are those of the guide, signed so that vessels are high. */
template <std::size_t N>
struct Cell
{
  /** About its contrast. */
  float strength{ 0.0F };

  /** Its strength over the least that a vessel would have there. */
  float evidence{ 0.0F };

  /** The same by the bar for trees, which have no clicks to vouch for them. */
  float clearEvidence{ 0.0F };

  float radius{ 1.0F };

  /** In 2D: from 0 on the ground to 1 well above the faintest vessel, whatever its shape. */
  float fullness{ 0.0F };

  /** The pixel's own level, and how much that changes over a pixel. */
  float level{ 0.0F };
  float slope{ 0.0F };

  /** The upper triangle of t t' for its axis t, which spreads as that grows uncertain. */
  std::array<float, CountComponents(N)> axis{};

  /** In 2D: the strength at each heading, as a share of the best, in 255ths. */
  std::array<std::uint8_t, HeadingCount<N>> headings{};

  /** The squared cosine between its axis and a unit vector in space. */
  double
  Align(const Position<N> & direction) const
  {
    return Tensor<N>::Load(axis.data()).Product(direction, direction);
  }
};

/** The axis and the headings of a 2D cell, from the strengths at each heading. */
inline void
SetDirections(Cell<2> & cell, const float * strengths, std::int64_t stride)
{
  static const auto doubled = [] {
    std::array<std::array<float, 2>, HeadingCount<2>> table{};
    for (std::size_t k = 0; k < table.size(); ++k)
    {
      const double angle = 2.0 * std::acos(-1.0) * static_cast<double>(k) / HeadingCount<2>;
      table[k] = { static_cast<float>(std::cos(angle)), static_cast<float>(std::sin(angle)) };
    }
    return table;
  }();
  const float          inverse = 1.0F / (cell.strength + 1e-9F);
  std::array<float, 2> sum{};
  float                total = 1e-9F;
  for (std::size_t k = 0; k < doubled.size(); ++k, strengths += stride)
  {
    const float share = std::min(*strengths * inverse, 1.0F);
    const float weight = (share * share) * (share * share);
    cell.headings[k] = static_cast<std::uint8_t>(255.0F * share);
    sum = AddScaled(sum, weight, doubled[k]);
    total += weight;
  }
  // The headings of one vessel agree to 0.7. Below that, as at a crossing, the axis spreads.
  const float scale = 0.5F / std::max(0.7F * total, std::sqrt(Dot(sum, sum)));
  cell.axis = { 0.5F + scale * sum[0], scale * sum[1], 0.5F - scale * sum[0] };
}

/** The axis of a 3D cell, from its components. */
inline void
SetDirections(Cell<3> & cell, const float * axis, std::int64_t stride)
{
  for (std::size_t k = 0; k < cell.axis.size(); ++k, axis += stride)
  {
    cell.axis[k] = *axis;
  }
}

/** What may pass for a tube at a pixel. */
struct Hindrances
{
  /** The size of the flux in the noise, at the tube's radius. */
  float noise;

  /** The squared height of any step that runs beside the tube. */
  float squaredStep;
};

/** Sets both kinds of evidence from a cell's strength, of which the noise has been taken off once. The noise, the
 * faintest vessel of that width and the rim of a step each set a bar, and their squares add up. */
template <std::size_t N>
void
SetEvidence(Cell<N> & cell, const Look & look, const Hindrances & hindrances)
{
  const float noise = (tuning::NoiseFactor - 1.0F) * hindrances.noise;
  // The blur spreads a thin vessel over more than its section.
  const float faintest = static_cast<float>(look.faintest) * std::min(1.0F, cell.radius / tuning::ResolvedRadius);
  const float least = noise * noise + faintest * faintest;
  const float rim = tuning::EdgeShare * tuning::EdgeShare * hindrances.squaredStep;
  if constexpr (N == 2)
  {
    // The step at the edge of a field of view is so high that it would hide the vessels beside it from a path.
    const auto highestRim = static_cast<float>(0.25 * look.contrast * look.contrast);
    cell.evidence = cell.strength / std::sqrt(least + 0.5F * std::min(rim, highestRim));

    // A projected vessel is darker the wider it is. What is wide and faint is a cell, a rib or a stain.
    const auto width = static_cast<float>(cell.radius / look.maximumRadius);
    const auto forWidth = static_cast<float>(3.0 * look.faintest) * std::sqrt(width * std::sqrt(width));
    // A tree's links ask for length too, so the noise counts for less.
    const float byNoise = tuning::FaintEvidence * noise * noise;
    cell.clearEvidence = cell.strength / std::sqrt(byNoise + forWidth * forWidth + 0.5F * rim);
  }
  else
  {
    cell.evidence = cell.strength / std::sqrt(least);
    cell.clearEvidence = cell.strength / std::sqrt(least + rim);
  }
}

} // namespace fmlbr::detail

#endif
