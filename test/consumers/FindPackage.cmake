# The CMakeLists.txt of a project that uses the installed library.
cmake_minimum_required(VERSION 3.16.3)
project(Consumer LANGUAGES CXX)

find_package(FastMarchingLBR 0.1 REQUIRED)
find_package(ITK REQUIRED COMPONENTS ITKIOImageBase ITKIOMeta)
include(${ITK_USE_FILE})

add_executable(main main.cxx)
target_link_libraries(main PRIVATE FastMarchingLBR::FastMarchingLBR ${ITK_LIBRARIES})
