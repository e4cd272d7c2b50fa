#ifndef fmlbr_app_NiftiHeader_h
#define fmlbr_app_NiftiHeader_h

#include "data/Image.h"

#include "nifti1_io.h"

// What the reader and the writer of NIfTI share.
namespace fmlbr::app
{

using NiftiHeader = std::unique_ptr<nifti_image, decltype(&nifti_image_free)>;

/** In the order of Scalar. */
inline constexpr std::array niftiTypes{ DT_UINT8, DT_INT8,   DT_UINT16, DT_INT16,   DT_UINT32,
                                        DT_INT32, DT_UINT64, DT_INT64,  DT_FLOAT32, DT_FLOAT64 };

/** Null if the header has a bad size or pixel type. */
NiftiHeader
DecodeNiftiHeader(const nifti_1_header & raw);

/** Chooses between the qform and the sform as ITK does. */
Geometry
FindNiftiGeometry(const nifti_image & header, bool hasComponents);

/** For each volume of the file, the component of a pixel that it holds. */
std::vector<unsigned int>
ListNiftiComponents(const Image & image);

} // namespace fmlbr::app

#endif
