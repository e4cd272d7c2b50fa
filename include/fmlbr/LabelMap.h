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
#ifndef fmlbr_LabelMap_h
#define fmlbr_LabelMap_h

#include "fmlbr/Grid.h"

#include <functional>
#include <vector>

namespace fmlbr::detail
{

/** A mask or a label map of any pixel type. It owns no pixels. */
template <std::size_t N>
struct LabelMap
{
  /** Pixels of one value in one row. `first` is a place in the buffer. */
  struct Run
  {
    std::int64_t first;
    std::int64_t count;
    double       value;
  };

  template <typename TPixel>
  LabelMap(const TPixel * pixels, const Index<N> & imageSize)
    : size(imageSize)
    , getValue([pixels](std::int64_t pixel) { return static_cast<double>(pixels[pixel]); })
    , listRuns([pixels, width = imageSize[0]](std::int64_t row, std::vector<Run> & runs) {
      const TPixel * values = pixels + row * width;
      // Most rows are empty, which this loop finds at the speed of memory.
      unsigned char isUsed = 0;
      for (std::int64_t x = 0; x < width; ++x)
      {
        isUsed |= static_cast<unsigned char>(values[x] != TPixel{});
      }
      for (std::int64_t x = 0; isUsed != 0 && x < width; ++x)
      {
        if (values[x] == TPixel{})
        {
          continue;
        }
        if (x == 0 || values[x] != values[x - 1])
        {
          runs.push_back({ row * width + x, 0, static_cast<double>(values[x]) });
        }
        ++runs.back().count;
      }
    })
  {}

  Index<N>                            size;
  std::function<double(std::int64_t)> getValue;

  /** Appends the runs of a row that are not zero. */
  std::function<void(std::int64_t row, std::vector<Run> &)> listRuns;
};

} // namespace fmlbr::detail

#endif
