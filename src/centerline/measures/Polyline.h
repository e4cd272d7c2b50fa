#ifndef fmlbr_centerline_Polyline_h
#define fmlbr_centerline_Polyline_h

#include "fmlbr/Grid.h"

#include <vector>

namespace fmlbr::detail
{

/** A line of physical points, looked up by its abscissa: the length along it so far. For N of 2 and 3. */
template <std::size_t N>
class Polyline
{
public:
  /** Points may repeat. With none, only the two lists may be asked for. */
  explicit Polyline(std::vector<Position<N>> points);

  const std::vector<Position<N>> &
  GetPoints() const
  {
    return m_Points;
  }

  const std::vector<double> &
  GetAbscissas() const
  {
    return m_Abscissas;
  }

  double
  GetLength() const
  {
    return m_Abscissas.back();
  }

  /** Beyond an end, that end. */
  Position<N>
  GetPoint(double abscissa) const;

  /** The unit direction, judged from `reach` before to `reach` after. A line of no length runs along the last axis. */
  Position<N>
  GetTangent(double abscissa, double reach) const;

  /** That of the circle through the points `reach` before and after. */
  double
  GetCurvature(double abscissa, double reach) const;

private:
  /** Three points evenly apart round the abscissa, or as near to it as the ends allow. */
  struct Span
  {
    Position<N> before, middle, after;

    /** Where the abscissa lies, from -1 at `before` to 1 at `after`. */
    double place;
  };

  Span
  GetSpan(double abscissa, double reach) const;

  std::vector<Position<N>> m_Points;
  std::vector<double>      m_Abscissas;
};

/** The N - 1 unit vectors across a line. In 3D, they and then the tangent are right-handed; in 2D it comes first. */
template <std::size_t N>
using Normals = std::array<Position<N>, N - 1>;

/** Normals for a sequence of unit tangents, each turned from the last by as little as can be, so that they never twist
 * about the line. The first lies as near to an axis as it can. */
template <std::size_t N>
std::vector<Normals<N>>
TransportNormals(const std::vector<Position<N>> & tangents);

} // namespace fmlbr::detail

#endif
