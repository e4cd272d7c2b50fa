find_package(CLI11 REQUIRED)

fmlbr_add_part(command STATIC fmlbr_jobs)
fmlbr_compile_quickly(fmlbr_command 1)
target_compile_definitions(fmlbr_command PRIVATE FMLBR_VERSION="${PROJECT_VERSION}")
target_link_libraries(fmlbr_command PRIVATE CLI11::CLI11)

add_executable(fmlbr main.cxx)
fmlbr_configure_target(fmlbr)
target_link_libraries(fmlbr PRIVATE fmlbr_command)
include(GNUInstallDirs)
install(TARGETS fmlbr RUNTIME DESTINATION ${CMAKE_INSTALL_BINDIR} COMPONENT Command)

if(CMAKE_SYSTEM_NAME STREQUAL "Linux" AND ITK_BUILD_SHARED)
  # GDCM would double the time to start, so the command loads it only for DICOM.
  add_library(fmlbr_dicom MODULE ../io/read/DicomIO.cxx)
  fmlbr_configure_target(fmlbr_dicom)
  target_include_directories(fmlbr_dicom PRIVATE ../io)
  fmlbr_link_itk(fmlbr_dicom PRIVATE ITKGDCM)
  install(TARGETS fmlbr_dicom LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR} COMPONENT Command)

  file(RELATIVE_PATH libraries ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
  add_dependencies(fmlbr fmlbr_dicom)
  target_sources(fmlbr PRIVATE LoadDicomIO.cxx)
  target_compile_definitions(fmlbr PRIVATE
    FMLBR_DICOM_BUILT="$<TARGET_FILE:fmlbr_dicom>"
    FMLBR_DICOM_INSTALLED="${libraries}/$<TARGET_FILE_NAME:fmlbr_dicom>")
  target_link_libraries(fmlbr PRIVATE ${CMAKE_DL_LIBS})
  target_link_options(fmlbr PRIVATE LINKER:--as-needed)
endif()
