#include "TubeMeasure.h"

#include "Tuning.h"
#include "WideVectors.h"

#include <limits>

namespace fmlbr::detail
{
namespace
{

constexpr float Tiny = 1e-18F;

/** Pixels are handled in runs this long, in local arrays, which compilers turn into vector code. */
constexpr std::int64_t RunLength = 64;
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

/** Averages the flux and its antisymmetric part along a line, with weights that fall towards its ends. */
FMLBR_WIDE_VECTORS void
MeasureLine(const float * __restrict fluxes,
            const float * __restrict slopes,
            const Index<4> offsets,
            std::int64_t   count,
            float * __restrict strength,
            float * __restrict leastFlux)
{
  const auto average = [offsets](const float * at) {
    return 0.14F * (at[0] + at[offsets[0]] + at[-offsets[0]]) + 0.125F * (at[offsets[1]] + at[-offsets[1]]) +
           0.1F * (at[offsets[2]] + at[-offsets[2]]) + 0.065F * (at[offsets[3]] + at[-offsets[3]]);
  };
  for (std::int64_t i = 0; i < count; ++i)
  {
    // The walls' heights are flux + slope and flux - slope. The strength lies between the lower of them and their
    // harmonic mean.
    const float flux = average(fluxes + i);
    const float slope = std::abs(average(slopes + i));
    strength[i] = flux - 0.5F * slope * (1.0F + slope / (std::abs(flux) + 1e-9F));
    leastFlux[i] = flux < leastFlux[i] ? flux : leastFlux[i];
  }
}

FMLBR_WIDE_VECTORS void
Penalize(const float * penalty, std::int64_t count, float * __restrict strength, float * __restrict greatest)
{
  for (std::int64_t i = 0; i < count; ++i)
  {
    strength[i] = Positive(strength[i] - penalty[i]);
    greatest[i] = strength[i] > greatest[i] ? strength[i] : greatest[i];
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
    out[0][i] =
      Positive(walls - tuning::BlobPenalty * std::abs(mean + spread * low) - tuning::DipPenalty * Positive(-in[9][i]));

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
    const double      step = std::max<double>(tuning::LineLength, radius) / LineTaps;
    for (std::size_t k = 0; k < HeadingCount<N>; ++k)
    {
      const double      angle = std::acos(-1.0) * static_cast<double>(k) / HeadingCount<N>;
      const Position<N> along{ std::cos(angle), std::sin(angle) };
      const Position<N> across{ -along[1] / m_Flux.GetStretch()[1], along[0] / m_Flux.GetStretch()[0] };
      Line &            line = m_Lines.emplace_back();
      line.normal = { static_cast<float>(across[0] / Norm(across)), static_cast<float>(across[1] / Norm(across)) };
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
  const Box<2> box = flux.GetBox().Grown(Subtract(Index<2>{}, m_Reach));
  Patch<2>     across(flux.GetBox(), 2);
  Patch<2>     result(box, 1 + HeadingCount<2>);
  Patch<2>     penalty(box, 1);
  penalty.Fill(std::numeric_limits<float>::max());
  for (std::size_t k = 0; k < m_Lines.size(); ++k)
  {
    const Line & line = m_Lines[k];
    Project(flux.Channel(0), flux.GetCount(), line.normal, sign, across.Channel(0), across.Channel(1));
    Index<LineTaps> offsets{};
    for (std::size_t tap = 0; tap < LineTaps; ++tap)
    {
      offsets[tap] = line.offsets[tap][0] + line.offsets[tap][1] * across.GetStride(1);
    }
    ForEachRow(box, [&](const Index<2> & row, int count) {
      MeasureLine(across.At(row, 0), across.At(row, 1), offsets, count, result.At(row, 1 + k), penalty.At(row));
    });
  }

  // A spot has flux across every line, and a pair of tubes has a middle below the circle round them.
  ForEachRow(box, [&](const Index<2> & row, int count) {
    const float * relief = flux.At(row, OrientedFlux<2>::ReliefChannel);
    std::transform(relief, relief + count, penalty.At(row), penalty.At(row), [sign](float middle, float leastFlux) {
      return tuning::BlobPenalty * Positive(leastFlux) + tuning::DipPenalty * Positive(-sign * middle);
    });
  });
  std::fill(result.Channel(0), result.Channel(1), 0.0F);
  for (std::size_t k = 0; k < m_Lines.size(); ++k)
  {
    Penalize(penalty.Channel(0), result.GetCount(), result.Channel(1 + k), result.Channel(0));
  }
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
