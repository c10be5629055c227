// An index as a map: its description, and reading and writing its records.

#include "python/native/bindings.hpp"

namespace quadrille::python {
namespace {

struct RecordColumns {
  std::vector<Id> ids;
  std::vector<double> coordinates;
  std::vector<std::string> payloads;

  void add(const Record& record) {
    ids.push_back(record.id);
    append(coordinates, record.point);
    append(coordinates, record.upper);
    payloads.push_back(record.payload);
  }

  py::tuple to_python() && {
    return py::make_tuple(to_array(std::move(ids)), to_array(std::move(coordinates)),
                          to_bytes(payloads));
  }
};

py::tuple index_info(const IndexHandle& self) {
  const IndexInfo info = self.run([](Index& index) { return index.info(); });
  return py::make_tuple(settings_of(info.options), info.count,
                        info.bounds ? corners_of(*info.bounds) : std::vector<double>(),
                        to_bytes(info.metadata));
}

std::uint64_t index_size(const IndexHandle& self) {
  return self.run([](Index& index) { return index.size(); });
}

std::optional<Id> greatest_id(const IndexHandle& self) {
  return self.run([](Index& index) { return index.greatest_id(); });
}

/// Stops at the first id that is missing.
py::tuple get_records(const IndexHandle& self, const Array<Id>& ids) {
  RecordColumns found;
  self.run([&](Index& index) {
    for (const Id id : span_of(ids)) {
      const std::optional<Record> record = index.get(id);
      if (!record) return;
      found.add(*record);
    }
  });
  return std::move(found).to_python();
}

py::tuple scan_records(const IndexHandle& self, const std::optional<Regions>& region) {
  RecordColumns found;
  const auto keep = [&](const Record& record) {
    found.add(record);
    return true;
  };
  self.run([&](Index& index) {
    return region ? index.for_each_record(region_at(*region, 0), keep)
                  : index.for_each_record(keep);
  });
  return std::move(found).to_python();
}

void put_records(const WritableIndexHandle& self, const Array<Id>& ids,
                 const Array<double>& coordinates,
                 const std::optional<std::vector<std::string>>& payloads, bool boxes) {
  self.write([&](WritableIndex& index) {
    NewRecords{ids, coordinates, payloads, boxes}.for_each(
        [&](const auto&... record) { index.put(record...); });
  });
}

std::uint64_t erase_ids(const WritableIndexHandle& self, const Array<Id>& ids) {
  return self.write([&](WritableIndex& index) {
    std::uint64_t erased = 0;
    for (const Id id : span_of(ids)) erased += index.erase(id) ? 1 : 0;
    return erased;
  });
}

std::uint64_t erase_region(const WritableIndexHandle& self, const Regions& region) {
  return self.write([&](WritableIndex& index) { return index.erase(region_at(region, 0)); });
}

}  // namespace

void bind_records(py::module_& module, py::class_<IndexHandle>& index) {
  index.def("info", index_info)
      .def("size", index_size)
      .def("greatest_id", greatest_id)
      .def("get", get_records)
      .def("records", scan_records);
  py::class_<WritableIndexHandle, IndexHandle>(module, "WritableIndex", py::module_local())
      .def("put", put_records)
      .def("erase", erase_ids)
      .def("erase_region", erase_region)
      .def("set_metadata", &WritableIndexHandle::set_metadata);
}

}  // namespace quadrille::python
