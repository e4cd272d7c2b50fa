#include "Pyramid.h"

namespace fmlbr::detail
{

template <std::size_t N>
Pyramid<N>::Pyramid(GreyImage<N> image)
  : m_Image(std::move(image))
{
  m_Steps[0] = FilledIndex<N>(1);
  for (int level = 1; level < Levels; ++level)
  {
    for (std::size_t i = 0; i < N; ++i)
    {
      const bool halve = GetSpacing(level - 1)[i] <= 0.71 * std::ldexp(1.0, level);
      m_Steps[level][i] = m_Steps[level - 1][i] * (halve ? 2 : 1);
    }
    m_Coarse.push_back(std::make_unique<BlockCache<N, Patch<N>>>(
      GetSize(level), GetBlockShift(level), [this, level](const Box<N> & box) { return Reduce(level, box); }));
  }
}

template <std::size_t N>
Index<N>
Pyramid<N>::GetSize(int level) const
{
  Index<N> size = m_Image.GetSize();
  for (std::size_t i = 0; i < N; ++i)
  {
    size[i] = (size[i] + m_Steps[level][i] - 2) / m_Steps[level][i] + 1;
  }
  return size;
}

template <std::size_t N>
Box<N>
Pyramid<N>::GetWindow(int level, const Position<N> & index, std::int64_t side) const
{
  const Index<N> size = GetSize(level);
  Box<N>         box;
  for (std::size_t i = 0; i < N; ++i)
  {
    const std::int64_t center = std::llround(index[i] / static_cast<double>(m_Steps[level][i]));
    box.first[i] = std::max<std::int64_t>(0, std::min(center - side / 2, size[i] - side));
    box.last[i] = std::min(box.first[i] + side, size[i]) - 1;
  }
  return box;
}

template <std::size_t N>
Patch<N>
Pyramid<N>::Reduce(int level, const Box<N> & box) const
{
  Box<N> finer = box;
  for (std::size_t i = 0; i < N; ++i)
  {
    if (m_Steps[level][i] != m_Steps[level - 1][i])
    {
      finer.first[i] = 2 * box.first[i] - 2;
      finer.last[i] = 2 * box.last[i] + 2;
    }
  }
  Patch<N> patch = level == 1 ? m_Image.Read(finer) : Gather(*m_Coarse[level - 2], finer);
  for (std::size_t i = N; i-- > 0;)
  {
    if (m_Steps[level][i] != m_Steps[level - 1][i])
    {
      patch = Halve(patch, i);
    }
  }
  return patch;
}

template <std::size_t N>
Patch<N>
Pyramid<N>::Read(int level, const Box<N> & box) const
{
  if (level > 0)
  {
    return Gather(*m_Coarse[level - 1], box);
  }
  Patch<N> patch = m_Image.Read(box.Grown(FilledIndex<N>(1)));
  for (std::size_t i = N; i-- > 0;)
  {
    patch = Blur(patch, i, static_cast<float>(0.25 / std::pow(m_Image.GetSpacing()[i], 2)));
  }
  return patch;
}

template <std::size_t N>
Patch<N>
Pyramid<N>::Enlarge(int                                             coarse,
                    int                                             level,
                    const Box<N> &                                  box,
                    const std::function<Patch<N>(const Box<N> &)> & read) const
{
  if (level == coarse)
  {
    return read(box);
  }
  Box<N> source = box;
  for (std::size_t i = 0; i < N; ++i)
  {
    if (m_Steps[level][i] != m_Steps[level + 1][i])
    {
      source.first[i] = box.first[i] / 2;
      source.last[i] = (box.last[i] + 1) / 2;
    }
  }
  Patch<N> patch = Enlarge(coarse, level + 1, source, read);
  for (std::size_t i = 0; i < N; ++i)
  {
    if (m_Steps[level][i] != m_Steps[level + 1][i])
    {
      patch = Double(patch, i, box.first[i], box.last[i]);
    }
  }
  return patch;
}

template class Pyramid<2>;
template class Pyramid<3>;

} // namespace fmlbr::detail
