#include "PlainLumen.h"

#include <utility>

namespace fmlbr::detail
{
namespace
{

/** In pixels: a blurred wall falls over about this far. */
constexpr double WallWidth = 2.0;

/** How far a pixel lies below both its neighbours on some line, beyond the noise, in contrasts. */
constexpr std::size_t CleftChannel = 1;

} // namespace

template <std::size_t N>
PlainLumen<N>::PlainLumen(const Pyramid<N> & guide, float sign, double ground, double floor, double ceiling)
  : m_Guide(guide)
  , m_Sign(sign)
  , m_Ground(ground)
  , m_Floor(floor)
  , m_Ceiling(ceiling)
  , m_Blocks(guide.GetImage().GetSize(), BlockShift<N>, [this](const Box<N> & box) { return Compute(box); })
{}

template <std::size_t N>
Patch<N>
PlainLumen<N>::Compute(const Box<N> & box) const
{
  const GreyImage<N> & image = m_Guide.GetImage();
  const Box<N>         wider{ box.first, m_Blocks.GetWhole().Clamp(Add(box.last, FilledIndex<N>(1))) };
  Index<N>             reach{};
  std::transform(image.GetSpacing().begin(), image.GetSpacing().end(), reach.begin(), [](double spacing) {
    return std::max<std::int64_t>(1, std::llround(WallWidth / spacing));
  });
  const Patch<N> levels = m_Guide.Read(0, wider.Grown(reach));
  std::transform(
    levels.Channel(0), levels.Channel(1), levels.Channel(0), [this](float level) { return m_Sign * level; });
  const Patch<N>            peaks = Dilate(levels, reach);
  std::vector<std::int64_t> lines;
  Box<N>{}.Grown(FilledIndex<N>(1)).ForEach([&](Index<N> step) {
    std::transform(step.begin(), step.end(), reach.begin(), step.begin(), std::multiplies<>());
    if (const std::int64_t offset = LinearIndex(step, levels.GetBox().GetSize()); offset > 0)
    {
      lines.push_back(offset);
    }
  });

  Patch<N> depths(wider, 2);
  wider.ForEach([&](const Index<N> & pixel) {
    const float * level = levels.At(pixel);
    const double  peak = *peaks.At(pixel);
    const double  contrast = std::max(peak, m_Floor) - m_Ground;
    double        height = *level - std::max(m_Floor, m_Ground + 0.5 * contrast);
    double        cleft = 0.0;
    if (height > 0.0)
    {
      for (const std::int64_t line : lines)
      {
        cleft = std::max(cleft, std::min(level[line], level[-line]) - *level - 0.25 * (m_Floor - m_Ground));
      }
      height -= 2.0 * cleft;
    }
    *depths.At(pixel, CleftChannel) = static_cast<float>(cleft / contrast);
    *depths.At(pixel) = peak > m_Ceiling || !image.IsOpen(pixel) ? -0.5F : static_cast<float>(height / contrast);
  });
  return depths;
}

template <std::size_t N>
std::vector<Index<N>>
PlainLumen<N>::Flood(const std::vector<Position<N>> & points, const Runtime & runtime) const
{
  const Index<N> &                            size = m_Guide.GetImage().GetSize();
  const BlockCache<N, Block<N, std::uint8_t>> seen(
    size, BlockShift<N>, [](const Box<N> & box) { return Block<N, std::uint8_t>(box); });
  std::vector<Index<N>> pixels;
  const auto            visit = [&](const Index<N> & pixel) {
    if (IsInside(pixel, size) && std::exchange(seen.Get(pixel)[pixel], 1) == 0 && *m_Blocks.Get(pixel).At(pixel) > 0.0F)
    {
      pixels.push_back(pixel);
    }
  };
  for (const Position<N> & point : points)
  {
    visit(NearestIndex(point));
  }
  for (std::size_t next = 0; next < pixels.size(); ++next)
  {
    if (next % 65536 == 0)
    {
      runtime.Poll(1.0);
    }
    // Where two vessels touch, even a shallow cleft ends the flood.
    const bool isCleft = *m_Blocks.Get(pixels[next]).At(pixels[next], CleftChannel) > 0.01F;
    for (std::size_t face = 0; face < 2 * N && !isCleft; ++face)
    {
      Index<N> neighbor = pixels[next];
      neighbor[face / 2] += face % 2 == 0 ? -1 : 1;
      visit(neighbor);
    }
  }
  return pixels;
}

template class PlainLumen<2>;
template class PlainLumen<3>;

} // namespace fmlbr::detail
