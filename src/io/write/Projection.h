#ifndef fmlbr_app_Projection_h
#define fmlbr_app_Projection_h

#include "data/Image.h"

namespace fmlbr::app
{

/** A look along one axis of an image, through a slab of it. */
struct View
{
  /** The axes that run across, down, and along the line of sight. */
  std::array<unsigned int, 3> axes{ 0, 1, 2 };

  std::int64_t firstLayer{ 0 };
  std::int64_t lastLayer{ 0 };
};

/** What is shown of a pixel. */
enum class Shade : std::uint8_t
{
  /** Its first component, or the given channel. */
  Value,
  /** The speed of a metric, which its fastest direction rules. */
  MetricSpeed,
  DiffusionSpeed
};

/** The greatest, or the least, shade along each line of sight, row by row. NaN where none is finite. */
std::vector<float>
Project(const Image & image, const View & view, Shade shade, unsigned int channel, bool takesLeast);

/** The range that holds all but the most extreme of the finite values. It is never empty. */
std::array<double, 2>
FindWindow(const std::vector<float> & values);

} // namespace fmlbr::app

#endif
