#ifndef itkFastMarchingLBRRuntime_h
#define itkFastMarchingLBRRuntime_h

#include "fmlbr/Runtime.h"

#include "itkMultiThreaderBase.h"
#include "itkProcessObject.h"

namespace itk::detail
{

/** Lends the core a filter's threader, progress and abort flag. The filter must outlive the result. */
inline fmlbr::detail::Runtime
MakeFastMarchingLBRRuntime(ProcessObject * filter)
{
  using Work = std::function<void(unsigned int)>;

  fmlbr::detail::Runtime runtime;
  runtime.threads = std::min(filter->GetNumberOfWorkUnits(), filter->GetMultiThreader()->GetMaximumNumberOfThreads());
  runtime.launch = [filter](unsigned int count, const Work & work) {
    MultiThreaderBase * threader = filter->GetMultiThreader();
    Work                copy = work;
    threader->SetNumberOfWorkUnits(count);
    threader->SetSingleMethod(
      [](void * argument) -> ITK_THREAD_RETURN_TYPE {
        const auto * unit = static_cast<MultiThreaderBase::WorkUnitInfo *>(argument);
        (*static_cast<Work *>(unit->UserData))(unit->WorkUnitID);
        return ITK_THREAD_RETURN_DEFAULT_VALUE;
      },
      &copy);
    threader->SingleMethodExecute();
  };
  runtime.poll = [filter](double fraction) {
    filter->UpdateProgress(std::max(filter->GetProgress(), static_cast<float>(fraction)));
    if (filter->GetAbortGenerateData())
    {
      throw ProcessAborted(__FILE__, __LINE__);
    }
  };
  return runtime;
}

} // namespace itk::detail

#endif
