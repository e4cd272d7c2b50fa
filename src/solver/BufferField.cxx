#include "fmlbr/BufferField.h"

#include "Tensor.h"

namespace fmlbr::detail
{

template <std::size_t N>
struct UntypedBufferField<N>::State
{
  void
  Prepare(const Runtime & runtime)
  {
    for (std::size_t i = 0; i < N; ++i)
    {
      int axes = 0;
      for (std::size_t j = 0; j < N; ++j)
      {
        axes += layout.steps[i][j] != 0.0 ? 1 : 0;
        isAligned &= i == j || layout.steps[i][j] == 0.0;
        unit(i, j) = Dot(layout.steps[i], layout.steps[j]);
      }
      isOblique |= axes > 1;
    }
    for (std::size_t pair = 0; pair < N * N; ++pair)
    {
      scales(pair / N, pair % N) = layout.steps[pair / N][pair / N] * layout.steps[pair % N][pair % N];
    }
    // Files hold direction cosines to six digits or fewer.
    RemoveNoise(unit, 1e-4);
    if (layout.components == 1)
    {
      CheckSpeeds(runtime);
    }
  }

  /** Stands in for a first component that would read as a wall. */
  static constexpr double NotDefinite = -1.0;

  /** A diagonal tensor that was turned there and back must get the axis stencil again. */
  static void
  RemoveNoise(Tensor<N> & tensor, double tolerance)
  {
    for (std::size_t i = 0; i < N; ++i)
    {
      for (std::size_t j = i + 1; j < N; ++j)
      {
        const bool isNoise = (tensor(i, j) / tensor(i, i)) * (tensor(i, j) / tensor(j, j)) < tolerance * tolerance;
        tensor(i, j) = isNoise && std::isfinite(tensor(i, j)) ? 0.0 : tensor(i, j);
      }
    }
  }

  static bool
  IsOpen(double speed)
  {
    return speed > 1e-140 && speed < Infinity;
  }

  Tensor<N>
  Convert(const double * pixel) const
  {
    Tensor<N> metric;
    if (layout.components == 1)
    {
      const double speed = *pixel;
      const double factor = IsOpen(speed) ? 1.0 / (layout.isDiffusion ? speed : speed * speed) : 0.0;
      metric.components = AddScaled(metric.components, factor, unit.components);
      return metric;
    }
    Tensor<N> given = layout.components == CountComponents(N) ? Tensor<N>::Load(pixel)
                                                              : UnpackBlocks<N>(pixel, layout.parameterDimension);
    if (layout.isDiffusion)
    {
      const auto inverse = given.Invert();
      if (!inverse)
      {
        metric(0, 0) = std::isfinite(Norm(given.components)) ? NotDefinite : Infinity;
        return metric;
      }
      given = *inverse;
    }
    for (std::size_t i = 0; i < N; ++i)
    {
      const Position<N> image = given.Apply(layout.steps[i]);
      for (std::size_t j = i; j < N; ++j)
      {
        metric(i, j) = Dot(image, layout.steps[j]);
      }
    }
    if (isOblique)
    {
      RemoveNoise(metric, 1e-6);
    }
    metric(0, 0) = metric(0, 0) == 0.0 ? NotDefinite : metric(0, 0);
    return metric;
  }

  /** Returns whether nothing lies outside the blocks. */
  bool
  Pack(const Tensor<N> & metric, double * packed) const
  {
    if (layout.parameterDimension == 0)
    {
      std::copy(metric.components.begin(), metric.components.end(), packed);
      return true;
    }
    const std::size_t spatial = N - layout.parameterDimension;
    bool              fits = true;
    for (std::size_t i = 0; i < N; ++i)
    {
      for (std::size_t j = i; j < N; ++j)
      {
        if ((i < spatial) == (j < spatial))
        {
          *packed++ = metric(i, j);
        }
        else
        {
          // NaN has spread to the blocks, and is reported from there.
          fits &= !(std::abs(metric(i, j)) > 0.0);
        }
      }
    }
    return fits;
  }

  std::vector<std::int64_t>
  Locate(std::int64_t linear) const
  {
    std::vector<std::int64_t> pixel;
    for (const std::int64_t length : layout.size)
    {
      pixel.push_back(linear % length);
      linear /= length;
    }
    return pixel;
  }

  /** Speeds need no survey of their stencils, so this quicker pass checks them. */
  void
  CheckSpeeds(const Runtime & runtime)
  {
    constexpr std::int64_t chunk = 1 << 18;
    constexpr std::int64_t run = 1 << 10;
    const std::int64_t     total = CountPixels(layout.size);
    std::atomic<bool>      hasWalls{ layout.mask != nullptr };
    std::mutex             mutex;
    std::int64_t           firstInvalid = total;
    const auto             checkChunk = [&](std::int64_t part) {
      std::array<double, run> speeds;
      for (std::int64_t first = part * chunk; first < std::min(total, (part + 1) * chunk); first += run)
      {
        const std::int64_t count = std::min(run, total - first);
        reader(buffer, first, count, speeds.data());
        if (std::all_of(speeds.begin(), speeds.begin() + count, [](double speed) { return IsOpen(speed); }))
        {
          continue;
        }
        hasWalls = true;
        for (std::int64_t i = 0; i < count; ++i)
        {
          if (!std::isfinite(speeds[i]) && !IsMasked(first + i))
          {
            const std::lock_guard<std::mutex> lock(mutex);
            ++invalidSpeeds;
            firstInvalid = std::min(firstInvalid, first + i);
          }
        }
      }
    };
    runtime.ParallelFor((total + chunk - 1) / chunk, checkChunk, 0.0, 0.0);
    mayHaveWalls = hasWalls;
    if (invalidSpeeds > 0 && !layout.invalidIsWall)
    {
      throw InvalidTensor("is not finite", Locate(firstInvalid));
    }
  }

