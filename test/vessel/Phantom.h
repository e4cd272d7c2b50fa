#ifndef fmlbr_test_vessel_Phantom_h
#define fmlbr_test_vessel_Phantom_h

#include "fmlbr/vessel/Vessels.h"

#include <random>
#include <thread>

namespace fmlbr::detail::test
{

/** Tubes of level 1 on a background of 0, with walls a pixel wide. All lengths are physical. */
template <std::size_t N>
class Phantom
{
public:
  struct Segment
  {
    Position<N> from;
    Position<N> to;
    double      radius;

    double
    GetOffset(const Position<N> & point) const
    {
      const Position<N> line = Subtract(to, from);
      const Position<N> way = Subtract(point, from);
      return Norm(AddScaled(way, -std::clamp(Dot(way, line) / Dot(line, line), 0.0, 1.0), line));
    }
  };

  explicit Phantom(const Index<N> & gridSize, double step = 1.0)
    : size(gridSize)
    , pixels(static_cast<std::size_t>(CountPixels(size)), 0.0F)
  {
    spacing.fill(step);
  }

  Phantom &
  AddTube(const std::vector<Position<N>> & corners, double radius, double level = 1.0)
  {
    for (std::size_t i = 1; i < corners.size(); ++i)
    {
      const Segment & segment = m_Segments.emplace_back(Segment{ corners[i - 1], corners[i], radius });
      ForEachPixel(size, [&](const Index<N> & pixel) {
        const double depth = (radius - segment.GetOffset(ToPoint(ToPosition(pixel)))) / spacing[0];
        At(pixel) = std::max(At(pixel), static_cast<float>(level * std::clamp(depth + 0.5, 0.0, 1.0)));
      });
    }
    return *this;
  }

  /** A sum of three uniform numbers, which every standard library draws alike. */
  Phantom &
  AddNoise(double deviation)
  {
    std::mt19937 random(1); // NOLINT(cert-msc*): the same image on each run
    for (float & pixel : pixels)
    {
      for (int i = 0; i < 3; ++i)
      {
        pixel += static_cast<float>(deviation * (std::ldexp(static_cast<double>(random()), -31) - 1.0));
      }
    }
    return *this;
  }

  float &
  At(const Index<N> & pixel)
  {
    return pixels[LinearIndex(pixel, size)];
  }

  Position<N>
  ToPoint(Position<N> index) const
  {
    std::transform(index.begin(), index.end(), spacing.begin(), index.begin(), std::multiplies<>());
    return index;
  }

  std::vector<Position<N>>
  ToIndices(std::vector<Position<N>> points) const
  {
    for (Position<N> & point : points)
    {
      std::transform(point.begin(), point.end(), spacing.begin(), point.begin(), std::divides<>());
    }
    return points;
  }

  Scan<N>
  GetScan() const
  {
    return { size, spacing, MakePixelReader(pixels.data()), {}, mask.empty() ? nullptr : mask.data() };
  }

  Tube<N>
  Trace(const Position<N> & from, const Position<N> & to, const TraceSettings & settings = {}) const
  {
    return Tracer<N>::Create(GetScan(), settings, {})->Trace(ToIndices({ from }), ToIndices({ to })).tubes.at(0);
  }

  std::vector<Tube<N>>
  Grow(const std::vector<Position<N>> & roots = {}, const TreeSettings & settings = {}) const
  {
    return GrowTrees(GetScan(), settings, ToIndices(roots), {}).tubes;
  }

  std::vector<unsigned char>
  Paint(const std::vector<Tube<N>> & tubes, bool fitWalls = true) const
  {
    std::vector<unsigned char> painted(pixels.size(), 0);
    PaintTubes(GetScan(), tubes, fitWalls, {}, 1, painted.data());
    return painted;
  }

  struct Errors
  {
    double offset{ 0.0 };
    double radius{ 0.0 };
  };

  /** The mean errors against the nearest true tube; NaN for no points. */
  Errors
  Compare(const Tube<N> & tube) const
  {
    Errors sum;
    for (std::size_t i = 0; i < tube.points.size(); ++i)
    {
      const Position<N> point = ToPoint(tube.points[i]);
      const auto nearest = std::min_element(m_Segments.begin(), m_Segments.end(), [&](const auto & a, const auto & b) {
        return a.GetOffset(point) < b.GetOffset(point);
      });
      sum.offset += nearest->GetOffset(point);
      sum.radius += std::abs(tube.radii[i] - nearest->radius);
    }
    const auto count = static_cast<double>(tube.points.size());
    return { sum.offset / count, sum.radius / count };
  }

  double
  GetLength(const std::vector<Tube<N>> & tubes) const
  {
    double length = 0.0;
    for (const Tube<N> & tube : tubes)
    {
      for (std::size_t i = 1; i < tube.points.size(); ++i)
      {
        length += Norm(ToPoint(Subtract(tube.points[i], tube.points[i - 1])));
      }
    }
    return length;
  }

  Index<N>                   size;
  Position<N>                spacing{};
  std::vector<float>         pixels;
  std::vector<unsigned char> mask;

private:
  std::vector<Segment> m_Segments;
};

/** A point of the plane, which in 3D is a tilted one in the middle of a slab. */
template <std::size_t N>
Position<N>
InPlane(double x, double y)
{
  Position<N> point{ x, y };
  if constexpr (N == 3)
  {
    point[2] = 14.2 + 0.03 * x + 0.02 * y;
  }
  return point;
}

template <std::size_t N>
Phantom<N>
MakeSlab(std::int64_t width, std::int64_t height)
{
  Index<N> size{ width, height };
  if constexpr (N == 3)
  {
    size[2] = 32;
  }
  return Phantom<N>(size);
}

/** A Y whose root is at (8, 32) and whose tips are at (72, 10) and (72, 54). */
template <std::size_t N>
Phantom<N>
MakeFork()
{
  return MakeSlab<N>(80, 64)
    .AddTube({ InPlane<N>(8, 32), InPlane<N>(40, 32) }, 4.0)
    .AddTube({ InPlane<N>(40, 32), InPlane<N>(72, 10) }, 3.0)
    .AddTube({ InPlane<N>(40, 32), InPlane<N>(72, 54) }, 2.0)
    .AddNoise(0.05);
}

inline Runtime
MakeThreadedRuntime(unsigned int threads)
{
  const auto launch = [](unsigned int count, const std::function<void(unsigned int)> & work) {
    std::vector<std::thread> others;
    for (unsigned int worker = 1; worker < count; ++worker)
    {
      others.emplace_back(work, worker);
    }
    work(0);
    std::for_each(others.begin(), others.end(), std::mem_fn(&std::thread::join));
  };
  return { threads, launch, {} };
}

/** The dimension, as a parameter of typed tests. */
template <std::size_t N>
using Dimension = std::integral_constant<std::size_t, N>;

} // namespace fmlbr::detail::test

#endif
