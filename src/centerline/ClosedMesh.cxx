#include "ClosedMesh.h"

#include "SparseImage.h"

#include <algorithm>
#include <map>
#include <numeric>
#include <stdexcept>

namespace fmlbr::detail
{
namespace
{

class Groups
{
public:
  explicit Groups(std::size_t count)
    : m_Leaders(count)
  {
    std::iota(m_Leaders.begin(), m_Leaders.end(), 0);
  }

  std::int64_t
  Find(std::int64_t item)
  {
    while (m_Leaders[item] != item)
    {
      item = m_Leaders[item] = m_Leaders[m_Leaders[item]];
    }
    return item;
  }

  void
  Join(std::int64_t a, std::int64_t b)
  {
    const std::int64_t leader = Find(b);
    m_Leaders[Find(a)] = leader;
  }

private:
  std::vector<std::int64_t> m_Leaders;
};

/** For each vertex, the first that lies in the same place, to the precision of a float. */
std::vector<std::int64_t>
Weld(const std::vector<Position<3>> & vertices)
{
  std::vector<std::pair<std::int64_t, std::int64_t>> places;
  for (const Position<3> & vertex : vertices)
  {
    places.emplace_back(VoxelKey<3>::Pack(NearestIndex(AddScaled({}, VoxelKey<3>::Limit, vertex))), places.size());
  }
  std::sort(places.begin(), places.end());
  std::vector<std::int64_t> firsts(places.size());
  for (std::size_t i = 0; i < places.size(); ++i)
  {
    const bool repeats = i > 0 && places[i].first == places[i - 1].first;
    firsts[places[i].second] = repeats ? firsts[places[i - 1].second] : places[i].second;
  }
  return firsts;
}

/** Two vertices, and a face that has them. */
using Edge = std::array<std::int64_t, 3>;

/** Joins the faces that share an edge. Returns the edges of an odd number of faces, for each piece and opening. */
std::map<std::pair<std::int64_t, std::int64_t>, std::vector<Edge>>
JoinFaces(const std::vector<std::array<std::int64_t, 3>> & faces, std::size_t vertexCount, Groups & pieces)
{
  std::vector<Edge> edges;
  for (const auto & [a, b, c] : faces)
  {
    const auto face = static_cast<std::int64_t>(edges.size() / 3);
    edges.insert(edges.end(), { { a, b, face }, { a, c, face }, { b, c, face } });
  }
  std::sort(edges.begin(), edges.end());
  std::vector<Edge> odd;
  Groups            openings(vertexCount);
  for (std::size_t first = 0, end = 0; first < edges.size(); first = end)
  {
    for (; end < edges.size() && edges[end][0] == edges[first][0] && edges[end][1] == edges[first][1]; ++end)
    {
      pieces.Join(edges[end][2], edges[first][2]);
    }
    if ((end - first) % 2 != 0)
    {
      odd.push_back(edges[first]);
      openings.Join(edges[first][0], edges[first][1]);
    }
  }
  std::map<std::pair<std::int64_t, std::int64_t>, std::vector<Edge>> rims;
  for (const Edge & edge : odd)
  {
    rims[{ pieces.Find(edge[2]), openings.Find(edge[0]) }].push_back(edge);
  }
  return rims;
}

} // namespace

Position<3>
ClosedMesh::GetNormal(const Triangle & triangle) const
{
  const Position<3> u = Subtract(vertices[triangle.corners[1]], vertices[triangle.corners[0]]);
  const Position<3> v = Subtract(vertices[triangle.corners[2]], vertices[triangle.corners[0]]);
  return AddScaled(
    {}, 0.5, Position<3>{ u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0] });
}

ClosedMesh::ClosedMesh(std::vector<Position<3>> points, std::vector<std::array<std::int64_t, 3>> faces)
  : vertices(std::move(points))
{
  Position<3> highest{};
  bool        isFirst = true;
  for (const auto & face : faces)
  {
    for (const std::int64_t vertex : face)
    {
      if (static_cast<std::uint64_t>(vertex) >= vertices.size() || !std::isfinite(Norm(vertices[vertex])))
      {
        throw std::invalid_argument("The surface has a vertex that is missing or not finite: export it again.");
      }
      for (std::size_t axis = 0; axis < 3; ++axis)
      {
        corner[axis] = isFirst ? vertices[vertex][axis] : std::min(corner[axis], vertices[vertex][axis]);
        highest[axis] = isFirst ? corner[axis] : std::max(highest[axis], vertices[vertex][axis]);
        side = std::max(side, highest[axis] - corner[axis]);
      }
      isFirst = false;
    }
  }
  for (Position<3> & vertex : vertices)
  {
    vertex = AddScaled({}, 1.0 / side, Subtract(vertex, corner));
    // One that no triangle uses may be anywhere.
    vertex = Norm(vertex) < 2.0 ? vertex : Position<3>{};
  }

  const std::vector<std::int64_t> firsts = Weld(vertices);
  for (auto & face : faces)
  {
    face = { firsts[face[0]], firsts[face[1]], firsts[face[2]] };
    std::sort(face.begin(), face.end());
  }
  std::sort(faces.begin(), faces.end());
  const auto isFlat = [](const auto & face) { return face[0] == face[1] || face[1] == face[2]; };
  faces.erase(std::remove_if(faces.begin(), std::unique(faces.begin(), faces.end()), isFlat), faces.end());
  Groups              pieces(faces.size());
  const auto          rims = JoinFaces(faces, vertices.size(), pieces);
  std::vector<double> areas(faces.size());
  for (const auto & face : faces)
  {
    triangles.push_back({ face, pieces.Find(static_cast<std::int64_t>(triangles.size())) });
    areas[triangles.back().piece] += Norm(GetNormal(triangles.back()));
  }

  for (const auto & [key, rim] : rims)
  {
    Position<3> middle{};
    double      length = 0.0;
    for (const auto & [a, b, face] : rim)
    {
      const double step = Norm(Subtract(vertices[a], vertices[b]));
      middle = AddScaled(middle, 0.5 * step, Add(vertices[a], vertices[b]));
      length += step;
    }
    vertices.push_back(AddScaled({}, 1.0 / length, middle));
    const std::int64_t piece = key.first;
    double             lid = 0.0;
    for (const auto & [a, b, face] : rim)
    {
      triangles.push_back({ { a, b, static_cast<std::int64_t>(vertices.size()) - 1 }, piece });
      lid += Norm(GetNormal(triangles.back()));
    }
    // The lid of a half ball has half of its area. Anything so open is a sheet.
    areas[piece] = lid < 0.45 * areas[piece] ? areas[piece] : 0.0;
  }
  const auto isSheet = [&](const Triangle & triangle) { return areas[triangle.piece] == 0.0; };
  triangles.erase(std::remove_if(triangles.begin(), triangles.end(), isSheet), triangles.end());
  if (triangles.empty())
  {
    throw std::invalid_argument(
      "The surface has no inside: it is a sheet, or its triangles share no vertices. Give the "
      "whole wall of the tubes, closed or with open ends.");
  }
}

} // namespace fmlbr::detail
