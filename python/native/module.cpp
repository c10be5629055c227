// quadrille._native: the library's calls over flat arrays, each without the GIL. The classes that
// users see, and the checks of their arguments, are in the Python package.

#include "python/native/bindings.hpp"

PYBIND11_MODULE(_native, module) {
  using namespace quadrille::python;

  const auto numpy_version = py::module_::import("numpy").attr("__version__").cast<std::string>();
  if (PYBIND11_VERSION_HEX < 0x020C0000 && !numpy_version.starts_with("1.")) {
    throw py::import_error("for NumPy 2, quadrille must be built with pybind11 2.12 or later");
  }
  // pybind11 looks NumPy's functions up on first use, which can deadlock between two threads.
  py::dtype::of<double>();

  module.attr("version") = quadrille::version();
  bind_errors();
  py::class_<IndexHandle> index(module, "Index", py::module_local());
  bind_records(module, index);
  bind_queries(module, index);
  bind_raster(module);
  bind_transaction(module);
  bind_database(module);
}
