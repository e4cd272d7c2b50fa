#include "VesselField.h"

#include "Tuning.h"
#include "WideVectors.h"

#include <optional>

namespace fmlbr::detail
{
namespace
{

/** The sphere with the most flux is this much wider than its tube. */
constexpr float SphereOverTube = 1.23F;

template <std::size_t N>
constexpr std::size_t OctaveChannel = 1 + DirectionChannels<N>;

/** Takes the new values where the new strength is the greater. */
FMLBR_WIDE_VECTORS void
Select(const float * strength,
       float         gain,
       const float * best,
       const float * values,
       std::int64_t  count,
       float * __restrict kept)
{
  for (std::int64_t i = 0; i < count; ++i)
  {
    const float value = values[i];
    kept[i] = gain * strength[i] > best[i] ? value : kept[i];
  }
}

FMLBR_WIDE_VECTORS void
KeepGreater(const float * strength, float gain, std::int64_t count, float * __restrict best)
{
  for (std::int64_t i = 0; i < count; ++i)
  {
    best[i] = gain * strength[i] > best[i] ? gain * strength[i] : best[i];
  }
}

/** What `read` gives on a coarse level, interpolated onto a box of a finer one. */
template <std::size_t N>
Patch<N>
Enlarge(const Pyramid<N> &                              pyramid,
        int                                             coarse,
        int                                             level,
        const Box<N> &                                  box,
        const std::function<Patch<N>(const Box<N> &)> & read)
{
  if (level == coarse)
  {
    return read(box);
  }
  return pyramid.Upsample(
    level, box, [&](const Box<N> & source) { return Enlarge(pyramid, coarse, level + 1, source, read); });
}

template <std::size_t N>
Patch<N>
ReadBlurred(const Pyramid<N> & pyramid, int coarse, int level, const Box<N> & box)
{
  return Enlarge<N>(pyramid, coarse, level, box, [&](const Box<N> & source) { return pyramid.Read(coarse, source); });
}

/** The differences over two pixels along each axis, which are about the height of an edge. */
template <std::size_t N>
Patch<N>
Differentiate(const Patch<N> & image, const Box<N> & box)
{
  Patch<N> edges(box, N);
  for (std::size_t i = 0; i < N; ++i)
  {
    const std::int64_t stride = image.GetStride(i);
    ForEachRow(box, [&](const Index<N> & row, int count) {
      std::transform(image.At(row) + stride,
                     image.At(row) + stride + count,
                     image.At(row) - stride,
                     edges.At(row, i),
                     std::minus<>());
    });
  }
  return edges;
}

template <std::size_t N>
std::unique_ptr<Pyramid<N>>
Clip(const GreyImage<N> & guide, const Look & look)
{
  if (!look.window)
  {
    return nullptr;
  }
  const auto [low, high] = std::minmax({ look.sign * look.window->front(), look.sign * look.window->back() });
  return std::make_unique<Pyramid<N>>(guide.Clip(low, high));
}

/** The axis and the headings of a 2D cell, from the strengths at each heading. */
void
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

void
SetDirections(Cell<3> & cell, const float * axis, std::int64_t stride)
{
  for (std::size_t k = 0; k < cell.axis.size(); ++k, axis += stride)
  {
    cell.axis[k] = *axis;
  }
}

} // namespace

std::vector<double>
ListRadii(const Look & look)
{
  const double        least = std::max(1.0, look.minimumRadius);
  const double        octaves = std::log2(std::max(least, look.maximumRadius) / least);
  const int           steps = static_cast<int>(std::ceil(2.0 * octaves - 0.01));
  std::vector<double> radii;
  for (int step = 0; step <= steps; ++step)
  {
    radii.push_back(least * std::exp2(octaves * step / std::max(steps, 1)));
  }
  return radii;
}

template <std::size_t N>
VesselField<N>::VesselField(const Scene<N> & scene, const Look & look)
  : m_Scene(scene)
  , m_Look(look)
  , m_Clipped(Clip(scene.GetGuide().GetImage(), look))
  , m_Guide(m_Clipped ? *m_Clipped : scene.GetGuide())
  , m_Blocks(scene.GetGrey().GetSize(), BlockShift<N>, [this](const Box<N> & box) { return Compute(box); })
{
  for (const double radius : ListRadii(look))
  {
    m_Measures.emplace_back(scene.GetGuide(), radius);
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
Patch<N>
VesselField<N>::ReadCoarser(int level, const Box<N> & box) const
{
  const Pyramid<N> & guide = m_Guide;
  Patch<N>           coarser = guide.Upsample(
    level, box, [&](const Box<N> & source) { return Gather(*m_Coarse[level], source, OctaveChannel<N> + 1); });

  // A sphere round two neighbours cannot see the cleft between them, which shows on this level.
  const Patch<N> sharp = guide.Read(level, box);
  const Patch<N> cleft = ReadBlurred(guide, level + 1, level, box);
  std::transform(cleft.Channel(0), cleft.Channel(1), sharp.Channel(0), cleft.Channel(0), [&](float around, float here) {
    return tuning::DipPenalty * Positive(m_Look.sign * (around - here));
  });
  for (std::size_t channel = 0; channel <= HeadingCount<N>; ++channel)
  {
    float * strength = coarser.Channel(channel);
    std::transform(strength, strength + coarser.GetCount(), cleft.Channel(0), strength, [](float value, float penalty) {
      return Positive(value - penalty);
    });
  }
  return coarser;
}

template <std::size_t N>
Patch<N>
VesselField<N>::Merge(int level, const Box<N> & box) const
{
  const bool isCoarsest = level == m_Measures.back().GetLevel();
  Patch<N>   merged = isCoarsest ? Patch<N>(box, OctaveChannel<N> + 1) : ReadCoarser(level, box);
  if (isCoarsest)
  {
    merged.Fill(0.0F);
  }
  const std::int64_t      count = merged.GetCount();
  std::optional<Patch<N>> image;
  Patch<N>                octave(box, 1);
  for (auto kernel = m_Measures.rbegin(); kernel != m_Measures.rend(); ++kernel)
  {
    if (kernel->GetLevel() != level)
    {
      continue;
    }
    if (!image)
    {
      image = m_Guide.Read(level, box.Grown(kernel->GetMargin()));
    }
    const Patch<N> tubes = kernel->Measure(kernel->ComputeFlux(*image, box), m_Look.sign);
    const auto     gain = static_cast<float>(std::pow(
      std::min<double>(kernel->GetRadius(), tuning::UsualRadius) / tuning::ResolvedRadius, -tuning::WidthPower));
    octave.Fill(static_cast<float>(std::log2(kernel->GetRadius())));
    // The axis and the radius are those of the best tube, while each heading has a best tube of its own.
    for (std::size_t channel = 1 + HeadingCount<N>; channel <= OctaveChannel<N>; ++channel)
    {
      const float * values = channel == OctaveChannel<N> ? octave.Channel(0) : tubes.Channel(channel);
      Select(tubes.Channel(0), gain, merged.Channel(0), values, count, merged.Channel(channel));
    }
    KeepGreater(tubes.Channel(0), gain, count * (1 + HeadingCount<N>), merged.Channel(0));
  }
  return merged;
}

template <std::size_t N>
Block<N, Cell<N>>
VesselField<N>::Compute(const Box<N> & box) const
{
  constexpr int      edgeLevel = N == 2 ? 3 : 1;
  const Index<N>     one = FilledIndex<N>(1);
  const Pyramid<N> & guide = m_Guide;
  const Patch<N>     merged = Merge(0, box);
  const Patch<N>     noise = m_Scene.GetNoise().Read(box);
  const Patch<N>     levels = m_Scene.GetGuide().Read(0, box.Grown(one));
  const Patch<N>     slopes = Differentiate(levels, box);
  const Patch<N>     edges = Enlarge<N>(guide, edgeLevel, 0, box, [&](const Box<N> & source) {
    return Differentiate(guide.Read(edgeLevel, source.Grown(one)), source);
  });
  const Patch<N>     surroundings =
    N == 2 ? ReadBlurred(guide, std::min(m_Measures.back().GetLevel() + 1, Pyramid<N>::Levels - 1), 0, box)
               : Patch<N>(box, 0);
  const auto share = static_cast<float>(tuning::ContrastShare * m_Look.contrast);

  Block<N, Cell<N>> cells(box);
  std::int64_t      i = 0;
  ForEachRow(box, [&](const Index<N> & row, int count) {
    for (const float *level = levels.At(row), *end = level + count; level < end; ++level, ++i)
    {
      Cell<N> &   cell = cells.values[i];
      const float octave = merged.Channel(OctaveChannel<N>)[i];
      cell.strength = merged.Channel(0)[i];
      cell.radius = std::exp2(octave) / SphereOverTube;
      cell.level = m_Look.sign * *level;
      SetDirections(cell, merged.Channel(1) + i, merged.GetCount());

      Position<N> edge{};
      Position<N> slope{};
      for (std::size_t axis = 0; axis < N; ++axis)
      {
        edge[axis] = edges.Channel(axis)[i];
        slope[axis] = 0.5F * slopes.Channel(axis)[i];
      }
      cell.slope = static_cast<float>(Norm(slope));

      // In a projection, the ground between two reflections is a ridge too, but lies below its surroundings.
      const float sunken = N == 2 ? Positive(m_Look.sign * surroundings.Channel(0)[i] - cell.level) : 0.0F;
      const float strength = Positive(cell.strength - sunken);
      const float byNoise = tuning::NoiseFactor * NoiseMap<N>::Interpolate(noise, i, octave);
      const float faintest =
        share * std::min(1.0F, cell.radius / tuning::ResolvedRadius) + static_cast<float>(LeastContrast);
      const float least = byNoise * byNoise + faintest * faintest;
      const auto  beside = static_cast<float>(std::abs(Dot(edge, edge) - cell.Align(edge)));
      cell.evidence = strength / std::sqrt(least);
      cell.clearEvidence = strength / std::sqrt(least + tuning::EdgeShare * tuning::EdgeShare * beside);
    }
  });
  return cells;
}

template class VesselField<2>;
template class VesselField<3>;

} // namespace fmlbr::detail
