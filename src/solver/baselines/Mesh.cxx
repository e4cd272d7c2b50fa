#include "baselines/Mesh.h"

#include <algorithm>
#include <map>
#include <numeric>
#include <set>

namespace fmlbr::detail
{
namespace
{

template <std::size_t D>
using Vertices = std::vector<Index<D>>;

template <std::size_t D>
double
Cosine(const Index<D> & u, const Index<D> & v)
{
  return Dot(ToPosition(u), ToPosition(v)) / (Norm(ToPosition(u)) * Norm(ToPosition(v)));
}

template <std::size_t D>
Mesh<D>
Assemble(const std::vector<Vertices<D>> & simplices)
{
  Mesh<D>                            mesh;
  std::map<Index<D>, std::size_t>    numbers;
  std::set<std::vector<std::size_t>> faces;
  double                             cosine = 1.0;
  for (const Vertices<D> & simplex : simplices)
  {
    for (unsigned int subset = 1; subset < 1U << simplex.size(); ++subset)
    {
      std::vector<std::size_t> face;
      for (std::size_t i = 0; i < simplex.size(); ++i)
      {
        if (numbers.emplace(simplex[i], mesh.vertices.size()).second)
        {
          mesh.vertices.push_back(simplex[i]);
        }
        if ((subset >> i & 1U) != 0)
        {
          face.push_back(numbers[simplex[i]]);
        }
        cosine = std::min(cosine, Cosine(simplex[i], simplex[(i + 1) % simplex.size()]));
      }
      std::sort(face.begin(), face.end());
      faces.insert(face);
    }
  }
  mesh.faces.assign(faces.begin(), faces.end());
  mesh.facesAt.resize(mesh.vertices.size());
  for (std::size_t face = 0; face < mesh.faces.size(); ++face)
  {
    for (const std::size_t vertex : mesh.faces[face])
    {
      mesh.facesAt[vertex].push_back(face);
    }
  }
  mesh.causalAnisotropy = std::sqrt((1 + cosine) / (1 - cosine));
  return mesh;
}

/** For each ordering of the steps, the simplex of their first D partial sums. */
template <std::size_t D>
void
AddChains(Vertices<D> steps, std::vector<Vertices<D>> & simplices)
{
  std::sort(steps.begin(), steps.end());
  do
  {
    simplices.emplace_back(D);
    std::partial_sum(steps.begin(), steps.begin() + D, simplices.back().begin(), Add<std::int64_t, D>);
  } while (std::next_permutation(steps.begin(), steps.end()));
}

} // namespace

template <std::size_t D>
Mesh<D>
MakeCubeMesh()
{
  std::vector<Vertices<D>> simplices;
  for (unsigned int signs = 0; signs < 1U << D; ++signs)
  {
    Vertices<D> steps(D);
    for (std::size_t axis = 0; axis < D; ++axis)
    {
      steps[axis][axis] = (signs >> axis & 1U) != 0 ? -1 : 1;
    }
    AddChains(steps, simplices);
  }
  return Assemble(simplices);
}

template <std::size_t D>
Mesh<D>
MakeTriangulatedMesh()
{
  Vertices<D> steps(D + 1);
  for (std::size_t axis = 0; axis < D; ++axis)
  {
    steps[axis][axis] = 1;
    steps[D][axis] = -1;
  }
  std::vector<Vertices<D>> simplices;
  AddChains(steps, simplices);
  return Assemble(simplices);
}

Mesh<2>
MakeRoundMesh(double anisotropy)
{
  using Edge = std::pair<Index<2>, Index<2>>;
  const double      leastCosine = (anisotropy * anisotropy - 1) / (anisotropy * anisotropy + 1);
  const Vertices<2> around{ { 1, 0 }, { 1, 1 }, { 0, 1 }, { -1, 0 }, { -1, -1 }, { 0, -1 } };

  // Edges run anticlockwise, so the triangle beyond one is on its right.
  std::set<Edge>     boundary;
  std::vector<Edge>  unchecked;
  std::set<Index<2>> inner;
  const auto         add = [&](const Index<2> & from, const Index<2> & to) {
    if (boundary.erase({ to, from }) == 0)
    {
      boundary.emplace(from, to);
      unchecked.emplace_back(from, to);
    }
  };
  for (std::size_t i = 0; i < 6; ++i)
  {
    add(around[i], around[(i + 1) % 6]);
  }
  while (!unchecked.empty())
  {
    const auto [from, to] = unchecked.back();
    unchecked.pop_back();
    if (Cosine(from, to) < leastCosine && boundary.erase({ from, to }) != 0)
    {
      const auto     side = std::find(around.begin(), around.end(), Subtract(to, from)) - around.begin();
      const Index<2> apex = Add(from, around[static_cast<std::size_t>(side + 5) % 6]);
      inner.insert({ from, to });
      add(from, apex);
      add(apex, to);
    }
  }

  // The nearest pixels stay as single vertices, so that narrow channels are passed.
  std::vector<Vertices<2>> simplices;
  for (const Index<2> & nearest : around)
  {
    simplices.push_back({ nearest });
  }
  for (const auto & [from, to] : boundary)
  {
    simplices.push_back({ from, to });
  }
  Mesh<2> mesh = Assemble(simplices);
  for (const Index<2> & vertex : mesh.vertices)
  {
    inner.erase(vertex);
  }
  mesh.innerVertices = inner.size();
  for (const Index<2> & vertex : inner)
  {
    mesh.facesAt.push_back({ mesh.faces.size() });
    mesh.faces.push_back({ mesh.vertices.size() });
    mesh.vertices.push_back(vertex);
  }
  return mesh;
}

std::vector<Index<2>>
RefineStencil(const Tensor<2> & metric, const Position<2> & drift)
{
  // A vertex lies against the direction of travel. Two are acute if moving either towards the other raises its cost.
  const auto leadsAway = [&](const Position<2> & u, const Position<2> & v) {
    return metric.Product(u, v) >= Dot(drift, v) * metric.Length(u);
  };
  Vertices<2> ring{ { 1, 0 } };
  for (Vertices<2> ahead{ { 1, 0 }, { 0, -1 }, { -1, 0 }, { 0, 1 } }; !ahead.empty();)
  {
    const Position<2> u = ToPosition(ring.back());
    const Position<2> v = ToPosition(ahead.back());
    if (leadsAway(u, v) && leadsAway(v, u))
    {
      ring.push_back(ahead.back());
      ahead.pop_back();
    }
    else
    {
      ahead.push_back(Add(ring.back(), ahead.back()));
    }
  }
  ring.pop_back();
  return ring;
}

Mesh<2>
MakeRingMesh(const std::vector<Index<2>> & ring)
{
  Mesh<2> mesh;
  mesh.vertices = ring;
  for (std::size_t i = 0; i < ring.size(); ++i)
  {
    mesh.faces.push_back({ i });
    mesh.faces.push_back({ i, (i + 1) % ring.size() });
    mesh.facesAt.push_back({ 2 * i, 2 * i + 1, (2 * (i + ring.size()) - 1) % (2 * ring.size()) });
  }
  return mesh;
}

template Mesh<2>
MakeCubeMesh();
template Mesh<3>
MakeCubeMesh();
template Mesh<2>
MakeTriangulatedMesh();
template Mesh<3>
MakeTriangulatedMesh();

} // namespace fmlbr::detail
