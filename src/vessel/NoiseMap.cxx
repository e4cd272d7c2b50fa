#include "NoiseMap.h"

#include "Tuning.h"

namespace fmlbr::detail
{
namespace
{

template <std::size_t N>
Index<N>
CountNodes(Index<N> size, const Index<N> & cell)
{
  for (std::size_t i = 0; i < N; ++i)
  {
    size[i] = (size[i] - 1) / cell[i] + 2;
  }
  return size;
}

} // namespace

template <std::size_t N>
NoiseMap<N>::NoiseMap(const Pyramid<N> & pyramid)
  : m_Pyramid(pyramid)
  , m_Cell(pyramid.GetStep(N == 2 ? 6 : 5))
  , m_Nodes(CountNodes(pyramid.GetImage().GetSize(), m_Cell), 0, [this](const Box<N> & box) {
    return Measure(box.first);
  })
{
  for (std::size_t octave = 0; octave < Octaves; ++octave)
  {
    m_Fluxes.emplace_back(pyramid, 1U << octave);
  }
}

template <std::size_t N>
auto
NoiseMap<N>::Measure(const Index<N> & node) const -> Node
{
  Position<N> index{};
  for (std::size_t i = 0; i < N; ++i)
  {
    index[i] = static_cast<double>(node[i] * m_Cell[i]);
  }
  Node               noise{};
  std::vector<float> sizes;
  for (std::size_t octave = 0; octave < Octaves; ++octave)
  {
    const OrientedFlux<N> & kernel = m_Fluxes[octave];
    const int               level = kernel.GetLevel();
    const Box<N>            box = m_Pyramid.GetWindow(level, index, N == 2 ? 48 : 12);
    const Patch<N>          flux = kernel.Compute(m_Pyramid.Read(level, box.Grown(kernel.GetMargin())), box);

    // Neighbours say much the same.
    constexpr std::int64_t skip = 5;
    sizes.clear();
    for (std::int64_t pixel = 0; pixel < flux.GetCount(); pixel += skip)
    {
      float square = 0.0F;
      for (std::size_t i = 0, channel = 0; i < N; ++i)
      {
        for (std::size_t j = i; j < N; ++j, ++channel)
        {
          square += (i == j ? 1.0F : 2.0F) * flux.Channel(channel)[pixel] * flux.Channel(channel)[pixel];
        }
      }
      sizes.push_back(square);
    }
    noise[octave] = static_cast<float>(std::sqrt(GetQuantile(sizes, tuning::GroundQuantile) / (N - 1)));
    if (octave > 0)
    {
      // Noise does not grow with the radius. What does is the vessels and organs themselves.
      noise[octave] = std::min(noise[octave], noise[octave - 1]);
    }
  }
  return noise;
}

template <std::size_t N>
Patch<N>
NoiseMap<N>::Read(const Box<N> & box) const
{
  // In 2D each node also weighs by its own noise, so that a blank surround does not lower that of the image beside it.
  // In a volume that would spread the texture of a lung or a bone over the vessels nearby.
  Patch<N> noise(box, Octaves);
  ForEachRow(box, [&](const Index<N> & row, int) {
    for (std::int64_t x = row[0]; x <= box.last[0];)
    {
      std::array<Node, 2> ends{};
      std::array<Node, 2> squares{};
      for (unsigned int bits = 0; bits < (1U << N); ++bits)
      {
        Index<N> node{ x / m_Cell[0] + (bits & 1U) };
        float    weight = 1.0F;
        for (std::size_t i = 1; i < N; ++i)
        {
          const bool  above = ((bits >> i) & 1U) != 0;
          const float fraction = static_cast<float>(row[i] % m_Cell[i]) / static_cast<float>(m_Cell[i]);
          node[i] = row[i] / m_Cell[i] + (above ? 1 : 0);
          weight *= above ? fraction : 1.0F - fraction;
        }
        const Node & values = m_Nodes.Get(node);
        for (std::size_t octave = 0; octave < Octaves; ++octave)
        {
          const float value = values[octave];
          const float w = N == 2 ? weight * (value + 1e-12F) : weight;
          ends[bits & 1U][octave] += w;
          squares[bits & 1U][octave] += w * value;
        }
      }
      const auto from = static_cast<int>(x % m_Cell[0]);
      const auto count = static_cast<int>(std::min(m_Cell[0] - from, box.last[0] + 1 - x));
      for (std::size_t octave = 0; octave < Octaves; ++octave)
      {
        float * to = noise.At(row, octave) + (x - row[0]);
        for (int i = 0; i < count; ++i)
        {
          const float t = static_cast<float>(from + i) / static_cast<float>(m_Cell[0]);
          to[i] = (squares[0][octave] + t * (squares[1][octave] - squares[0][octave])) /
                  (ends[0][octave] + t * (ends[1][octave] - ends[0][octave]));
        }
      }
      x += count;
    }
  });
  return noise;
}

template class NoiseMap<2>;
template class NoiseMap<3>;

} // namespace fmlbr::detail
