#include "Threads.h"

#include "data/Limits.h"

#include "itkMultiThreaderBase.h"

#if defined(__GLIBC__)
#  include <malloc.h>
#  include <sys/resource.h>
#endif

namespace fmlbr::app
{

void
PrepareThreads(unsigned int wanted)
{
  double count = wanted > 0 ? wanted : itk::MultiThreaderBase::GetGlobalDefaultNumberOfThreads();
#if defined(__GLIBC__)
  if (rlimit limit{}; getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY)
  {
    // Each thread would reserve 64 MB for a heap of its own.
    mallopt(M_ARENA_MAX, 1);
    constexpr double stackBytes = 8.4e6;
    constexpr double shareForStacks = 0.25;
    count = wanted > 0 ? count : std::clamp(shareForStacks * GetAvailableMemory() / stackBytes, 1.0, count);
    RequireMemory((std::floor(count) + 1) * stackBytes, "starting the threads");
  }
#endif
  itk::MultiThreaderBase::SetGlobalDefaultNumberOfThreads(static_cast<itk::ThreadIdType>(count));
}

} // namespace fmlbr::app
