#ifndef fmlbr_app_PointFormats_h
#define fmlbr_app_PointFormats_h

#include "read/ReadPoints.h"

// A parser for each kind of point file. `text` comes from DecodeText, and `name` is for messages.
namespace fmlbr::app
{

/** CSV and plain text, Slicer's .fcsv and .acsv, and elastix's input points. */
PointLists
ParsePointTable(std::string_view text, const std::string & name);

/** Slicer's markups, or an array of arrays. */
PointLists
ParsePointJson(std::string_view text, const std::string & name);

/** Drops the empty lists. Throws InputError if none is left, or a point is not finite. */
PointLists
RequirePoints(PointLists lists, const std::string & name);

} // namespace fmlbr::app

#endif
