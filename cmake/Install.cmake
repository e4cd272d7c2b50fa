# What find_package(FastMarchingLBR) needs.
include(CMakePackageConfigHelpers)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/FastMarchingLBR)
install(TARGETS FastMarchingLBR EXPORT FastMarchingLBRTargets
  INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/FastMarchingLBR)
install(DIRECTORY include/ DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/FastMarchingLBR)
install(EXPORT FastMarchingLBRTargets NAMESPACE FastMarchingLBR:: DESTINATION ${package_dir})

configure_file(${CMAKE_CURRENT_LIST_DIR}/FastMarchingLBRConfig.cmake.in package/FastMarchingLBRConfig.cmake @ONLY)
write_basic_package_version_file(package/FastMarchingLBRConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(DIRECTORY ${PROJECT_BINARY_DIR}/package/ DESTINATION ${package_dir})
