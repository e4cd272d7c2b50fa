# The build as a project of its own. It needs none of ITK's module macros, which an installed ITK lacks.

if(top_level)
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "The kind of build" FORCE)
  endif()
  find_program(FastMarchingLBR_CCACHE ccache)
  if(FastMarchingLBR_CCACHE AND NOT DEFINED CMAKE_CXX_COMPILER_LAUNCHER)
    set(CMAKE_CXX_COMPILER_LAUNCHER ${FastMarchingLBR_CCACHE})
  endif()
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
  set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
  set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
  set(CMAKE_ARCHIVE_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
endif()

fmlbr_optional_part(COMMAND "the fmlbr command" VTK CLI11 nlohmann_json)
fmlbr_optional_part(TESTS "the tests" GTest)
fmlbr_optional_part(BENCHMARKS "the benchmarks" benchmark)
if(SKBUILD AND NOT FastMarchingLBR_BUILD_COMMAND)
  message(FATAL_ERROR
    "Building the Python package needs the development files of VTK 9, CLI11 and nlohmann_json. "
    "On Debian or Ubuntu, install libvtk9-dev, libcli11-dev and nlohmann-json3-dev.")
endif()

set(FastMarchingLBR_ITK_MODULES ITKCommon ITKPath ITKFastMarching ITKSpatialObjects)
include(GNUInstallDirs)
add_subdirectory(src)
include(${CMAKE_CURRENT_LIST_DIR}/Install.cmake)

if(SKBUILD AND top_level)
  add_subdirectory(wrapping/python)
endif()
if(FastMarchingLBR_BUILD_TESTS)
  enable_testing()
  add_subdirectory(test)
endif()
if(FastMarchingLBR_BUILD_BENCHMARKS)
  add_subdirectory(benchmarks)
endif()
# The tests build the examples against an installed copy. This is for editors and clang-tidy.
if(FastMarchingLBR_BUILD_TESTS AND FastMarchingLBR_BUILD_COMMAND)
  add_subdirectory(examples EXCLUDE_FROM_ALL)
endif()
