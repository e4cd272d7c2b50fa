itk_module(FastMarchingLBR
  DEPENDS
    ITKCommon
    ITKFastMarching
    ITKPath
    ITKSpatialObjects
  TEST_DEPENDS
    ITKGoogleTest
    ITKIOSpatialObjects
  DESCRIPTION
    "Anisotropic fast marching by lattice basis reduction, minimal paths, and vessel centerlines, radii and masks."
  EXCLUDE_FROM_DEFAULT
)
