#include "Command.h"

int
main(int argc, char ** argv)
{
  return fmlbr::app::RunCommand(argc, argv);
}
