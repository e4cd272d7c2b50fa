#include "PlainLumen.h"

#include "Tuning.h"

#include <utility>

namespace fmlbr::detail
{
namespace
{

/** In pixels: a blurred wall falls over about this far. */
constexpr double WallWidth = 2.0;

/** The share of its height that the blur leaves to a thin vessel. A lower wall would lie in its halo. */
constexpr double BlurredCapillary = 1.0 / 3.0;

/** Positive where the flood may pass. */
constexpr std::size_t WayChannel = 1;

} // namespace

template <std::size_t N>
LumenRule
ChooseOpenRule(const GreyImage<N> &             image,
               float                            sign,
               const std::vector<Position<N>> & points,
               double                           contrast,
               double                           wall)
{
  Surroundings        around = MeasureSurroundings(image, sign, points);
  std::vector<double> heights;
  for (const Position<N> & point : points)
  {
    heights.push_back(sign * image.Sample(point) - around.ground);
  }
  // A root may lie in a dim corner, and the haze round brighter vessels is no lumen.
  const double highest = std::max(contrast, GetQuantile(heights, 0.9));
  const double faintest = tuning::ContrastShare * highest;
  const auto   getFloor = [&] {
    return around.ground + std::max(tuning::ClutterFactor * around.clutter, faintest) + LeastContrast;
  };
  // If the tissue beside most vessels is above the floor but far below them, the ground was the air round a body.
  if (around.usual > getFloor() && around.usual < around.ground + 0.5 * highest)
  {
    around.clutter += around.usual - around.ground;
    around.ground = around.usual;
  }
  // The brightest tissues reach the floor, and must not carry the flood into all the others.
  const double neckFloor = around.ground + (tuning::ClutterFactor + 1.0) * around.clutter;
  return { sign, around.ground, getFloor(), Infinity, std::max(wall, BlurredCapillary), 0.0, neckFloor };
}

LumenRule
ChooseClutterRule(float sign, const Probe & root, double ceiling)
{
  // A cube of this reach fits in a branch that is a third as wide as the root.
  const double neck = std::max(WallWidth, 0.2 * root.radius);
  const double ground = root.level - root.contrast;
  return { sign, ground, ground + 0.5 * root.contrast, ceiling, 0.0, neck, root.level - root.GetBand(), ground };
}

template <std::size_t N>
PlainLumen<N>::PlainLumen(const GreyImage<N> &             guide,
                          const LumenRule &                rule,
                          const std::vector<Position<N>> & points,
                          const Runtime &                  runtime)
  : m_Guide(guide.Edited([rule](const Patch<N> & levels) {
    std::transform(levels.Channel(0), levels.Channel(1), levels.Channel(0), [&](float level) {
      return rule.sign * std::max(rule.sign * level, static_cast<float>(rule.lowest));
    });
  }))
  , m_Rule(rule)
  , m_Blocks(guide.GetSize(), BlockShift<N>, [this](const Box<N> & box) { return Compute(box); })
  , m_IsFlooded(guide.GetSize(), BlockShift<N>, [](const Box<N> & box) { return Block<N, std::uint8_t>(box); })
  , m_Depths(guide.GetSize(), BlockShift<N>, [this](const Box<N> & box) { return Confine(box); })
{
  Flood(points, runtime);
}

template <std::size_t N>
Patch<N>
PlainLumen<N>::Read(int level, const Box<N> & box, float sign) const
{
  const auto read = [&](const Box<N> & source) { return m_Guide.Read(level, source); };
  Patch<N>   levels = Extend(m_Guide.Enlarge(level, 0, box.Within(m_Blocks.GetWhole()), read), box);
  std::transform(levels.Channel(0), levels.Channel(1), levels.Channel(0), [sign](float value) { return sign * value; });
  return levels;
}

template <std::size_t N>
Index<N>
PlainLumen<N>::GetReach(double distance) const
{
  const Position<N> & spacing = m_Guide.GetImage().GetSpacing();
  Index<N>            reach{};
  std::transform(spacing.begin(), spacing.end(), reach.begin(), [distance](double step) {
    return std::max<std::int64_t>(1, std::llround(distance / step));
  });
  return reach;
}

template <std::size_t N>
Patch<N>
PlainLumen<N>::Compute(const Box<N> & box) const
{
  const Box<N>   wider{ box.first, m_Blocks.GetWhole().Clamp(Add(box.last, FilledIndex<N>(1))) };
  const Index<N> reach = GetReach(WallWidth);
  const Patch<N> sharp = Read(0, wider.Grown(reach), m_Rule.sign);
  const Patch<N> blurred = Read(2, wider, m_Rule.sign);
  const auto     spread = [&](int level, double distance, float sign) {
    return Dilate(Read(level, wider.Grown(GetReach(distance)), sign), GetReach(distance));
  };
  const Patch<N> peaks = spread(0, 2.0 * WallWidth, m_Rule.sign);
  const Patch<N> troughs = m_Rule.neck > 0.0 ? spread(1, m_Rule.neck, -m_Rule.sign) : Patch<N>(wider, 0);

  std::vector<std::int64_t> lines;
  Box<N>{}.Grown(FilledIndex<N>(1)).ForEach([&](Index<N> step) {
    std::transform(step.begin(), step.end(), reach.begin(), step.begin(), std::multiplies<>());
    if (const std::int64_t offset = LinearIndex(step, sharp.GetBox().GetSize()); offset > 0)
    {
      lines.push_back(offset);
    }
  });

  const double floor = m_Rule.floor - m_Rule.ground;
  Patch<N>     depths(wider, 2);
  wider.ForEach([&](const Index<N> & pixel) {
    const float * level = sharp.At(pixel);
    const double  contrast = std::max(std::min<double>(*peaks.At(pixel), m_Rule.ceiling) - m_Rule.ground, floor);
    // The blur draws a curved wall inwards, and the sharp level puts it back.
    const double smooth = *blurred.At(pixel) - m_Rule.ground;
    const double height = std::min(std::max(*level - m_Rule.ground, smooth), 1.5 * smooth);
    double       cleft = 0.0;
    double       highest = *level;
    for (auto line = lines.begin(); line != lines.end() && height > floor; ++line)
    {
      cleft = std::max(cleft, std::min(level[*line], level[-*line]) - *level - 0.25 * floor);
      highest = std::max<double>({ highest, level[*line], level[-*line] });
    }
    const bool   isOut = *level > m_Rule.ceiling || !m_Guide.GetImage().IsOpen(pixel);
    const double depth = isOut ? -0.5 : (height - 2.0 * cleft - std::max(floor, m_Rule.wall * contrast)) / contrast;

    // The flood keeps off bone. Where two vessels touch, a neck or even a shallow cleft ends it.
    const double core = m_Rule.neck > 0.0 ? -*troughs.At(pixel) : m_Rule.ground + height;
    const bool   isWay = depth > 0.0 && highest <= m_Rule.ceiling && core > m_Rule.neckFloor &&
                       (m_Rule.neck > 0.0 || cleft < 0.01 * contrast);
    *depths.At(pixel) = static_cast<float>(depth);
    *depths.At(pixel, WayChannel) = isWay ? 1.0F : 0.0F;
  });
  return depths;
}

template <std::size_t N>
Patch<N>
PlainLumen<N>::Confine(const Box<N> & box) const
{
  const Patch<N> & all = m_Blocks.Get(box.first);
  Patch<N>         depths(all.GetBox(), 1);
  all.GetBox().ForEach([&](const Index<N> & pixel) {
    const bool isShutOut = m_Rule.neck > 0.0 && m_IsFlooded.Get(pixel)[pixel] == 0;
    *depths.At(pixel) = isShutOut ? -std::abs(*all.At(pixel)) : *all.At(pixel);
  });
  return depths;
}

template <std::size_t N>
Index<N>
PlainLumen<N>::FindStart(const Position<N> & point) const
{
  const GreyImage<N> & image = m_Guide.GetImage();
  std::pair            nearest{ Infinity, NearestIndex(point) };
  image.Around(point, 3.0 * m_Rule.neck).Within(m_Blocks.GetWhole()).ForEach([&](const Index<N> & pixel) {
    if (m_Rule.neck > 0.0 && *m_Blocks.Get(pixel).At(pixel, WayChannel) > 0.0F)
    {
      nearest = std::min(nearest, { Norm(image.Between(point, ToPosition(pixel))), pixel });
    }
  });
  return nearest.second;
}

template <std::size_t N>
void
PlainLumen<N>::Flood(const std::vector<Position<N>> & points, const Runtime & runtime)
{
  const auto visit = [&](const Index<N> & pixel, std::size_t channel) {
    if (m_Blocks.GetWhole().Contains(pixel) && *m_Blocks.Get(pixel).At(pixel, channel) > 0.0F &&
        std::exchange(m_IsFlooded.Get(pixel)[pixel], 1) == 0)
    {
      m_Pixels.push_back(pixel);
    }
  };
  const auto visitNeighbors = [&](std::size_t number, std::size_t channel) {
    if (number % 65536 == 0)
    {
      runtime.Poll(1.0);
    }
    for (std::size_t face = 0; face < 2 * N; ++face)
    {
      Index<N> neighbor = m_Pixels[number];
      neighbor[face / 2] += face % 2 == 0 ? -1 : 1;
      visit(neighbor, channel);
    }
  };
  for (const Position<N> & point : points)
  {
    visit(FindStart(point), WayChannel);
  }
  for (std::size_t next = 0; next < m_Pixels.size(); ++next)
  {
    visitNeighbors(next, WayChannel);
  }
  // Out to the walls, one layer at a time.
  for (std::size_t layer = 0, next = 0; static_cast<double>(layer) <= 2.0 * m_Rule.neck; ++layer)
  {
    for (const std::size_t end = m_Pixels.size(); next < end; ++next)
    {
      visitNeighbors(next, 0);
    }
  }
}

template LumenRule
ChooseOpenRule(const GreyImage<2> &, float, const std::vector<Position<2>> &, double, double);
template LumenRule
ChooseOpenRule(const GreyImage<3> &, float, const std::vector<Position<3>> &, double, double);
template class PlainLumen<2>;
template class PlainLumen<3>;

} // namespace fmlbr::detail
