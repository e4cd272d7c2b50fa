# ITK 5.2 parses the headers with the flag for C++11, whatever the standard of the build. The CastXML of its time then
# stumbles on GCC's sized deallocation.
foreach(kind STANDARD EXTENSION)
  set(CMAKE_CXX11_${kind}_COMPILE_OPTION "${CMAKE_CXX17_${kind}_COMPILE_OPTION}")
  if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
    string(APPEND CMAKE_CXX11_${kind}_COMPILE_OPTION " -fno-sized-deallocation")
  endif()
endforeach()

itk_wrap_module(FastMarchingLBR)

# ITK's wheels also wrap 4D, in which there are no vessels.
INTERSECTION(dimensions "${ITK_WRAP_IMAGE_DIMS}" "2;3")

# fmlbr_wrap_for_scalars(<class>): a class whose one argument is an image of any wrapped scalar.
macro(fmlbr_wrap_for_scalars class)
  itk_wrap_class(${class} POINTER)
  foreach(d ${dimensions})
    foreach(t ${WRAP_ITK_SCALAR})
      itk_wrap_template("${ITKM_I${t}${d}}" "${ITKT_I${t}${d}}")
    endforeach()
  endforeach()
  itk_end_wrap_class()
endmacro()

set(WRAPPER_SUBMODULE_ORDER itkFastMarchingLBRSolverFilters itkFastMarchingLBRVesselFilters)
itk_auto_load_submodules()
itk_end_wrap_module()
