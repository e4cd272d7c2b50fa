# The CMakeLists.txt of a project that builds the library from its repository, at URL.
cmake_minimum_required(VERSION 3.16.3)
project(Consumer LANGUAGES C CXX)

include(FetchContent)
FetchContent_Declare(FastMarchingLBR GIT_REPOSITORY ${URL} GIT_TAG main)
FetchContent_MakeAvailable(FastMarchingLBR)
find_package(ITK REQUIRED COMPONENTS ITKIOImageBase ITKIOMeta)
include(${ITK_USE_FILE})

add_executable(main main.cxx)
target_link_libraries(main PRIVATE FastMarchingLBR::FastMarchingLBR ${ITK_LIBRARIES})
