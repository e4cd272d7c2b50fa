#ifndef fmlbr_Intrinsics_h
#define fmlbr_Intrinsics_h

#include <cstdint>
#include <cstring>

#if defined(_MSC_VER) && !defined(__clang__)
#  include <intrin.h>
#endif

namespace fmlbr::detail
{

/** `bits` must not be zero. */
inline unsigned int
LowestBit(std::uint64_t bits)
{
#if defined(_MSC_VER) && !defined(__clang__)
  unsigned long bit = 0;
  _BitScanForward64(&bit, bits);
  return bit;
#else
  return static_cast<unsigned int>(__builtin_ctzll(bits));
#endif
}

/** `bits` must not be zero. */
inline unsigned int
HighestBit(std::uint64_t bits)
{
#if defined(_MSC_VER) && !defined(__clang__)
  unsigned long bit = 0;
  _BitScanReverse64(&bit, bits);
  return bit;
#else
  return 63U - static_cast<unsigned int>(__builtin_clzll(bits));
#endif
}

inline void
Prefetch([[maybe_unused]] const void * address)
{
#if !defined(_MSC_VER) || defined(__clang__)
  __builtin_prefetch(address);
  // GCC drops calls to a function that does nothing but prefetch.
  __asm__ volatile("");
#elif defined(_M_X64)
  _mm_prefetch(static_cast<const char *>(address), _MM_HINT_T0);
#endif
}

/** For an object of one or two cache lines. */
template <typename T>
void
PrefetchWhole(const T & object)
{
  Prefetch(&object);
  Prefetch(reinterpret_cast<const char *>(&object + 1) - 1);
}

template <typename TTo, typename TFrom>
TTo
BitCast(TFrom from)
{
  static_assert(sizeof(TTo) == sizeof(TFrom));
  TTo to;
  std::memcpy(&to, &from, sizeof(to));
  return to;
}

} // namespace fmlbr::detail

#endif
