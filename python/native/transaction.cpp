// Snapshots and write transactions.

#include "python/native/bindings.hpp"

namespace quadrille::python {
namespace {

template <class Call>
auto in_snapshot(const SnapshotHandle& self, Call call) {
  return self.transaction->run([&](auto& open) { return call(static_cast<Snapshot&>(open)); });
}

template <class Call>
auto in_writer(const WriterHandle& self, Call call) {
  return self.transaction->run(
      [&](auto& open) { return call(static_cast<WriteTransaction&>(open)); });
}

template <class Part>
std::shared_ptr<Part> shared(Part part) {
  return std::make_shared<Part>(std::move(part));
}

py::list index_names(const TransactionHandle& self) {
  return to_bytes(self.transaction->run([](Transaction& open) { return open.index_names(); }));
}

std::string_view index_shape(const TransactionHandle& self, const std::string& name) {
  return to_string(
      self.transaction->run([&](Transaction& open) { return open.index_shape(name); }));
}

py::tuple file_info(const TransactionHandle& self) {
  const FileInfo info = self.transaction->run([](Transaction& open) { return open.file_info(); });
  return py::make_tuple(info.format_version, info.file_bytes, info.generation, info.sealed,
                        info.zstd);
}

IndexHandle read_index(const SnapshotHandle& self, const std::string& name) {
  return {self.transaction,
          shared(in_snapshot(self, [&](auto& open) { return open.index(name); }))};
}

RasterHandle read_raster(const SnapshotHandle& self, const std::string& name) {
  return {self.transaction,
          shared(in_snapshot(self, [&](auto& open) { return open.raster(name); }))};
}

py::list find_faults(const SnapshotHandle& self) {
  py::list faults;
  for (const Fault& fault : in_snapshot(self, [](Snapshot& open) { return check(open); })) {
    faults.append(py::make_tuple(py::bytes(fault.index), fault.page, py::bytes(fault.message)));
  }
  return faults;
}

WritableIndexHandle write_index(const WriterHandle& self, const std::string& name) {
  return {
      {self.transaction, shared(in_writer(self, [&](auto& open) { return open.index(name); }))}};
}

WritableRasterHandle write_raster(const WriterHandle& self, const std::string& name) {
  return {
      {self.transaction, shared(in_writer(self, [&](auto& open) { return open.raster(name); }))}};
}

void create_index(const WriterHandle& self, const std::string& name,
                  const IndexSettings& settings) {
  in_writer(self, [&](auto& open) { open.create_index(name, options_of(settings)); });
}

void create_raster(const WriterHandle& self, const std::string& name, std::uint32_t width,
                   std::uint32_t height, const Array<double>& origin,
                   const Array<double>& cell_size, std::size_t leaf_capacity, std::uint32_t value) {
  const RasterOptions options{.width = width,
                              .height = height,
                              .origin = Point(span_of(origin)),
                              .cell_size = Point(span_of(cell_size)),
                              .leaf_capacity = leaf_capacity};
  in_writer(self, [&](auto& open) { open.create_raster(name, options, value); });
}

void drop_index(const WriterHandle& self, const std::string& name) {
  in_writer(self, [&](auto& open) { open.drop_index(name); });
}

void commit(const WriterHandle& self) {
  self.transaction->close_after([](auto& open) { static_cast<WriteTransaction&>(open).commit(); });
}

}  // namespace

void bind_transaction(py::module_& module) {
  py::class_<TransactionHandle>(module, "Transaction", py::module_local())
      .def("index_names", index_names)
      .def("index_shape", index_shape)
      .def("file_info", file_info)
      .def("close", [](const TransactionHandle& self) { self.transaction->close(); });
  py::class_<SnapshotHandle, TransactionHandle>(module, "Snapshot", py::module_local())
      .def("index", read_index)
      .def("raster", read_raster)
      .def("check", find_faults);
  py::class_<WriterHandle, TransactionHandle>(module, "WriteTransaction", py::module_local())
      .def("index", write_index)
      .def("raster", write_raster)
      .def("create_index", create_index)
      .def("create_raster", create_raster)
      .def("drop_index", drop_index)
      .def("commit", commit);
}

}  // namespace quadrille::python
