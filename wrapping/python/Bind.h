#ifndef fmlbr_python_Bind_h
#define fmlbr_python_Bind_h

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/array.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/unique_ptr.h>
#include <nanobind/stl/variant.h>
#include <nanobind/stl/vector.h>

namespace fmlbr::python
{

/** Binds what the jobs take and give: images and results. */
void
BindData(nanobind::module_ & module);

/** The part of that which binds results and their measures. */
void
BindResults(nanobind::module_ & module);

} // namespace fmlbr::python

#endif
