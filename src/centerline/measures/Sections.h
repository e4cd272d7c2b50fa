#ifndef fmlbr_centerline_Sections_h
#define fmlbr_centerline_Sections_h

#include "fmlbr/Centerline.h"
#include "fmlbr/Measures.h"
#include "measures/Outline.h"
#include "measures/Polyline.h"

namespace fmlbr::detail
{

/** A section as it is cut, before it is evened out with its neighbours. */
struct Cut
{
  enum class Kind : std::uint8_t
  {
    Closed,
    /** It runs on into another vessel. The sizes are those of the inscribed circle. */
    Open,
    /** The line is not inside here. The sizes are zero. */
    Outside
  };

  Kind   kind{ Kind::Outside };
  double area{ 0 };

  /** In units of the finest spacing, since floats lack the range for every physical unit. */
  Widths widths{};
};

/** The cut through a physical point (an index times the spacing), where the inscribed radius is about `radius`. */
template <std::size_t N>
Cut
CutAcross(const Interior<N> & interior, const Position<N> & point, const Normals<N> & normals, double radius);

/** The sections from the cuts along one line, without the ripple that the voxels' steps give them. */
template <std::size_t N>
std::vector<Section>
EvenOut(const Interior<N> & interior, std::vector<Cut> cuts, const std::vector<double> & abscissas);

/** The diameter of the circle with this area; in 2D, where the area is a width, that width. */
template <std::size_t N>
double
GetEquivalentDiameter(double area)
{
  return N == 2 ? area : 2 * std::sqrt(area / std::acos(-1.0));
}

template <std::size_t N>
double
GetRoundArea(double diameter)
{
  return N == 2 ? diameter : std::acos(-1.0) * diameter * diameter / 4;
}

} // namespace fmlbr::detail

#endif
