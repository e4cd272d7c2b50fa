#include "vessel/VesselField.h"

#include <optional>

namespace fmlbr::detail
{
namespace
{

/** A vessel is this many times stronger than the noise... */
constexpr float NoiseFactor = 2.5F;

/** ...and has this share of a main vessel's contrast, or less as it grows thinner than the blur of the image. */
constexpr float ContrastShare = 0.15F;
constexpr float ThinShare = 0.4F;

/** Beside a far stronger edge, a ridge may be its ringing or its rim. A vessel has this share of the edge's height. */
constexpr float EdgeShare = 0.3F;
constexpr double EdgeLevel2 = 3;
constexpr double EdgeLevel3 = 1;

/** The sphere with the most flux is a little wider than the tube. */
constexpr float OctaveBias = 0.3F;

/** A pixel that is no brighter than its surroundings is not in a vessel, though a wide sphere over two neighbours may
 * say so. One that is brighter may be, though it has no two walls, as at a junction. */
constexpr float HollowPenalty = 1.5F;
constexpr float JunctionShare = 0.5F;
constexpr double SurroundLevel2 = 4;
constexpr double SurroundLevel3 = 2;

/** Of the image's range: below this lies the rounding of floats. */
constexpr float LeastStrength = 1e-4F;

constexpr std::size_t StrengthChannel = 0;
constexpr std::size_t OctaveChannel = 1;
constexpr std::size_t AxisChannel = 2;

/** A soft maximum over the radii, so that the radius varies smoothly. */
void
Weigh(const float * strength,
      const float * best,
      std::int64_t  count,
      float * __restrict weight,
      float * __restrict total)
{
  for (std::int64_t i = 0; i < count; ++i)
  {
    float ratio = (strength[i] + 1e-9F) / (best[i] + 1e-9F) + 0.01F;
    ratio *= ratio;
    ratio *= ratio;
    weight[i] = ratio * ratio;
    total[i] += weight[i];
  }
}

void
AddProduct(const float * a, const float * b, std::int64_t count, float * __restrict sum)
{
  for (std::int64_t i = 0; i < count; ++i)
  {
    sum[i] += a[i] * b[i];
  }
}

/** A box of a level, interpolated from what `read` gives for a box of the next coarser one. */
template <std::size_t N, typename TReader>
Patch<N>
Upsample(const Pyramid<N> & pyramid, int level, const Box<N> & box, TReader && read)
{
  const Index<N> & fine = pyramid.GetStep(level);
  const Index<N> & coarse = pyramid.GetStep(level + 1);
  Box<N>           source = box;
  for (std::size_t i = 0; i < N; ++i)
  {
    if (fine[i] != coarse[i])
    {
      source.first[i] = box.first[i] / 2;
      source.last[i] = (box.last[i] + 1) / 2;
    }
  }
  Patch<N> patch = read(source);
  for (std::size_t i = 0; i < N; ++i)
  {
    if (fine[i] != coarse[i])
    {
      patch = Double(patch, i, box.first[i], box.last[i]);
    }
  }
  return patch;
}

/** The gradient of a coarse level on a box of a finer one, scaled to about the height of an edge. */
template <std::size_t N>
Patch<N>
ReadEdges(const Pyramid<N> & pyramid, int level, const Box<N> & box)
{
  if (level < (N == 2 ? EdgeLevel2 : EdgeLevel3))
  {
    return Upsample(pyramid, level, box, [&](const Box<N> & source) { return ReadEdges(pyramid, level + 1, source); });
  }
  const Patch<N> image = pyramid.Read(level, box.Grown(FilledIndex<N>(1)));
  Patch<N>       edges(box, N);
  for (std::size_t i = 0; i < N; ++i)
  {
    const std::int64_t stride = image.GetStride(i);
    float *            to = edges.Channel(i);
    box.ForEach([&](const Index<N> & pixel) { *to++ = image.At(pixel)[stride] - image.At(pixel)[-stride]; });
  }
  return edges;
}

/** A coarse level on a box of a finer one. */
template <std::size_t N>
Patch<N>
ReadSurroundings(const Pyramid<N> & pyramid, int level, const Box<N> & box)
{
  if (level < (N == 2 ? SurroundLevel2 : SurroundLevel3))
  {
    return Upsample(pyramid, level, box, [&](const Box<N> & source) { return ReadSurroundings(pyramid, level + 1, source); });
  }
  return pyramid.Read(level, box);
}

/** The square of the part of an edge that runs along a pixel's axis. */
template <std::size_t N>
float
GetParallelEdge(const Patch<N> & edges, const Patch<N> & merged, std::int64_t pixel)
{
  float square = 0.0F;
  for (std::size_t i = 0, k = AxisChannel; i < N; ++i)
  {
    for (std::size_t j = i; j < N; ++j, ++k)
    {
      const float axis = merged.Channel(k)[pixel];
      square += (i == j ? 1.0F - axis : -2.0F * axis) * edges.Channel(i)[pixel] * edges.Channel(j)[pixel];
    }
  }
  return std::abs(square);
}

} // namespace

template <std::size_t N>
VesselField<N>::VesselField(const Scene<N> & scene, const Look & look, bool lifted)
  : m_Scene(scene)
  , m_Look(look)
  , m_Lifted(lifted)
  , m_Blocks(scene.GetGrey().GetSize(), BlockShift<N>, [this](const Box<N> & box) { return Compute(box); })
{
  // Two radii an octave. Below a pixel they all look alike.
  const double least = std::max(1.0, look.minimumRadius);
  const double octaves = std::log2(std::max(least, look.maximumRadius) / least);
  const int    steps = static_cast<int>(std::ceil(2.0 * octaves - 0.01));
  for (int step = 0; step <= steps; ++step)
  {
    m_Fluxes.emplace_back(scene.GetGuide(), least * std::exp2(octaves * step / std::max(steps, 1)));
  }
  for (int level = 1; level <= m_Fluxes.back().GetLevel(); ++level)
  {
    m_Coarse.push_back(std::make_unique<BlockCache<N, Patch<N>>>(
      scene.GetGuide().GetSize(level), Pyramid<N>::GetBlockShift(level), [this, level](const Box<N> & box) {
        return Merge(level, box);
      }));
  }
}

template <std::size_t N>
double
VesselField<N>::GetRadius(double number) const
{
  const double least = m_Fluxes.front().GetRadius();
  return m_Fluxes.size() == 1 ? least : least * std::pow(m_Fluxes[1].GetRadius() / least, number);
}

template <std::size_t N>
Patch<N>
VesselField<N>::ReadCoarser(int level, const Box<N> & box) const
{
  return Upsample(m_Scene.GetGuide(), level, box, [&](const Box<N> & source) { return Gather(*m_Coarse[level], source); });
}

template <std::size_t N>
Patch<N>
VesselField<N>::Merge(int level, const Box<N> & box) const
{
  constexpr std::size_t components = CountComponents(N);
  constexpr std::size_t fitChannel = AxisChannel + components;

  Patch<N>           merged(box, fitChannel + (m_Lifted ? m_Fluxes.size() : 0));
  const std::int64_t count = merged.GetCount();
  merged.Fill(0.0F);

  // Each candidate is a strength, an octave and an axis.
  std::vector<Patch<N>>                     patches;
  std::vector<std::array<const float *, 3>> candidates;
  if (level < m_Fluxes.back().GetLevel())
  {
    const Patch<N> & coarser = patches.emplace_back(ReadCoarser(level, box));
    candidates.push_back(
      { coarser.Channel(StrengthChannel), coarser.Channel(OctaveChannel), coarser.Channel(AxisChannel) });
    std::copy(coarser.Channel(fitChannel), coarser.Channel(coarser.GetChannels()), merged.Channel(fitChannel));
  }
  std::optional<Patch<N>> image;
  for (std::size_t k = m_Fluxes.size(); k-- > 0;)
  {
    const OrientedFlux<N> & kernel = m_Fluxes[k];
    if (kernel.GetLevel() != level)
    {
      continue;
    }
    if (!image)
    {
      image = m_Scene.GetGuide().Read(level, box.Grown(kernel.GetMargin()));
    }
    Patch<N> octave(box, 1);
    octave.Fill(static_cast<float>(std::log2(kernel.GetRadius())));
    Patch<N> tubes = kernel.Measure(kernel.Compute(*image, box), m_Look.sign);
    candidates.push_back({ tubes.Channel(0), octave.Channel(0), tubes.Channel(1) });
    if (m_Lifted)
    {
      std::copy_n(tubes.Channel(0), count, merged.Channel(fitChannel + k));
    }
    patches.push_back(std::move(octave));
    patches.push_back(std::move(tubes));
  }

  float * best = merged.Channel(StrengthChannel);
  for (const auto & candidate : candidates)
  {
    std::transform(best, best + count, candidate[0], best, [](float a, float b) { return a < b ? b : a; });
  }
  Patch<N> weights(box, 2);
  weights.Fill(0.0F);
  for (const auto & candidate : candidates)
  {
    Weigh(candidate[0], best, count, weights.Channel(0), weights.Channel(1));
    AddProduct(weights.Channel(0), candidate[1], count, merged.Channel(OctaveChannel));
    for (std::size_t k = 0; k < components; ++k)
    {
      AddProduct(weights.Channel(0),
                 candidate[2] + static_cast<std::int64_t>(k) * count,
                 count,
                 merged.Channel(AxisChannel + k));
    }
  }
  for (std::size_t channel = OctaveChannel; channel < fitChannel; ++channel)
  {
    float * values = merged.Channel(channel);
    std::transform(values, values + count, weights.Channel(1), values, std::divides<>());
  }
  return merged;
}

template <std::size_t N>
auto
VesselField<N>::Compute(const Box<N> & box) const -> Result
{
  const Patch<N> merged = Merge(0, box);
  const Patch<N> noise = m_Scene.GetNoise().Read(box);
  const Patch<N> edges = ReadEdges(m_Scene.GetGuide(), 0, box);
 const Patch<N> levels = m_Scene.GetGuide().Read(0, box);
const Patch<N> surroundings = ReadSurroundings(m_Scene.GetGuide(), 0, box);
const auto faintest = static_cast<float>(ContrastShare * m_Look.contrast);
  Result         result{ Block<N, Cell<N>>(box), Patch<N>(box, m_Lifted ? m_Fluxes.size() : 0) };
  for (std::int64_t i = 0; i < merged.GetCount(); ++i)
  {
    const float strength = merged.Channel(StrengthChannel)[i];
    const float octave = merged.Channel(OctaveChannel)[i];
    const float byNoise = NoiseFactor * NoiseMap<N>::Interpolate(noise, i, octave);
    const float byContrast = faintest * std::min(1.0F, ThinShare + 0.5F * (1.0F - ThinShare) * octave) + LeastStrength;

    Cell<N> & cell = result.cells.values[i];
    const float relief = m_Look.sign * (levels.Channel(0)[i] - surroundings.Channel(0)[i]);
const float support = relief < 0.0F ? std::max(0.0F, strength + HollowPenalty * relief) : strength + (N == 2 ? JunctionShare * relief : 0.0F);
cell.evidence = support / std::sqrt(byNoise * byNoise + byContrast * byContrast + EdgeShare * EdgeShare * GetParallelEdge(edges, merged, i));
    cell.octave = static_cast<std::int16_t>((octave - OctaveBias) * Cell<N>::OctaveScale);
    for (std::size_t k = 0; k < cell.axis.size(); ++k)
    {
      cell.axis[k] = static_cast<std::int16_t>(merged.Channel(AxisChannel + k)[i] * Cell<N>::AxisScale);
    }
    for (std::size_t k = 0; k < result.fits.GetChannels(); ++k)
    {
      result.fits.Channel(k)[i] = merged.Channel(AxisChannel + cell.axis.size() + k)[i] / (strength + LeastStrength);
    }
  }
  return result;
}

template class VesselField<2>;
template class VesselField<3>;

} // namespace fmlbr::detail
