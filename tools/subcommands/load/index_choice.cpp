#include "tools/subcommands/load/index_choice.hpp"

#include "tools/input/input_error.hpp"

#include <fmt/format.h>

#include <stdexcept>

namespace quadrille::tools {

IndexOptions new_index_options(const LoadSettings& settings, const Layout& layout) {
  IndexOptions options{
      .space = layout.space, .dimensions = layout.dimensions, .shape = layout.shape};
  if (layout.dimensions > 3) options.kind = Kind::kd;
  if (layout.shape == Shape::box) options.kind = Kind::pr;
  options.kind = settings.kind.value_or(options.kind);
  options.leaf_capacity = settings.leaf_capacity.value_or(options.leaf_capacity);
  options.balance = settings.balance.value_or(options.balance);
  return options;
}

void check_flags_match(const LoadSettings& settings, std::string_view index,
                       const IndexOptions& options) {
  const auto check = [&](bool matches, std::string_view flag, const auto& actual) {
    if (matches) return;
    throw std::runtime_error(fmt::format(
        "{}: cannot append with other settings: {} differs from that of the index {}, which is {}. "
        "Leave the flag out, or give --replace.",
        settings.database.string(), flag, excerpt(index), actual));
  };
  check(settings.kind.value_or(options.kind) == options.kind, "--kind", to_string(options.kind));
  check(settings.balance.value_or(options.balance) == options.balance, "--balance",
        to_string(options.balance));
  check(settings.leaf_capacity.value_or(options.leaf_capacity) == options.leaf_capacity,
        "--leaf-capacity", options.leaf_capacity);
  check(settings.read.space.value_or(options.space) == options.space, "--space",
        to_string(options.space));
  check(!settings.read.boxes || options.shape == Shape::box, "--boxes", "an index of points");
}

void check_input_matches(const LoadSettings& settings, std::string_view input, const Layout& layout,
                         const IndexOptions& options) {
  const Space space = settings.read.space.value_or(layout.stated_space.value_or(layout.space));
  const bool same_form = layout.dimensions == options.dimensions && layout.shape == options.shape;
  if (same_form && space == options.space) return;

  const std::string_view flag = options.space == Space::planar ? "planar" : "geo";
  const std::string remedy =
      same_form ? fmt::format("; if they do belong together, give --space {}", flag)
      : layout.dimensions > options.dimensions ? "; --coords can name fewer columns"
                                               : "";
  throw InputError(input, fmt::format("it has {}, but the index is of {}{}",
                                      describe_records({.space = space,
                                                        .dimensions = layout.dimensions,
                                                        .shape = layout.shape}),
                                      describe_records(options), remedy));
}

std::string describe_records(const IndexOptions& options) {
  return fmt::format("{}-D {} {}", options.dimensions, to_string(options.space),
                     options.shape == Shape::box ? "boxes" : "points");
}

}  // namespace quadrille::tools
