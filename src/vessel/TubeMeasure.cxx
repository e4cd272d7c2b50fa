#include "TubeMeasure.h"

#include "WideVectors.h"

namespace fmlbr::detail
{
namespace
{

/** At 1, a ball has no strength; but nor would a junction. */
constexpr float BlobPenalty2 = 0.8F;
constexpr float BlobPenalty3 = 0.25F;

/** A sphere round two neighbours has flux too, but its middle is no brighter than its surface. */
constexpr float HollowPenalty2 = 2.0F;
constexpr float HollowPenalty3 = 3.0F;

/** Half the length of a line, in pixels and in radii. */
constexpr double LinePixels = 7.0;
constexpr double LineRadii = 0.3;
constexpr int    LineCount = 12;

/** The directions of a single vessel agree at least this well. Below it, as at a crossing, the axis spreads. */
constexpr float Coherence = 0.7F;

constexpr float Tiny = 1e-18F;

/** Pixels are handled in runs this long, in local arrays, which compilers turn into vector code. */
constexpr std::int64_t RunLength = 64;
static_assert(RunLength >= 1 << BlockShift<2>, "A row of a 2D block is one run.");
template <std::size_t VChannels>
using Run = std::array<std::array<float, RunLength>, VChannels>;

/** The flux across a line, and its antisymmetric part. */
FMLBR_WIDE_VECTORS void
Project(const float *              from,
        std::int64_t               count,
        const std::array<float, 2> n,
        float                      sign,
        float * __restrict flux,
        float * __restrict slope)
{
  const float xx = sign * n[0] * n[0];
  const float xy = sign * 2.0F * n[0] * n[1];
  const float yy = sign * n[1] * n[1];
  for (std::int64_t i = 0; i < count; ++i)
  {
    flux[i] = xx * from[i] + xy * from[i + count] + yy * from[i + 2 * count];
    slope[i] = n[0] * from[i + 3 * count] + n[1] * from[i + 4 * count];
  }
}

FMLBR_WIDE_VECTORS void
AverageLine(const float * middle, const Index<4> offsets, std::int64_t count, float * __restrict mean)
{
  const auto [a, b, c, d] = offsets;
  for (std::int64_t i = 0; i < count; ++i)
  {
    mean[i] = 0.14F * (middle[i] + middle[i + a] + middle[i - a]) + 0.125F * (middle[i + b] + middle[i - b]) +
              0.1F * (middle[i + c] + middle[i - c]) + 0.065F * (middle[i + d] + middle[i - d]);
  }
}

/** What the lines through a run of pixels add up to. */
struct LineSums
{
  using Values = std::array<float, RunLength>;
  Values greatestStrength{};
  Values leastFlux{};

