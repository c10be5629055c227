// The parts of the module. quadrille/_native.pyi describes what they define.
#pragma once

#include "python/native/convert.hpp"
#include "python/native/handles.hpp"

namespace quadrille::python {

void bind_errors();
void bind_database(py::module_& module);
void bind_transaction(py::module_& module);
void bind_records(py::module_& module, py::class_<IndexHandle>& index);
void bind_queries(py::module_& module, py::class_<IndexHandle>& index);
void bind_raster(py::module_& module);

}  // namespace quadrille::python
