#ifndef fmlbr_app_TensorConvention_h
#define fmlbr_app_TensorConvention_h

#include "data/Feedback.h"
#include "data/Image.h"

namespace fmlbr::app
{

/** The order, and by custom the frame, of the six volumes of a 4D file. */
enum class TensorLayout : std::uint8_t
{
  Unknown,
  Fsl,
  Mrtrix,
  Dipy
};

/** The axes along which the components of tensors are given. */
enum class TensorFrame : std::uint8_t
{
  /** The custom of the file's format. */
  Default,
  Physical,
  Image
};

/** Gives float or double tensors of the problem's dimension, in ITK's order, along the axes of its WorkingFrame.
 * It converts in place if it can, and notes which frame it assumed. */
Image
ToWorkingTensors(Image image, TensorLayout layout, TensorFrame frame, bool isDiffusion, const Feedback & feedback);

/** Gives the same tensors, which are along the axes of the WorkingFrame, along the image axes. */
Image
ToImageAxes(Image tensors);

} // namespace fmlbr::app

#endif
