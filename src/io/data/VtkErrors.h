#ifndef fmlbr_app_VtkErrors_h
#define fmlbr_app_VtkErrors_h

#include <string>

class vtkAlgorithm;

namespace fmlbr::app
{

/** Runs a VTK reader or writer. Gives the first error or warning, which VTK would only print; or an empty string. */
std::string
UpdateAndGetError(vtkAlgorithm * algorithm);

} // namespace fmlbr::app

#endif
