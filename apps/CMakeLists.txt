find_package(CLI11 REQUIRED)
find_package(nlohmann_json 3 REQUIRED)
find_package(JPEG REQUIRED)
find_package(PNG REQUIRED)
find_package(TIFF REQUIRED)
# Every library costs time at each start: link none that is not used, and none that renders.
set(vtk_modules CommonCore CommonDataModel CommonExecutionModel FiltersCore IOLegacy IOXML)
find_package(VTK 9 REQUIRED COMPONENTS ${vtk_modules})
list(TRANSFORM vtk_modules PREPEND VTK::)

file(GLOB sources CONFIGURE_DEPENDS */*.cxx)
add_library(fmlbr_app STATIC ${sources})
fmlbr_configure_target(fmlbr_app)
target_include_directories(fmlbr_app PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_compile_definitions(fmlbr_app PRIVATE FMLBR_VERSION="${PROJECT_VERSION}")
target_link_libraries(fmlbr_app PUBLIC FastMarchingLBR
  PRIVATE CLI11::CLI11 nlohmann_json::nlohmann_json JPEG::JPEG PNG::PNG TIFF::TIFF ${vtk_modules})
fmlbr_link_itk(fmlbr_app PRIVATE
  ITKIOBMP ITKIOGDCM ITKIOMeta ITKIONRRD ITKIOVTK ITKGDCM ITKMetaIO ITKNIFTI ITKNrrdIO ITKZLIB)

add_executable(fmlbr main.cxx)
fmlbr_configure_target(fmlbr)
target_link_libraries(fmlbr PRIVATE fmlbr_app)
include(GNUInstallDirs)
install(TARGETS fmlbr RUNTIME DESTINATION ${CMAKE_INSTALL_BINDIR} COMPONENT Command)

if(CMAKE_SYSTEM_NAME STREQUAL "Linux" AND ITK_BUILD_SHARED)
  # GDCM would double the time to start, so the command loads it only for DICOM.
  add_library(fmlbr_dicom MODULE read/DicomIO.cxx)
  fmlbr_configure_target(fmlbr_dicom)
  target_include_directories(fmlbr_dicom PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
  fmlbr_link_itk(fmlbr_dicom PRIVATE ITKIOGDCM ITKGDCM)
  install(TARGETS fmlbr_dicom LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR} COMPONENT Command)

  file(RELATIVE_PATH libraries ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
  add_dependencies(fmlbr fmlbr_dicom)
  target_sources(fmlbr PRIVATE LoadDicomIO.cxx)
  target_compile_definitions(fmlbr PRIVATE
    FMLBR_DICOM_BUILT="$<TARGET_FILE:fmlbr_dicom>"
    FMLBR_DICOM_INSTALLED="${libraries}/$<TARGET_FILE_NAME:fmlbr_dicom>")
  fmlbr_link_itk(fmlbr PRIVATE ITKIOImageBase)
  target_link_libraries(fmlbr PRIVATE ${CMAKE_DL_LIBS})
  target_link_options(fmlbr PRIVATE LINKER:--as-needed)
endif()
