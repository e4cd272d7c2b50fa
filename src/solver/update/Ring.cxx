#include "update/Ring.h"

namespace fmlbr::detail
{
namespace
{

constexpr Ring
MakeRing(std::size_t slot)
{
  Ring       ring{};
  const auto vertex = SubsetOf<3>(slot);
  const auto between = [](std::array<Ring::Lanes, 2> & terms, std::size_t lane, unsigned int a, unsigned int b) {
    terms[1][lane] = 6;
    for (std::size_t pair = 0, found = 0; pair < 16; ++pair)
    {
      if ((a >> pair / 4 & b >> pair % 4 & 1U) != 0)
      {
        terms[found++][lane] = static_cast<std::int32_t>(LocatePair(pair / 4, pair % 4));
      }
    }
  };
  for (std::size_t order = 0; order < 256; ++order)
  {
    const std::array<std::size_t, 4> b{ order & 3, order >> 2 & 3, order >> 4 & 3, order >> 6 };
    const unsigned int               first = 1U << b[0];
    const unsigned int               middle = first | 1U << b[1];
    const unsigned int               last = middle | 1U << b[2];
    if ((last | 1U << b[3]) == 15 && (vertex == first || vertex == middle || vertex == last))
    {
      const std::size_t lane = ring.count++;
      const auto pair = [&](std::size_t i, std::size_t j) { return static_cast<std::int32_t>(LocatePair(b[i], b[j])); };
      ring.p01[lane] = pair(0, 1);
      ring.p02[lane] = pair(0, 2);
      ring.p12[lane] = pair(1, 2);
      ring.p13[lane] = pair(1, 3);
      ring.p23[lane] = pair(2, 3);
      ring.first[lane] = static_cast<std::int32_t>(SlotOf<3>(first));
      ring.middle[lane] = static_cast<std::int32_t>(SlotOf<3>(middle));
      ring.last[lane] = static_cast<std::int32_t>(SlotOf<3>(last));
      ring.triangleFaces[lane] = FaceOf(SlotOf<3>(first)) | FaceOf(SlotOf<3>(middle)) | FaceOf(SlotOf<3>(last));
    }
  }
  for (unsigned int other = 1, lane = 0; other < 15; ++other)
  {
    if (other != vertex && ((other & vertex) == other || (other & vertex) == vertex))
    {
      const unsigned int x = (other & vertex) == vertex ? vertex : 15 ^ vertex;
      const unsigned int y = other ^ vertex;
      between(ring.xy, lane, x, y);
      between(ring.yz, lane, y, 15 ^ x ^ y);
      between(ring.xz, lane, x, 15 ^ x ^ y);
      ring.other[lane] = static_cast<std::int32_t>(SlotOf<3>(other));
      ring.edgeFaces[lane++] = FaceOf(slot) | FaceOf(SlotOf<3>(other));
    }
  }
  // Spare lanes look at slot 14, which never has a value.
  for (std::size_t lane = ring.count; lane < 8; ++lane)
  {
    ring.middle[lane] = 14;
    ring.other[lane] = 14;
    for (std::size_t term = 0; term < 2; ++term)
    {
      ring.xy[term][lane] = ring.xy[term][0];
      ring.yz[term][lane] = ring.yz[term][0];
      ring.xz[term][lane] = ring.xz[term][0];
    }
  }
  return ring;
}

} // namespace

const std::array<Ring, 14> Rings = [] {
  std::array<Ring, 14> rings{};
  for (std::size_t slot = 0; slot < rings.size(); ++slot)
  {
    rings[slot] = MakeRing(slot);
  }
  return rings;
}();

template <typename T>
Step<T>
SolveRing(RingState<T> & state, unsigned int slot, T value)
{
  const Ring & ring = Rings[slot];
  const auto & p = state.weights;
  const auto   rise = [&](std::int32_t vertex) { return (state.values[vertex] - value) * state.inverseScale; };
  const auto   sum = [&](const std::array<Ring::Lanes, 2> & terms, std::size_t lane) {
    return p[terms[0][lane]] + p[terms[1][lane]];
  };
  state.values[slot] = value;

  Step<T> best{ std::sqrt(sum(ring.xy, 0) + sum(ring.xz, 0)), FaceOf(slot) };
  // Bit lanes first: a branch for each lane would be mispredicted half the time.
  unsigned int edges = 0;
  unsigned int triangles = 0;
  Face         known = 0;
  for (std::size_t lane = 0; lane < 6; ++lane)
  {
    const bool isKnown = !std::isnan(state.values[ring.other[lane]]);
    edges |= (isKnown ? 1U : 0U) << lane;
    known |= isKnown ? ring.edgeFaces[lane] : 0;
  }
  for (std::size_t lane = 0; lane < 6; ++lane)
  {
    triangles |= ((ring.triangleFaces[lane] & ~known) == 0 ? 1U : 0U) << lane;
  }
  triangles &= (1U << ring.count) - 1;

  for (; edges != 0; edges &= edges - 1)
  {
    const unsigned int lane = LowestBit(edges);
    const T cost = SolveEdge(sum(ring.xy, lane), sum(ring.yz, lane), sum(ring.xz, lane), rise(ring.other[lane]));
    best = cost < best.cost ? Step<T>{ cost, ring.edgeFaces[lane] } : best;
  }
  for (; triangles != 0; triangles &= triangles - 1)
  {
    const unsigned int lane = LowestBit(triangles);
    const T            p02 = p[ring.p02[lane]];
    const T            p12 = p[ring.p12[lane]];
    const T            p13 = p[ring.p13[lane]];
    const T            middle = rise(ring.middle[lane]);
    const T            a = middle - rise(ring.first[lane]);
    const T            b = rise(ring.last[lane]) - middle;

    // The edges b1 and b2 have the Gram matrix (q1 + p12, -p12; -p12, q2 + p12), of determinant g. Its adjugate takes
    // the rises (a, b) to w, and the edges' products with the middle vertex to k.
    const T q1 = p[ring.p01[lane]] + p13;
    const T q2 = p02 + p[ring.p23[lane]];
    const T g = q1 * q2 + p12 * (q1 + q2);
    const T w1 = q2 * a + p12 * (a + b);
    const T w2 = q1 * b + p12 * (a + b);
    const T slack = g - a * w1 - b * w2;
    const T k1 = q2 * (p12 + p13) + p12 * (p13 - p02);
    const T k2 = p12 * (p13 - p02) - q1 * (p02 + p12);
    const T root = std::sqrt(p[7] * std::max(slack, T{ 0 }));
    const T towardsFirst = k1 * slack + root * w1;
    const T towardsLast = -(k2 * slack + root * w2);
    const T cost = middle + (root - k1 * a - k2 * b) / g;
    const T margin = std::min(std::min(towardsFirst, towardsLast), g * slack - towardsFirst - towardsLast);
    best = std::min({ slack, margin, best.cost - cost }) > 0 ? Step<T>{ cost, ring.triangleFaces[lane] } : best;
  }
  return { best.cost * state.scale, best.face };
}

template Step<float>
SolveRing(RingState<float> &, unsigned int, float);
template Step<double>
SolveRing(RingState<double> &, unsigned int, double);

} // namespace fmlbr::detail
