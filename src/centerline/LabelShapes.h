#ifndef fmlbr_centerline_LabelShapes_h
#define fmlbr_centerline_LabelShapes_h

#include "fmlbr/Centerline.h"
#include "fmlbr/LabelMap.h"
#include "fmlbr/Runtime.h"

#include <map>

namespace fmlbr::detail
{

/** Shapes by their labels. Label 0 is a shape that has none. */
template <std::size_t N>
using LabelShapes = std::map<std::int64_t, Shape<N>>;

/** The voxels of each label. A mask with one value that is no whole number has the label 1.
 * Throws std::invalid_argument for a grey image. */
template <std::size_t N>
LabelShapes<N>
SplitLabels(const LabelMap<N> & map, const Runtime & runtime);

/** Keeps the wanted labels, or all if none is, and with `merge` makes one shape of them.
 * Throws std::invalid_argument if there is no shape, or a wanted one is absent. */
template <std::size_t N>
LabelShapes<N>
SelectLabels(LabelShapes<N> shapes, const std::vector<std::int64_t> & wanted, bool merge);

} // namespace fmlbr::detail

#endif
