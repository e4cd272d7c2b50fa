#include "VesselField.h"

#include "WideVectors.h"

#include <optional>

namespace fmlbr::detail
{
namespace
{

/** A vessel is this many times stronger than the noise, which in 2D the average along lines has lowered... */
template <std::size_t N>
constexpr float NoiseFactor = N == 2 ? 1.7F : 2.9F;

/** ...and has this share of a main vessel's contrast, or less as it grows thinner than the blur of the image. */
template <std::size_t N>
constexpr float ContrastShare = N == 2 ? 0.08F : 0.15F;
template <std::size_t N>
constexpr float ThinShare = N == 2 ? 0.4F : 0.3F;

/** Beside a far stronger edge, a ridge may be its ringing or its rim. A vessel has this share of the edge's height. */
constexpr float EdgeShare = 0.33F;
template <std::size_t N>
constexpr int EdgeLevel = N == 2 ? 3 : 1;

/** The sphere with the most flux is a little wider than the tube. */
constexpr float OctaveBias = 0.3F;

/** A wide sphere also answers to a group of thin vessels, so the strength falls as this power of the radius, up to the
 * second value. It is as measured at the third. */
constexpr double WidthPower = -0.2;
constexpr double WideRadius = 8.0;
constexpr double NeutralRadius = 3.0;

/** A sphere round two neighbours cannot see the cleft between them, which shows at a finer level. */
template <std::size_t N>
constexpr float CleftPenalty = N == 2 ? 3.0F : 1.5F;

/** In 2D, a cleft up to this share of the contrast may be the reflex on the back of one vessel. */
template <std::size_t N>
constexpr double ReflexShare = N == 2 ? 0.12 : 0.0;

/** In 2D, the ground between two bright reflections is a ridge too, but does not stand out from its surroundings. */
template <std::size_t N>
constexpr float SunkenPenalty = N == 2 ? 1.0F : 0.0F;

/** A pixel is in the lumen of a nearby tube once it stands out by this share of that tube's strength. */
constexpr float LumenShare = 0.2F;

/** How much the ground that does not stand out slows a path. In 3D all the background is slow enough. */
template <std::size_t N>
constexpr float Barrier = N == 2 ? 2.0F : 0.0F;

/** It does so from this depth on, in units of the least evidence: a shallower cleft is noise or a reflex. */
constexpr float CleftDepth = 6.0F;

/** Of the image's range: below this lies the rounding of floats. */
constexpr float LeastStrength = 1e-4F;

constexpr std::size_t StrengthChannel = 0;
constexpr std::size_t OctaveChannel = 1;
constexpr std::size_t AxisChannel = 2;
template <std::size_t N>
constexpr std::size_t FitChannel = AxisChannel + CountComponents(N);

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
  if (level < EdgeLevel<N>)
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
ReadBlurred(const Pyramid<N> & pyramid, int coarse, int level, const Box<N> & box)
{
  if (level == coarse)
  {
    return pyramid.Read(level, box);
  }
  return Upsample(
    pyramid, level, box, [&](const Box<N> & source) { return ReadBlurred(pyramid, coarse, level + 1, source); });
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
    m_Measures.emplace_back(scene.GetGuide(), least * std::exp2(octaves * step / std::max(steps, 1)));
  }
  for (int level = 1; level <= m_Measures.back().GetLevel(); ++level)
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
  const double least = m_Measures.front().GetRadius();
  return m_Measures.size() == 1 ? least : least * std::pow(m_Measures[1].GetRadius() / least, number);
}

template <std::size_t N>
Patch<N>
VesselField<N>::ReadCoarser(int level, const Box<N> & box) const
{
  const Pyramid<N> & guide = m_Scene.GetGuide();
  const std::size_t  channels = FitChannel<N> + (m_Lifted ? m_Measures.size() : 0);
  Patch<N>           coarser =
    Upsample(guide, level, box, [&](const Box<N> & source) { return Gather(*m_Coarse[level], source, channels); });
  const Patch<N> sharp = guide.Read(level, box);
  const Patch<N> blurred = ReadBlurred(guide, level + 1, level, box);
  float *        strength = coarser.Channel(StrengthChannel);
  const auto     reflex = static_cast<float>(ReflexShare<N> * m_Look.contrast);
  for (std::int64_t i = 0; i < coarser.GetCount(); ++i)
  {
    const float cleft = Positive(m_Look.sign * (blurred.Channel(0)[i] - sharp.Channel(0)[i]) - reflex);
    strength[i] = Positive(strength[i] - CleftPenalty<N> * cleft);
  }
  return coarser;
}

template <std::size_t N>
Patch<N>
VesselField<N>::ReadNearbyStrength(int level, const Box<N> & box) const
{
  if (level == m_Measures.back().GetLevel())
  {
    Patch<N> none(box, 1);
    none.Fill(0.0F);
    return none;
  }
  return Upsample(m_Scene.GetGuide(), level, box, [&](const Box<N> & source) {
    Patch<N> near = Gather(*m_Coarse[level], source.Grown(FilledIndex<N>(1)));
    for (std::size_t i = 0; i < N; ++i)
    {
      near = Dilate(near, i);
    }
    const Patch<N> wider = ReadNearbyStrength(level + 1, source);
    std::transform(near.Channel(0), near.Channel(1), wider.Channel(0), near.Channel(0), [](float a, float b) {
      return std::max(a, b);
    });
    return near;
  });
}

template <std::size_t N>
Patch<N>
VesselField<N>::Merge(int level, const Box<N> & box) const
{
  constexpr std::size_t components = CountComponents(N);
  constexpr std::size_t fitChannel = FitChannel<N>;

  Patch<N>           merged(box, fitChannel + (m_Lifted ? m_Measures.size() : 0));
  const std::int64_t count = merged.GetCount();
  merged.Fill(0.0F);

  // Each candidate is a strength, an octave and an axis.
  std::vector<Patch<N>>                     patches;
  std::vector<std::array<const float *, 3>> candidates;
  if (level < m_Measures.back().GetLevel())
  {
    const Patch<N> & coarser = patches.emplace_back(ReadCoarser(level, box));
    candidates.push_back(
      { coarser.Channel(StrengthChannel), coarser.Channel(OctaveChannel), coarser.Channel(AxisChannel) });
    std::copy(coarser.Channel(fitChannel), coarser.Channel(coarser.GetChannels()), merged.Channel(fitChannel));
  }
  std::optional<Patch<N>> image;
  for (std::size_t k = m_Measures.size(); k-- > 0;)
  {
    const TubeMeasure<N> & kernel = m_Measures[k];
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
    Patch<N>   tubes = kernel.Measure(kernel.ComputeFlux(*image, box), m_Look.sign);
    const auto gain =
      static_cast<float>(std::pow(std::min(kernel.GetRadius(), WideRadius) / NeutralRadius, WidthPower));
    std::transform(tubes.Channel(0), tubes.Channel(1), tubes.Channel(0), [gain](float value) { return gain * value; });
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
  const Pyramid<N> & guide = m_Scene.GetGuide();
  const Patch<N>     merged = Merge(0, box);
  const Patch<N>     noise = m_Scene.GetNoise().Read(box);
  const Patch<N>     edges = ReadEdges(guide, 0, box);
  const Patch<N>     nearby = ReadNearbyStrength(0, box);
  const Patch<N>     levels = guide.Read(0, box);
  const Patch<N>     surroundings =
    ReadBlurred(guide, std::min(m_Measures.back().GetLevel() + 1, Pyramid<N>::Levels - 1), 0, box);
  const auto faintest = static_cast<float>(ContrastShare<N> * m_Look.contrast);

  Result result{ Block<N, Cell<N>>(box), Patch<N>(box, m_Lifted ? m_Measures.size() : 0) };
  for (std::int64_t i = 0; i < merged.GetCount(); ++i)
  {
    const float strength = merged.Channel(StrengthChannel)[i];
    const float octave = merged.Channel(OctaveChannel)[i];
    const float byNoise = NoiseFactor<N> * NoiseMap<N>::Interpolate(noise, i, octave);
    const float byContrast =
      faintest * std::min(1.0F, ThinShare<N> + 0.5F * (1.0F - ThinShare<N>)*octave) + LeastStrength;
    const float least = std::sqrt(byNoise * byNoise + byContrast * byContrast +
                                  EdgeShare * EdgeShare * GetParallelEdge(edges, merged, i));
    const float relief = m_Look.sign * (levels.Channel(0)[i] - surroundings.Channel(0)[i]);
    const float tube = nearby.Channel(0)[i];

    // The lumen counts from 0.5 to 1.5.
    const float inside = std::min(tube / 1.5F, 2.0F * (relief - LumenShare * tube)) / least;
    const float cleft = Barrier<N> * Positive(-inside - CleftDepth);

    Cell<N> & cell = result.cells.values[i];
    cell.evidence = Positive(strength - SunkenPenalty<N> * Positive(-relief)) / least;
    cell.lumen = static_cast<std::int16_t>((std::min(Positive(inside - 0.5F), 1.0F) - cleft / (1.0F + cleft)) *
                                           Cell<N>::LumenScale);
    cell.octave = static_cast<std::int16_t>((octave - OctaveBias) * Cell<N>::OctaveScale);
    for (std::size_t k = 0; k < cell.axis.size(); ++k)
    {
      cell.axis[k] = static_cast<std::int16_t>(merged.Channel(AxisChannel + k)[i] * Cell<N>::AxisScale);
    }
    for (std::size_t k = 0; k < result.fits.GetChannels(); ++k)
    {
      result.fits.Channel(k)[i] = merged.Channel(FitChannel<N> + k)[i] / (strength + LeastStrength);
    }
  }
  return result;
}

template class VesselField<2>;
template class VesselField<3>;

} // namespace fmlbr::detail
