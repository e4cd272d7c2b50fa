#ifndef fmlbr_Ring_h
#define fmlbr_Ring_h

#include "Intrinsics.h"
#include "lattice/Stencil.h"

namespace fmlbr::detail
{

/** The faces round one vertex of the 3D lattice stencil, one triangle and one edge to a lane.
 *
 * A triangle is b0, b0 + b1, -b3 for an ordering b of the superbase. An edge splits the superbase into the part X of
 * the new vertex, the part Y that leads to the other, and the rest Z. The entries index a pixel's weights, where 6
 * holds zero, and its values by slot. */
struct alignas(32) Ring
{
  using Lanes = std::array<std::int32_t, 8>;

  Lanes p01, p02, p12, p13, p23;
  Lanes first, middle, last;

  /** Each of the weights between X and Y, Y and Z, and X and Z is the sum of two entries. */
  std::array<Lanes, 2> xy, yz, xz;
  Lanes                other;

  std::array<Face, 8> triangleFaces, edgeFaces;
  std::size_t         count;
};

/** One for each slot. */
extern const std::array<Ring, 14> Rings;

/** A pixel's 3D lattice stencil while it is on the front. Lengths are in units of `scale`. */
template <typename T>
struct RingState
{
  T scale;
  T inverseScale;

  /** Six weights, a zero and their determinant. */
  std::array<T, 8> weights;

  /** NaN until a vertex is accepted, which fails every test of a face. */
  std::array<T, 16> values;
};

/** A way to reach a pixel: the cost on top of the vertex just accepted, and the face. */
template <typename T>
struct Step
{
  T    cost;
  Face face;
};

/** The Hopf-Lax cost on an edge of a 2D or 3D lattice stencil, or infinity if it is least at an end.
 * x, y and z are the weights that Ring calls xy, yz and xz; the far vertex is `rise` above the new one. */
template <typename T>
inline T
SolveEdge(T x, T y, T z, T rise)
{
  const T    signedSquare = rise * std::abs(rise);
  const bool inside = (signedSquare * (x + z) < x * x) & (-signedSquare * (y + z) < y * y);
  const T    root = std::sqrt(std::max((x * y + z * (x + y)) * (x + y - rise * rise), T{ 0 }));
  return inside ? (x * rise + root) / (x + y) : std::numeric_limits<T>::infinity();
}

/** Records the value of a vertex, and returns the best of the faces that it completes. */
template <typename T>
Step<T>
SolveRing(RingState<T> & state, unsigned int slot, T value);

using RingSolver = Step<float> (*)(RingState<float> &, unsigned int, float);

/** SolveRing on all lanes at once, or null if this processor cannot. */
RingSolver
FindVectorRingSolver();

} // namespace fmlbr::detail

#endif
