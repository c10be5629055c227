#include "tools/subcommands/copy.hpp"

#include "tools/arguments/open.hpp"
#include "tools/output/output.hpp"
#include "tools/output/text.hpp"

#include <fmt/format.h>

#include <cerrno>
#include <cstdlib>
#include <system_error>

namespace quadrille::tools {
namespace {

/// A directory beside `target`, removed with all that it holds.
class StagingDirectory {
 public:
  explicit StagingDirectory(const std::filesystem::path& target)
      : path_(target.string() + ".staging-XXXXXX") {
    if (mkdtemp(path_.data()) == nullptr) {
      throw std::system_error(errno, std::generic_category(), "cannot write " + target.string());
    }
  }
  StagingDirectory(const StagingDirectory&) = delete;
  StagingDirectory& operator=(const StagingDirectory&) = delete;
  ~StagingDirectory() {
    std::error_code ignored;
    std::filesystem::remove_all(path_, ignored);
  }

  [[nodiscard]] std::filesystem::path file() const { return path_ + "/whole.qdb"; }

 private:
  std::string path_;
};

/// The library copies whole files, so the other indexes are dropped from a first copy.
void copy_one_index(const Database& source, const std::string& name,
                    const std::filesystem::path& target, const WriteCopy& write_copy) {
  const StagingDirectory staging(target);
  source.compact(staging.file());
  Database whole = Database::open(staging.file(), {.mode = Mode::read_write});
  WriteTransaction transaction = whole.write();
  for (const std::string& other : transaction.index_names()) {
    if (other != name) transaction.drop_index(other);
  }
  transaction.commit();
  write_copy(whole, target);
}

}  // namespace

Parameter copy_target_parameter() { return {"OUT", "", "The file to write, which must not exist"}; }

void copy_database(const Arguments& arguments, std::string_view verb, const WriteCopy& write_copy) {
  const std::string target = arguments.values("OUT").front();
  const std::optional<std::string> only = arguments.value("--index");
  const Database source = open_for_reading(arguments);

  Snapshot snapshot = source.read();
  if (only) static_cast<void>(snapshot.index_shape(*only));  // Refuses a wrong name.
  const bool has_others = snapshot.index_names().size() > 1;
  const std::uint64_t source_bytes = snapshot.file_info().file_bytes;
  snapshot.close();

  if (only && has_others) {
    copy_one_index(source, *only, target, write_copy);
  } else {
    write_copy(source, target);
  }
  note(fmt::format("{} {} ({}) into {} ({}).", verb, arguments.values("DB").front(),
                   byte_size(source_bytes), target, byte_size(std::filesystem::file_size(target))));
}

}  // namespace quadrille::tools
