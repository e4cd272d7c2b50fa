#ifndef fmlbr_Mesh_h
#define fmlbr_Mesh_h

#include "Tensor.h"

#include <vector>

namespace fmlbr::detail
{

/** A stencil of the schemes beside FM-LBR, as plain lists. */
template <std::size_t D>
struct Mesh
{
  std::vector<Index<D>> vertices;

  /** The faces of every dimension on its boundary, as numbers of vertices. */
  std::vector<std::vector<std::size_t>> faces;

  /** For each vertex, the faces that hold it. */
  std::vector<std::vector<std::size_t>> facesAt;

  /** The last vertices lie inside the stencil, and serve only to find a seed that does. */
  std::size_t innerVertices{ 0 };

  /** Up to this anisotropy the mesh is acute, whatever the tensor's axes: the paper's kappa(T). */
  double causalAnisotropy{ 1.0 };
};

/** FM-8's 8 or 26 nearest pixels. */
template <std::size_t D>
Mesh<D>
MakeCubeMesh();

/** AGSI's 6 or 14 neighbours in the grid triangulated along the diagonal (1, 1) or (1, 1, 1). */
template <std::size_t D>
Mesh<D>
MakeTriangulatedMesh();

/** MAOUM's stencil: triangles of the triangulated grid, added until the mesh is causal at this anisotropy. */
Mesh<2>
MakeRoundMesh(double anisotropy);

/** FM-ASR's stencil for the cost sqrt(v' M v) + <w, v> of a step v that arrives at the pixel (Mirebeau 2014): the four
 * face neighbours, with each edge (u, v) split at u + v until it is acute. The vertices run anticlockwise. */
std::vector<Index<2>>
RefineStencil(const Tensor<2> & metric, const Position<2> & drift);

/** The mesh whose edges join successive vertices. */
Mesh<2>
MakeRingMesh(const std::vector<Index<2>> & ring);

} // namespace fmlbr::detail

#endif
