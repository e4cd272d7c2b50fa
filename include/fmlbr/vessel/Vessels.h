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
#ifndef fmlbr_vessel_Vessels_h
#define fmlbr_vessel_Vessels_h

#include "fmlbr/Measures.h"
#include "fmlbr/Solver.h"
#include "fmlbr/vessel/Scan.h"

#include <memory>
#include <optional>
#include <type_traits>

// The vessel steps, for N of 2 and 3. They throw std::invalid_argument for bad input.
namespace fmlbr::detail
{

/** How many times dearer a step across a vessel is than a step along it. In 2D, more keeps a path from hopping to a
 * neighbour. In a tree it would blunt the tips, and leak into vessels that touch. */
template <std::size_t N>
inline constexpr double DefaultPathAnisotropy = N == 2 ? 5.0 : 3.0;
inline constexpr double DefaultTreeAnisotropy = 3.0;

/** Fills two buffers of the scan's size, and returns the appearance with its zeros filled in. */
template <std::size_t N>
Appearance
ComputeTubularity(const Scan<N> &    scan,
                  const Appearance & given,
                  const Runtime &    runtime,
                  float *            score,
                  float *            radius);

/** Takes the tensors of `count` pixels from the one at `first`: physical units along the image axes, each its upper
 * triangle. It is called from several threads. */
using TensorWriter = std::function<void(std::int64_t first, int count, const double * tensors)>;

template <std::size_t N>
Appearance
ComputeVesselMetric(const Scan<N> &      scan,
                    const Appearance &   given,
                    double               anisotropy,
                    const Runtime &      runtime,
                    const TensorWriter & write);

/** What tracing and growing trees share. */
struct MarchSettings
{
  Appearance            appearance;
  std::optional<double> anisotropy{};
  Scheme                scheme{ Scheme::LBR };
  int                   order{ 1 };
};

struct TraceSettings : MarchSettings
{
  bool lifted{ false };

  /** Moves the minimal path to the middle between the walls, and takes the radii from them. */
  bool refine{ true };

  /** In 2D: the physical length that a turn of one radian costs. Zero marches over position alone. */
  std::optional<double> turnCost{};
};

template <std::size_t N>
struct VesselSet
{
  std::vector<Tube<N>> tubes;
  Appearance           appearance;
  Measures             measures{};
  std::vector<Doubt>   doubts{};
};

/** Traces vessels between points. It keeps the line between each two points, so a new point costs one more. */
template <std::size_t N>
class Tracer
{
public:
  /** The scan's pixels must outlive the tracer and stay as they are. After an exception, make a new tracer. */
  static std::unique_ptr<Tracer>
  Create(const Scan<N> & scan, const TraceSettings & settings, const Runtime & runtime);

  virtual ~Tracer() = default;

  /** One tube for each end. It is empty if the mask bars the way, or, with a doubt that says so, if there is no vessel
   * at all. The route is the start, then the way points. */
  virtual VesselSet<N>
  Trace(const std::vector<Position<N>> & route, const std::vector<Position<N>> & ends) = 0;
};

struct TreeSettings : MarchSettings
{
  /** Physical; zero for the default. */
  double maximumGap{ 0.0 };
};

/** The branches that hang on the roots, or all those of the scan if there is no root. Parents come first. */
template <std::size_t N>
VesselSet<N>
GrowTrees(const Scan<N> &                  scan,
          const TreeSettings &             settings,
          const std::vector<Position<N>> & roots,
          const Runtime &                  runtime);

/** Sets the pixels inside the tubes to `inside`. With `fitWalls`, the border follows the scan's grey levels. */
template <std::size_t N>
void
PaintTubes(const Scan<N> &              scan,
           const std::vector<Tube<N>> & tubes,
           bool                         fitWalls,
           const Runtime &              runtime,
           unsigned char                inside,
           unsigned char *              mask);

/** Which channel of a colour image shows its vessels, and how that becomes a grey level. */
struct GreyRule
{
  int                         channel{ 0 };
  std::function<float(float)> convert;
};

/** From a sample of `count` pixels with `channels` interleaved values each: red, green, blue and any others. */
GreyRule
ChooseGreyRule(const PixelReader & color, std::int64_t count, int channels);

template <typename TComponent>
void
GreyFromColor(const TComponent * color, std::int64_t count, int channels, float * grey)
{
  const GreyRule rule = ChooseGreyRule(MakePixelReader(color), count, channels);
  // Most photographs have a byte for each colour, and a table is far quicker than a logarithm.
  std::array<float, 256> table{};
  for (std::size_t byte = 0; byte < table.size(); ++byte)
  {
    table[byte] = rule.convert(static_cast<float>(byte));
  }
  for (std::int64_t i = 0; i < count; ++i, color += channels)
  {
    if constexpr (std::is_same_v<TComponent, unsigned char>)
    {
      grey[i] = table[color[rule.channel]];
    }
    else
    {
      grey[i] = rule.convert(static_cast<float>(color[rule.channel]));
    }
  }
}

} // namespace fmlbr::detail

#endif
