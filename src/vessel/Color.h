#ifndef fmlbr_vessel_Color_h
#define fmlbr_vessel_Color_h

#include "fmlbr/vessel/Vessels.h"

namespace fmlbr::detail
{

/** What one channel of an image shows. */
struct ChannelContent
{
  /** The variance of the detail that neighbouring pixels share, which noise and smooth haze do not add to. */
  double detail{ 0 };

  /** It shows more than a background and noise. */
  bool hasSignal{ false };

  /** Most of it lies near its darkest level, as with a fluorescent stain. */
  bool isSparse{ false };

  float peak{ 0 };
};

/** From a sample of `count` pixels in rows of `width`, each with `channels` interleaved values. */
std::vector<ChannelContent>
SurveyChannels(const PixelReader & pixels, std::int64_t count, std::int64_t width, int channels);

/** 0, 1 or 2 for red, green or blue. Blood absorbs green most, so that is taken unless another holds the stain. */
int
ChooseColor(const std::vector<ChannelContent> & colors);

} // namespace fmlbr::detail

#endif
