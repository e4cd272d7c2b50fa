#ifndef fmlbr_MeshField_h
#define fmlbr_MeshField_h

#include "baselines/Mesh.h"
#include "lattice/Terrain.h"

namespace fmlbr::detail
{

/** The stencil of every pixel under FM-8, AGSI, MAOUM or FM-ASR, and the reversed stencils. */
template <std::size_t D>
class MeshField
{
public:
  /** Throws InvalidTensor for a pixel that the scheme cannot serve. */
  MeshField(const Terrain<D> & terrain, Scheme scheme, const Runtime & runtime);

  const Mesh<D> &
  GetMesh(std::int64_t pixel) const
  {
    return m_Meshes[m_Choices.empty() ? 0 : m_Choices[static_cast<std::size_t>(pixel)]];
  }

  /** Calls visit(listener, vertex) for each open pixel whose stencil has this one as that vertex.
   * Vertices that lie inside a stencil count only `withInner`. */
  template <typename TVisitor>
  void
  ForEachListener(const Index<D> & pixel, bool withInner, const TVisitor & visit) const
  {
    const Index<D> & size = m_Terrain.GetTiling().GetSize();
    if (!m_Starts.empty())
    {
      const auto at = static_cast<std::size_t>(LinearIndex(pixel, size));
      for (std::size_t i = m_Starts[at]; i < m_Starts[at + 1]; ++i)
      {
        const Index<D> listener = m_Terrain.Wrap(Subtract(pixel, m_Offsets[m_Arcs[i].offset]));
        visit(listener, m_Arcs[i].vertex);
      }
      return;
    }
    for (const Mesh<D> & mesh : m_Meshes)
    {
      for (std::size_t vertex = 0; vertex < mesh.vertices.size() - (withInner ? 0 : mesh.innerVertices); ++vertex)
      {
        const Index<D> listener = m_Terrain.Wrap(Subtract(pixel, mesh.vertices[vertex]));
        if (m_Terrain.IsOpen(listener) && &GetMesh(LinearIndex(listener, size)) == &mesh)
        {
          visit(listener, vertex);
        }
      }
    }
  }

private:
  void
  TabulateRoundMeshes();

  void
  RefineMeshes(const Runtime & runtime);

  void
  Reverse();

  const Terrain<D> &         m_Terrain;
  std::vector<Mesh<D>>       m_Meshes;
  std::vector<std::uint32_t> m_Choices;

  /** FM-ASR has too many meshes to try each, so its reversed stencils are listed. */
  struct Arc
  {
    std::uint32_t offset;
    std::uint32_t vertex;
  };
  std::vector<Index<D>>    m_Offsets;
  std::vector<Arc>         m_Arcs;
  std::vector<std::size_t> m_Starts;
};

/** Why FM-8 may not converge on this field, or nothing. */
template <std::size_t D>
std::string
WarnOfFM8(const Terrain<D> & terrain);

/** Throws InvalidTensor for the first open pixel whose drift cannot be used. */
void
CheckDrift(const Terrain<2> & terrain);

} // namespace fmlbr::detail

#endif
