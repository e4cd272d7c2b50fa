/*=========================================================================
 *
 *  Copyright NumFOCUS
 *
 *  Licensed under the Apache License, Version 2.0 (the "License");
 *  you may not use this file except in compliance with the License.
 *  You may obtain a copy of the License at
 *
 *         https://www.apache.org/licenses/LICENSE-2.0.txt
 *
 *  Unless required by applicable law or agreed to in writing, software
 *  distributed under the License is distributed on an "AS IS" BASIS,
 *  WITHOUT WARRANTIES OR CONDITIONS OF ANY KIND, either express or implied.
 *  See the License for the specific language governing permissions and
 *  limitations under the License.
 *
 *=========================================================================*/
#ifndef fmlbr_vessel_Scan_h
#define fmlbr_vessel_Scan_h

#include "fmlbr/Centerline.h"

#include <functional>
#include <vector>

namespace fmlbr::detail
{

/** Writes (value - offset) * scale for `count` pixels of a buffer, from the one at `first`. */
using PixelReader = std::function<void(std::int64_t first, std::int64_t count, double offset, double scale, float *)>;

template <typename TPixel>
PixelReader
MakePixelReader(const TPixel * buffer)
{
  return [buffer](std::int64_t first, std::int64_t count, double offset, double scale, float * values) {
    for (std::int64_t i = 0; i < count; ++i)
    {
      values[i] = static_cast<float>((static_cast<double>(buffer[first + i]) - offset) * scale);
    }
  };
}

/** A grey image of any pixel type, and what goes with it on the same grid. It owns no pixels. */
template <std::size_t N>
struct Scan
{
  Index<N>    size{};
  Position<N> spacing{};
  PixelReader grey;

  /** Optional: bright where there are vessels. */
  PixelReader vesselness;

  /** Optional: vessels stay where it is not zero. */
  const unsigned char * mask{ nullptr };
};

enum class Polarity : std::uint8_t
{
  Automatic,
  Bright,
  Dark
};

/** What the vessels look like. Zeros are to be found from the image. Radii are physical, the contrast in grey levels.
 */
struct Appearance
{
  Polarity polarity{ Polarity::Automatic };
  double   minimumRadius{ 0.0 };
  double   maximumRadius{ 0.0 };
  double   contrast{ 0.0 };

  bool
  operator==(const Appearance & other) const
  {
    return polarity == other.polarity && minimumRadius == other.minimumRadius && maximumRadius == other.maximumRadius &&
           contrast == other.contrast;
  }
};

} // namespace fmlbr::detail

#endif
