#ifndef fmlbr_app_Arguments_h
#define fmlbr_app_Arguments_h

#include "Jobs.h"

namespace fmlbr::app
{

/** A command line, parsed. */
struct Arguments
{
  Job         job{ Job::Distance };
  std::string input;
  Options     options;
  bool        isQuiet{ false };

  /** The images of the options, which are yet to be read: where each goes, and its file. */
  std::vector<std::pair<Value, std::string>> images;
};

/** Nothing if the call asked for help or the version, which are then printed. Throws InputError for a bad call. */
std::optional<Arguments>
ParseArguments(int argc, const char * const * argv);

} // namespace fmlbr::app

#endif
