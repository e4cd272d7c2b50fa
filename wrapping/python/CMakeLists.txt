# The extension module of the pip package. scikit-build-core supplies Python and nanobind.
find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module ${SKBUILD_SABI_COMPONENT})
find_package(nanobind CONFIG REQUIRED)

nanobind_add_module(_native STABLE_ABI NB_SUPPRESS_WARNINGS BindData.cxx BindJobs.cxx BindResults.cxx)
fmlbr_configure_target(_native)
target_compile_definitions(_native PRIVATE FMLBR_VERSION="${PROJECT_VERSION}")
target_link_libraries(_native PRIVATE fmlbr_command)
fmlbr_link_itk(_native PRIVATE ITKNIFTI)
if(CMAKE_SYSTEM_NAME STREQUAL Linux)
  # Other packages bring their own ITK and VTK into the process, and must not meet our copies of the templates.
  target_link_options(_native PRIVATE LINKER:--exclude-libs,ALL LINKER:--as-needed)
endif()
set_target_properties(_native PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS _native DESTINATION fmlbr COMPONENT Python)
