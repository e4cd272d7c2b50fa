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

/** A front in a thin 3D vessel reads little of a whole block, so the cells are kept in cubes of half the side. */
template <std::size_t N>
constexpr int CellShift = N == 2 ? BlockShift<N> : BlockShift<N> - 1;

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

/** Takes a penalty for each pixel from the strengths of tubes, at all their headings. */
template <std::size_t N>
void
Lower(const Patch<N> & tubes, const float * penalties)
{
  for (std::size_t channel = 0; channel <= HeadingCount<N>; ++channel)
  {
    float * strength = tubes.Channel(channel);
    std::transform(strength, strength + tubes.GetCount(), penalties, strength, [](float value, float penalty) {
      return Positive(value - penalty);
    });
  }
}

/** The differences between the pixels before and after, along each axis. */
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

/** Replaces what lies beyond the image by its mirror image, so that a vessel along the border is still a tube. */
template <std::size_t N>
void
Mirror(const Patch<N> & patch, const Box<N> & whole)
{
  const Box<N> known = patch.GetBox().Within(whole);
  const auto   reflect = [&](const Index<N> & pixel) {
    return known.Clamp(Subtract(Add(known.Clamp(pixel), known.Clamp(pixel)), pixel));
  };
  ForEachRow(patch.GetBox(), [&](Index<N> pixel, int count) {
    if (whole.Contains(pixel) && pixel[0] + count <= whole.last[0] + 1)
    {
      return;
    }
    for (; count > 0; --count, ++pixel[0])
    {
      *patch.At(pixel) = *patch.At(reflect(pixel));
    }
  });
}

/** The guide with what would pass for a wall taken out: the ground in 2D, and in 3D what lies outside the window. */
template <std::size_t N>
std::unique_ptr<Pyramid<N>>
Clean(const GreyImage<N> & guide, const Look & look, const std::optional<Ground<N>> & ground)
{
  if (ground)
  {
    return std::make_unique<Pyramid<N>>(guide.Edited([&ground](const Patch<N> & levels) {
      std::transform(levels.Channel(0),
                     levels.Channel(1),
                     ground->Read(levels.GetBox()).Channel(0),
                     levels.Channel(0),
                     std::minus<>());
    }));
  }
  if (look.window)
  {
    const std::pair<float, float> window =
      std::minmax({ look.sign * look.window->front(), look.sign * look.window->back() });
    return std::make_unique<Pyramid<N>>(guide.Edited([window](const Patch<N> & levels) {
      std::transform(levels.Channel(0), levels.Channel(1), levels.Channel(0), [window](float level) {
        return std::min(std::max(level, window.first), window.second);
      });
    }));
  }
  return nullptr;
}

