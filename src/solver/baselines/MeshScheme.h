#ifndef fmlbr_MeshScheme_h
#define fmlbr_MeshScheme_h

#include "march/March.h"
#include "baselines/Mesh.h"
#include "update/Simplex.h"

#include <queue>
#include <set>

namespace fmlbr::detail
{

/** The largest anisotropy, in index space, of the open pixels whose tensors are not diagonal. */
template <std::size_t D>
double
FindLargestAnisotropy(const Terrain<D> & terrain)
{
  double largest = 1.0;
  ForEachPixel(terrain.GetTiling().GetSize(), [&](const Index<D> & pixel) {
    const Tensor<D> metric = terrain.IsOpen(pixel) ? terrain.GetTensor(pixel) : Tensor<D>();
    largest = metric.IsDiagonal() ? largest : std::max(largest, ComputeAnisotropy(metric));
  });
  return largest;
}

/** FM-8, MAOUM and AGSI as schemes for March. They are written to be plain, not quick. */
template <std::size_t D>
class MeshScheme
{
public:
  static constexpr std::size_t N = D;
  using Value = double;

  template <typename TTile>
  struct Links
  {};

  using FrontType = Front<double, D, Tensor<D>, Links>;
  using Tile = typename FrontType::Tile;
  using TrialType = typename FrontType::TrialType;

  MeshScheme(const SchemeContext<D> & context, FrontType & front)
    : m_Terrain(context.terrain)
    , m_Size(context.terrain.GetTiling().GetSize())
    , m_Scheme(context.settings.scheme)
    , m_Front(front)
  {
    if (m_Scheme != Scheme::MAOUM)
    {
      m_Meshes.push_back(m_Scheme == Scheme::FM8 ? MakeCubeMesh<D>() : MakeTriangulatedMesh<D>());
    }
    else if constexpr (D == 2)
    {
      TabulateRoundMeshes();
    }
  }

  /** AGSI solves the whole image here; the march then only passes its pixels in order. */
  void
  Prepare(const Runtime & runtime, std::vector<HeldPixel<D>> & held, std::vector<HeldPixel<D>> & starts)
  {
    for (const auto * pixels : { &held, &starts })
    {
      for (const HeldPixel<D> & start : *pixels)
      {
        m_StartPixels.insert(start.pixel);
      }
    }
    if (m_Scheme == Scheme::AGSI)
    {
      held = Iterate(runtime, held, std::exchange(starts, {}));
    }
  }

  void
  Run(const Runtime &, const std::function<void()> & march)
  {
    march();
  }

  void
  Touch(Tile & tile, unsigned int local)
  {
    m_Front.AddTrial(tile, local).state = m_Terrain.GetTensor(tile.GetPixel(local));
  }

  double
  Conclude(const TrialType & trial)
  {
    return trial.value;
  }

  void
  Propagate(Tile & tile, unsigned int local, double)
  {
    const Index<D> accepted = tile.GetPixel(local);
    const bool     isStart = m_StartPixels.count(accepted) != 0;
    for (std::size_t kind = 0; kind < m_Meshes.size() && m_Scheme != Scheme::AGSI; ++kind)
    {
      const Mesh<D> & mesh = m_Meshes[kind];
      for (std::size_t vertex = 0; vertex < mesh.vertices.size() - (isStart ? 0 : mesh.innerVertices); ++vertex)
      {
        const Index<D> pixel = Subtract(accepted, mesh.vertices[vertex]);
        if (m_Terrain.IsOpen(pixel) && (m_Kinds.empty() || m_Kinds[LinearIndex(pixel, m_Size)] == kind) &&
            m_Front.GetValue(pixel) == Infinity)
        {
          Update(pixel, kind, vertex);
        }
      }
    }
  }

  static bool
  IsDiagonal(const Tile &)
  {
    return false;
  }

  void
  Finish(Tile &)
  {}

  Upwind<D>
  ListVertices(const Index<D> & pixel, Face face)
  {
    Upwind<D> upwind;
    if ((face & MeshFace) == 0)
    {
      upwind.offsets[upwind.count++] = AxisStep<D>(LowestBit(face) - AxisSlot);
      return upwind;
    }
    const Mesh<D> & mesh = m_Meshes[m_Kinds.empty() ? 0 : m_Kinds[LinearIndex(pixel, m_Size)]];
    for (const std::size_t vertex : mesh.faces[face & ~MeshFace])
    {
      upwind.offsets[upwind.count++] = mesh.vertices[vertex];
    }
    return upwind;
  }

private:
  /** Marks a face that is named by its number in the pixel's mesh. */
  static constexpr Face MeshFace = 1U << 31;

