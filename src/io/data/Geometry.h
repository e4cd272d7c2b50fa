#ifndef fmlbr_app_Geometry_h
#define fmlbr_app_Geometry_h

#include <array>
#include <cstdint>
#include <memory>
#include <string>

struct nifti_1_header;

namespace fmlbr::app
{

/** A point, a vector or a continuous index. */
using Vector = std::array<double, 3>;

/** Indexed [row][column]. */
using Matrix = std::array<Vector, 3>;

inline constexpr Matrix identity{ { { 1, 0, 0 }, { 0, 1, 0 }, { 0, 0, 1 } } };
inline constexpr Matrix rasToLps{ { { -1, 0, 0 }, { 0, -1, 0 }, { 0, 0, 1 } } };

Vector
Multiply(const Matrix & matrix, const Vector & vector);

Matrix
Multiply(const Matrix & left, const Matrix & right);

Matrix
Transpose(const Matrix & matrix);

Matrix
Invert(const Matrix & matrix);

double
Determinant(const Matrix & matrix);

Vector
Cross(const Vector & a, const Vector & b);

/** Whether no entries differ by more than the tolerance. */
bool
AreClose(const Matrix & a, const Matrix & b, double tolerance);

/** "x,y" or "x,y,z", as the command takes it. */
std::string
FormatPoint(const Vector & point, unsigned int coordinates);

/** How far apart, in pixels, two grids may lie and be the same one. Headers round their numbers. */
inline constexpr double gridTolerance = 0.02;

/** Where the pixels of an image lie in LPS space. A 2D image is a volume of one slice. */
struct Geometry
{
  /** The axes of the file or array, which outputs keep: 2, 3, or more if the others have length 1. */
  unsigned int storedAxes{ 3 };

  std::array<std::int64_t, 3> size{ 1, 1, 1 };
  Vector                      spacing{ 1, 1, 1 };
  Vector                      origin{};

  /** Column i is the direction of axis i. */
  Matrix direction{ identity };

  /** The spacing and origin of a fourth axis of length 1. */
  double timeStep{ 1 };
  double timeOrigin{ 0 };

  /** False for PNG, TIFF and bare arrays, which do not say where they lie: only their size is compared. */
  bool isPlaced{ true };

  /** The header of a NIfTI file, whose two transforms and their codes a NIfTI output repeats; or null. */
  std::shared_ptr<const nifti_1_header> niftiHeader{};

  /** Of the spacing and the origin, on every axis; see Units.h. ITK takes a file that names none to be in mm. */
  std::string unit{ "mm" };

  /** The unit that the file named, or empty. NIfTI's is converted to mm, as in ITK, so the two may differ. */
  std::string statedUnit{};

  /** The spacing before the user replaced it, which a mask may still have; or zeros. */
  Vector storedSpacing{};

  /** The size of a pixel that a TIFF states, in `statedUnit`, whether or not it is applied. Zero where it has none. */
  Vector calibration{};

  /** The dimension of the problem: 2 if an axis has length 1, else 3. */
  unsigned int
  GetDimension() const;

  /** The axes of the problem, followed in 2D by the one that is dropped. */
  std::array<unsigned int, 3>
  GetAxes() const;

  /** The coordinates that a point needs: 2 if the image lies in a plane of constant z, else 3. */
  unsigned int
  GetCoordinateCount() const;

  std::int64_t
  CountPixels() const;

  Vector
  ToPoint(const Vector & index) const;

  Vector
  ToIndex(const Vector & point) const;

  /** Whether a continuous index lies on a pixel. */
  bool
  Contains(const Vector & index) const;

  /** The size, as "512x512x40". */
  std::string
  FormatSize() const;

  /** The index of the pixel at a place in the buffer, as "x,y" or "x,y,z". */
  std::string
  FormatPixel(std::int64_t pixel) const;

  /** The box that the image fills, as "x 0 to 9, y 2 to 5". */
  std::string
  FormatExtent() const;

  /** Throws unless the size is within the limits, the spacing positive and the direction invertible. */
  void
  Validate(const std::string & name) const;
};

/** The space in which the filters work. It is LPS in 3D; in 2D the third coordinate is the one that is dropped. */
class WorkingFrame
{
public:
  explicit WorkingFrame(const Geometry & stored);

  /** The image in this space, with the dropped axis last. */
  const Geometry &
  GetGeometry() const
  {
    return m_Geometry;
  }

  /** Takes vectors from LPS to this space. It is orthogonal. */
  const Matrix &
  GetRotation() const
  {
    return m_Rotation;
  }

  Vector
  FromLps(const Vector & point) const;

  /** In 2D the third coordinate is ignored, and the result lies in the slice. */
  Vector
  ToLps(Vector point) const;

private:
  Geometry m_Geometry;
  Matrix   m_Rotation{ identity };
};

} // namespace fmlbr::app

#endif
