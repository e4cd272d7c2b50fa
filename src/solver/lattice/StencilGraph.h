#ifndef fmlbr_StencilGraph_h
#define fmlbr_StencilGraph_h

#include "lattice/ArcTable.h"
#include "lattice/ReachIndex.h"
#include "lattice/Stencil.h"

#include <map>

namespace fmlbr::detail
{

/** Builds stencils and reversed stencils tile by tile, as the front comes near, on as many threads as will help.
 *
 * A tile is fitted (its stencils are found), emitted (its arcs are posted to the tiles of their vertices) and linked
 * (the arcs posted to it are sorted by pixel). An arc that leaves the grid or touches a wall is dropped, and its
 * pixel listens to its face neighbours as well. The result does not depend on which thread does what. */
template <std::size_t A, std::size_t B>
class StencilGraph
{
public:
  static constexpr std::size_t N = A + B;
  using StencilType = ProductStencil<A, B>;

  class Tile
  {
  public:
    const StencilType &
    GetStencil(unsigned int local) const
    {
      return m_Palette[GetChoice(local)];
    }

    /** The tile's stencils, and which of them a pixel has. */
    const StencilType *
    GetPalette() const
    {
      return m_Palette.data();
    }

    unsigned int
    GetChoice(unsigned int local) const
    {
      if (m_Choices.empty())
      {
        return 0;
      }
      return m_Choices[local] | (m_Choices.size() > TilePixels ? m_Choices[TilePixels + local] << 8 : 0);
    }

    /** Whether all its pixels are open and have one tensor. */
    bool
    IsUniform() const
    {
      return m_IsUniform;
    }

    /** Set by Link, until Release. */
    std::shared_ptr<const ArcTable> table;
    std::vector<std::int64_t>       sources;
    bool                            isTableShared{ false };

  private:
    friend StencilGraph;

    std::vector<StencilType> m_Palette;

    Index<N> m_Reach{};
    Box<N>   m_Reached;
    bool     m_IsUniform{ false };

    /** The low bytes and then the high ones, each only if the palette is long enough to need them. */
    std::vector<std::uint8_t> m_Choices;

    /** Axis stencils only, and no wall or seam near: nothing is posted, as the arcs follow from the tile's shape. */
    bool m_IsPlain{ false };

    std::vector<ArcParcel> m_Inbox;

    std::atomic<std::uint8_t> m_Fitted{ 0 };
    std::atomic<std::uint8_t> m_Emitted{ 0 };
    std::atomic<std::uint8_t> m_Linked{ 0 };
  };

  StencilGraph(const Terrain<N> & terrain, Arena & arena);

  /** The tile with its stencils. */
  const Tile &
  Fit(std::int64_t tile);

  /** The tile with its reversed stencils. */
  const Tile &
  Link(std::int64_t tile);

  /** Says that Link will soon be called. */
  void
  Request(std::int64_t tile);

  /** Frees the reversed stencils of a linked tile but for those that are still needed. */
  const Tile &
  Prune(std::int64_t tile, const std::bitset<TilePixels> & needed);

  /** Frees the reversed stencils of a linked tile, and its stencils unless they are kept. */
  void
  Release(std::int64_t tile, bool keepStencils);

  /** Links a requested tile, and returns whether there was one. */
  bool
  ServeRequest();

private:
  Tile &
  Get(std::int64_t tile);

  void
  FitStencils(std::int64_t number, Tile & tile);

  /** Half the arcs stay within their tile. They are posted only as it is linked, since parcels wait long. */
  void
  EmitArcs(std::int64_t number, const Tile & tile, bool inward);

  bool
  PrepareSource(std::int64_t source, const Index<N> & target, bool wait);

  void
  LinkArcs(std::int64_t number, Tile & tile);

  ArcParcel
  ListPlainArcs(std::int64_t source, std::int64_t target) const;

  const Terrain<N> &             m_Terrain;
  const Tiling<N> &              m_Tiling;
  Arena &                        m_Arena;
  TileTable<std::atomic<Tile *>> m_Tiles;

  /** Guards the storage, the inboxes, the index and the shared tables. */
  std::mutex       m_Mutex;
  std::deque<Tile> m_Storage;
  ReachIndex<N>    m_ReachIndex;

  /** Tiles with only plain sources share their table with all others of the same shape and surroundings. */
  std::map<std::vector<std::int64_t>, std::shared_ptr<const ArcTable>> m_PlainTables;

  std::mutex               m_RequestMutex;
  std::deque<std::int64_t> m_Requests;
};

} // namespace fmlbr::detail

#endif
