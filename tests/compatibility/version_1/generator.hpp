// How the files in this folder were made, before `gzip -9n`.
#pragma once

#include "tests/compatibility/version_1/rule.hpp"

#include <filesystem>

namespace quadrille::test::version_1 {

inline void put(WritableIndex& index, const Record& record) {
  if (record.upper.empty()) return index.put(record.id, record.point, record.payload);
  index.put(record.id, record.box(), record.payload);
}

inline void load(Database& database, const Specimen& specimen) {
  BulkLoader loader(database, specimen.name, specimen.options, {.threads = 1});
  const std::size_t count = specimen.count - (specimen.name == with_stale_fingers ? 1 : 0);
  for (std::size_t number = 0; number < count; ++number) {
    const Record record = specimen.record(number);
    if (record.upper.empty()) {
      loader.add(record.id, record.point, record.payload);
    } else {
      loader.add(record.id, record.box(), record.payload);
    }
  }
  for (const auto& [key, value] : specimen.metadata()) loader.set_metadata(key, value);
  loader.finish();
}

inline void create(WriteTransaction& transaction, const Specimen& specimen) {
  WritableIndex index = transaction.create_index(specimen.name, specimen.options);
  for (std::size_t number = 0; number < specimen.count; ++number) {
    put(index, specimen.record(number));
  }
  for (const auto& [key, value] : specimen.metadata()) index.set_metadata(key, value);
}

inline void update(WriteTransaction& transaction, const Specimen& specimen) {
  WritableIndex index = transaction.index(specimen.name);
  for (std::size_t number = 0; number < specimen.count; ++number) {
    if (specimen.is_erased(number)) index.erase(specimen.record(number).id);
    if (specimen.is_moved(number)) put(index, specimen.record(number, true));
  }
  if (specimen.name == with_stale_fingers) put(index, specimen.record(specimen.count - 1));
}

/// Writes writable.qdb, sealed.qdb and sealed_zstd.qdb.
inline void generate(const std::filesystem::path& directory) {
  Database database = Database::open(directory / "writable.qdb", {.mode = Mode::create});
  for (const Specimen& specimen : specimens()) {
    if (specimen.making == Specimen::Making::load) load(database, specimen);
  }

  WriteTransaction transaction = database.write();
  transaction.create_index("dropped").put(1, {2, 3});
  for (const Specimen& specimen : specimens()) {
    if (specimen.making != Specimen::Making::load) create(transaction, specimen);
  }
  for (const RasterSpecimen& specimen : raster_specimens()) {
    WritableRaster raster = transaction.create_raster(specimen.name, specimen.options);
    raster.write(specimen.whole(), specimen.values());
    raster.set_metadata("name", specimen.name);
  }
  transaction.commit();

  transaction = database.write();
  for (const Specimen& specimen : specimens()) update(transaction, specimen);
  transaction.commit();

  transaction = database.write();
  transaction.drop_index("dropped");
  transaction.commit();

  database.seal(directory / "sealed.qdb");
  database.seal(directory / "sealed_zstd.qdb", {.zstd = true});
}

/// For bash, after `generate`. The command keeps attributes and an image's form in encodings of its
/// own, which are as lasting as the format.
inline constexpr const char* generate_with_command = R"(
printf 'name,lon,lat,code\nParis,2.35,48.86,007\n"Köln, ""am Rhein""",6.96,50.94,\n' |
  quadrille load command.tmp - --index towns
echo '{"type":"Feature","geometry":{"type":"Point","coordinates":[4.9,52.37]},
       "properties":{"name":"Amsterdam","tags":[1,null],"port":true}}' |
  quadrille load command.tmp - --index towns --append
quadrille dump sealed.qdb --index 'raster, wide values' --png |
  quadrille load command.tmp - --index image --raster
quadrille seal command.tmp command.qdb --zstd
rm command.tmp command.tmp-lock
)";

}  // namespace quadrille::test::version_1
