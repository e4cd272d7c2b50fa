#ifndef fmlbr_app_Lettering_h
#define fmlbr_app_Lettering_h

#include "write/Canvas.h"

#include <string_view>

namespace fmlbr::app
{

/** Writes digits and small letters, 10 pixels high, centred in height on `place`. `anchor` is the share of the text
 * that lies left of it. The letters are strokes, since a font would bring its libraries into every start. */
void
DrawLabel(Canvas & canvas, std::string_view text, const Canvas::Place & place, double anchor, const Vector & color);

} // namespace fmlbr::app

#endif
