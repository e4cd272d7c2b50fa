cmake_minimum_required(VERSION 3.16.3...3.25)
project(FastMarchingLBRExamples LANGUAGES C CXX)

find_package(ITK REQUIRED COMPONENTS ITKIOImageBase ITKIOMeta ITKIONIFTI ITKIONRRD ITKIOSpatialObjects)
include(${ITK_USE_FILE})
if(NOT TARGET FastMarchingLBR::FastMarchingLBR)
  find_package(FastMarchingLBR REQUIRED)
endif()

foreach(example DistanceMap DiffusionPath TraceVessel)
  add_executable(${example} ${example}.cxx)
  target_link_libraries(${example} PRIVATE FastMarchingLBR::FastMarchingLBR ${ITK_LIBRARIES})
endforeach()
