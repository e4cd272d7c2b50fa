#ifndef fmlbr_BufferField_h
#define fmlbr_BufferField_h

#include "fmlbr/Solver.h"
#include "fmlbr/Tensor.h"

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
};

/** An image of tensors or speeds, read in place and turned to index space on the fly. */
template <typename T, std::size_t N>
class BufferField final : public MetricField<N>
{
public:
  BufferField(const T * buffer, const BufferLayout<N> & layout, const Runtime & runtime)
    : m_Buffer(buffer)
    , m_Layout(layout)
  {
    for (std::size_t i = 0; i < N; ++i)
    {
      int axes = 0;
      for (std::size_t j = 0; j < N; ++j)
      {
        axes += layout.steps[i][j] != 0.0 ? 1 : 0;
        m_IsAligned &= i == j || layout.steps[i][j] == 0.0;
        m_Unit(i, j) = Dot(layout.steps[i], layout.steps[j]);
      }
      m_IsOblique |= axes > 1;
    }
    for (std::size_t pair = 0; pair < N * N; ++pair)
    {
      m_Scales(pair / N, pair % N) = layout.steps[pair / N][pair / N] * layout.steps[pair % N][pair % N];
    }
    // Files hold direction cosines to six digits or fewer.
    RemoveNoise(m_Unit, 1e-4);
    if (layout.components == 1)
    {
      CheckSpeeds(runtime);
    }
  }

  Index<N>
  GetSize() const override
  {
    return m_Layout.size;
  }

  std::size_t
  GetParameterDimension() const override
  {
    return m_Layout.parameterDimension;
  }

  std::optional<double>
  GetAnisotropyBound() const override
  {
    return m_Layout.components == 1 && m_Unit.IsDiagonal() ? std::optional(1.0) : std::nullopt;
  }

  bool
  MayHaveWalls() const override
  {
    return m_MayHaveWalls;
  }

  const void *
  FindMemory(const Index<N> & pixel) const override
  {
    return m_Buffer + LinearIndex(pixel, m_Layout.size) * static_cast<std::int64_t>(m_Layout.components);
  }

  /** Speeds that are not finite, which are read as walls. */
  std::int64_t
  CountInvalidSpeeds() const
  {
    return m_InvalidSpeeds;
  }

  void
  Read(const Index<N> & first, int count, double * tensors) const override
  {
    constexpr std::size_t whole = CountComponents(N);
    const std::int64_t    start = LinearIndex(first, m_Layout.size);
    const std::size_t     packed = CountBlockComponents(N, m_Layout.parameterDimension);
    const T *             pixels = m_Buffer + start * static_cast<std::int64_t>(m_Layout.components);
    if (packed == whole && m_Layout.components == whole && m_IsAligned && !m_Layout.isDiffusion)
    {
      for (int x = 0; x < count; ++x)
      {
        for (std::size_t k = 0; k < whole; ++k)
        {
          tensors[x * whole + k] = static_cast<double>(pixels[x * whole + k]) * m_Scales.components[k];
        }
        tensors[x * whole] = tensors[x * whole] == 0.0 ? NotDefinite : tensors[x * whole];
      }
    }
    else
    {
      for (int x = 0; x < count; ++x)
      {
        if ((m_Layout.mask == nullptr || m_Layout.mask[start + x] != 0) &&
            !Pack(Convert(pixels + x * m_Layout.components), tensors + x * packed))
        {
          throw InvalidTensor("is not block diagonal: it couples a spatial axis and a parameter axis",
                              Locate(start + x));
        }
      }
    }
    for (int x = 0; m_Layout.mask != nullptr && x < count; ++x)
    {
      if (m_Layout.mask[start + x] == 0)
      {
        tensors[x * packed] = 0.0;
      }
    }
  }

private:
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
  Convert(const T * pixel) const
  {
    Tensor<N> metric;
    if (m_Layout.components == 1)
    {
      const auto   speed = static_cast<double>(*pixel);
      const double factor = IsOpen(speed) ? 1.0 / (m_Layout.isDiffusion ? speed : speed * speed) : 0.0;
      metric.components = AddScaled(metric.components, factor, m_Unit.components);
      return metric;
    }
    Tensor<N> given = m_Layout.components == CountComponents(N) ? Tensor<N>::Load(pixel)
                                                                : UnpackBlocks<N>(pixel, m_Layout.parameterDimension);
    if (m_Layout.isDiffusion)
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
      const Position<N> image = given.Apply(m_Layout.steps[i]);
      for (std::size_t j = i; j < N; ++j)
      {
        metric(i, j) = Dot(image, m_Layout.steps[j]);
      }
    }
    if (m_IsOblique)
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
    if (m_Layout.parameterDimension == 0)
    {
      std::copy(metric.components.begin(), metric.components.end(), packed);
      return true;
    }
    const std::size_t spatial = N - m_Layout.parameterDimension;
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
    for (const std::int64_t length : m_Layout.size)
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
    constexpr std::int64_t    chunk = 1 << 20;
    const std::int64_t        total = CountPixels(m_Layout.size);
    std::atomic<bool>         hasWalls{ m_Layout.mask != nullptr };
    std::atomic<std::int64_t> invalid{ 0 };
    const auto                isInvalid = [&](std::int64_t i) {
      return !std::isfinite(static_cast<double>(m_Buffer[i])) && (m_Layout.mask == nullptr || m_Layout.mask[i] != 0);
    };
    const auto checkChunk = [&](std::int64_t part) {
      const std::int64_t end = std::min(total, (part + 1) * chunk);
      const auto         least = static_cast<T>(1e-140);
      int                closed = 0;
      for (std::int64_t i = part * chunk; i < end; ++i)
      {
        closed +=
          static_cast<int>(!(m_Buffer[i] > least)) | static_cast<int>(m_Buffer[i] > std::numeric_limits<T>::max());
      }
      if (closed > 0)
      {
        hasWalls = true;
        std::int64_t found = 0;
        for (std::int64_t i = part * chunk; i < end; ++i)
        {
          found += isInvalid(i) ? 1 : 0;
        }
        invalid += found;
      }
    };
    runtime.ParallelFor((total + chunk - 1) / chunk, checkChunk, 0.0, 0.0);
    m_MayHaveWalls = hasWalls;
    m_InvalidSpeeds = invalid;
    for (std::int64_t i = 0; m_InvalidSpeeds > 0 && !m_Layout.invalidIsWall; ++i)
    {
      if (isInvalid(i))
      {
        throw InvalidTensor("is not finite", Locate(i));
      }
    }
  }

  const T *       m_Buffer;
  BufferLayout<N> m_Layout;

  /** The identity in index space, and what each component is multiplied by where the steps are along the axes. */
  Tensor<N>    m_Unit;
  Tensor<N>    m_Scales;
  bool         m_IsAligned{ true };
  bool         m_IsOblique{ false };
  bool         m_MayHaveWalls{ true };
  std::int64_t m_InvalidSpeeds{ 0 };
};

} // namespace fmlbr::detail

#endif
