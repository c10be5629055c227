#include "tools/subcommands/query/attribute_filter.hpp"

#include "tools/subcommand.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace quadrille::tools {

AttributeFilter::AttributeFilter(const std::vector<std::string>& conditions, const Columns& columns)
    : column_count_(columns.attributes().size()),
      plain_column_(columns.find_attribute(Columns::plain_payload)) {
  for (const std::string_view condition : conditions) {
    const std::size_t sign = condition.find('=');
    if (sign == std::string_view::npos) {
      throw UsageError(fmt::format("--where takes NAME=VALUE or NAME!=VALUE, not '{}'", condition));
    }
    std::string_view name = condition.substr(0, sign);
    const bool must_equal = !name.ends_with('!');
    if (!must_equal) name.remove_suffix(1);

    const auto column = columns.find_attribute(attribute_name(name));
    if (!column && column_count_ == 0) throw UsageError("--where: this index has no attributes");
    if (!column) {
      throw UsageError(fmt::format("--where: there is no attribute '{}', only {}", name,
                                   fmt::join(columns.attributes(), ", ")));
    }
    conditions_.push_back({*column, std::string(condition.substr(sign + 1)), must_equal});
  }
}

bool AttributeFilter::accepts(std::string_view payload) const {
  if (empty()) return true;
  std::vector<Attribute> attributes(column_count_);
  if (!decode_payload(payload, attributes) && plain_column_) {
    attributes[*plain_column_].value = payload;
  }
  return std::ranges::all_of(conditions_, [&](const Condition& condition) {
    return (attributes[condition.column].value == condition.value) == condition.must_equal;
  });
}

}  // namespace quadrille::tools
