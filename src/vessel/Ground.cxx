#include "Ground.h"

namespace fmlbr::detail
{
namespace
{

/** A reach of more than a block is worked out on a coarser level. */
int
ChooseLevel(double reach)
{
  return std::max(0, static_cast<int>(std::ceil(std::log2(reach / (1 << BlockShift<2>)))));
}

} // namespace

template <std::size_t N>
Ground<N>::Ground(const Pyramid<N> & image, float sign, double reach)
  : m_Image(image)
  , m_Sign(sign)
  , m_Level(ChooseLevel(reach))
  , m_Eroded(image.GetSize(m_Level),
             BlockShift<N>,
             [this](const Box<N> & box) { return Spread(m_Image.Read(m_Level, box.Grown(m_Reach)), -m_Sign); })
  , m_Opened(image.GetSize(m_Level), BlockShift<N>, [this](const Box<N> & box) {
    return Spread(Gather(m_Eroded, box.Grown(m_Reach)), m_Sign);
  })
{
  for (std::size_t i = 0; i < N; ++i)
  {
    m_Reach[i] = static_cast<std::int64_t>(std::ceil(reach / image.GetSpacing(m_Level)[i] - 0.01));
  }
}

template <std::size_t N>
Patch<N>
Ground<N>::Spread(Patch<N> levels, float factor) const
{
  const auto turn = [factor](const Patch<N> & patch) {
    std::transform(
      patch.Channel(0), patch.Channel(1), patch.Channel(0), [factor](float level) { return factor * level; });
  };
  turn(levels);
  levels = Dilate(levels, m_Reach);
  turn(levels);
  return levels;
}

template <std::size_t N>
Patch<N>
Ground<N>::Read(const Box<N> & box) const
{
  const Box<N> known = box.Within(Box<N>::OfSize(m_Image.GetSize(0)));
  return Extend(m_Image.Enlarge(m_Level, 0, known, [this](const Box<N> & source) { return Gather(m_Opened, source); }),
                box);
}

template class Ground<2>;
template class Ground<3>;

} // namespace fmlbr::detail
