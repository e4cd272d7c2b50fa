#ifndef fmlbr_vessel_Stage_h
#define fmlbr_vessel_Stage_h

#include "fmlbr/Runtime.h"

namespace fmlbr::detail
{

/** The runtime for one stage of a job, whose progress from 0 to 1 is the job's from `start` to `end`. */
inline Runtime
Stage(Runtime runtime, double start, double end)
{
  if (runtime.poll)
  {
    runtime.poll = [=, poll = runtime.poll](double fraction) { poll(start + fraction * (end - start)); };
  }
  return runtime;
}

} // namespace fmlbr::detail

#endif
