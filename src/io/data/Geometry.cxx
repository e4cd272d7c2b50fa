#include "data/Geometry.h"

#include "data/Error.h"
#include "data/Limits.h"
#include "fmlbr/Grid.h"

#include <iomanip>

namespace fmlbr::app
{

using detail::Dot;

Vector
Multiply(const Matrix & matrix, const Vector & vector)
{
  return { Dot(matrix[0], vector), Dot(matrix[1], vector), Dot(matrix[2], vector) };
}

Matrix
Multiply(const Matrix & left, const Matrix & right)
{
  const Matrix columns = Transpose(right);
  return { Multiply(columns, left[0]), Multiply(columns, left[1]), Multiply(columns, left[2]) };
}

Matrix
Transpose(const Matrix & m)
{
  return { { { m[0][0], m[1][0], m[2][0] }, { m[0][1], m[1][1], m[2][1] }, { m[0][2], m[1][2], m[2][2] } } };
}

Vector
Cross(const Vector & a, const Vector & b)
{
  return { a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0] };
}

double
Determinant(const Matrix & matrix)
{
  return Dot(matrix[0], Cross(matrix[1], matrix[2]));
}

Matrix
Invert(const Matrix & m)
{
  Matrix       cofactors{ Cross(m[1], m[2]), Cross(m[2], m[0]), Cross(m[0], m[1]) };
  const double determinant = Determinant(m);
  for (Vector & row : cofactors)
  {
    row = detail::AddScaled(Vector{}, 1 / determinant, row);
  }
  return Transpose(cofactors);
}

bool
AreClose(const Matrix & a, const Matrix & b, double tolerance)
{
  bool close = true;
  for (unsigned int i = 0; i < 9; ++i)
  {
    close = close && std::abs(a[i / 3][i % 3] - b[i / 3][i % 3]) <= tolerance;
  }
  return close;
}

std::string
FormatPoint(const Vector & point, unsigned int coordinates)
{
  std::string text;
  for (unsigned int i = 0; i < coordinates; ++i)
  {
    text += Text(i > 0 ? "," : "", std::setprecision(9), point[i] + 0.0);
  }
  return text;
}

unsigned int
Geometry::GetDimension() const
{
  return size[0] > 1 && size[1] > 1 && size[2] > 1 ? 3 : 2;
}

std::array<unsigned int, 3>
Geometry::GetAxes() const
{
  if (size[2] > 1 && size[1] == 1)
  {
    return { 0, 2, 1 };
  }
  if (size[2] > 1 && size[0] == 1)
  {
    return { 1, 2, 0 };
  }
  return { 0, 1, 2 };
}

unsigned int
Geometry::GetCoordinateCount() const
{
  const auto axes = GetAxes();
  const bool isLevel = std::abs(direction[2][axes[0]]) + std::abs(direction[2][axes[1]]) < 1e-6;
  return GetDimension() == 2 && isLevel ? 2 : 3;
}

std::int64_t
Geometry::CountPixels() const
{
  return detail::CountPixels(size);
}

Vector
Geometry::ToPoint(const Vector & index) const
{
  return detail::Add(
    origin, Multiply(direction, Vector{ index[0] * spacing[0], index[1] * spacing[1], index[2] * spacing[2] }));
}

Vector
Geometry::ToIndex(const Vector & point) const
{
  const Vector along = Multiply(Invert(direction), detail::Subtract(point, origin));
  return { along[0] / spacing[0], along[1] / spacing[1], along[2] / spacing[2] };
}

bool
Geometry::Contains(const Vector & index) const
{
  bool inside = true;
  for (unsigned int i = 0; i < 3; ++i)
  {
    inside = inside && index[i] >= -0.5 && index[i] < static_cast<double>(size[i]) - 0.5;
  }
  return inside;
}

std::string
Geometry::FormatSize() const
{
  return Text(size[0], 'x', size[1], storedAxes > 2 ? Text('x', size[2]) : "");
}

std::string
Geometry::FormatPixel(std::int64_t pixel) const
{
  return Text(pixel % size[0], ',', pixel / size[0] % size[1], size[2] > 1 ? Text(',', pixel / size[0] / size[1]) : "");
}

std::string
Geometry::FormatExtent() const
{
  const Vector centre = ToPoint(detail::AddScaled(Vector{ -0.5, -0.5, -0.5 }, 0.5, detail::ToPosition(size)));
  std::string  text;
  for (unsigned int i = 0; i < (storedAxes > 2 ? 3 : GetCoordinateCount()); ++i)
  {
    double half = 0;
    for (unsigned int axis = 0; axis < 3; ++axis)
    {
      half += std::abs(direction[i][axis]) * spacing[axis] * static_cast<double>(size[axis]) / 2;
    }
    text += Text(i > 0 ? ", " : "", "xyz"[i], ' ', centre[i] - half, " to ", centre[i] + half);
  }
  return text;
}

void
Geometry::Validate(const std::string & name) const
{
  double pixels = 1;
  for (unsigned int i = 0; i < 3; ++i)
  {
    pixels *= static_cast<double>(size[i]);
    if (size[i] < 1)
    {
      Refuse(name, " has no pixels: its size is ", FormatSize());
    }
    if (size[i] > maximumAxisLength || pixels > maximumPixels)
    {
      Refuse(name,
             " claims ",
             FormatSize(),
             " pixels; the limit is ",
             maximumAxisLength,
             " along an axis and ",
             maximumPixels,
             " in all");
    }
    if (!(spacing[i] >= 1 / maximumSpacing && spacing[i] <= maximumSpacing))
    {
      Refuse(name,
             " has the spacing ",
             FormatPoint(spacing, 3),
             ", which must lie from ",
             1 / maximumSpacing,
             " to ",
             maximumSpacing);
    }
    if (!std::isfinite(origin[i]))
    {
      Refuse(name, " has the origin ", FormatPoint(origin, 3), ", which is not finite: repair its header");
    }
  }
  if (!std::isfinite(Determinant(direction)) || std::abs(Determinant(direction)) < 1e-3)
  {
    Refuse(name, " has axes whose directions are not independent: repair its header");
  }
}

WorkingFrame::WorkingFrame(const Geometry & stored)
  : m_Geometry(stored)
{
  if (stored.GetDimension() == 3)
  {
    return;
  }
  const auto   axes = stored.GetAxes();
  const Matrix columns = Transpose(stored.direction);
  if (stored.GetCoordinateCount() == 3)
  {
    const auto   unit = [](const Vector & v) { return detail::AddScaled(Vector{}, 1 / detail::Norm(v), v); };
    const Vector first = unit(columns[axes[0]]);
    const Vector normal = unit(Cross(first, columns[axes[1]]));
    m_Rotation = { first, Cross(normal, first), normal };
  }
  Matrix turned = identity;
  for (unsigned int i = 0; i < 3; ++i)
  {
    m_Geometry.size[i] = stored.size[axes[i]];
    m_Geometry.spacing[i] = stored.spacing[axes[i]];
    if (i < 2)
    {
      turned[i] = Multiply(m_Rotation, columns[axes[i]]);
      turned[i][2] = 0;
    }
  }
  m_Geometry.direction = Transpose(turned);
  m_Geometry.origin = Multiply(m_Rotation, stored.origin);
}

Vector
WorkingFrame::FromLps(const Vector & point) const
{
  return Multiply(m_Rotation, point);
}

Vector
WorkingFrame::ToLps(Vector point) const
{
  if (m_Geometry.GetDimension() == 2)
  {
    point[2] = m_Geometry.origin[2];
  }
  return Multiply(Transpose(m_Rotation), point);
}

} // namespace fmlbr::app
