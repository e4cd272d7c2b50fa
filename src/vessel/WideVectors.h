#ifndef fmlbr_vessel_WideVectors_h
#define fmlbr_vessel_WideVectors_h

#include <cmath>

// Wider vectors where the processor has them. Without fused multiply-adds the results are the same.
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) && !defined(__SANITIZE_THREAD__)
#  define FMLBR_WIDE_VECTORS __attribute__((target_clones("avx2", "default")))
#else
#  define FMLBR_WIDE_VECTORS
#endif

namespace fmlbr::detail
{

/** max(value, 0), in a form that compilers vectorize. */
inline float
Positive(float value)
{
  return 0.5F * (value + std::abs(value));
}

} // namespace fmlbr::detail

#endif
