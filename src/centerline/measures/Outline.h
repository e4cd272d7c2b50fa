#ifndef fmlbr_centerline_Outline_h
#define fmlbr_centerline_Outline_h

#include "fmlbr/Grid.h"

#include <functional>
#include <vector>

namespace fmlbr::detail
{

/** A closed polygon in a plane, counterclockwise. */
using Outline = std::vector<Position<2>>;

/** The outer border of the region round the origin where `inside` is positive, which the origin must be in. The region
 * may have any shape, and its holes are ignored. Samples are one unit apart, and are taken only near the border.
 * The outline is empty if it does not close within `reach` of the origin. */
Outline
TraceOutline(const std::function<double(const Position<2> &)> & inside, double reach);

double
GetArea(const Outline & outline);

double
GetPerimeter(const Outline & outline);

/** Removes the ripples that are shorter than about `length`, but not the outline's size or how flat it is. */
void
SmoothOutline(Outline & outline, double length);

/** The distances between parallel lines that touch an outline, in directions that share out half a turn. */
using Widths = std::array<float, 32>;

Widths
GetWidths(const Outline & outline);

} // namespace fmlbr::detail

#endif
