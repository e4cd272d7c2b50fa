#ifndef fmlbr_ReachIndex_h
#define fmlbr_ReachIndex_h

#include "lattice/Terrain.h"

namespace fmlbr::detail
{

/** Finds the tiles whose long stencils may reach a given tile: a tree of boxes, which shrink as stencils are built. */
template <std::size_t N>
class ReachIndex
{
public:
  explicit ReachIndex(const std::vector<typename Terrain<N>::FarReach> & reaches)
    : m_Reaches(reaches)
  {
    while (m_Leaves < reaches.size())
    {
      m_Leaves *= 2;
    }
    m_Boxes.assign(2 * m_Leaves, Nowhere());
    for (std::size_t leaf = 0; leaf < reaches.size(); ++leaf)
    {
      m_Boxes[m_Leaves + leaf] = Narrow(reaches[leaf].tiles);
    }
    for (std::size_t node = m_Leaves - 1; node > 0; --node)
    {
      Refit(node);
    }
  }

  /** Appends the numbers of the tiles that may reach the tile at these coordinates. */
  void
  Find(const Index<N> & target, std::vector<std::int64_t> & tiles, std::size_t node = 1) const
  {
    for (std::size_t i = 0; i < N; ++i)
    {
      if (target[i] < m_Boxes[node][i] || target[i] > -m_Boxes[node][N + i])
      {
        return;
      }
    }
    if (node >= m_Leaves)
    {
      tiles.push_back(m_Reaches[node - m_Leaves].tile);
      return;
    }
    Find(target, tiles, 2 * node);
    Find(target, tiles, 2 * node + 1);
  }

  /** Records that a tile reaches only these tiles, or with no box, that it need not be found again. */
  void
  Shrink(std::int64_t tile, const std::optional<Box<N>> & tiles)
  {
    const auto isBefore = [](const auto & reach, std::int64_t number) { return reach.tile < number; };
    const auto found = std::lower_bound(m_Reaches.begin(), m_Reaches.end(), tile, isBefore);
    if (found != m_Reaches.end() && found->tile == tile)
    {
      std::size_t node = m_Leaves + static_cast<std::size_t>(found - m_Reaches.begin());
      m_Boxes[node] = tiles ? Narrow(*tiles) : Nowhere();
      while ((node /= 2) > 0)
      {
        Refit(node);
      }
    }
  }

private:
  /** The first corner, then the last one negated, so that a union is a minimum. */
  using Bounds = std::array<std::int32_t, 2 * N>;

  static Bounds
  Nowhere()
  {
    Bounds bounds;
    bounds.fill(std::numeric_limits<std::int32_t>::max());
    return bounds;
  }

  static Bounds
  Narrow(const Box<N> & box)
  {
    Bounds bounds;
    for (std::size_t i = 0; i < N; ++i)
    {
      bounds[i] = static_cast<std::int32_t>(box.first[i]);
      bounds[N + i] = static_cast<std::int32_t>(-box.last[i]);
    }
    return bounds;
  }

  void
  Refit(std::size_t node)
  {
    for (std::size_t i = 0; i < 2 * N; ++i)
    {
      m_Boxes[node][i] = std::min(m_Boxes[2 * node][i], m_Boxes[2 * node + 1][i]);
    }
  }

  const std::vector<typename Terrain<N>::FarReach> & m_Reaches;
  std::size_t                                        m_Leaves{ 1 };
  std::vector<Bounds>                                m_Boxes;
};

} // namespace fmlbr::detail

#endif
