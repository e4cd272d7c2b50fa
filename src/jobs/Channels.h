#ifndef fmlbr_app_Channels_h
#define fmlbr_app_Channels_h

#include "data/Feedback.h"
#include "data/Image.h"

namespace fmlbr::app
{

/** Of an image with several channels, the one that has the signal, with a note; InputError lists them if there are
 * more. A colour image stays whole, and the note names the channel that GreyFromColor takes, unless that is green. */
Image
ChooseChannel(Image image, const Feedback & feedback);

} // namespace fmlbr::app

#endif
