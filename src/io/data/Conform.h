#ifndef fmlbr_app_Conform_h
#define fmlbr_app_Conform_h

#include "data/Image.h"

namespace fmlbr::app
{

/** The other image on a grid that has the same pixels, perhaps with axes swapped or reversed, as converters between
 * DICOM and NIfTI leave them. With `mayBePart` it may also cover less or more of the grid's lattice, and is zero where
 * it has no pixels. Throws InputError otherwise. */
Image
Conform(const Image & other, const Geometry & grid, const std::string & gridName, bool mayBePart);

} // namespace fmlbr::app

#endif
