#include "tools/input/reader.hpp"

#include "tools/input/compression.hpp"
#include "tools/input/feature_readers.hpp"
#include "tools/input/input_error.hpp"
#include "tools/input/number.hpp"
#include "tools/input/plain_text.hpp"
#include "tools/input/table_reader.hpp"
#include "tools/input/text_input.hpp"

#include <algorithm>
#include <array>
#include <filesystem>
#include <utility>

namespace quadrille::tools {
namespace {

using namespace std::string_view_literals;

constexpr std::size_t head_bytes = 4096;

/// Text has a control character here and there at most.
bool looks_binary(std::string_view head) {
  constexpr std::array signatures = {"\0\0\0\0"sv,     "PK\3\4"sv,   "SQLite format 3"sv, "fgb\3"sv,
                                     "\0\0\x27\x0A"sv, "PAR1\x15"sv, "\xD0\xCF\x11\xE0"sv};
  if (std::ranges::any_of(signatures, [&](auto start) { return head.starts_with(start); })) {
    return true;
  }
  head = head.substr(0, head_bytes);
  const auto controls = std::ranges::count_if(head, [](unsigned char byte) {
    return byte > 0 && byte < ' ' &&
           "\t\n\r\f\x1A\x1B\x1E"sv.find(static_cast<char>(byte)) == std::string_view::npos;
  });
  // Zeros are left out: UTF-16 is full of them. Its other scripts give controls too, but it is
  // marked.
  const bool wide_text = head.starts_with("\xFF\xFE") || head.starts_with("\xFE\xFF");
  return !wide_text &&
         static_cast<std::size_t>(controls) > std::max<std::size_t>(8, head.size() / 25);
}

bool looks_like_xml(std::string_view head) {
  if (head.starts_with("\xEF\xBB\xBF")) head.remove_prefix(3);
  head = trim(head);
  return head.starts_with("<?xml") || head.starts_with("<gpx") || head.starts_with("<kml");
}

/// A header such as "[id],[x],[y]" also starts with a bracket.
bool looks_like_json(std::string_view head) {
  head = trim(head);
  if (head.starts_with('\x1E')) return true;
  if (!head.starts_with('{') && !head.starts_with('[')) return false;
  const std::string_view inside = trim(head.substr(1));
  return inside.empty() || "\"{}[]"sv.find(inside.front()) != std::string_view::npos;
}

/// Whether the line that GeoJSON starts on is merely not the first.
bool has_json_below(std::string_view head) {
  head = trim(head);
  const std::size_t line_end = head.find_first_of("\r\n");
  return (head.starts_with("//") || head.starts_with("/*") || head.starts_with("```")) &&
         line_end != std::string_view::npos && looks_like_json(head.substr(line_end));
}

/// Formats of GDAL's that are plain text, and so cannot be told from a table by their bytes.
bool has_gdal_extension(const std::filesystem::path& path, std::string_view head) {
  const std::string extension = lower_case(path.extension().string());
  return extension == ".mif" || extension == ".dxf" || extension == ".pbf" ||
         (extension == ".tab" && lower_case(head.substr(0, 6)) == "!table");
}

std::unique_ptr<Reader> open_text(Stream bytes, const ReadOptions& options) {
  TextInput text(std::move(bytes), options.encoding);
  const std::string_view head = text.peek(head_bytes);
  if (!options.delimiter && (looks_like_json(head) || has_json_below(head))) {
    return open_geojson(std::move(text), options);
  }
  return open_table(std::move(text), options);
}

bool needs_gdal(Stream& bytes, const ReadOptions& options) {
  const std::string_view head = bytes.peek(head_bytes);
  return options.encoding.empty() && (looks_binary(head) || looks_like_xml(head));
}

[[noreturn]] void refuse_to_stream(const Stream& bytes) {
  throw InputError(bytes.name(),
                   "this is neither delimited text nor GeoJSON, and other formats are read only "
                   "from files, not from pipes or zstd; save it under its usual extension first");
}

}  // namespace

std::unique_ptr<Reader> open_reader(const std::string& path, const ReadOptions& options,
                                    const ReadObserver& observer) {
  if (path != "-" && std::filesystem::is_directory(path))
    return open_with_gdal(path, {}, options, observer);

  Stream bytes = open_file(path, observer);
  const std::string_view compression = decompress(bytes);
  if (!needs_gdal(bytes, options) && !has_gdal_extension(path, bytes.buffered())) {
    return open_text(std::move(bytes), options);
  }
  if (path == "-" || !input_size(path) || compression == "zstd") refuse_to_stream(bytes);
  const bool zip = bytes.buffered().starts_with("PK\3\4") && lower_case(path).ends_with(".zip");
  return open_with_gdal(path, zip ? "zip" : compression, options, observer);
}

std::unique_ptr<Reader> open_reader(Stream bytes, const ReadOptions& options) {
  decompress(bytes);
  if (needs_gdal(bytes, options)) refuse_to_stream(bytes);
  return open_text(std::move(bytes), options);
}

}  // namespace quadrille::tools
