#pragma once

#include "tools/attributes.hpp"

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace quadrille::tools {

/// The conditions of --where. Any number of threads may share one.
class AttributeFilter {
 public:
  /// Each is NAME=VALUE or NAME!=VALUE. Throws `UsageError` for a name that is no column.
  AttributeFilter(const std::vector<std::string>& conditions, const Columns& columns);

  [[nodiscard]] bool empty() const { return conditions_.empty(); }

  /// Whether all conditions hold. Values are compared as text, and a missing one as empty text.
  [[nodiscard]] bool accepts(std::string_view payload) const;

 private:
  struct Condition {
    std::size_t column;
    std::string value;
    bool must_equal;
  };

  std::vector<Condition> conditions_;
  std::size_t column_count_;
  std::optional<std::size_t> plain_column_;
};

}  // namespace quadrille::tools
