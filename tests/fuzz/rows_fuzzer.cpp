// Wherever delimited text is cut for parsing in parallel, the halves hold the rows of the whole.
#include "tools/input/rows.hpp"

#include <cstdint>
#include <cstdlib>

namespace {

using namespace quadrille::tools;

std::string spell_rows(std::string_view text, Dialect dialect) {
  std::string spelled;
  std::string scratch;
  std::vector<RowField> fields;
  for (RowScanner scanner(text, dialect); scanner.next(fields); spelled += "<row>") {
    for (const RowField& field : fields) spelled.append(field.value(scratch)).append("<field>");
  }
  return spelled;
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  if (size < 3) return 0;
  const Dialect dialect{std::string_view(", \t;")[data[0] % 4], (data[0] & 4) != 0};
  const std::string_view text(reinterpret_cast<const char*>(data + 3), size - 3);
  const std::string_view seen = text.substr(0, data[1]);
  const auto cut = find_row_end(seen, data[2], dialect.delimiter, seen == text).offset;
  if (cut && spell_rows(text.substr(0, *cut), dialect) + spell_rows(text.substr(*cut), dialect) !=
                 spell_rows(text, dialect)) {
    std::abort();
  }
  return 0;
}
