#include "fmlbr/vessel/Vessels.h"
#include "Walls.h"

#include <optional>
#include <stdexcept>

namespace fmlbr::detail
{
namespace
{

/** How far the grey levels may move the border from the tube's, in radii and pixels. */
constexpr double LeewayShare = 0.5;
constexpr double LeewayPixels = 1.0;

/** Where the border lies between the level outside, 0, and that inside, 1. */
constexpr double BorderLevel = 0.5;

/** In a projection, a round vessel fades towards its wall, which lies this much lower. That shows in full from the
 * second radius on, and up to the first the blur hides it. */
template <std::size_t N>
constexpr double Fading = N == 2 ? 0.2 : 0.0;
constexpr double BlurredRadius = 3.0;
constexpr double ResolvedRadius = 7.0;

/** The weight of the tube's shape against the grey levels, in clean data and for each unit of noise over contrast. */
constexpr double ShapeWeight = 0.3;
constexpr double ShapeWeightPerNoise = 3.0;

/** A station with the grey levels round it. */
template <std::size_t N>
struct Slice
{
  Station<N> station;
  double     inside{ 0.0 };
  double     outside{ 0.0 };
  double     noise{ 0.0 };
};

double
GetLeeway(double radius)
{
  return LeewayShare * radius + LeewayPixels;
}

template <std::size_t N>
std::vector<Slice<N>>
MeasureSlices(const Curve<N> & curve, const GreyImage<N> & grey)
{
  const auto          normals = ListNormals(curve);
  std::vector<double> inside;
  std::vector<double> outside;
  for (std::size_t i = 0; i < curve.size(); ++i)
  {
    std::array<double, RayCount<N>> around{};
    double                          sum = 0.0;
    for (std::size_t ray = 0; ray < RayCount<N>; ++ray)
    {
      const Position<N> direction = GetRay<N>(normals[i], ray);
      sum += grey.Sample(AddScaled(curve[i].place, 0.4 * curve[i].radius, direction));
      around[ray] = grey.Sample(AddScaled(curve[i].place, 1.3 * curve[i].radius + 1.5, direction));
    }
    std::sort(around.begin(), around.end());
    inside.push_back(sum / RayCount<N>);
    outside.push_back(0.5 * (around[RayCount<N> / 2 - 1] + around[RayCount<N> / 2]));
  }

  // The noise shows in how the level on the axis jumps from one point to the next but one.
  std::vector<double> jumps(curve.size(), 0.0);
  for (std::size_t i = 2; i < curve.size(); ++i)
  {
    jumps[i] = std::abs(grey.Sample(curve[i].place) - grey.Sample(curve[i - 2].place));
  }
  const auto widths = ListWidths(curve, N == 2 ? 4.0 : 1.5, 0.5);
  inside = SmoothValues(inside, widths);
  outside = SmoothValues(outside, widths);
  jumps = SmoothValues(jumps, ListWidths(curve, 8.0, 2.0));

  std::vector<Slice<N>> slices;
  for (std::size_t i = 0; i < curve.size(); ++i)
  {
    slices.push_back({ curve[i], inside[i], outside[i], jumps[i] });
  }
  return slices;
}

/** Refuses what is not finite or far from the image. */
template <std::size_t N>
Curve<N>
ToCurve(const Tube<N> & tube, const GreyImage<N> & grey)
{
  const double limit = 100.0 * Norm(grey.ToPlace(ToPosition(grey.GetSize())));
  Curve<N>     curve;
  for (std::size_t i = 0; i < tube.points.size(); ++i)
  {
    curve.push_back({ grey.ToPlace(tube.points[i]), tube.radii[i] / grey.GetLengthUnit() });
    const bool sound = Norm(curve.back().place) < limit && curve.back().radius >= 0.0 && curve.back().radius < limit;
    if (!sound)
    {
      throw std::invalid_argument(
        "A tube has a point or radius that is not finite, negative, or far outside the image.");
    }
  }
  return curve.empty() ? curve : Resample(curve);
}

/** The pixels of one block, each with the stretch of tube that it lies deepest in. */
template <std::size_t N>
class Canvas
{
public:
  Canvas(const GreyImage<N> & grey, const Box<N> & box, bool fitWalls)
    : m_Grey(grey)
    , m_Box(box)
    , m_FitWalls(fitWalls)
    , m_Nearest(box)
  {}

  static Box<N>
  GetReach(const GreyImage<N> & grey, const Slice<N> * from)
  {
    const double radius = std::max(from[0].station.radius, from[1].station.radius);
    return grey.Around(from->station.place, radius + GetLeeway(radius) + 1.0);
  }

