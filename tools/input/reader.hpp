// What the loader sees of an input, whatever its format.
#pragma once

#include "tools/attributes.hpp"
#include "tools/input/file_stream.hpp"
#include "tools/input/record_batch.hpp"
#include "tools/input/stream.hpp"

#include <quadrille/options.hpp>

#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace quadrille::tools {

struct ReadOptions {
  // The user's flags.
  std::vector<std::string> coordinates = {};  ///< Names of columns, or their numbers from 1.
  std::optional<std::string> id = {};
  bool attributes = true;
  std::optional<char> delimiter = {};
  bool decimal_comma = false;
  std::string encoding = {};
  std::string layer = {};

  // What a flag, an index that exists or an earlier input has already settled.
  bool boxes = false;
  std::optional<Space> space = {};
  std::optional<std::size_t> dimensions = {};

  /// The space of an input that says `stated` about itself.
  [[nodiscard]] Space space_given(std::optional<Space> stated) const {
    return space.value_or(stated.value_or(Space::planar));
  }
};

/// The parsing of one piece of an input. It may run on any thread, beside others and more than
/// once, while its reader lives. It adds to the `Columns` the attributes that it meets first.
struct ParseJob {
  std::size_t bytes = 0;  ///< About how much memory the piece takes.
  std::function<RecordBatch(Columns&)> run;
};

class Reader {
 public:
  Reader() = default;
  Reader(const Reader&) = delete;
  Reader& operator=(const Reader&) = delete;
  virtual ~Reader() = default;

  /// Nothing if the input has no rows and does not tell what they would be.
  [[nodiscard]] virtual const std::optional<Layout>& layout() const = 0;

  /// Adds the attributes that are known before any row is read.
  virtual void declare_attributes(Columns& /*columns*/) {}

  /// The next piece, or nothing after the last.
  virtual std::optional<ParseJob> next() = 0;

  /// How the input has been read: a line for each thing that was decided for the user.
  [[nodiscard]] virtual std::vector<std::string> describe() const = 0;
};

/// Recognises the format of the file at `path`, or of standard input for "-", and reads its head.
std::unique_ptr<Reader> open_reader(const std::string& path, const ReadOptions& options,
                                    const ReadObserver& observer = {});

/// The same for bytes that are no file, and so of no use to GDAL.
std::unique_ptr<Reader> open_reader(Stream bytes, const ReadOptions& options);

}  // namespace quadrille::tools
