#ifndef fmlbr_app_Units_h
#define fmlbr_app_Units_h

#include "data/Geometry.h"

#include <string_view>

// A unit is held as its symbol: "nm", "um", "mm", "cm", "m", "inch", "pixel" or "unknown".
namespace fmlbr::app
{

/** The symbol of a unit of length in any usual spelling, such as "Microns"; or empty if it is none. */
std::string
ParseUnit(std::string_view name);

/** Whether the symbol is that of a length, and not "pixel" or "unknown". */
bool
IsLength(std::string_view unit);

/** What to multiply a length by to take it from one unit to another. It is 1 unless both are lengths. */
double
GetUnitFactor(std::string_view from, std::string_view to);

/** What follows a number in a message: " mm", " pixels", or nothing if the unit is unknown. */
std::string
FormatUnit(std::string_view unit);

/** The unit of the SWC files of an image: microns, as is their custom, if its file is in microns or less; or else the
 * image's own. */
std::string
GetSwcUnit(const Geometry & geometry);

/** The same grid, measured in another unit. */
Geometry
ConvertUnit(Geometry geometry, const std::string & unit);

} // namespace fmlbr::app

#endif
