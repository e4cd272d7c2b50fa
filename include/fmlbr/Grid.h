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
#ifndef fmlbr_Grid_h
#define fmlbr_Grid_h

#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>

/** The numerical core. It works in index space, counts pixels from zero, and is not a public interface. */
namespace fmlbr::detail
{

/** A pixel, an offset between two pixels, or a size. */
template <std::size_t N>
using Index = std::array<std::int64_t, N>;

/** A continuous index, or a vector in index space. Pixel i covers [i - 0.5, i + 0.5). */
template <std::size_t N>
using Position = std::array<double, N>;

template <typename T, std::size_t N>
constexpr std::array<T, N>
Add(std::array<T, N> a, const std::array<T, N> & b)
{
  for (std::size_t i = 0; i < N; ++i)
  {
    a[i] += b[i];
  }
  return a;
}

template <typename T, std::size_t N>
constexpr std::array<T, N>
Subtract(std::array<T, N> a, const std::array<T, N> & b)
{
  for (std::size_t i = 0; i < N; ++i)
  {
    a[i] -= b[i];
  }
  return a;
}

/** a + factor * b */
template <typename T, std::size_t N>
constexpr std::array<T, N>
AddScaled(std::array<T, N> a, typename std::array<T, N>::value_type factor, const std::array<T, N> & b)
{
  for (std::size_t i = 0; i < N; ++i)
  {
    a[i] += factor * b[i];
  }
  return a;
}

template <typename T, std::size_t N>
constexpr T
Dot(const std::array<T, N> & a, const std::array<T, N> & b)
{
  T sum{};
  for (std::size_t i = 0; i < N; ++i)
  {
    sum += a[i] * b[i];
  }
  return sum;
}

template <std::size_t N>
double
Norm(const Position<N> & vector)
{
  return std::sqrt(Dot(vector, vector));
}

template <typename T, std::size_t N>
constexpr Position<N>
ToPosition(const std::array<T, N> & index)
{
  Position<N> position{};
  for (std::size_t i = 0; i < N; ++i)
  {
    position[i] = static_cast<double>(index[i]);
  }
  return position;
}

template <std::size_t N>
Index<N>
NearestIndex(const Position<N> & position)
{
  Index<N> index{};
  for (std::size_t i = 0; i < N; ++i)
  {
    index[i] = static_cast<std::int64_t>(std::floor(position[i] + 0.5));
  }
  return index;
}

template <std::size_t N>
constexpr bool
IsInside(const Index<N> & index, const Index<N> & size)
{
  bool inside = true;
  for (std::size_t i = 0; i < N; ++i)
  {
    inside &= static_cast<std::uint64_t>(index[i]) < static_cast<std::uint64_t>(size[i]);
  }
  return inside;
}

template <std::size_t N>
constexpr std::int64_t
CountPixels(const Index<N> & size)
{
  std::int64_t count = 1;
  for (const std::int64_t length : size)
  {
    count *= length;
  }
  return count;
}

/** The place of a pixel in a buffer whose first axis runs fastest. */
template <std::size_t N>
constexpr std::int64_t
LinearIndex(const Index<N> & index, const Index<N> & size)
{
  std::int64_t linear = 0;
  for (std::size_t i = N; i-- > 0;)
  {
    linear = linear * size[i] + index[i];
  }
  return linear;
}

/** Calls visit(index) for every pixel from first to last, both included, in buffer order. */
template <std::size_t N, typename TVisitor>
void
ForEachIndex(const Index<N> & first, const Index<N> & last, TVisitor && visit)
{
  for (std::size_t i = 0; i < N; ++i)
  {
    if (first[i] > last[i])
    {
      return;
    }
  }
  Index<N> index = first;
  for (std::size_t axis = 0; axis < N;)
  {
    visit(static_cast<const Index<N> &>(index));
    for (axis = 0; axis < N && ++index[axis] > last[axis]; ++axis)
    {
      index[axis] = first[axis];
    }
  }
}

/** Calls visit(index) for every pixel of a grid, in buffer order. */
template <std::size_t N, typename TVisitor>
void
ForEachPixel(Index<N> size, TVisitor && visit)
{
  for (std::int64_t & length : size)
  {
    --length;
  }
  ForEachIndex(Index<N>{}, size, visit);
}

} // namespace fmlbr::detail

#endif
