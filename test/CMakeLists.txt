find_package(GTest REQUIRED)

# add_gtests(<name> <directory> <file pattern> <library>...): one executable of the *GTest.cxx files that match.
function(add_gtests name directory pattern)
  file(GLOB sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} ${directory}/*GTest.cxx)
  list(FILTER sources INCLUDE REGEX "/${pattern}")
  if(NOT sources)
    return()
  endif()
  add_executable(${name} ${sources})
  fmlbr_configure_target(${name})
  target_include_directories(${name} PRIVATE ${CMAKE_CURRENT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/src)
  target_link_libraries(${name} PRIVATE ${ARGN} GTest::gmock GTest::gtest GTest::gtest_main)
  add_test(NAME ${name} COMMAND ${name} --gtest_brief=1)
endfunction()

# Tests of filters are named itk*GTest.cxx; the others need no ITK.
add_gtests(CoreGTests core "[A-Z]" fmlbr_core)
add_gtests(CoreFilterGTests core "itk" FastMarchingLBR)
add_gtests(VesselGTests vessel "[A-Z]" fmlbr_vessel fmlbr_core)
add_gtests(VesselFilterGTests vessel "itk" FastMarchingLBR)
if(TARGET fmlbr_app)
  add_gtests(AppGTests apps "" fmlbr_app)
endif()
