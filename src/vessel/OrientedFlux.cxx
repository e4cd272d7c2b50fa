#include "OrientedFlux.h"

#include "WideVectors.h"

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
  Patch<N>           flux(box, ReliefChannel + 1);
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
      ForEachRow(box, [&](const Index<N> & row, int) {
        Differentiate(averages.At(row, 0), { inner, -inner, outer, -outer }, gain, length, to);
        to += length;
      });
    }
    float * to = flux.Channel(Components + i);
    ForEachRow(box, [&](const Index<N> & row, int) {
      Differentiate(averages.At(row, 1), { u, u, -u, -u }, 0.25F * m_SlopeGain[i], length, to);
      to += length;
    });
  }
  ForEachRow(box, [&](const Index<N> & row, int) {
    std::transform(
      image.At(row), image.At(row) + length, averages.At(row, 1), flux.At(row, ReliefChannel), std::minus<>());
  });
  return flux;
}

template class OrientedFlux<2>;
template class OrientedFlux<3>;

} // namespace fmlbr::detail
