#ifndef fmlbr_app_ReadPoints_h
#define fmlbr_app_ReadPoints_h

#include "data/Route.h"

#include <string_view>

namespace fmlbr::app
{

/** A list of points for each path that a file holds. None is empty. */
using PointLists = std::vector<std::vector<Landmark>>;

/** Reads a point file of any known format, and converts RAS to LPS. Throws InputError. */
PointLists
ReadPoints(const std::string & path);

/** The same for the content of a text file. `name` is for messages, and its extension tells SWC from a table. */
PointLists
ParsePoints(std::string_view bytes, const std::string & name);

/** A route for each list: from its first point, through the others, to its last. */
std::vector<Route>
ToRoutes(const PointLists & lists);

} // namespace fmlbr::app

#endif