  /** Each pixel gets the first of a growing series of meshes that is causal for it; unused ones are dropped. */
  void
  TabulateRoundMeshes()
  {
    constexpr double     mostAnisotropy = 200;
    std::vector<Mesh<D>> series{ MakeRoundMesh(1.0) };
    std::vector<int>     kinds{ -1 };
    m_Kinds.resize(static_cast<std::size_t>(CountPixels(m_Size)));
    ForEachPixel(m_Size, [&](const Index<D> & pixel) {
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
          kinds.push_back(-1);
        }
      }
      if (kinds[level] < 0)
      {
        kinds[level] = static_cast<int>(m_Meshes.size());
        m_Meshes.push_back(series[level]);
      }
      m_Kinds[LinearIndex(pixel, m_Size)] = static_cast<std::uint8_t>(kinds[level]);
    });
  }

  /** Infinity unless all the face's vertices have values and are in sight, and the best point lies between them. */
  template <typename TValueAt>
  double
  SolveFace(const Index<D> &  pixel,
            const Tensor<D> & metric,
            const Mesh<D> &   mesh,
            std::size_t       face,
            const TValueAt &  valueAt) const
  {
    std::array<Index<D>, D> offsets{};
    std::array<double, D>   values{};
    std::size_t             count = 0;
    for (const std::size_t vertex : mesh.faces[face])
    {
      offsets[count] = mesh.vertices[vertex];
      values[count] = valueAt(vertex);
      if (values[count] == Infinity || !m_Terrain.IsVisible(pixel, Add(pixel, offsets[count])))
      {
        return Infinity;
      }
      ++count;
    }
    return Simplex<D>::Make(metric, count, offsets.data(), values.data()).SolveInside((1U << count) - 1).value;
  }

  void
  Update(const Index<D> & pixel, std::size_t kind, std::size_t vertex)
  {
    Tile &       tile = m_Front.GetTile(pixel);
    const auto & cell = tile.cells[Tiling<D>::LocalOf(pixel)];
    if (cell == FrontType::Held)
    {
      return;
    }
    if (cell >= FrontType::Far)
    {
      Touch(tile, Tiling<D>::LocalOf(pixel));
    }
    TrialType &     trial = m_Front.GetTrial(cell);
    const Mesh<D> & mesh = m_Meshes[kind];
    const auto      valueAt = [&](std::size_t other) { return m_Front.GetValue(Add(pixel, mesh.vertices[other])); };
    for (const std::size_t face : mesh.facesAt[vertex])
    {
      const double value = SolveFace(pixel, trial.state, mesh, face, valueAt);
      m_Front.Offer(cell, trial, value, MeshFace | static_cast<Face>(face));
    }
  }

  /** Bornemann and Rasch's iteration: a pixel is solved again whenever a neighbour has fallen by over 1e-8 of itself.
   */
  std::vector<HeldPixel<D>>
  Iterate(const Runtime &                   runtime,
          const std::vector<HeldPixel<D>> & fixed,
          const std::vector<HeldPixel<D>> & starts) const
  {
    constexpr double     tolerance = 1e-8;
    const Mesh<D> &      mesh = m_Meshes.front();
    const auto           total = static_cast<std::size_t>(CountPixels(m_Size));
    std::vector<double>  values(total, Infinity);
    std::vector<Face>    faces(total);
    std::vector<bool>    isBusy(total);
    std::queue<Index<D>> queue;
    std::size_t          reached = 0;
    const auto           lower = [&](const Index<D> & pixel, double value, Face face) {
      const auto at = static_cast<std::size_t>(LinearIndex(pixel, m_Size));
      if (!(value * (1 + tolerance) < values[at]))
      {
        return;
      }
      reached += values[at] == Infinity ? 1 : 0;
      values[at] = value;
      faces[at] = face;
      for (const Index<D> & offset : mesh.vertices)
      {
        if (const Index<D> next = Add(pixel, offset); m_Terrain.IsOpen(next) && !isBusy[LinearIndex(next, m_Size)])
        {
          isBusy[LinearIndex(next, m_Size)] = true;
          queue.push(next);
        }
      }
    };
    // A fixed pixel counts as busy for ever, so it is never queued.
    for (const HeldPixel<D> & start : fixed)
    {
      isBusy[LinearIndex(start.pixel, m_Size)] = true;
    }
    for (const HeldPixel<D> & start : starts)
    {
      lower(start.pixel, start.value, start.face);
    }
    for (const HeldPixel<D> & start : fixed)
    {
      values[LinearIndex(start.pixel, m_Size)] = Infinity;
    }
    for (const HeldPixel<D> & start : fixed)
    {
      lower(start.pixel, start.value, start.face);
    }

    std::vector<double> around(mesh.vertices.size());
    for (std::size_t turn = 0; !queue.empty(); queue.pop(), ++turn)
    {
      if (turn % 16384 == 0)
      {
        runtime.Poll(0.9 * static_cast<double>(reached) / static_cast<double>(total));
      }
      const Index<D>  pixel = queue.front();
      const Tensor<D> metric = m_Terrain.GetTensor(pixel);
      isBusy[LinearIndex(pixel, m_Size)] = false;
      std::transform(mesh.vertices.begin(), mesh.vertices.end(), around.begin(), [&](const Index<D> & offset) {
        return IsInside(Add(pixel, offset), m_Size) ? values[LinearIndex(Add(pixel, offset), m_Size)] : Infinity;
      });
      std::pair<double, std::size_t> best{ Infinity, 0 };
      for (std::size_t face = 0; face < mesh.faces.size(); ++face)
      {
        best = std::min(best, { SolveFace(pixel, metric, mesh, face, [&](std::size_t i) { return around[i]; }), face });
      }
      lower(pixel, best.first, MeshFace | static_cast<Face>(best.second));
    }

    std::vector<HeldPixel<D>> solved;
    solved.reserve(reached);
    ForEachPixel(m_Size, [&](const Index<D> & pixel) {
      if (const auto at = static_cast<std::size_t>(LinearIndex(pixel, m_Size)); values[at] < Infinity)
      {
        solved.push_back({ pixel, values[at], faces[at] });
      }
    });
    return solved;
  }

  const Terrain<D> &   m_Terrain;
  Index<D>             m_Size;
  Scheme               m_Scheme;
  FrontType &          m_Front;
  std::vector<Mesh<D>> m_Meshes;
  std::set<Index<D>>   m_StartPixels;

  /** For MAOUM, each pixel's mesh. */
  std::vector<std::uint8_t> m_Kinds;
};

} // namespace fmlbr::detail

#endif
