#ifndef fmlbr_app_Isolate_h
#define fmlbr_app_Isolate_h

#include <functional>
#include <memory>

namespace fmlbr::app
{

/** Runs work that may crash in a child process, since GDCM, MetaIO and VTK abort on some files. The work fills a block
 * of `bytes` zeros, which is returned; nothing else that it does is seen. Null if it crashed or threw.
 * Where no process can be forked, as on Windows, it runs in this one. */
std::shared_ptr<char>
RunIsolated(std::size_t bytes, const std::function<void(char *)> & work);

/** Whether the work ends without a crash when it is tried apart. It may throw. True where it cannot be tried. */
bool
Survives(const std::function<void()> & work);

} // namespace fmlbr::app

#endif
