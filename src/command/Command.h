#ifndef fmlbr_app_Command_h
#define fmlbr_app_Command_h

namespace fmlbr::app
{

/** Runs the `fmlbr` command, whose arguments are UTF-8, and returns its exit status. It takes over the process's
 * signals and standard error while it runs. */
int
RunCommand(int argc, const char * const * argv);

} // namespace fmlbr::app

#endif
