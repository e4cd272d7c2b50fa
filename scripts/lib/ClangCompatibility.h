// Debian's ITK knows only GCC. This lets clang-tidy pass for GCC while it reads that one header.
#pragma clang system_header
#if __has_include("compilers/ITK_COMPILER_INFO_GNU_CXX.h")
#  pragma push_macro("__clang__")
#  pragma push_macro("__GNUC__")
#  undef __clang__
#  undef __GNUC__
#  define __GNUC__ 9
#  include "itk_compiler_detection.h"
#  pragma pop_macro("__GNUC__")
#  pragma pop_macro("__clang__")
#endif