  /** The stretch from a slice to the next. */
  void
  Draw(const Slice<N> * from)
  {
    const Station<N> & a = from[0].station;
    const Station<N> & b = from[1].station;
    const Position<N>  line = Subtract(b.place, a.place);
    const double       inverse = 1.0 / (Dot(line, line) + 1e-12);
    GetReach(m_Grey, from).Within(m_Box).ForEach([&](const Index<N> & pixel) {
      const Position<N> offset = Subtract(m_Grey.ToPlace(ToPosition(pixel)), a.place);
      const double      t = std::clamp(Dot(offset, line) * inverse, 0.0, 1.0);
      const double      radius = a.radius + t * (b.radius - a.radius);
      const double      depth = (radius - Norm(AddScaled(offset, -t, line))) / GetLeeway(radius);
      if (Nearest & nearest = m_Nearest[pixel]; depth > nearest.depth)
      {
        nearest = { depth, from };
      }
    });
  }

  template <typename TVisitor>
  void
  ForEachInside(TVisitor && visit)
  {
    std::optional<Patch<N>> levels;
    if (m_FitWalls)
    {
      levels = m_Grey.Read(m_Box.Grown(FilledIndex<N>(1)));
      for (std::size_t axis = 0; axis < N; ++axis)
      {
        levels =
          Blur(*levels, axis, static_cast<float>((N == 2 ? 0.25 : 0.1) / std::pow(m_Grey.GetSpacing()[axis], 2)));
      }
    }
    m_Box.ForEach([&](const Index<N> & pixel) {
      const Nearest & nearest = m_Nearest[pixel];
      if (nearest.slice != nullptr && (levels ? Weigh(nearest, *levels->At(pixel)) : nearest.depth) >= 0.0)
      {
        visit(pixel);
      }
    });
  }

private:
  struct Nearest
  {
    /** Inside the tube's border, in leeways. */
    double           depth{ -1.0 };
    const Slice<N> * slice{ nullptr };
  };

  /** Positive inside. A level beyond that of the lumen, as of bone or a central reflex, says no more than the lumen's.
   */
  static double
  Weigh(const Nearest & nearest, double level)
  {
    const Slice<N> & slice = *nearest.slice;
    const double     contrast = slice.inside - slice.outside;
    if (std::abs(contrast) < 1e-4 || nearest.depth > 0.7)
    {
      return nearest.depth;
    }
    const double share = std::clamp((level - slice.outside) / contrast, 0.0, 1.0);
    const double resolved =
      std::clamp((slice.station.radius - BlurredRadius) / (ResolvedRadius - BlurredRadius), 0.0, 1.0);
    return share - (BorderLevel - Fading<N> * resolved) +
           nearest.depth * (ShapeWeight + ShapeWeightPerNoise * slice.noise / std::abs(contrast));
  }

  const GreyImage<N> & m_Grey;
  Box<N>               m_Box;
  bool                 m_FitWalls;
  Block<N, Nearest>    m_Nearest;
};

} // namespace

template <std::size_t N>
void
PaintTubes(const Scan<N> &              scan,
           const std::vector<Tube<N>> & tubes,
           bool                         fitWalls,
           const Runtime &              runtime,
           unsigned char                inside,
           unsigned char *              mask)
{
  const GreyImage<N>                 grey(scan, scan.grey);
  std::vector<std::vector<Slice<N>>> slices(tubes.size());
  const auto measure = [&](std::int64_t i) { slices[i] = MeasureSlices(ToCurve(tubes[i], grey), grey); };
  runtime.ParallelFor(static_cast<std::int64_t>(tubes.size()), measure, 0.0, 0.2);

  using Stretches = std::vector<const Slice<N> *>;
  const BlockCache<N, Stretches> blocks(scan.size, BlockShift<N>, [](const Box<N> &) { return Stretches(); });
  for (const auto & tube : slices)
  {
    for (std::size_t i = 0; i + 1 < tube.size(); ++i)
    {
      for (const Box<N> & part : blocks.Split(Canvas<N>::GetReach(grey, &tube[i])))
      {
        blocks.Get(part.first).push_back(&tube[i]);
      }
    }
  }

  const auto boxes = blocks.List();
  const auto paint = [&](std::int64_t item) {
    const Stretches & stretches = blocks.Get(boxes[item].first);
    if (stretches.empty())
    {
      return;
    }
    Canvas<N> canvas(grey, boxes[item], fitWalls);
    for (const Slice<N> * stretch : stretches)
    {
      canvas.Draw(stretch);
    }
    canvas.ForEachInside(
      [&](const Index<N> & pixel) { mask[LinearIndex(pixel, scan.size)] = grey.IsOpen(pixel) ? inside : 0; });
  };
  runtime.ParallelFor(static_cast<std::int64_t>(boxes.size()), paint, 0.2, 1.0);

  // A vessel thinner than a pixel still leaves an unbroken line.
  for (const auto & tube : slices)
  {
    for (const Slice<N> & slice : tube)
    {
      if (const Index<N> pixel = NearestIndex(grey.ToIndex(slice.station.place)); grey.IsOpen(pixel))
      {
        mask[LinearIndex(pixel, scan.size)] = inside;
      }
    }
  }
}

template void
PaintTubes(const Scan<2> &, const std::vector<Tube<2>> &, bool, const Runtime &, unsigned char, unsigned char *);
template void
PaintTubes(const Scan<3> &, const std::vector<Tube<3>> &, bool, const Runtime &, unsigned char, unsigned char *);

} // namespace fmlbr::detail
