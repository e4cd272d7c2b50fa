#include "SurfaceShape.h"

#include "ClosedMesh.h"
#include "SparseImage.h"

#include <algorithm>
#include <memory>
#include <set>
#include <stdexcept>
#include <tuple>

namespace fmlbr::detail
{
namespace
{

/** The grid gives the narrowest tube this many voxels across, which puts its wall right to 1% of its radius. */
constexpr double VoxelsAcross = 6.0;

/** But it is no finer than to give about this many voxels, which take some seconds. */
constexpr double MostVoxels = 2e6;

/** Where the mesh's corner lies on the grid. The odd fractions keep rays off the vertices of a regular mesh. */
constexpr Position<3> CornerIndex{ 4.4142135, 4.7320508, 4.2360679 };

/** Where a ray along an axis crosses the mesh. */
struct Crossing
{
  /** The key of the ray's voxel at index 0. */
  std::int64_t ray;
  double       index;

  /** The cosine between the ray and the normal. */
  double       steepness;
  std::int64_t piece;
};

/** The stretches of the rays along an axis that are inside, as pairs of crossings in order. */
std::vector<Crossing>
CastRays(const ClosedMesh & mesh, double spacing, std::size_t axis)
{
  const std::size_t     u = (axis + 1) % 3;
  const std::size_t     v = (axis + 2) % 3;
  std::vector<Crossing> crossings;
  for (const ClosedMesh::Triangle & triangle : mesh.triangles)
  {
    std::array<Position<3>, 3> p{};
    for (std::size_t i = 0; i < 3; ++i)
    {
      p[i] = AddScaled(CornerIndex, 1.0 / spacing, mesh.vertices[triangle.corners[i]]);
    }
    const auto [lowest, highest] = std::minmax({ p[0][v], p[1][v], p[2][v] });
    for (double row = std::ceil(lowest); row < highest; ++row)
    {
      // The two triangles of an edge take its ends in the same order, so they cut it at the very same point.
      std::array<Position<3>, 2> cuts{};
      std::size_t                count = 0;
      for (const auto & [a, b] : { std::pair(0, 1), std::pair(0, 2), std::pair(1, 2) })
      {
        if ((p[a][v] <= row) != (p[b][v] <= row))
        {
          cuts[count++] = AddScaled(p[a], (row - p[a][v]) / (p[b][v] - p[a][v]), Subtract(p[b], p[a]));
        }
      }
      for (double column = std::ceil(std::min(cuts[0][u], cuts[1][u])); column < std::max(cuts[0][u], cuts[1][u]);
           ++column)
      {
        Position<3> ray{};
        ray[u] = column;
        ray[v] = row;
        const double      share = (column - cuts[0][u]) / (cuts[1][u] - cuts[0][u]);
        const Position<3> normal = mesh.GetNormal(triangle);
        crossings.push_back({ VoxelKey<3>::Pack(NearestIndex(ray)),
                              cuts[0][axis] + share * (cuts[1][axis] - cuts[0][axis]),
                              std::abs(normal[axis]) / (Norm(normal) + 1e-300),
                              triangle.piece });
      }
    }
  }
  std::sort(crossings.begin(), crossings.end(), [](const Crossing & a, const Crossing & b) {
    return std::tie(a.ray, a.index) < std::tie(b.ray, b.index);
  });

  // Only the crossings into the first piece and out of the last are walls.
  std::vector<Crossing>  walls;
  std::set<std::int64_t> entered;
  for (const Crossing & crossing : crossings)
  {
    const bool wasOutside = entered.empty();
    if (entered.erase(crossing.piece) == 0)
    {
      entered.insert(crossing.piece);
    }
    if (wasOutside || entered.empty())
    {
      walls.push_back(crossing);
    }
  }
  return walls;
}

using Walls = std::array<std::vector<Crossing>, 3>;

/** Refines the grid until it resolves the narrowest tube that its rays meet. Returns the spacing. */
double
ChooseGrid(const ClosedMesh & mesh, const Runtime & runtime, Walls & walls)
{
  double area = 0.0;
  for (const ClosedMesh::Triangle & triangle : mesh.triangles)
  {
    area += Norm(mesh.GetNormal(triangle));
  }
  for (double spacing = std::sqrt(area / 5000.0);;)
  {
    runtime.ParallelFor(
      3, [&](std::int64_t axis) { walls[axis] = CastRays(mesh, spacing, axis); }, 0.0, 0.0);
    double              voxels = 0.0;
    std::vector<double> widths;
    for (const std::vector<Crossing> & crossings : walls)
    {
      for (std::size_t i = 0; i + 1 < crossings.size(); i += 2)
      {
        const double chord = crossings[i + 1].index - crossings[i].index;
        voxels += chord / 3.0;
        // A ray that only grazes a tube, or cuts a corner, meets a wall at a slant.
        if (std::min(crossings[i].steepness, crossings[i + 1].steepness) > 0.8)
        {
          widths.push_back(chord);
        }
      }
    }
    // The very narrowest may be flaws of the mesh.
    std::sort(widths.begin(), widths.end());
    const double narrowest = widths.size() > 2 ? widths[2] : 0.0;
    const double rays = static_cast<double>(walls[0].size() + walls[1].size() + walls[2].size());
    const double factor = std::max({ narrowest / VoxelsAcross,
                                     0.5,
                                     std::cbrt(voxels / MostVoxels),
                                     std::sqrt(2.0 * rays / MostVoxels),
                                     2.0 / (VoxelKey<3>::Limit * spacing) });
    if (factor > 0.85)
    {
      return spacing;
    }
    spacing *= factor;
  }
}

/** The farthest that the function tells the distance to the wall, in voxels. */
constexpr float Band = 2.0F;

/** Gives each voxel near the wall its distance to the plane of the triangle that is nearest along an axis. */
void
MeasureBand(const Walls & walls, SparseImage<3, float> & field)
{
  std::vector<std::tuple<std::int64_t, float, float>> near;
  for (std::size_t axis = 0; axis < 3; ++axis)
  {
    for (const Crossing & crossing : walls[axis])
    {
      for (double index = std::ceil(crossing.index - 2.5); index < crossing.index + 2.5; ++index)
      {
        const double way = std::abs(index - crossing.index);
        near.emplace_back(crossing.ray + std::llround(index) * VoxelKey<3>::Stride(axis),
                          static_cast<float>(way),
                          static_cast<float>(way * crossing.steepness));
      }
    }
  }
  std::sort(near.begin(), near.end());
  for (std::size_t i = 0; i < near.size(); ++i)
  {
    const auto [key, way, distance] = near[i];
    if (i == 0 || std::get<0>(near[i - 1]) != key)
    {
      const Index<3> voxel = VoxelKey<3>::Unpack(key);
      field.Set(voxel, std::copysign(std::clamp(distance, 1e-4F, Band), field.Get(voxel)));
    }
  }
}

} // namespace

SurfaceShape::SurfaceShape(std::vector<Position<3>>                 vertices,
                           std::vector<std::array<std::int64_t, 3>> triangles,
                           const Runtime &                          runtime)
{
  const ClosedMesh mesh(std::move(vertices), std::move(triangles));
  Walls            walls;
  const double     spacing = ChooseGrid(mesh, runtime, walls);
  const auto       field = std::make_shared<SparseImage<3, float>>(-Band);
  for (std::size_t i = 0; i + 1 < walls[0].size(); i += 2)
  {
    Index<3> voxel = VoxelKey<3>::Unpack(walls[0][i].ray);
    for (voxel[0] = std::llround(std::ceil(walls[0][i].index)); static_cast<double>(voxel[0]) < walls[0][i + 1].index;
         ++voxel[0])
    {
      shape.voxels.push_back(voxel);
      field->Set(voxel, Band);
    }
  }
  if (shape.voxels.empty())
  {
    throw std::invalid_argument("The surface has no inside: it is flat. Give the whole wall of the tubes.");
  }

  std::vector<bool> isChecked(mesh.vertices.size());
  for (const ClosedMesh::Triangle & triangle : mesh.triangles)
  {
    const std::int64_t vertex = triangle.corners[0];
    const Position<3>  index = AddScaled(CornerIndex, 1.0 / spacing, mesh.vertices[vertex]);
    bool               isMet = isChecked[vertex] || field->Interpolate(index) > -Band;
    if (!isMet)
    {
      ForEachIndex<3>({ -3, -3, -3 }, { 3, 3, 3 }, [&](const Index<3> & offset) {
        isMet = isMet || field->Get(Add(NearestIndex(index), offset)) > 0.0F;
      });
    }
    if (!isMet)
    {
      missed.push_back(AddScaled(mesh.corner, mesh.side, mesh.vertices[vertex]));
    }
    isChecked[vertex] = true;
  }

  MeasureBand(walls, *field);
  shape.interior.spacing.fill(spacing * mesh.side);
  shape.interior.inside = [field](const Position<3> & position) { return field->Interpolate(position); };
  shape.interior.roughness = 0.02;
  origin = AddScaled(mesh.corner, -spacing * mesh.side, CornerIndex);
}

} // namespace fmlbr::detail
