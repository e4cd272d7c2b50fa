cmake_minimum_required(VERSION 3.16.3...3.25)
# C is enabled because find_package(ITK) needs it for HDF5.
project(FastMarchingLBR VERSION 0.2.0 LANGUAGES C CXX)

if(NOT CMAKE_CXX_STANDARD MATCHES "^(17|2.)$")
  set(CMAKE_CXX_STANDARD 17)
endif()
set(FastMarchingLBR_LIBRARIES FastMarchingLBR)
include(${CMAKE_CURRENT_LIST_DIR}/cmake/Helpers.cmake)

# Inside ITK's source tree.
if(ITK_SOURCE_DIR AND itk-module STREQUAL PROJECT_NAME)
  set(FastMarchingLBR_AS_ITK_MODULE ON)
  itk_module_impl()
  return()
endif()

find_package(ITK QUIET)
if(NOT ITK_FOUND OR ITK_VERSION VERSION_LESS 5.2)
  message(FATAL_ERROR
    "Building FastMarchingLBR needs the development files of ITK 5.2 or later (PyPI's itk has none). "
    "On Debian or Ubuntu, install libinsighttoolkit5-dev; elsewhere, set ITK_DIR to the folder of ITKConfig.cmake.")
endif()

string(COMPARE EQUAL "${CMAKE_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}" top_level)
set(itk_is_build_tree OFF)
if(EXISTS ${ITK_CMAKE_DIR}/ITKModuleMacros.cmake)
  set(itk_is_build_tree ON)
endif()
include(CMakeDependentOption)
cmake_dependent_option(FastMarchingLBR_AS_ITK_MODULE
  "Add the filters and their wrapping to ITK's build tree, and leave out the command"
  ON "top_level;itk_is_build_tree;NOT SKBUILD_PROJECT_NAME STREQUAL fmlbr" OFF)

if(FastMarchingLBR_AS_ITK_MODULE)
  list(APPEND CMAKE_MODULE_PATH ${ITK_CMAKE_DIR})
  include(ITKModuleExternal)
else()
  include(${CMAKE_CURRENT_LIST_DIR}/cmake/Standalone.cmake)
endif()
