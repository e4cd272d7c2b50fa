/*=========================================================================
 *
 *  Copyright NumFOCUS
 *
 *  Licensed under the Apache License, Version 2.0 (the "License");
 *  you may not use this file except in compliance with the License.
 *  You may obtain a copy of the License at
 *
 *         https://www.apache.org/licenses/LICENSE-2.0.txt
 *
 *  Unless required by applicable law or agreed to in writing, software
 *  distributed under the License is distributed on an "AS IS" BASIS,
 *  WITHOUT WARRANTIES OR CONDITIONS OF ANY KIND, either express or implied.
 *  See the License for the specific language governing permissions and
 *  limitations under the License.
 *
 *=========================================================================*/
#ifndef fmlbr_Runtime_h
#define fmlbr_Runtime_h

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <exception>
#include <functional>
#include <mutex>
#include <thread>

namespace fmlbr::detail
{

/** What the core borrows from its host: threads, and a place to report progress and to be stopped. */
struct Runtime
{
  unsigned int threads{ 1 };

  /** Runs work(0) to work(count - 1) and waits for all: on any threads, in any order, at once or one after another.
   * `work` does not throw. Calls do not nest. */
  std::function<void(unsigned int count, const std::function<void(unsigned int)> & work)> launch;

  /** Called now and then with the fraction done, on the thread that called the core. Throws to abort. */
  std::function<void(double)> poll;

  void
  Poll(double fraction) const
  {
    if (poll)
    {
      poll(fraction);
    }
  }

  /** Runs work(worker) on up to `count` threads, and rethrows the first exception. */
  void
  Run(unsigned int count, const std::function<void(unsigned int)> & work) const
  {
    count = std::min(count, threads);
    if (count <= 1 || !launch)
    {
      work(0);
      return;
    }
    std::exception_ptr failure;
    std::mutex         mutex;
    launch(count, [&](unsigned int worker) {
      try
      {
        work(worker);
      }
      catch (...)
      {
        const std::lock_guard<std::mutex> lock(mutex);
        failure = failure ? failure : std::current_exception();
      }
    });
    if (failure)
    {
      std::rethrow_exception(failure);
    }
  }

  /** Runs work(0) to work(count - 1) in any order, polling with fractions from `start` to `end`. */
  void
  ParallelFor(std::int64_t count, const std::function<void(std::int64_t)> & work, double start, double end) const
  {
    std::atomic<std::int64_t> next{ 0 };
    const std::thread::id     caller = std::this_thread::get_id();
    Run(static_cast<unsigned int>(std::min<std::int64_t>(count, threads)), [&](unsigned int) {
      try
      {
        for (std::int64_t item = next++; item < count; item = next++)
        {
          work(item);
          if (std::this_thread::get_id() == caller)
          {
            Poll(start + (end - start) * static_cast<double>(item) / static_cast<double>(count));
          }
        }
      }
      catch (...)
      {
        next = count;
        throw;
      }
    });
    Poll(end);
  }
};

} // namespace fmlbr::detail

#endif
