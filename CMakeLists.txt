cmake_minimum_required(VERSION 3.16.3...3.25)
# C is enabled because find_package(ITK) needs it for HDF5.
project(FastMarchingLBR VERSION 0.1.0 LANGUAGES C CXX)

include(${CMAKE_CURRENT_LIST_DIR}/cmake/Helpers.cmake)
include(${CMAKE_CURRENT_LIST_DIR}/cmake/Standalone.cmake)
