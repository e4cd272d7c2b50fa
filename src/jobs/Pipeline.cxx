#include "Pipeline.h"

#include "data/Error.h"
#include "data/ItkIO.h"

#include "itkMultiThreaderBase.h"

namespace fmlbr::app
{

unsigned int
CountThreads(const Options & options)
{
  return options.threads ? std::min<unsigned int>(*options.threads, itk::ITK_MAX_THREADS)
                         : itk::MultiThreaderBase::GetGlobalDefaultNumberOfThreads();
}

void
Run(itk::ProcessObject & filter, const std::string & stage, const Options & options, const Feedback & feedback)
{
  // Warnings reach the user through the feedback.
  itk::Object::GlobalWarningDisplayOff();
  filter.SetNumberOfWorkUnits(CountThreads(options));
  filter.GetMultiThreader()->SetMaximumNumberOfThreads(CountThreads(options));
  bool                        isCancelled = false;
  const auto                  tag = filter.AddObserver(itk::ProgressEvent(), [&](const itk::EventObject &) {
    if (feedback.progress && !isCancelled && !feedback.progress(stage, filter.GetProgress()))
    {
      isCancelled = true;
      filter.AbortGenerateDataOn();
    }
  });
  const std::shared_ptr<void> detach(nullptr, [&](void *) { filter.RemoveObserver(tag); });
  try
  {
    filter.Update();
  }
  catch (const itk::ProcessAborted &)
  {
    throw Cancelled();
  }
  catch (const itk::InvalidArgumentError & error)
  {
    throw InputError(GetReason(error));
  }
  catch (const itk::MemoryAllocationError &)
  {
    throw std::bad_alloc();
  }
  catch (const itk::ExceptionObject & error)
  {
    throw std::runtime_error(GetReason(error));
  }
  if (isCancelled)
  {
    throw Cancelled();
  }
}

} // namespace fmlbr::app
