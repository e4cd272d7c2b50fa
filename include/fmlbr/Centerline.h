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
#ifndef fmlbr_Centerline_h
#define fmlbr_Centerline_h

#include "fmlbr/Grid.h"

#include <functional>
#include <vector>

namespace fmlbr::detail
{

/** A centerline in continuous indices, with a physical radius at each point.
 *
 * A list of tubes is a graph. Parents come first, and tubes that meet share their end point exactly. Without the last
 * step of each tube that closes a loop, the graph is a forest. */
template <std::size_t N>
struct Tube
{
  std::vector<Position<N>> points;
  std::vector<double>      radii;

  /** The length so far from the root or start: in the metric for a grey image, and physical for a shape. */
  std::vector<double> distances;

  /** The tube on whose last point this one starts, or -1 if it starts on a root. Several may start on one root. */
  int parent{ -1 };

  /** The last point is one that the graph already holds: a root, or the last point of an earlier tube. No tube has
   * this one as its parent. A plain ring is one such tube, whose two ends are the same. */
  bool closesLoop{ false };

  /** The label of the shape that holds the tube, or 0 if it has none. */
  std::int64_t label{ 0 };
};

/** How far inside a shape each point is. */
template <std::size_t N>
struct Interior
{
  /** The physical size of a voxel. */
  Position<N> spacing{};

  /** Of a continuous index: positive inside, zero on the wall and negative outside, in any unit. It is continuous, is
   * defined beyond the image too, and is called from several threads. */
  std::function<double(const Position<N> &)> inside;

  /** How far the wall strays from the true one, in voxels. The default suits a mask or a noisy image. */
  double roughness{ 0.2 };
};

/** A shape whose cost follows its voxels, and not its box. */
template <std::size_t N>
struct Shape
{
  /** The voxels inside, in any order. Those that share a corner are connected. */
  std::vector<Index<N>> voxels;

  /** Its function places the wall between the voxels inside and those outside. A plain mask has no function. */
  Interior<N> interior;
};

} // namespace fmlbr::detail

#endif
