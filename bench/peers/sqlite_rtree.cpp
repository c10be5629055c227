// SQLite's R*Tree: prepared statements, one transaction, a 2 GiB cache and the file mapped.
#include "bench/peers/peers.hpp"

#include <sqlite3.h>

namespace bench {
namespace {

class SqliteRtree final : public Contender {
  using Statement = std::shared_ptr<sqlite3_stmt>;

 public:
  SqliteRtree(const Path& directory, const std::string& journal_mode) {
    sqlite3* connection = nullptr;
    const int status =
        sqlite3_open_v2((directory / "index.sqlite").c_str(), &connection,
                        SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE | SQLITE_OPEN_NOMUTEX, nullptr);
    connection_.reset(connection, sqlite3_close_v2);
    expect(SQLITE_OK, status);
    execute("PRAGMA journal_mode = " + journal_mode +
            "; PRAGMA synchronous = FULL; PRAGMA cache_size = -2097152;"
            "PRAGMA mmap_size = 2147483648;"
            "CREATE VIRTUAL TABLE IF NOT EXISTS records USING rtree(id, x0, x1, y0, y1); BEGIN");
    put_ = compile("INSERT OR REPLACE INTO records VALUES (?5, ?1, ?3, ?2, ?4)");
  }

  [[nodiscard]] bool rounds() const override { return true; }

  Query prepare(const Workload& workload) override {
    if (workload.ask != Ask::box && workload.ask != Ask::get) return {};
    const Statement select = compile(
        workload.ask == Ask::get
            ? "SELECT id, x0, y0 FROM records WHERE id = CAST(?1 AS INTEGER)"
            : "SELECT id FROM records WHERE x1 >= ?1 AND y1 >= ?2 AND x0 <= ?3 AND y0 <= ?4");
    return [this, &workload, select](std::size_t row, Ids& ids) {
      for (int i = 0; i < static_cast<int>(workload.width); ++i) {
        sqlite3_bind_double(select.get(), i + 1, workload[row][i]);
      }
      ids.clear();
      while (sqlite3_step(select.get()) == SQLITE_ROW) {
        ids.push_back(sqlite3_column_int64(select.get(), 0));
      }
      expect(SQLITE_OK, sqlite3_reset(select.get()));
      return ids.size();
    };
  }

  void commit(std::span<const Id> ids, const Rows& points) override {
    for (std::size_t row = 0; row < ids.size(); ++row) {
      // A point is a box whose corners are the same.
      for (int i = 0; i < 4; ++i)
        sqlite3_bind_double(put_.get(), i + 1, points[row][i % points.width]);
      sqlite3_bind_int64(put_.get(), 5, static_cast<sqlite3_int64>(ids[row]));
      expect(SQLITE_DONE, sqlite3_step(put_.get()));
      sqlite3_reset(put_.get());
    }
    execute("COMMIT; BEGIN");
  }

 private:
  void expect(int wanted, int status) const {
    if (status == wanted) return;
    throw std::runtime_error(std::string("SQLite: ") + sqlite3_errmsg(connection_.get()));
  }

  void execute(const std::string& sql) const {
    expect(SQLITE_OK, sqlite3_exec(connection_.get(), sql.c_str(), nullptr, nullptr, nullptr));
  }

  [[nodiscard]] Statement compile(const char* sql) const {
    sqlite3_stmt* statement = nullptr;
    expect(SQLITE_OK, sqlite3_prepare_v2(connection_.get(), sql, -1, &statement, nullptr));
    return {statement, sqlite3_finalize};
  }

  std::shared_ptr<sqlite3> connection_;
  Statement put_;
};

}  // namespace

double build_sqlite(const Dataset& data, const Path& directory) {
  const Ids ids = consecutive_ids(data.size());
  // A new file needs no journal, and a write-ahead log would write every page twice.
  return seconds_of([&] { SqliteRtree(directory, "OFF").commit(ids, data); });
}

std::unique_ptr<Contender> open_sqlite(const Path& directory) {
  return std::make_unique<SqliteRtree>(directory, "WAL");
}

std::string sqlite_version() { return sqlite3_libversion(); }

}  // namespace bench
