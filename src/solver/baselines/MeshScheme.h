#ifndef fmlbr_MeshScheme_h
#define fmlbr_MeshScheme_h

#include "march/March.h"
#include "baselines/MeshField.h"
#include "update/Simplex.h"

#include <queue>
#include <set>

namespace fmlbr::detail
{

/** FM-8, MAOUM, AGSI and FM-ASR as schemes for March. They are written to be plain, not quick. */
template <std::size_t D>
class MeshScheme
{
public:
  static constexpr std::size_t N = D;

  /** Some are not causal, and their values would depend on the zones. */
  static constexpr bool HasOneZone = true;
  using Value = double;

  template <typename TTile>
  struct Links
  {};

  using FrontType = Front<double, D, Tensor<D>, Links>;
  using Tile = typename FrontType::Tile;
  using TrialType = typename FrontType::TrialType;

  MeshScheme(const SchemeContext<D> & context, Arena &, FrontType & front)
    : m_Terrain(context.terrain)
    , m_Size(context.terrain.GetTiling().GetSize())
    , m_Scheme(context.settings.scheme)
    , m_Front(front)
  {}

  /** AGSI solves the whole image here; the march then only passes its pixels in order. */
  void
  Prepare(const Runtime & runtime, std::vector<HeldPixel<D>> & held, std::vector<HeldPixel<D>> & starts)
  {
    m_Meshes.emplace(m_Terrain, m_Scheme, runtime);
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

  static bool
  WorkAhead()
  {
    return false;
  }

  void
  Touch(Tile & tile, unsigned int local)
  {
    FrontType::AddTrial(tile, local).state = m_Terrain.GetTensor(tile.GetPixel(local));
  }

  double
  Conclude(const TrialType & trial)
  {
    return trial.value;
  }

  template <typename TPost>
  std::size_t
  Propagate(Tile & tile, unsigned int local, double value, const TPost & post)
  {
    std::size_t    count = 0;
    const Index<D> accepted = tile.GetPixel(local);
    const bool     isStart = m_StartPixels.count(accepted) != 0;
    if (m_Scheme != Scheme::AGSI)
    {
      m_Meshes->ForEachListener(accepted, isStart, [&](const Index<D> & pixel, std::size_t vertex) {
        if (m_Front.GetValue(pixel) == Infinity)
        {
          post({ &m_Front.GetTile(pixel), Tiling<D>::LocalOf(pixel), static_cast<std::uint32_t>(vertex), value });
          ++count;
        }
      });
    }
    return count;
  }

  bool
  Update(TrialType & trial, std::size_t vertex, double /* value */)
  {
    const Index<D>  pixel = trial.tile->GetPixel(trial.local);
    const Mesh<D> & mesh = m_Meshes->GetMesh(LinearIndex(pixel, m_Size));
    const auto      valueAt = [&](std::size_t other) { return m_Front.GetValue(Add(pixel, mesh.vertices[other])); };
    bool            hasFallen = false;
    for (const std::size_t face : mesh.facesAt[vertex])
    {
      hasFallen |= trial.Lower(SolveFace(pixel, trial.state, mesh, face, valueAt), MeshFace | static_cast<Face>(face));
    }
    return hasFallen;
  }

  static bool
  IsDiagonal(const Tile &)
  {
    return false;
  }

  void
  Shed(Tile &)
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
    const Mesh<D> & mesh = m_Meshes->GetMesh(LinearIndex(pixel, m_Size));
    for (const std::size_t vertex : mesh.faces[face & ~MeshFace])
    {
      upwind.offsets[upwind.count++] = mesh.vertices[vertex];
    }
    return upwind;
  }

private:
  /** Marks a face that is named by its number in the pixel's mesh. */
  static constexpr Face MeshFace = 1U << 31;

  /** Infinity unless all the face's vertices have values and are in sight, and the best point lies between them.
   * A drift's cost is linear, so it goes with the values. */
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
      values[count] -= Dot(m_Terrain.GetDrift(pixel), ToPosition(offsets[count]));
      ++count;
    }
    return Simplex<D>::Make(metric, count, offsets.data(), values.data()).SolveInside((1U << count) - 1).value;
  }

  /** Bornemann and Rasch's iteration: a pixel is solved again whenever a neighbour has fallen by over 1e-8 of itself.
   */
  std::vector<HeldPixel<D>>
  Iterate(const Runtime &                   runtime,
          const std::vector<HeldPixel<D>> & fixed,
          const std::vector<HeldPixel<D>> & starts) const
  {
    constexpr double     tolerance = 1e-8;
    const Mesh<D> &      mesh = m_Meshes->GetMesh(0);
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
        if (const Index<D> next = m_Terrain.Wrap(Add(pixel, offset));
            m_Terrain.IsOpen(next) && !isBusy[LinearIndex(next, m_Size)])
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
        const Index<D> vertex = m_Terrain.Wrap(Add(pixel, offset));
        return IsInside(vertex, m_Size) ? values[LinearIndex(vertex, m_Size)] : Infinity;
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

  const Terrain<D> &          m_Terrain;
  Index<D>                    m_Size;
  Scheme                      m_Scheme;
  FrontType &                 m_Front;
  std::optional<MeshField<D>> m_Meshes;
  std::set<Index<D>>          m_StartPixels;
};

} // namespace fmlbr::detail

#endif
