#ifndef fmlbr_app_NrrdLibrary_h
#define fmlbr_app_NrrdLibrary_h

#include "NrrdIO.h"

#include <array>
#include <mutex>

// What the reader and the writer of NRRD share.
namespace fmlbr::app
{

/** In the order of Scalar. */
inline constexpr std::array<int, 10> nrrdTypes{ nrrdTypeUChar, nrrdTypeChar,  nrrdTypeUShort, nrrdTypeShort,
                                                nrrdTypeUInt,  nrrdTypeInt,   nrrdTypeULLong, nrrdTypeLLong,
                                                nrrdTypeFloat, nrrdTypeDouble };

/** NrrdIO keeps its messages in a global. */
inline std::mutex nrrdMutex;

} // namespace fmlbr::app

#endif
