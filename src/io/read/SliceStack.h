#ifndef fmlbr_app_SliceStack_h
#define fmlbr_app_SliceStack_h

#include "data/Feedback.h"
#include "data/Image.h"

namespace fmlbr::app
{

/** Gives a stack of parallel slices its spacing along their normal, which is the third column of its direction.
 * `positions` holds the origin of each slice, in order along the normal. If they are uneven or sheared, as under a
 * tilted gantry, the stack is resampled, with a warning. */
Image
PlaceSlices(Image stack, const std::vector<Vector> & positions, const Feedback & feedback);

} // namespace fmlbr::app

#endif
