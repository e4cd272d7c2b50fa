#ifndef fmlbr_app_Threads_h
#define fmlbr_app_Threads_h

namespace fmlbr::app
{

/** Sizes the process's pool of threads, which ITK starts whole and cannot survive failing to start. 0 asks for all
 * cores, or for as many as a limit on the address space, such as a batch scheduler sets, has room for. */
void
PrepareThreads(unsigned int wanted);

} // namespace fmlbr::app

#endif
