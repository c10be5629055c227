// Opening a database, beginning its transactions, loading and copying it.

#include "python/native/bindings.hpp"

namespace quadrille::python {
namespace {

constexpr const char* transaction_ended = "the transaction has ended";

DatabaseHandle open_database(const std::string& path, const std::string& mode,
                             std::size_t buffer_bytes, bool immutable) {
  const ReleasedGil released;
  const OpenOptions options{
      .mode = mode_named(mode), .buffer_bytes = buffer_bytes, .immutable = immutable};
  return {std::make_shared<Database>(Database::open(path, options)), path,
          "the database has been closed"};
}

SnapshotHandle begin_read(const DatabaseHandle& self) {
  auto snapshot = self.run([](Database& open) { return std::make_shared<Snapshot>(open.read()); });
  return {{std::make_shared<Closable<Transaction>>(std::move(snapshot), self.path(),
                                                   transaction_ended)}};
}

WriterHandle begin_write(const DatabaseHandle& self) {
  auto writer =
      self.run([](Database& open) { return std::make_shared<WriteTransaction>(open.write()); });
  return {{std::make_shared<Closable<Transaction>>(std::move(writer), self.path(),
                                                   transaction_ended, std::this_thread::get_id())}};
}

std::uint64_t load(const DatabaseHandle& self, const std::string& name,
                   const IndexSettings& settings, const Array<Id>& ids,
                   const Array<double>& coordinates,
                   const std::optional<std::vector<std::string>>& payloads,
                   const Metadata& metadata, const std::string& if_exists, std::size_t memory_bytes,
                   unsigned threads, const std::string& scratch_directory, py::handle progress) {
  return self.run([&](Database& database) {
    const IndexOptions options = options_of(settings);
    BulkLoader loader(database, name, options,
                      {.if_exists = if_exists_named(if_exists),
                       .memory_bytes = memory_bytes,
                       .threads = threads,
                       .scratch_directory = scratch_directory,
                       .progress = [progress](double share) { return ask(progress, share); }});
    for (const auto& [key, value] : metadata) loader.set_metadata(key, value);
    if (payloads) {
      NewRecords{ids, coordinates, payloads, options.shape == Shape::box}.for_each(
          [&](const auto&... record) { loader.add(record...); });
    } else {
      loader.add(span_of(ids), span_of(coordinates));
    }
    return loader.finish();
  });
}

void compact(const DatabaseHandle& self, const std::string& target) {
  self.run([&](Database& database) { database.compact(target); });
}

void seal(const DatabaseHandle& self, const std::string& target, bool zstd) {
  self.run([&](Database& database) { database.seal(target, {.zstd = zstd}); });
}

}  // namespace

void bind_database(py::module_& module) {
  py::class_<DatabaseHandle>(module, "Database", py::module_local())
      .def("read", begin_read)
      .def("write", begin_write)
      .def("load", load)
      .def("compact", compact)
      .def("seal", seal)
      .def("close", &DatabaseHandle::close);
  module.def("open", open_database);
}

}  // namespace quadrille::python
