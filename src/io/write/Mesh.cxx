#include "write/Mesh.h"

#include "fmlbr/Grid.h"

#include "vtkCellArray.h"
#include "vtkFlyingEdges3D.h"
#include "vtkIdList.h"
#include "vtkImageData.h"
#include "vtkNew.h"
#include "vtkPolyData.h"

#include <algorithm>

namespace fmlbr::app
{
namespace
{

using namespace detail;

constexpr std::uint8_t inside = 2;

/** The part of a mask that is not empty, with a margin of zeros that closes the surface. */
class Crop
{
public:
  explicit Crop(const Image & mask)
  {
    constexpr std::int64_t margin = 3;
    const Index<3> &       size = mask.geometry.size;
    const std::uint8_t *   value = mask.As<std::uint8_t>();
    Index<3>               first = size;
    Index<3>               last{};
    ForEachIndex<3>({}, Subtract(size, { 1, 1, 1 }), [&](const Index<3> & pixel) {
      if (*value++ != 0)
      {
        for (unsigned int axis = 0; axis < 3; ++axis)
        {
          first[axis] = std::min(first[axis], pixel[axis]);
          last[axis] = std::max(last[axis], pixel[axis]);
        }
      }
    });
    for (unsigned int axis = 0; axis < 3; ++axis)
    {
      m_First[axis] = first[axis] - margin;
      m_Size[axis] = std::max<std::int64_t>(last[axis] - first[axis], 0) + 1 + 2 * margin;
    }
    m_Grid->SetDimensions(static_cast<int>(m_Size[0]), static_cast<int>(m_Size[1]), static_cast<int>(m_Size[2]));
    m_Grid->SetOrigin(ToPosition(m_First).data());
    m_Grid->AllocateScalars(VTK_UNSIGNED_CHAR, 1);
    m_Values = static_cast<std::uint8_t *>(m_Grid->GetScalarPointer());
    std::fill_n(m_Values, CountPixels(m_Size), 0);
    ForEachIndex<3>(first, last, [&](const Index<3> & pixel) {
      if (mask.As<std::uint8_t>()[LinearIndex(pixel, size)] != 0)
      {
        Set(pixel);
      }
    });
  }

  bool
  Has(const Index<3> & pixel) const
  {
    const Index<3> local = Subtract(pixel, m_First);
    return IsInside(local, m_Size) && m_Values[LinearIndex(local, m_Size)] != 0;
  }

  void
  Set(const Index<3> & pixel)
  {
    m_Values[LinearIndex(Subtract(pixel, m_First), m_Size)] = inside;
  }