/** How many times noisier an average along a line is at a pixel. Beyond the border one pixel fills half of the line. */
float
GetBorderGain(const Index<2> & pixel, const Box<2> & whole)
{
  const auto inward =
    static_cast<float>(std::min({ pixel[0], pixel[1], whole.last[0] - pixel[0], whole.last[1] - pixel[1] }));
  return 1.0F + 2.0F * Positive(1.0F - inward / tuning::LineLength);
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
  , m_Ground(N == 2
               ? std::make_optional<Ground<N>>(scene.GetGuide(), look.sign, tuning::Widening * look.maximumRadius + 1.0)
               : std::nullopt)
  , m_Cleaned(Clean(scene.GetGuide().GetImage(), look, m_Ground))
  , m_Guide(m_Cleaned ? *m_Cleaned : scene.GetGuide())
  , m_Blocks(scene.GetGrey().GetSize(), CellShift<N>, [this](const Box<N> & box) { return Compute(box); })
{
  for (const double radius : ListRadii(look))
  {
    m_Measures.emplace_back(scene.GetGuide(), radius);
  }
  for (int level = 1; level <= m_Measures.back().GetLevel(); ++level)
  {
    m_Coarse.push_back(std::make_unique<BlockCache<N, Patch<N>>>(
      scene.GetGuide().GetSize(level), Pyramid<N>::GetBlockShift(level), [this, level](const Box<N> & box) {
        return Merge(level, box, nullptr);
      }));
  }
}

template <std::size_t N>
Patch<N>
VesselField<N>::ReadCoarser(int level, const Box<N> & box) const
{
  const Pyramid<N> & guide = m_Guide;
  Patch<N>           coarser = guide.Enlarge(level + 1, level, box, [&](const Box<N> & source) {
    return Gather(*m_Coarse[level], source, OctaveChannel<N> + 1);
  });

  // A sphere round two neighbours cannot see the cleft between them, which shows on this level.
  const Patch<N> sharp = guide.Read(level, box);
  const Patch<N> cleft =
    guide.Enlarge(level + 1, level, box, [&](const Box<N> & source) { return guide.Read(level + 1, source); });
  std::transform(cleft.Channel(0), cleft.Channel(1), sharp.Channel(0), cleft.Channel(0), [&](float around, float here) {
    // In a projection, one that stays well above the ground is the light that a vessel reflects.
    return tuning::DipPenalty * Positive(m_Look.sign * (around - (N == 2 ? 1.5F : 1.0F) * here));
  });
  Lower(coarser, cleft.Channel(0));
  return coarser;
}

template <std::size_t N>
Patch<N>
VesselField<N>::Merge(int level, const Box<N> & box, const Patch<N> * noise) const
{
  const bool isCoarsest = level == m_Measures.back().GetLevel();
  Patch<N>   merged = isCoarsest ? Patch<N>(box, OctaveChannel<N> + 1) : ReadCoarser(level, box);
  if (isCoarsest)
  {
    merged.Fill(0.0F);
  }
  const std::int64_t count = merged.GetCount();
  // Noise adds most to the thinnest tubes, so it is taken off before the radii compete.

  const auto denoise = [&](const Patch<N> & tubes, const float * octaves, float gain) {
    if (noise != nullptr)
    {
      std::vector<float> penalties(count);
      for (std::int64_t i = 0; i < count; ++i)
      {
        penalties[i] = NoiseMap<N>::Interpolate(*noise, i, octaves[i]) / gain;
      }
      Lower(tubes, penalties.data());
    }
  };
  denoise(merged, merged.Channel(OctaveChannel<N>), 1.0F);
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
      if (N == 3)
      {
        Mirror(*image, Box<N>::OfSize(m_Guide.GetSize(level)));
      }
    }
    const Patch<N> tubes = kernel->Measure(kernel->ComputeFlux(*image, box), m_Look.sign);
    const auto     gain = static_cast<float>(GetWidthGain(std::min<double>(kernel->GetRadius(), tuning::UsualRadius)));
    octave.Fill(static_cast<float>(std::log2(kernel->GetRadius())));
    denoise(tubes, octave.Channel(0), gain);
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
Patch<N>
VesselField<N>::ReadEdges(const Box<N> & box) const
{
  // In 2D the steps are in the ground, and their shading reaches further.
  constexpr int      level = N == 2 ? 3 : 1;
  const Pyramid<N> & guide = N == 2 ? m_Scene.GetGuide() : m_Guide;
  return guide.Enlarge(level, 0, box, [&](const Box<N> & source) {
    return Differentiate(guide.Read(level, source.Grown(FilledIndex<N>(1))), source);
  });
}

template <std::size_t N>
Block<N, Cell<N>>
VesselField<N>::Compute(const Box<N> & box) const
{
  const Pyramid<N> & guide = m_Scene.GetGuide();
  const Patch<N>     noise = m_Scene.GetNoise().Read(box);
  const Patch<N>     merged = Merge(0, box, &noise);
  const Patch<N>     levels = guide.Read(0, box.Grown(FilledIndex<N>(1)));
  const Patch<N>     slopes = Differentiate(levels, box);
  const Patch<N>     edges = ReadEdges(box);

  // Only a projection needs the height above the ground.
  const Patch<N> heights = N == 2 ? m_Guide.Read(0, box) : Patch<N>(box, 0);
  const auto     readCoarse = [&](const Box<N> & source) { return m_Guide.Read(1, source); };
  const Patch<N> blurred = N == 2 ? m_Guide.Enlarge(1, 0, box, readCoarse) : Patch<N>(box, 0);

  Block<N, Cell<N>> cells(box);
  std::int64_t      i = 0;
  ForEachRow(box, [&](Index<N> pixel, int count) {
    for (const float *level = levels.At(pixel), *end = level + count; level < end; ++level, ++i, ++pixel[0])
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

      Hindrances hindrances{ NoiseMap<N>::Interpolate(noise, i, octave),
                             static_cast<float>(std::abs(Dot(edge, edge) - cell.Align(edge))) };
      if constexpr (N == 2)
      {
        // The average along a line carries a tube past its end, where only noise stands above the ground.
        const float height = m_Look.sign * heights.Channel(0)[i];
        cell.strength = cell.level - height > m_Look.surround
                          ? 0.0F
                          : std::min(cell.strength, 2.0F * Positive(height - 2.0F * noise.Channel(0)[i]));
        // The blur lifts the cleft between two vessels off the ground too.
        const float cleft = tuning::DipPenalty * Positive(m_Look.sign * blurred.Channel(0)[i] - height);
        const auto  power = static_cast<float>(std::pow(Positive(height - cleft) / m_Look.faintest, 2));
        cell.fullness = cell.level - height > m_Look.surround ? 0.0F : power * power / (1.0F + power * power);
        hindrances.noise *= GetBorderGain(pixel, m_Blocks.GetWhole());
      }
      SetEvidence(cell, m_Look, hindrances);
    }
  });
  return cells;
}

template class VesselField<2>;
template class VesselField<3>;

} // namespace fmlbr::detail
