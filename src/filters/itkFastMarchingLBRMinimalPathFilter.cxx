#include "itkFastMarchingLBRMinimalPathFilter.h"

namespace itk
{
FMLBR_FOR_EACH_METRIC_IMAGE(FMLBR_PATH_FILTER, template);
} // namespace itk
