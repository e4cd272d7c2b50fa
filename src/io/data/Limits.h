#ifndef fmlbr_app_Limits_h
#define fmlbr_app_Limits_h

#include <cstdint>
#include <string>

namespace fmlbr::app
{

// docs/limits.md states these.
inline constexpr std::int64_t maximumAxisLength = std::int64_t{ 1 } << 24;
inline constexpr std::int64_t maximumPixels = std::int64_t{ 1 } << 36;
inline constexpr std::size_t  maximumPoints = 1'000'000;
inline constexpr std::size_t  maximumPointFileBytes = std::size_t{ 256 } << 20U;
inline constexpr unsigned int maximumComponents = 4096;
inline constexpr unsigned int maximumThreads = 1024;

/** The volume of a pixel must not overflow, nor its inverse. */
inline constexpr double maximumSpacing = 1e100;

/** The greatest vessel radius, in pixels of the finest axis. */
inline constexpr double maximumRadiusInPixels = 512;

/** The bytes that this process can still take: the least of what the machine, its container and its own limits
 * leave. Infinite where the system does not say. */
double
GetAvailableMemory();

/** Throws InputError if `task`, which needs that many more bytes, cannot fit. */
void
RequireMemory(double bytes, const std::string & task);

/** Such as "1.5 GB". */
std::string
FormatBytes(double bytes);

} // namespace fmlbr::app

#endif
