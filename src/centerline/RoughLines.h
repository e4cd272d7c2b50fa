#ifndef fmlbr_centerline_RoughLines_h
#define fmlbr_centerline_RoughLines_h

#include "DepthMarch.h"
#include "PointGraph.h"

namespace fmlbr::detail
{

/** Picks the paths of a march that make the skeleton of a shape: one round each hole, and one to each true tip.
 * Their points are the centres of voxels. Different parts may be drawn side by side. */
template <std::size_t N>
class RoughLines
{
public:
  /** `keepsEars` is as in GraphSettings. */
  RoughLines(const VoxelGraph<N> & voxels, bool keepsEars);

  PointGraph<N>
  Draw(std::size_t part);

private:
  /** The voxels of a path towards the seed, and the point of the graph that it then joins. */
  struct Way
  {
    std::vector<std::int32_t> voxels;
    int                       joins{ -1 };
  };

  /** Points from `fresh` on are joined only after the way has been clear of all lines. */
  Way
  WalkBack(const PointGraph<N> & graph, std::int32_t from, int fresh) const;

  /** Returns the point at the way's first voxel. */
  int
  AddWay(PointGraph<N> & graph, const Way & way);

  bool
  IsEar(std::int32_t one, std::int32_t other) const;

  bool
  IsBranch(const Way & way) const;

  bool
  IsClaimed(const Position<N> & place) const;

  /** The nearest point of the graph that accounts for a voxel, and its squared distance. */
  struct Claim
  {
    int   point{ -1 };
    float distance{ 1e30F };
  };

  bool                  m_KeepsEars;
  const VoxelGraph<N> & m_Voxels;
  const Solid<N> &      m_Solid;
  DepthMarch<N>         m_March;
  std::vector<Claim>    m_Claims;
};

} // namespace fmlbr::detail

#endif