  vtkImageData *
  GetGrid() const
  {
    return m_Grid;
  }

private:
  vtkNew<vtkImageData> m_Grid;
  std::uint8_t *       m_Values{ nullptr };
  Index<3>             m_First{};
  Index<3>             m_Size{};
};

/** Contouring joins pixels only across faces, so a thin oblique vessel would fall into beads. */
void
JoinAlong(const Line & line, const Geometry & geometry, Crop & crop)
{
  Index<3> previous{ -3, -3, -3 };
  for (std::size_t i = 1; i < line.points.size(); ++i)
  {
    const Vector from = geometry.ToIndex(line.points[i - 1]);
    const Vector step = Subtract(geometry.ToIndex(line.points[i]), from);
    const int    count = static_cast<int>(4 * Norm(step)) + 1;
    for (int k = 0; k <= count; ++k)
    {
      const Index<3> pixel = NearestIndex(AddScaled(from, static_cast<double>(k) / count, step));
      if (!crop.Has(pixel))
      {
        continue;
      }
      const Index<3> jump = Subtract(pixel, previous);
      for (unsigned int axis = 0; axis < 2 && Dot(jump, jump) <= 3; ++axis)
      {
        previous[axis] = pixel[axis];
        crop.Set(previous);
      }
      previous = pixel;
    }
  }
}

/** In continuous indices. */
Mesh
Contour(const Crop & crop)
{
  const vtkNew<vtkFlyingEdges3D> contour;
  contour->SetInputData(crop.GetGrid());
  contour->SetValue(0, inside / 2.0);
  contour->ComputeNormalsOff();
  contour->ComputeScalarsOff();
  contour->Update();
  vtkPolyData & data = *contour->GetOutput();
  Mesh          mesh;
  mesh.points.resize(data.GetNumberOfPoints());
  for (vtkIdType i = 0; i < data.GetNumberOfPoints(); ++i)
  {
    data.GetPoint(i, mesh.points[i].data());
  }
  const vtkNew<vtkIdList> ids;
  for (vtkIdType i = 0; i < data.GetNumberOfPolys(); ++i)
  {
    data.GetPolys()->GetCellAtId(i, ids);
    mesh.triangles.push_back({ ids->GetId(0), ids->GetId(1), ids->GetId(2) });
  }
  return mesh;
}

/** The box in which a vertex may move. */
struct Leash
{
  Vector least;
  Vector most;
};

/** A vertex lies midway between a pixel inside and one outside, and stays between them. Smoothing shrinks what is
 * thin, so there it may hardly move in. */
Leash
FindLeash(const Vector & vertex, const Crop & crop)
{
  constexpr double reach = 0.4;
  Leash            leash{ Subtract(vertex, { reach, reach, reach }), Add(vertex, { reach, reach, reach }) };
  for (unsigned int axis = 0; axis < 3; ++axis)
  {
    if (vertex[axis] == std::floor(vertex[axis]))
    {
      continue;
    }
    Index<3>  pixel = NearestIndex(vertex);
    const int inwards = crop.Has(pixel) ? 1 : -1;
    double    give = 0;
    pixel[axis] += inwards > 0 ? 1 : -2;
    for (int depth = 0; depth < 2 && crop.Has(pixel); ++depth, pixel[axis] += inwards)
    {
      give += reach / 2;
    }
    (inwards > 0 ? leash.most : leash.least)[axis] = vertex[axis] + inwards * give;
  }
  return leash;
}

/** Taubin's steps in and out, which remove the staircase and keep the volume. VTK's smoothers have no leash. */
void
Smooth(Mesh & mesh, const Crop & crop)
{
  std::vector<Leash> leashes(mesh.points.size());
  std::transform(mesh.points.begin(), mesh.points.end(), leashes.begin(), [&](const Vector & vertex) {
    return FindLeash(vertex, crop);
  });
  std::vector<int> degrees(mesh.points.size());
  for (const auto & triangle : mesh.triangles)
  {
    for (const std::int64_t corner : triangle)
    {
      ++degrees[corner];
    }
  }
  std::vector<Vector> sums;
  constexpr int       steps = 60;
  for (int step = 0; step < steps; ++step)
  {
    sums.assign(mesh.points.size(), Vector{});
    for (const auto & triangle : mesh.triangles)
    {
      for (unsigned int corner = 0; corner < 3; ++corner)
      {
        sums[triangle[corner]] = Add(sums[triangle[corner]], mesh.points[triangle[(corner + 1) % 3]]);
      }
    }
    const double factor = step % 2 == 0 ? 0.6 : -0.62;
    for (std::size_t i = 0; i < mesh.points.size(); ++i)
    {
      for (unsigned int axis = 0; axis < 3; ++axis)
      {
        double & place = mesh.points[i][axis];
        place = std::clamp(
          place + factor * (sums[i][axis] / degrees[i] - place), leashes[i].least[axis], leashes[i].most[axis]);
      }
    }
  }
}

} // namespace

Mesh
MakeSurface(const Image & mask, const std::vector<Line> & lines)
{
  Crop crop(mask);
  for (const Line & line : lines)
  {
    JoinAlong(line, mask.geometry, crop);
  }
  Mesh mesh = Contour(crop);
  Smooth(mesh, crop);

  double volume = 0;
  for (const auto & [a, b, c] : mesh.triangles)
  {
    volume += Determinant({ mesh.points[a], mesh.points[b], mesh.points[c] });
  }
  if (volume * Determinant(mask.geometry.direction) < 0)
  {
    for (auto & triangle : mesh.triangles)
    {
      std::swap(triangle[1], triangle[2]);
    }
  }
  for (Vector & point : mesh.points)
  {
    point = mask.geometry.ToPoint(point);
  }
  return mesh;
}

} // namespace fmlbr::app
