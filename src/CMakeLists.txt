find_package(Threads REQUIRED)

# Each part may use those before it. They hold no ITK, so their tests build without the filters.
set(used Threads::Threads)
set(objects)
foreach(part grid solver centerline vessel)
  fmlbr_add_part(${part} OBJECT ${used})
  set(used fmlbr_${part})
  # An object library does not pass on the objects of those that it uses.
  target_sources(${used} INTERFACE $<TARGET_OBJECTS:${used}>)
  list(APPEND objects $<TARGET_OBJECTS:${used}>)
endforeach()

# The library is static even in a shared ITK, since nothing in it is marked for export.
file(GLOB sources CONFIGURE_DEPENDS filters/*.cxx)
if(FastMarchingLBR_AS_ITK_MODULE)
  itk_module_add_library(FastMarchingLBR STATIC ${sources} ${objects})
else()
  add_library(FastMarchingLBR STATIC ${sources} ${objects})
  add_library(FastMarchingLBR::FastMarchingLBR ALIAS FastMarchingLBR)
  target_include_directories(FastMarchingLBR PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
  target_link_libraries(FastMarchingLBR PUBLIC Threads::Threads)
  fmlbr_link_itk(FastMarchingLBR PUBLIC ${FastMarchingLBR_ITK_MODULES})
endif()
fmlbr_configure_target(FastMarchingLBR)
set(core_headers $<TARGET_PROPERTY:fmlbr_vessel,INTERFACE_INCLUDE_DIRECTORIES>)
target_include_directories(FastMarchingLBR PRIVATE ${core_headers})

if(FastMarchingLBR_BUILD_COMMAND)
  add_subdirectory(io)
  fmlbr_add_part(jobs STATIC FastMarchingLBR fmlbr_io)
  target_include_directories(fmlbr_jobs PRIVATE ${core_headers})
  add_subdirectory(command)
endif()