  /** The directions, weighted by strength. */
  Values weight{};
  Values cosine{};
  Values sine{};
};

FMLBR_WIDE_VECTORS void
AddLine(const Run<2> & line, const std::array<float, 2> doubled, bool isFirst, LineSums & __restrict sums)
{
  if (isFirst)
  {
    sums.leastFlux = line[0];
  }

  for (std::int64_t i = 0; i < RunLength; ++i)
  {
    // The walls' heights are flux + slope and flux - slope. The strength lies between the lower and their harmonic
    // mean.
    const float flux = line[0][i];
    const float slope = std::abs(line[1][i]);
    const float strength = Positive(flux - 0.5F * slope * (1.0F + slope / (std::abs(flux) + 1e-9F)));
    const float weight = (strength * strength + 1e-14F) * (strength * strength + 1e-14F);
    sums.greatestStrength[i] += Positive(strength - sums.greatestStrength[i]);
    sums.leastFlux[i] -= Positive(sums.leastFlux[i] - flux);
    sums.weight[i] += weight;
    sums.cosine[i] += weight * doubled[0];
    sums.sine[i] += weight * doubled[1];
  }
}

FMLBR_WIDE_VECTORS void
MeasureRun(const LineSums & sums, const Run<1> & relief, Run<4> & __restrict out)
{

  for (std::int64_t i = 0; i < RunLength; ++i)
  {
    const float cosine = sums.cosine[i] / sums.weight[i];
    const float sine = sums.sine[i] / sums.weight[i];
    const float scale = 0.5F / (Coherence + Positive(std::sqrt(cosine * cosine + sine * sine) - Coherence));
    out[0][i] = Positive(sums.greatestStrength[i] - BlobPenalty2 * Positive(sums.leastFlux[i]) -
                         HollowPenalty2 * Positive(-relief[0][i]));
    out[1][i] = 0.5F + scale * cosine;
    out[2][i] = scale * sine;
    out[3][i] = 0.5F - scale * cosine;
  }
}

/** The largest root of x^3 - 3 x = 2 c for c in [-1, 1], which is 2 cos(acos(c) / 3), to 1e-4. */
inline float
LargestRoot(float c)
{
  const float s = std::sqrt(Positive(0.5F + 0.5F * c));
  return 1.0F + s * (1.153927F + s * (-0.214279F + s * (0.078736F - 0.018419F * s)));
}

FMLBR_WIDE_VECTORS void
MeasureRun(const Run<10> & in, const std::array<float, 3> stretch, Run<7> & __restrict out)
{

  for (std::int64_t i = 0; i < RunLength; ++i)
  {
    // The eigenvalues are mean + spread * root, for the roots of the matrix (a b c; b d e; c e f).
    const float mean = (in[0][i] + in[3][i] + in[5][i]) * (1.0F / 3.0F);
    float       a = in[0][i] - mean;
    float       d = in[3][i] - mean;
    float       f = in[5][i] - mean;
    const float off = in[1][i] * in[1][i] + in[2][i] * in[2][i] + in[4][i] * in[4][i];
    const float spread = std::sqrt((a * a + d * d + f * f + 2.0F * off) * (1.0F / 6.0F)) + Tiny;
    const float inverse = 1.0F / spread;
    a *= inverse;
    d *= inverse;
    f *= inverse;
    const float b = in[1][i] * inverse;
    const float c = in[2][i] * inverse;
    const float e = in[4][i] * inverse;
    const float cosine = 0.5F * (a * (d * f - e * e) - b * (b * f - e * c) + c * (b * e - d * c));
    const float high = LargestRoot(cosine);
    const float low = -LargestRoot(-cosine);

    // The adjugate of the matrix less its lowest eigenvalue is a multiple of t t'.
    constexpr float blur = 0.01F;
    a += blur - low;
    d += blur - low;
    f += blur - low;
    const float xx = d * f - e * e;
    const float xy = c * e - b * f;
    const float xz = b * e - c * d;
    const float yy = a * f - c * c;
    const float yz = b * c - a * e;
    const float zz = a * d - b * b;

    const float gx = in[6][i];
    const float gy = in[7][i];
    const float gz = in[8][i];
    const float along =
      xx * gx * gx + yy * gy * gy + zz * gz * gz + 2.0F * (xy * gx * gy + xz * gx * gz + yz * gy * gz);
    const float across = gx * gx + gy * gy + gz * gz - along / (xx + yy + zz);

    // A harmonic mean: a plate, with flux in one direction only, has none.
    const float first = Positive(mean + spread * high);
    const float second = Positive(mean - spread * (high + low));
    const float flux = 2.0F * first * second / (first + second + Tiny);
    // With walls of heights flux + slope and flux - slope, this is their harmonic mean.
    const float walls = flux - Positive(0.5F * across) / (flux + Tiny);
    out[0][i] = Positive(walls - BlobPenalty3 * std::abs(mean + spread * low) - HollowPenalty3 * Positive(-in[9][i]));

    const float sx = stretch[0];
    const float sy = stretch[1];
    const float sz = stretch[2];
    const float scale = 1.0F / (xx * sx * sx + yy * sy * sy + zz * sz * sz);
    out[1][i] = xx * sx * sx * scale;
    out[2][i] = xy * sx * sy * scale;
    out[3][i] = xz * sx * sz * scale;
    out[4][i] = yy * sy * sy * scale;
    out[5][i] = yz * sy * sz * scale;
    out[6][i] = zz * sz * sz * scale;
  }
}

} // namespace

template <std::size_t N>
TubeMeasure<N>::TubeMeasure(const Pyramid<N> & pyramid, double radius)
  : m_Flux(pyramid, radius)
{
  if constexpr (N == 2)
  {
    const Position<N> spacing = pyramid.GetSpacing(GetLevel());
    const double      step = (LinePixels + LineRadii * radius) / LineTaps;
    for (int k = 0; k < LineCount; ++k)
    {
      const double      angle = std::acos(-1.0) * k / LineCount;
      const Position<N> along{ std::cos(angle), std::sin(angle) };
      const Position<N> across{ -along[1] / m_Flux.GetStretch()[1], along[0] / m_Flux.GetStretch()[0] };
      Line &            line = m_Lines.emplace_back();
      line.normal = { static_cast<float>(across[0] / Norm(across)), static_cast<float>(across[1] / Norm(across)) };
      line.doubled = { static_cast<float>(std::cos(2.0 * angle)), static_cast<float>(std::sin(2.0 * angle)) };
      for (std::size_t tap = 0; tap < LineTaps; ++tap)
      {
        for (std::size_t i = 0; i < N; ++i)
        {
          line.offsets[tap][i] =
            std::llround(static_cast<float>(step * static_cast<double>(tap + 1) * along[i] / spacing[i]));
          m_Reach[i] = std::max(m_Reach[i], std::abs(line.offsets[tap][i]));
        }
      }
    }
  }
}

template <>
Patch<2>
TubeMeasure<2>::Measure(const Patch<2> & flux, float sign) const
{
  const Box<2>          box = flux.GetBox().Grown(Subtract(Index<2>{}, m_Reach));
  const std::int64_t    length = box.GetSize()[0];
  Patch<2>              across(flux.GetBox(), 2);
  std::vector<LineSums> rows(static_cast<std::size_t>(box.GetSize()[1]));

  Run<2> means{};
  for (const Line & line : m_Lines)
  {
    Project(flux.Channel(0), flux.GetCount(), line.normal, sign, across.Channel(0), across.Channel(1));
    Index<LineTaps> offsets{};
    for (std::size_t tap = 0; tap < LineTaps; ++tap)
    {
      offsets[tap] = line.offsets[tap][0] + line.offsets[tap][1] * across.GetStride(1);
    }
    box.ForEachRow([&](const Index<2> & row) {
      AverageLine(across.At(row, 0), offsets, length, means[0].data());
      AverageLine(across.At(row, 1), offsets, length, means[1].data());
      AddLine(means, line.doubled, &line == m_Lines.data(), rows[row[1] - box.first[1]]);
    });
  }

  Patch<2> result(box, 4);
  Run<1>   relief{};
  Run<4>   out{};
  box.ForEachRow([&](const Index<2> & row) {
    const float * from = flux.At(row, OrientedFlux<2>::ReliefChannel);
    std::transform(from, from + length, relief[0].begin(), [sign](float value) { return sign * value; });
    MeasureRun(rows[row[1] - box.first[1]], relief, out);
    for (std::size_t channel = 0; channel < out.size(); ++channel)
    {
      std::copy_n(out[channel].begin(), length, result.At(row, channel));
    }
  });
  return result;
}

template <>
Patch<3>
TubeMeasure<3>::Measure(const Patch<3> & flux, float sign) const
{
  Patch<3> result(flux.GetBox(), 7);
  Run<10>  in{};
  Run<7>   out{};
  for (std::int64_t first = 0; first < flux.GetCount(); first += RunLength)
  {
    const std::int64_t count = std::min(RunLength, flux.GetCount() - first);
    for (std::size_t channel = 0; channel < in.size(); ++channel)
    {
      const float * from = flux.Channel(channel) + first;
      std::transform(from, from + count, in[channel].begin(), [sign](float value) { return sign * value; });
    }
    MeasureRun(in, m_Flux.GetStretch(), out);
    for (std::size_t channel = 0; channel < out.size(); ++channel)
    {
      std::copy_n(out[channel].begin(), count, result.Channel(channel) + first);
    }
  }
  return result;
}

template class TubeMeasure<2>;
template class TubeMeasure<3>;

} // namespace fmlbr::detail
