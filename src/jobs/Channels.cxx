#include "Channels.h"

namespace fmlbr::app
{

Image
ChooseChannel(Image image, const Feedback & /*feedback*/)
{
  return image;
}

} // namespace fmlbr::app
