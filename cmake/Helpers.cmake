# fmlbr_configure_target(<target>): the language level and warnings of everything that this project compiles.
function(fmlbr_configure_target target)
  target_compile_features(${target} PUBLIC cxx_std_17)
  set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE ON CXX_EXTENSIONS OFF)
  if(MSVC)
    target_compile_options(${target} PRIVATE /W3 /bigobj /utf-8)
    target_compile_definitions(${target} PRIVATE NOMINMAX _USE_MATH_DEFINES)
  else()
    # Without errno, a square root is one instruction and can be vectorized.
    target_compile_options(${target} PRIVATE -Wall -Wextra -fno-math-errno)
  endif()
endfunction()

# fmlbr_compile_quickly(<target> <level>): a lower level of optimization, for code that is slow to build and never hot.
function(fmlbr_compile_quickly target level)
  if(NOT MSVC)
    target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-O${level}>)
  endif()
endfunction()

# fmlbr_link_itk(<target> <PUBLIC|PRIVATE> <module>...): links those ITK modules, with their headers as system headers.
# It registers no image formats: a target that reads files registers the factories that it links.
function(fmlbr_link_itk target scope)
  itk_module_config(wanted ${ARGN})
  foreach(directory IN LISTS wanted_INCLUDE_DIRS)
    target_include_directories(${target} SYSTEM ${scope} "$<BUILD_INTERFACE:${directory}>")
  endforeach()
  target_link_libraries(${target} ${scope} ${wanted_LIBRARIES})
endfunction()

# fmlbr_optional_part(<NAME> <what> <package>...): the option FastMarchingLBR_BUILD_<NAME>. It is on by default if this
# is the top project and the packages are there.
function(fmlbr_optional_part name what)
  set(available ${top_level})
  if(top_level AND NOT DEFINED FastMarchingLBR_BUILD_${name})
    foreach(package IN LISTS ARGN)
      set(components)
      if(package STREQUAL VTK)
        set(components COMPONENTS CommonCore)
      endif()
      find_package(${package} QUIET ${components})
      if(NOT ${package}_FOUND)
        message(STATUS "Leaving out ${what}: ${package} was not found")
        set(available OFF)
      endif()
    endforeach()
  endif()
  list(JOIN ARGN ", " packages)
  option(FastMarchingLBR_BUILD_${name} "Build ${what} (needs ${packages})" ${available})
endfunction()

# fmlbr_add_part(<name> <OBJECT|STATIC> [<target>...]): the target fmlbr_<name>, from the sources in src/<name>.
# It sees the headers of its own folder and of the listed targets, so that any other include does not compile.
function(fmlbr_add_part name kind)
  set(folder ${FastMarchingLBR_SOURCE_DIR}/src/${name})
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cxx)
  list(FILTER sources EXCLUDE REGEX "/(main|LoadDicomIO)\\.cxx$")
  add_library(fmlbr_${name} ${kind} ${sources})
  fmlbr_configure_target(fmlbr_${name})
  target_include_directories(fmlbr_${name} PUBLIC ${FastMarchingLBR_SOURCE_DIR}/include ${folder})
  target_link_libraries(fmlbr_${name} PUBLIC ${ARGN})
endfunction()
