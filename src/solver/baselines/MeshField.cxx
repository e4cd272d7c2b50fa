#include "baselines/MeshField.h"

#include <map>
#include <numeric>
#include <sstream>

namespace fmlbr::detail
{

template <std::size_t D>
MeshField<D>::MeshField(const Terrain<D> & terrain, Scheme scheme, const Runtime & runtime)
  : m_Terrain(terrain)
{
  if (scheme == Scheme::FM8 || scheme == Scheme::AGSI)
  {
    m_Meshes.push_back(scheme == Scheme::FM8 ? MakeCubeMesh<D>() : MakeTriangulatedMesh<D>());
    return;
  }
  m_Choices.resize(static_cast<std::size_t>(CountPixels(m_Terrain.GetTiling().GetSize())));
  scheme == Scheme::MAOUM ? TabulateRoundMeshes() : RefineMeshes(runtime);
}

/** Each pixel gets the first of a growing series of meshes that is causal for it; unused ones are dropped. */
template <std::size_t D>
void
MeshField<D>::TabulateRoundMeshes()
{
  if constexpr (D == 2)
  {
    constexpr double     mostAnisotropy = 200;
    const Index<D> &     size = m_Terrain.GetTiling().GetSize();
    std::vector<Mesh<D>> series{ MakeRoundMesh(1.0) };
    std::vector<int>     choices{ -1 };
    ForEachPixel(size, [&](const Index<D> & pixel) {
      const double anisotropy = m_Terrain.IsOpen(pixel) ? ComputeAnisotropy(m_Terrain.GetTensor(pixel)) : 1.0;
      if (anisotropy > mostAnisotropy)
      {
        throw InvalidTensor("is too anisotropic for MAOUM, whose limit is 200", { pixel.begin(), pixel.end() });
      }
      std::size_t level = 0;
      for (; series[level].causalAnisotropy * (1 + 1e-6) < anisotropy; ++level)
      {
        if (level + 1 == series.size())
        {
          series.push_back(MakeRoundMesh(1.05 * series.back().causalAnisotropy));
          choices.push_back(-1);
        }
      }
      if (choices[level] < 0)
      {
        choices[level] = static_cast<int>(m_Meshes.size());
        m_Meshes.push_back(series[level]);
      }
      m_Choices[LinearIndex(pixel, size)] = static_cast<std::uint32_t>(choices[level]);
    });
  }
}

template <std::size_t D>
void
MeshField<D>::RefineMeshes([[maybe_unused]] const Runtime & runtime)
{
  if constexpr (D == 2)
  {
    const Index<D> &                               size = m_Terrain.GetTiling().GetSize();
    std::map<std::vector<Index<2>>, std::uint32_t> known;
    std::uint32_t                                  choice = 0;
    ForEachPixel(size, [&](const Index<D> & pixel) {
      if (pixel[0] == 0)
      {
        runtime.Poll(0.0);
      }
      if (!m_Terrain.IsOpen(pixel))
      {
        return;
      }
      const auto ring = RefineStencil(m_Terrain.GetTensor(pixel), m_Terrain.GetDrift(pixel));
      if (m_Meshes.empty() || ring != m_Meshes[choice].vertices)
      {
        choice = known.try_emplace(ring, static_cast<std::uint32_t>(m_Meshes.size())).first->second;
        if (choice == m_Meshes.size())
        {
          m_Meshes.push_back(MakeRingMesh(ring));
        }
      }
      m_Choices[LinearIndex(pixel, size)] = choice;
    });
    Reverse();
  }
}

template <std::size_t D>
void
MeshField<D>::Reverse()
{
  const Index<D> &           size = m_Terrain.GetTiling().GetSize();
  std::vector<std::uint32_t> firstOffsets;
  for (const Mesh<D> & mesh : m_Meshes)
  {
    firstOffsets.push_back(static_cast<std::uint32_t>(m_Offsets.size()));
    m_Offsets.insert(m_Offsets.end(), mesh.vertices.begin(), mesh.vertices.end());
  }
  const auto forEachArc = [&](const auto & visit) {
    ForEachPixel(size, [&](const Index<D> & pixel) {
      const std::uint32_t choice = m_Choices[LinearIndex(pixel, size)];
      const std::size_t   count = m_Terrain.IsOpen(pixel) ? m_Meshes[choice].vertices.size() : 0;
      for (std::uint32_t vertex = 0; vertex < count; ++vertex)
      {
        if (const Index<D> end = m_Terrain.Wrap(Add(pixel, m_Meshes[choice].vertices[vertex])); IsInside(end, size))
        {
          visit(static_cast<std::size_t>(LinearIndex(end, size)), Arc{ firstOffsets[choice] + vertex, vertex });
        }
      }
    });
  };
  m_Starts.resize(m_Choices.size() + 1);
  forEachArc([&](std::size_t end, Arc) { ++m_Starts[end]; });
  std::partial_sum(m_Starts.begin(), m_Starts.end(), m_Starts.begin());
  m_Arcs.resize(m_Starts.back());
  forEachArc([&](std::size_t end, Arc arc) { m_Arcs[--m_Starts[end]] = arc; });
}

template <std::size_t D>
std::string
WarnOfFM8(const Terrain<D> & terrain)
{
  double largest = 1.0;
  ForEachPixel(terrain.GetTiling().GetSize(), [&](const Index<D> & pixel) {
    const Tensor<D> metric = terrain.IsOpen(pixel) ? terrain.GetTensor(pixel) : Tensor<D>();
    largest = metric.IsDiagonal() ? largest : std::max(largest, ComputeAnisotropy(metric));
  });
  std::ostringstream warning;
  if (const double bound = MakeCubeMesh<D>().causalAnisotropy; largest > bound)
  {
    warning.precision(3);
    warning << "FM-8 is consistent only up to an anisotropy of " << bound << ", and this metric's reaches " << largest
            << ": its distances may stay too large however fine the grid. The scheme LBR has no such bound.";
  }
  return warning.str();
}

void
CheckDrift(const Terrain<2> & terrain)
{
  // As the drift nears the metric, a step against it becomes free, and the stencil grows without end.
  constexpr double strongest = 1 - 1e-6;
  ForEachPixel(terrain.GetTiling().GetSize(), [&](const Index<2> & pixel) {
    if (!terrain.IsOpen(pixel))
    {
      return;
    }
    const Position<2> drift = terrain.GetDrift(pixel);
    if (!std::isfinite(drift[0]) || !std::isfinite(drift[1]))
    {
      throw InvalidTensor("has a drift that is not finite", { pixel.begin(), pixel.end() });
    }
    if (const double strength = terrain.GetTensor(pixel).Invert().value().Length(drift); !(strength < strongest))
    {
      std::ostringstream reason;
      reason << "has a drift that is too strong for it: sqrt(w' M^-1 w) is " << strength
             << ", and must be below 1 for every step to have a cost";
      throw InvalidTensor(reason.str().c_str(), { pixel.begin(), pixel.end() });
    }
  });
}

template class MeshField<2>;
template class MeshField<3>;
template std::string
WarnOfFM8(const Terrain<2> &);
template std::string
WarnOfFM8(const Terrain<3> &);

} // namespace fmlbr::detail
