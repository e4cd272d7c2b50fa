#include "itkFastMarchingLBRImageFilter.h"

namespace itk
{
FMLBR_FOR_EACH_METRIC_IMAGE(FMLBR_IMAGE_FILTER, template);
} // namespace itk
