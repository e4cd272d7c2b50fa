# Copy this file to ITK's Modules/Remote, and configure ITK with
#   -DModule_FastMarchingLBR=ON -DFastMarchingLBR_GIT_REPOSITORY=<the URL or path of this repository>
set(FastMarchingLBR_GIT_REPOSITORY "" CACHE STRING "Where to clone FastMarchingLBR from")
if(Module_FastMarchingLBR AND NOT FastMarchingLBR_GIT_REPOSITORY)
  message(FATAL_ERROR "Set FastMarchingLBR_GIT_REPOSITORY to the URL or path of its repository.")
endif()

itk_fetch_module(FastMarchingLBR
  "Anisotropic fast marching by lattice basis reduction, minimal paths, and vessel centerlines, radii and masks."
  MODULE_COMPLIANCE_LEVEL 3
  GIT_REPOSITORY "${FastMarchingLBR_GIT_REPOSITORY}"
  GIT_TAG 593ea7509fc5262ec8194e911b429823cb1d67bf
)
