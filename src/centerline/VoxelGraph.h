#ifndef fmlbr_centerline_VoxelGraph_h
#define fmlbr_centerline_VoxelGraph_h

#include "Intrinsics.h"
#include "Solid.h"

namespace fmlbr::detail
{

/** The voxels of a solid, numbered in buffer order, with their neighbours, their depths and their connected parts.
 *
 * The 3^N cells around a voxel are numbered in buffer order too, and a set of them is a mask of bits. */
template <std::size_t N>
class VoxelGraph
{
public:
  static constexpr int Cells = N == 2 ? 9 : 27;
  static constexpr int Centre = Cells / 2;

  static constexpr Index<N>
  GetOffset(int cell)
  {
    Index<N> offset{};
    for (std::size_t axis = 0; axis < N; ++axis, cell /= 3)
    {
      offset[axis] = cell % 3 - 1;
    }
    return offset;
  }

  /** What a step along an axis adds to the number of a cell. */
  static constexpr int
  CellStride(std::size_t axis)
  {
    return axis == 0 ? 1 : 3 * CellStride(axis - 1);
  }

  struct Part
  {
    std::int32_t size;

    /** A voxel at one of its far ends. */
    std::int32_t extremity;
  };

  /** The solid must outlive the graph. */
  VoxelGraph(const Solid<N> & solid, const Runtime & runtime);

  std::size_t
  GetSize() const
  {
    return m_Links.size();
  }

  const Solid<N> &
  GetSolid() const
  {
    return m_Solid;
  }

  Position<N>
  GetPlace(std::int32_t voxel) const
  {
    return m_Solid.ToPlace(ToPosition(VoxelKey<N>::Unpack(m_Solid.keys[voxel])));
  }

  /** The distance to the wall. */
  double
  GetDepth(std::int32_t voxel) const
  {
    return m_Depths[voxel];
  }

  /** The cells around a voxel that are inside, but for its own. */
  std::uint32_t
  GetCells(std::int32_t voxel) const
  {
    return m_Links[voxel].cells & ~(1U << Centre);
  }

  /** The voxel in one of those cells. */
  std::int32_t
  GetNeighbour(std::int32_t voxel, int cell) const
  {
    const Links &       links = m_Links[voxel];
    const int           row = cell / 3;
    const std::uint32_t before = (links.cells & ((1U << cell) - 1)) >> (3 * row);
    return links.rows[row] + static_cast<std::int32_t>((before & 1U) + (before >> 1));
  }

  /** Calls visit(neighbour, cell) for those of some cells that are inside. */
  template <typename TVisitor>
  void
  ForEachNeighbour(std::int32_t voxel, TVisitor && visit, std::uint32_t cells = ~0U) const
  {
    for (cells &= GetCells(voxel); cells != 0; cells &= cells - 1)
    {
      const auto cell = static_cast<int>(LowestBit(cells));
      visit(GetNeighbour(voxel, cell), cell);
    }
  }

  /** The voxel that holds a place, or -1. */
  std::int32_t
  Find(const Position<N> & place) const;

  /** The voxel that is nearest to a place. */
  std::int32_t
  FindNearest(const Position<N> & place) const;

  /** In the order of their first voxels. */
  const std::vector<Part> &
  GetParts() const
  {
    return m_Parts;
  }

  std::int32_t
  GetPartOf(std::int32_t voxel) const
  {
    return m_PartOf[voxel];
  }

private:
  struct Links
  {
    std::uint32_t cells;

    /** For each row of three cells, the first voxel in it. */
    std::array<std::int32_t, Cells / 3> rows;
  };

  void
  Link(std::int32_t first, std::int32_t end);

  void
  SpreadDepths(std::size_t axis, std::int32_t first, std::int32_t end);

  void
  FindParts();

  const Solid<N> &          m_Solid;
  std::vector<Links>        m_Links;
  std::vector<float>        m_Depths;
  std::vector<Part>         m_Parts;
  std::vector<std::int32_t> m_PartOf;
};

} // namespace fmlbr::detail

#endif
