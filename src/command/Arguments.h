#ifndef fmlbr_app_Arguments_h
#define fmlbr_app_Arguments_h

#include "Jobs.h"
#include "write/Save.h"

namespace fmlbr::app
{

/** A command line, parsed. The options hold no images yet. */
struct Arguments
{
  Job         job{ Job::Distance };
  std::string input;
  std::string mask;
  std::string vesselness;
  std::string fromMask;
  std::string fromValues;
  std::string pointFile;
  Route       route;
  bool        isIndex{ false };
  bool        isRas{ false };
  bool        isQuiet{ false };

  std::vector<double> spacing;
  DistanceOptions     field;
  VesselOptions       vessels;
  Outputs             outputs;
};

/** Nothing if the call asked for help or the version, which are then printed. Throws InputError for a bad call. */
std::optional<Arguments>
ParseArguments(int argc, const char * const * argv);

} // namespace fmlbr::app

#endif
