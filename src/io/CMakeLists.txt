find_package(nlohmann_json 3 REQUIRED)
find_package(JPEG REQUIRED)
find_package(PNG REQUIRED)
find_package(TIFF REQUIRED)
# Every library costs time at each start: link none that is not used, and none that renders.
set(vtk_modules CommonCore CommonDataModel CommonExecutionModel FiltersCore IOLegacy IOXML)
find_package(VTK 9 REQUIRED COMPONENTS ${vtk_modules})
list(TRANSFORM vtk_modules PREPEND VTK::)

fmlbr_add_part(io STATIC)
target_compile_definitions(fmlbr_io PRIVATE FMLBR_VERSION="${PROJECT_VERSION}")
target_link_libraries(fmlbr_io PRIVATE nlohmann_json::nlohmann_json JPEG::JPEG PNG::PNG TIFF::TIFF ${vtk_modules})
fmlbr_link_itk(fmlbr_io PUBLIC ITKCommon)
fmlbr_link_itk(fmlbr_io PRIVATE
  ITKIOBMP ITKIOGDCM ITKIOMeta ITKIONRRD ITKIOVTK ITKGDCM ITKMetaIO ITKNIFTI ITKNrrdIO ITKZLIB)
