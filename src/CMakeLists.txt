find_package(Threads REQUIRED)

# The parts with no ITK in them are object libraries, so that their tests build without the filters.
foreach(part core vessel)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${part}/*.cxx)
  add_library(fmlbr_${part} OBJECT ${sources})
  fmlbr_configure_target(fmlbr_${part})
  target_include_directories(fmlbr_${part} PUBLIC ${PROJECT_SOURCE_DIR}/include ${CMAKE_CURRENT_SOURCE_DIR})
  target_link_libraries(fmlbr_${part} PUBLIC Threads::Threads)
endforeach()

# The library is static even in a shared ITK, since nothing in it is marked for export.
file(GLOB sources CONFIGURE_DEPENDS *.cxx)
list(APPEND sources $<TARGET_OBJECTS:fmlbr_core> $<TARGET_OBJECTS:fmlbr_vessel>)
if(FastMarchingLBR_AS_ITK_MODULE)
  itk_module_add_library(FastMarchingLBR STATIC ${sources})
else()
  add_library(FastMarchingLBR STATIC ${sources})
  add_library(FastMarchingLBR::FastMarchingLBR ALIAS FastMarchingLBR)
  target_include_directories(FastMarchingLBR PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
  target_link_libraries(FastMarchingLBR PUBLIC Threads::Threads)
  fmlbr_link_itk(FastMarchingLBR PUBLIC ${FastMarchingLBR_ITK_MODULES})
endif()
fmlbr_configure_target(FastMarchingLBR)
