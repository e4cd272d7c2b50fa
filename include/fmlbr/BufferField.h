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
#ifndef fmlbr_BufferField_h
#define fmlbr_BufferField_h

#include "fmlbr/Solver.h"

namespace fmlbr::detail
{

/** How the pixels of a buffer are to be read as a metric. */
template <std::size_t N>
struct BufferLayout
{
  Index<N> size{};

  /** 1 for a speed; else those of a whole tensor, or of its two blocks. */
  std::size_t components{ 1 };
  std::size_t parameterDimension{ 0 };
  bool        isDiffusion{ false };
  bool        invalidIsWall{ false };

  /** steps[i] is one pixel along axis i, in the frame of the tensors. */
  std::array<Position<N>, N> steps{};

  /** Null, or one byte for each pixel: zero is a wall. */
  const unsigned char * mask{ nullptr };

  /** Null, or N numbers for each pixel: the drift, in the frame of the tensors. */
  const double * drift{ nullptr };
};

/** Turns `count` numbers of a buffer, from the one at `first`, into doubles. */
using BufferReader = void (*)(const void * buffer, std::int64_t first, std::int64_t count, double * numbers);

/** What BufferField does, for any type of number. */
template <std::size_t N>
class UntypedBufferField : public MetricField<N>
{
public:
  UntypedBufferField(const void *            buffer,
                     std::size_t             numberBytes,
                     BufferReader            reader,
                     const BufferLayout<N> & layout,
                     const Runtime &         runtime);
  ~UntypedBufferField() override;

  Index<N>
  GetSize() const final;

  std::size_t
  GetParameterDimension() const final;

  void
  Read(const Index<N> & first, int count, double * tensors) const final;

  std::optional<Position<N>>
  GetAxisLengths() const final;

  void
  ReadCosts(const Index<N> & first, int count, double * costs) const final;

  const void *
  FindMemory(const Index<N> & pixel) const final;

  bool
  HasDrift() const final;

  Position<N>
  GetDrift(const Index<N> & pixel) const final;

  std::optional<double>
  GetAnisotropyBound() const final;

  bool
  MayHaveWalls() const final;

  /** Speeds that are not finite, which are read as walls. */
  std::int64_t
  CountInvalidSpeeds() const;

private:
  struct State;
  std::unique_ptr<State> m_State;
};

/** An image of tensors or speeds, read in place and turned to index space on the fly. */
template <typename T, std::size_t N>
class BufferField final : public UntypedBufferField<N>
{
public:
  BufferField(const T * buffer, const BufferLayout<N> & layout, const Runtime & runtime)
    : UntypedBufferField<N>(buffer, sizeof(T), &ReadNumbers, layout, runtime)
  {}

private:
  static void
  ReadNumbers(const void * buffer, std::int64_t first, std::int64_t count, double * numbers)
  {
    std::copy_n(static_cast<const T *>(buffer) + first, count, numbers);
  }
};

} // namespace fmlbr::detail

#endif
