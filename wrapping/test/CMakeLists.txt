add_test(NAME FastMarchingLBRPythonTests
  COMMAND ${Python3_EXECUTABLE} -m pytest -p no:cacheprovider ${CMAKE_CURRENT_SOURCE_DIR})
set_tests_properties(FastMarchingLBRPythonTests PROPERTIES ENVIRONMENT PYTHONPATH=${ITK_WRAP_PYTHON_ROOT_BINARY_DIR})