  bool
  IsMasked(std::int64_t linear) const
  {
    return layout.mask != nullptr && layout.mask[linear] == 0;
  }

  const void *    buffer;
  std::size_t     numberBytes;
  BufferReader    reader;
  BufferLayout<N> layout;

  /** The identity in index space, and what each component is multiplied by where the steps are along the axes. */
  Tensor<N>    unit{};
  Tensor<N>    scales{};
  bool         isAligned{ true };
  bool         isOblique{ false };
  bool         mayHaveWalls{ true };
  std::int64_t invalidSpeeds{ 0 };
};

template <std::size_t N>
UntypedBufferField<N>::UntypedBufferField(const void *            buffer,
                                          std::size_t             numberBytes,
                                          BufferReader            reader,
                                          const BufferLayout<N> & layout,
                                          const Runtime &         runtime)
  : m_State(new State{ buffer, numberBytes, reader, layout })
{
  m_State->Prepare(runtime);
}

template <std::size_t N>
UntypedBufferField<N>::~UntypedBufferField() = default;

template <std::size_t N>
Index<N>
UntypedBufferField<N>::GetSize() const
{
  return m_State->layout.size;
}

template <std::size_t N>
std::size_t
UntypedBufferField<N>::GetParameterDimension() const
{
  return m_State->layout.parameterDimension;
}

template <std::size_t N>
void
UntypedBufferField<N>::Read(const Index<N> & first, int count, double * tensors) const
{
  constexpr std::size_t whole = CountComponents(N);
  const State &         state = *m_State;
  const std::int64_t    start = LinearIndex(first, state.layout.size);
  const std::size_t     packed = CountBlockComponents(N, state.layout.parameterDimension);
  const auto            components = static_cast<std::int64_t>(state.layout.components);
  if (packed == whole && state.layout.components == whole && state.isAligned && !state.layout.isDiffusion)
  {
    state.reader(state.buffer, start * components, count * components, tensors);
    const Tensor<N> scales = state.scales;
    for (int x = 0; x < count; ++x)
    {
      for (std::size_t k = 0; k < whole; ++k)
      {
        tensors[x * whole + k] *= scales.components[k];
      }
      tensors[x * whole] = tensors[x * whole] == 0.0 ? State::NotDefinite : tensors[x * whole];
    }
  }
  else
  {
    for (int x = 0; x < count; ++x)
    {
      std::array<double, whole> pixel;
      state.reader(state.buffer, (start + x) * components, components, pixel.data());
      if (!state.IsMasked(start + x) && !state.Pack(state.Convert(pixel.data()), tensors + x * packed))
      {
        throw InvalidTensor("is not block diagonal: it couples a spatial axis and a parameter axis",
                            state.Locate(start + x));
      }
    }
  }
  for (int x = 0; state.layout.mask != nullptr && x < count; ++x)
  {
    if (state.IsMasked(start + x))
    {
      tensors[x * packed] = 0.0;
    }
  }
}

template <std::size_t N>
std::optional<Position<N>>
UntypedBufferField<N>::GetAxisLengths() const
{
  Position<N> lengths{};
  for (std::size_t i = 0; i < N; ++i)
  {
    lengths[i] = std::sqrt(m_State->unit(i, i));
  }
  return GetAnisotropyBound() ? std::optional(lengths) : std::nullopt;
}

template <std::size_t N>
void
UntypedBufferField<N>::ReadCosts(const Index<N> & first, int count, double * costs) const
{
  const State &      state = *m_State;
  const std::int64_t start = LinearIndex(first, state.layout.size);
  state.reader(state.buffer, start, count, costs);
  for (int x = 0; x < count; ++x)
  {
    const bool isOpen = State::IsOpen(costs[x]) && !state.IsMasked(start + x);
    costs[x] = isOpen ? 1.0 / (state.layout.isDiffusion ? std::sqrt(costs[x]) : costs[x]) : 0.0;
  }
}

template <std::size_t N>
const void *
UntypedBufferField<N>::FindMemory(const Index<N> & pixel) const
{
  const auto linear = static_cast<std::size_t>(LinearIndex(pixel, m_State->layout.size));
  return static_cast<const std::byte *>(m_State->buffer) + linear * m_State->layout.components * m_State->numberBytes;
}

template <std::size_t N>
bool
UntypedBufferField<N>::HasDrift() const
{
  return m_State->layout.drift != nullptr;
}

template <std::size_t N>
Position<N>
UntypedBufferField<N>::GetDrift(const Index<N> & pixel) const
{
  const BufferLayout<N> & layout = m_State->layout;
  Position<N>             given{};
  std::copy_n(layout.drift + LinearIndex(pixel, layout.size) * std::int64_t{ N }, N, given.begin());
  Position<N> drift{};
  for (std::size_t i = 0; i < N; ++i)
  {
    drift[i] = Dot(given, layout.steps[i]);
  }
  return drift;
}

template <std::size_t N>
std::optional<double>
UntypedBufferField<N>::GetAnisotropyBound() const
{
  return m_State->layout.components == 1 && m_State->unit.IsDiagonal() && !HasDrift() ? std::optional(1.0)
                                                                                      : std::nullopt;
}

template <std::size_t N>
bool
UntypedBufferField<N>::MayHaveWalls() const
{
  return m_State->mayHaveWalls;
}

template <std::size_t N>
std::int64_t
UntypedBufferField<N>::CountInvalidSpeeds() const
{
  return m_State->invalidSpeeds;
}

template class UntypedBufferField<2>;
template class UntypedBufferField<3>;
template class UntypedBufferField<4>;
template class UntypedBufferField<5>;

} // namespace fmlbr::detail
