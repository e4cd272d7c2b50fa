#include "update/Ring.h"

#if defined(__x86_64__) && defined(__GNUC__)
#  include <immintrin.h>
#  define FMLBR_AVX2 __attribute__((target("avx2,fma")))

namespace fmlbr::detail
{
namespace
{

FMLBR_AVX2 inline __m256i
Load(const Ring::Lanes & lanes)
{
  return _mm256_load_si256(reinterpret_cast<const __m256i *>(lanes.data()));
}

FMLBR_AVX2 inline __m256
Pick(__m256 entries, const Ring::Lanes & lanes)
{
  return _mm256_permutevar8x32_ps(entries, Load(lanes));
}

FMLBR_AVX2 inline __m256
IsLess(__m256 a, __m256 b)
{
  return _mm256_cmp_ps(a, b, _CMP_LT_OQ);
}

/** The formulas, and their names, are those of SolveEdge and SolveRing. */
FMLBR_AVX2 Step<float>
           SolveRingAvx2(RingState<float> & state, unsigned int slot, float value)
{
  const Ring & ring = Rings[slot];
  const __m256 zero = _mm256_setzero_ps();
  const __m256 p = _mm256_loadu_ps(state.weights.data());

  // The new value goes in by a mask and is stored last: a wide load after a narrow store would stall.
  const __m256i slots = _mm256_set1_epi32(static_cast<int>(slot));
  const __m256  isLow = _mm256_castsi256_ps(_mm256_cmpeq_epi32(slots, _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7)));
  const __m256 isHigh = _mm256_castsi256_ps(_mm256_cmpeq_epi32(slots, _mm256_setr_epi32(8, 9, 10, 11, 12, 13, 14, 15)));
  const __m256 low = _mm256_andnot_ps(isLow, (_mm256_loadu_ps(state.values.data()) - value) * state.inverseScale);
  const __m256 high = _mm256_andnot_ps(isHigh, (_mm256_loadu_ps(state.values.data() + 8) - value) * state.inverseScale);
  state.values[slot] = value;

  const __m256 x = Pick(p, ring.xy[0]) + Pick(p, ring.xy[1]);
  const __m256 y = Pick(p, ring.yz[0]) + Pick(p, ring.yz[1]);
  const __m256 z = Pick(p, ring.xz[0]) + Pick(p, ring.xz[1]);
  const __m256 inHigh = _mm256_castsi256_ps(_mm256_slli_epi32(Load(ring.other), 28));
  const __m256 rise = _mm256_blendv_ps(Pick(low, ring.other), Pick(high, ring.other), inHigh);
  const __m256 signedSquare = rise * _mm256_andnot_ps(_mm256_set1_ps(-0.0F), rise);
  const __m256 onEdge = _mm256_and_ps(IsLess(signedSquare * (x + z), x * x), IsLess(-signedSquare * (y + z), y * y));
  const __m256 edgeRoot = _mm256_sqrt_ps(_mm256_max_ps((x * y + z * (x + y)) * (x + y - rise * rise), zero));
  const __m256 vertex = _mm256_set1_ps(std::sqrt(_mm256_cvtss_f32(x + z)));
  const __m256 edge = _mm256_blendv_ps(vertex, (x * rise + edgeRoot) / (x + y), onEdge);

  const __m256 p02 = Pick(p, ring.p02);
  const __m256 p12 = Pick(p, ring.p12);
  const __m256 p13 = Pick(p, ring.p13);
  const __m256 middle = Pick(high, ring.middle);
  const __m256 a = middle - Pick(low, ring.first);
  const __m256 b = Pick(low, ring.last) - middle;
  const __m256 q1 = Pick(p, ring.p01) + p13;
  const __m256 q2 = p02 + Pick(p, ring.p23);
  const __m256 g = q1 * q2 + p12 * (q1 + q2);
  const __m256 w1 = q2 * a + p12 * (a + b);
  const __m256 w2 = q1 * b + p12 * (a + b);
  const __m256 slack = _mm256_max_ps(g - a * w1 - b * w2, zero);
  const __m256 k1 = q2 * (p12 + p13) + p12 * (p13 - p02);
  const __m256 k2 = p12 * (p13 - p02) - q1 * (p02 + p12);
  const __m256 root = _mm256_sqrt_ps(state.weights[7] * slack);
  const __m256 towardsFirst = k1 * slack + root * w1;
  const __m256 towardsLast = -(k2 * slack + root * w2);
  const __m256 cost = middle + (root - k1 * a - k2 * b) / g;
  const __m256 onTriangle =
    _mm256_and_ps(_mm256_and_ps(IsLess(zero, towardsFirst), IsLess(zero, towardsLast)),
                  _mm256_and_ps(IsLess(towardsFirst + towardsLast, g * slack), IsLess(cost, edge)));

  const __m256 lanes = _mm256_blendv_ps(edge, cost, onTriangle);
  __m256       least = _mm256_min_ps(lanes, _mm256_permute2f128_ps(lanes, lanes, 1));
  least = _mm256_min_ps(least, _mm256_permute_ps(least, 0x4E));
  least = _mm256_min_ps(least, _mm256_permute_ps(least, 0xB1));

  const __m256 ofVertex = _mm256_castsi256_ps(_mm256_set1_epi32(static_cast<int>(FaceOf(slot))));
  const __m256 ofEdges = _mm256_load_ps(reinterpret_cast<const float *>(ring.edgeFaces.data()));
  const __m256 ofTriangles = _mm256_load_ps(reinterpret_cast<const float *>(ring.triangleFaces.data()));
  const __m256 faces = _mm256_blendv_ps(_mm256_blendv_ps(ofVertex, ofEdges, onEdge), ofTriangles, onTriangle);
  const auto   winner = LowestBit(_mm256_movemask_ps(_mm256_cmp_ps(lanes, least, _CMP_EQ_OQ)) | 0x80);
  const __m256 face = _mm256_permutevar8x32_ps(faces, _mm256_set1_epi32(static_cast<int>(winner)));
  return { _mm256_cvtss_f32(least) * state.scale, BitCast<Face>(_mm256_cvtss_f32(face)) };
}

} // namespace

RingSolver
FindVectorRingSolver()
{
  return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") ? &SolveRingAvx2 : nullptr;
}

} // namespace fmlbr::detail

#else

fmlbr::detail::RingSolver
fmlbr::detail::FindVectorRingSolver()
{
  return nullptr;
}

#endif
