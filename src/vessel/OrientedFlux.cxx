#include "vessel/OrientedFlux.h"

// Wider vectors where the processor has them. Without fused multiply-adds the results are the same.
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) && !defined(__SANITIZE_THREAD__)
#  define FMLBR_WIDE_VECTORS __attribute__((target_clones("avx2", "default")))
#else
#  define FMLBR_WIDE_VECTORS
#endif

namespace fmlbr::detail
{
namespace
{

/** The largest radius, in pixels, that a level takes. */
constexpr double LevelRadius = 3.4;

/** On an axis of thick slices a thin vessel still looks this wide, in slices. */
constexpr double LeastRadius = 0.9;

/** Makes the strength of a tube that fits about its contrast. */
constexpr double Gain = 3.6;

/** At 1, a ridge with only one wall has no strength. */
constexpr float OneWallPenalty = 1.0F;

/** At 1, a ball has no strength; but nor would a junction. */
constexpr float BlobPenalty = 0.5F;

constexpr float Tiny = 1e-18F;

/** Pixels are handled in runs this long, in local arrays, which compilers turn into vector code. */
constexpr std::int64_t RunLength = 64;
template <std::size_t VChannels>
using Run = std::array<std::array<float, RunLength>, VChannels>;

inline float
Positive(float value)
{
  return 0.5F * (value + std::abs(value));
}

/** With walls of heights flux + slope and flux - slope, this is their product over their mean. */
inline float
DemandBothWalls(float flux, float squaredSlope)
{
  return Positive(flux - OneWallPenalty * Positive(squaredSlope) / (flux + Tiny));
}

FMLBR_WIDE_VECTORS void
MeasureRun(const Run<5> & in, const std::array<float, 2> stretch, Run<4> & __restrict out)
{
  for (std::int64_t i = 0; i < RunLength; ++i)
  {
    const float mean = 0.5F * (in[0][i] + in[2][i]);
    const float half = 0.5F * (in[0][i] - in[2][i]);
    const float spread = std::sqrt(half * half + in[1][i] * in[1][i]) + Tiny;
    const float xx = spread - half;
    const float xy = -in[1][i];
    const float yy = spread + half;
    const float gx = in[3][i];
    const float gy = in[4][i];
    const float across = (yy * gx * gx - 2.0F * xy * gx * gy + xx * gy * gy) / (2.0F * spread);
    out[0][i] = Positive(DemandBothWalls(Positive(mean + spread), across) - BlobPenalty * std::abs(mean - spread));

    const float scale = 1.0F / (xx * stretch[0] * stretch[0] + yy * stretch[1] * stretch[1] + Tiny);
    out[1][i] = xx * stretch[0] * stretch[0] * scale;
    out[2][i] = xy * stretch[0] * stretch[1] * scale;
    out[3][i] = yy * stretch[1] * stretch[1] * scale;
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
MeasureRun(const Run<9> & in, const std::array<float, 3> stretch, Run<7> & __restrict out)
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
    out[0][i] = Positive(DemandBothWalls(flux, 0.5F * across) - BlobPenalty * std::abs(mean + spread * low));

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

template <std::size_t VCount>
FMLBR_WIDE_VECTORS void
AddMirrors(const std::array<const float *, VCount> mirrors,
           float                                   ballWeight,
           float                                   sphereWeight,
           std::int64_t                            count,
           float * __restrict ball,
           float * __restrict sphere)
{
  for (std::int64_t i = 0; i < count; ++i)
  {
    float sum = (mirrors[0][i] + mirrors[1][i]) + (mirrors[2][i] + mirrors[3][i]);
    if constexpr (VCount == 8)
    {
      sum += (mirrors[4][i] + mirrors[5][i]) + (mirrors[6][i] + mirrors[7][i]);
    }
    ball[i] += ballWeight * sum;
    sphere[i] += sphereWeight * sum;
  }
}

/** The first two offsets count for, the last two against. */
inline void
Differentiate(const float * from, const Index<4> offsets, float gain, std::int64_t count, float * __restrict to)
{
  for (std::int64_t i = 0; i < count; ++i)
  {
    to[i] = gain * ((from[i + offsets[0]] + from[i + offsets[1]]) - (from[i + offsets[2]] + from[i + offsets[3]]));
  }
}

/** The share of a pixel inside an ellipsoid with these half axes, whose border is a pixel wide. */
template <std::size_t N>
double
Coverage(const Index<N> & offset, const Position<N> & radii, double growth)
{
  Position<N> scaled{};
  for (std::size_t i = 0; i < N; ++i)
  {
    scaled[i] = static_cast<double>(offset[i]) / (radii[i] + growth);
  }
  const double ratio = Norm(scaled);
  return ratio == 0.0 ? 1.0 : std::clamp(0.5 + Norm(ToPosition(offset)) * (1.0 / ratio - 1.0), 0.0, 1.0);
}

} // namespace

template <std::size_t N>
OrientedFlux<N>::OrientedFlux(const Pyramid<N> & pyramid, double radius)
  : m_Radius(radius)
{
  while (radius > std::ldexp(LevelRadius, m_Level))
  {
    ++m_Level;
  }
  const Position<N> spacing = pyramid.GetSpacing(m_Level);
  Position<N>       radii{};
  Index<N>          reach{};
  for (std::size_t i = 0; i < N; ++i)
  {
    radii[i] = std::max(radius / spacing[i], LeastRadius);
    reach[i] = static_cast<std::int64_t>(radii[i] + 1.0);
    // The flux through the walls of a tube that fits falls as the root of its radius.
    const double gain = Gain * std::sqrt(radii[i]);
    m_FluxGain[i] = static_cast<float>(std::sqrt(gain * radii[i] / N));
    m_SlopeGain[i] = static_cast<float>(gain);
    m_Stretch[i] = static_cast<float>(m_FluxGain[i] * spacing[i] / radius);
  }

  constexpr double halfShell = 0.15;
  float            ballSum = 0.0F;
  float            sphereSum = 0.0F;
  ForEachIndex(Index<N>{}, reach, [&](const Index<N> & offset) {
    // Average adds up all 2^N mirror images, even those that coincide.
    const double share = std::ldexp(1.0, -static_cast<int>(std::count(offset.begin(), offset.end(), 0)));
    const double ball = Coverage(offset, radii, 0.0);
    const double sphere = Coverage(offset, radii, halfShell) - Coverage(offset, radii, -halfShell);
    if (ball > 0.0 || sphere > 0.0)
    {
      m_Taps.push_back({ offset, static_cast<float>(share * ball), static_cast<float>(share * sphere) });
      ballSum += m_Taps.back().ball;
      sphereSum += m_Taps.back().sphere;
      for (std::size_t i = 0; i < N; ++i)
      {
        m_Margin[i] = std::max(m_Margin[i], offset[i] + 1);
      }
    }
  });
  for (Tap & tap : m_Taps)
  {
    tap.ball /= ballSum * (1U << N);
    tap.sphere /= sphereSum * (1U << N);
  }
}

template <std::size_t N>
Patch<N>
OrientedFlux<N>::Average(const Patch<N> & image, const Box<N> & box) const
{
  // Whole planes are one long run: what falls between the rows is not used.
  Box<N> planes = image.GetBox();
  planes.first[N - 1] = box.first[N - 1];
  planes.last[N - 1] = box.last[N - 1];
  Patch<N> averages(planes, 2);
  averages.Fill(0.0F);

  Index<N>           first = box.first;
  Index<N>           last = box.last;
  const std::int64_t planesAtOnce = N == 2 ? 8 : 1;
  for (; first[N - 1] <= box.last[N - 1]; first[N - 1] += planesAtOnce)
  {
    last[N - 1] = std::min(first[N - 1] + planesAtOnce - 1, box.last[N - 1]);
    const float *      center = image.At(first);
    const std::int64_t count = image.At(last) - center + 1;
    for (const Tap & tap : m_Taps)
    {
      std::array<const float *, (1U << N)> mirrors{};
      for (std::size_t bits = 0; bits < mirrors.size(); ++bits)
      {
        mirrors[bits] = center;
        for (std::size_t i = 0; i < N; ++i)
        {
          mirrors[bits] += (((bits >> i) & 1U) != 0 ? -1 : 1) * tap.offset[i] * image.GetStride(i);
        }
      }
      AddMirrors(mirrors, tap.ball, tap.sphere, count, averages.At(first, 0), averages.At(first, 1));
    }
  }
  return averages;
}

template <std::size_t N>
Patch<N>
OrientedFlux<N>::Compute(const Patch<N> & image, const Box<N> & box) const
{
  const Patch<N>     averages = Average(image, box.Grown(FilledIndex<N>(1)));
  const std::int64_t length = box.GetSize()[0];
  Patch<N>           flux(box, Components + N);
  std::size_t        channel = 0;
  for (std::size_t i = 0; i < N; ++i)
  {
    const std::int64_t u = averages.GetStride(i);
    for (std::size_t j = i; j < N; ++j, ++channel)
    {
      // Four taps give the second derivative along one axis or two.
      const std::int64_t outer = i == j ? u : u + averages.GetStride(j);
      const std::int64_t inner = i == j ? 0 : u - averages.GetStride(j);
      const float        gain = m_FluxGain[i] * m_FluxGain[j] * (i == j ? 1.0F : 0.25F);
      float *            to = flux.Channel(channel);
      box.ForEachRow([&](const Index<N> & row) {
        Differentiate(averages.At(row, 0), { inner, -inner, outer, -outer }, gain, length, to);
        to += length;
      });
    }
    float * to = flux.Channel(Components + i);
    box.ForEachRow([&](const Index<N> & row) {
      Differentiate(averages.At(row, 1), { u, u, -u, -u }, 0.25F * m_SlopeGain[i], length, to);
      to += length;
    });
  }
  return flux;
}

template <std::size_t N>
Patch<N>
OrientedFlux<N>::Measure(const Patch<N> & flux, float sign) const
{
  Patch<N>            result(flux.GetBox(), 1 + Components);
  Run<Components + N> in{};
  Run<1 + Components> out{};
  for (std::int64_t first = 0; first < flux.GetCount(); first += RunLength)
  {
    const std::int64_t count = std::min(RunLength, flux.GetCount() - first);
    for (std::size_t channel = 0; channel < in.size(); ++channel)
    {
      const float * from = flux.Channel(channel) + first;
      std::transform(from, from + count, in[channel].begin(), [sign](float value) { return sign * value; });
    }
    MeasureRun(in, m_Stretch, out);
    for (std::size_t channel = 0; channel < out.size(); ++channel)
    {
      std::copy_n(out[channel].begin(), count, result.Channel(channel) + first);
    }
  }
  return result;
}

template class OrientedFlux<2>;
template class OrientedFlux<3>;

} // namespace fmlbr::detail
