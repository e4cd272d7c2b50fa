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
#ifndef fmlbr_MetricField_h
#define fmlbr_MetricField_h

#include "fmlbr/Grid.h"

#include <optional>

namespace fmlbr::detail
{

/** The number of values in a symmetric matrix. */
constexpr std::size_t
CountComponents(std::size_t dimension)
{
  return dimension * (dimension + 1) / 2;
}

/** The number of values that a MetricField gives for a pixel. */
constexpr std::size_t
CountBlockComponents(std::size_t dimension, std::size_t parameterDimension)
{
  return CountComponents(dimension - parameterDimension) + CountComponents(parameterDimension);
}

/** Where the solver gets its tensors: an image, or a formula that is evaluated as the front comes near.
 *
 * Tensors are in index space: a step of v pixels costs sqrt(v' M v). Each is the upper triangle, row by row, of the
 * spatial block, and then that of the parameter block if there is one. A first component of zero marks a wall. */
template <std::size_t N>
class MetricField
{
public:
  virtual ~MetricField() = default;

  virtual Index<N>
  GetSize() const = 0;

  /** How many of the last axes form the parameter block: 0, 1 or 2. The spatial block has 2 or 3. */
  virtual std::size_t
  GetParameterDimension() const
  {
    return 0;
  }

  /** Writes the tensors of `count` pixels, from `first` along the first axis.
   * Called from several threads at once, and several times for a pixel; it must give the same values each time. */
  virtual void
  Read(const Index<N> & first, int count, double * tensors) const = 0;

  /** For a field whose every tensor is cost^2 times one diagonal matrix: the roots of that matrix' diagonal.
   * The solver then calls ReadCosts where it can. */
  virtual std::optional<Position<N>>
  GetAxisLengths() const
  {
    return std::nullopt;
  }

  /** As Read, but one finite cost for each pixel, and zero for a wall. */
  virtual void
  ReadCosts(const Index<N> &, int, double *) const
  {}

  /** Where Read will look for a pixel, if that is known, so that it can be fetched early. */
  virtual const void *
  FindMemory(const Index<N> &) const
  {
    return nullptr;
  }

  /** With a drift w, a step v away from the seed costs sqrt(v' M v) + <w, v>. Only in 2D. */
  virtual bool
  HasDrift() const
  {
    return false;
  }

  virtual Position<N>
  GetDrift(const Index<N> &) const
  {
    return {};
  }

  /** A bound on sqrt(largest / smallest eigenvalue) of every block, in index space; 1 also stands for diagonal tensors.
   * With a bound, the solver reads only pixels near the front. Without, it first checks the whole field. */
  virtual std::optional<double>
  GetAnisotropyBound() const
  {
    return std::nullopt;
  }

  /** For a field with an anisotropy bound: a closer one on the offsets along each axis, sqrt(trace M (M^-1)_ii). */
  virtual std::optional<Position<N>>
  GetReachBound() const
  {
    return std::nullopt;
  }

  /** A field with a bound that answers false is not read in search of walls, so the solver reads less of it. */
  virtual bool
  MayHaveWalls() const
  {
    return true;
  }
};

} // namespace fmlbr::detail

#endif
