#ifndef fmlbr_app_Canvas_h
#define fmlbr_app_Canvas_h

#include "data/Image.h"
#include "fmlbr/Grid.h"

#include <algorithm>

namespace fmlbr::app
{

/** An RGB picture to draw on. Colours run from 0 to 1, and places are continuous indices. */
class Canvas
{
public:
  using Place = detail::Position<2>;

  Canvas(std::int64_t width, std::int64_t height)
    : m_Image(Image::Allocate(Geometry{ 2, { width, height, 1 } }, Scalar::UInt8, 3))
  {
    m_Image.kind = PixelKind::Color;
    std::fill_n(m_Image.As<std::uint8_t>(), m_Image.CountValues(), std::uint8_t{ 40 });
  }

  void
  Blend(const detail::Index<2> & pixel, const Vector & color, double opacity)
  {
    const detail::Index<2> size{ m_Image.geometry.size[0], m_Image.geometry.size[1] };
    for (unsigned int channel = 0; channel < 3 && detail::IsInside(pixel, size); ++channel)
    {
      std::uint8_t & value = m_Image.As<std::uint8_t>()[3 * detail::LinearIndex(pixel, size) + channel];
      value = static_cast<std::uint8_t>(std::lrint(value + opacity * (255 * color[channel] - value)));
    }
  }

  /** A segment with round ends and soft edges; a disc if the ends are the same. */
  void
  Stroke(const Place & from, const Place & to, double radius, const Vector & color)
  {
    using namespace detail;
    const Place  step = Subtract(to, from);
    const double reach = radius + 1;
    ForEachIndex<2>(NearestIndex<2>({ std::min(from[0], to[0]) - reach, std::min(from[1], to[1]) - reach }),
                    NearestIndex<2>({ std::max(from[0], to[0]) + reach, std::max(from[1], to[1]) + reach }),
                    [&](const Index<2> & pixel) {
                      const Place  offset = Subtract(ToPosition(pixel), from);
                      const double along =
                        step == Place{} ? 0 : std::clamp(Dot(offset, step) / Dot(step, step), 0.0, 1.0);
                      Blend(pixel, color, std::clamp(radius + 0.5 - Norm(AddScaled(offset, -along, step)), 0.0, 1.0));
                    });
  }

  const Image &
  GetImage() const
  {
    return m_Image;
  }

private:
  Image m_Image;
};

} // namespace fmlbr::app

#endif
