#include "tools/input/feature_splitter.hpp"

#include "tools/input/input_error.hpp"
#include "tools/input/json.hpp"
#include "tools/input/limits.hpp"

#include <fmt/format.h>

#include <utility>

namespace quadrille::tools {

FeatureSplitter::FeatureSplitter(TextInput input, std::size_t feature_limit)
    : input_(std::move(input)), feature_limit_(feature_limit) {}

std::optional<FeatureChunk> FeatureSplitter::next() {
  constexpr std::string_view separators = " \t\n\r,\x1E";
  FeatureChunk chunk;
  while (position_ < chunk_bytes) {
    const std::string_view rest = input_.peek(position_ + 2).substr(position_);
    if (rest.empty()) break;
    const char letter = rest.front();
    if (separators.find(letter) != std::string_view::npos) {
      position_ += rest.starts_with("\r\n") ? 2 : 1;
    } else {
      step(letter, chunk);
    }
  }
  if (position_ == 0) {
    if (within_ != Within::nothing) fail(0, "the JSON is cut short: an array is never closed");
    return std::nullopt;
  }
  static_cast<Chunk&>(chunk) = input_.take(std::exchange(position_, 0));
  chunk.text.append(json_padding, ' ');
  return chunk;
}

/// Passes over the feature or the bracket that `letter` starts.
void FeatureSplitter::step(char letter, FeatureChunk& chunk) {
  const std::size_t start = position_;
  const auto passed = [&] {
    return std::string(input_.buffered().substr(start, position_ - start));
  };
  if (letter == '{') {
    if (skip_object(0) == Stop::at_end) {
      chunk.features.push_back({start, position_ - start, ++features_});
    } else {
      within_ = Within::collection;
      read_collection_members(passed() + "]}", start);
    }
  } else if (letter == '[' && within_ == Within::nothing) {
    ++position_;
    within_ = Within::array;
  } else if (letter == ']' && within_ != Within::nothing) {
    ++position_;
    if (within_ == Within::collection) {
      skip_object(1);
      read_collection_members(R"({"features":[)" + passed(), start);
    }
    within_ = Within::nothing;
  } else {
    const std::string_view rest = input_.buffered().substr(start);
    fail(start, fmt::format("expected a GeoJSON object, not {}",
                            excerpt(rest.substr(0, rest.find_first_of("\r\n")))));
  }
}

/// Moves past the end of the object in which `depth` brackets are open, or, if it is an outermost
/// one, past the opening of its "features".
FeatureSplitter::Stop FeatureSplitter::skip_object(std::size_t depth) {
  const std::size_t start = position_;
  bool after_features_key = false;
  do {
    if (position_ == input_.buffered().size()) extend_object(start);
    const char letter = input_.buffered()[position_++];
    if (letter == '"') {
      const std::size_t opening = position_;
      skip_string(start);
      after_features_key = depth == 1 && within_ == Within::nothing &&
                           input_.buffered().substr(opening, position_ - opening) == "features\"";
    } else if (letter == '{' || letter == '[') {
      if (std::exchange(after_features_key, false) && letter == '[') return Stop::at_features;
      if (++depth > max_nesting) {
        fail(position_, fmt::format("the JSON is nested more than {} levels deep", max_nesting));
      }
    } else if (letter == '}' || letter == ']') {
      --depth;
    }
  } while (depth > 0);
  check_size(start);
  return Stop::at_end;
}

void FeatureSplitter::skip_string(std::size_t object_start) {
  bool escaped = false;
  while (true) {
    const std::string_view text = input_.buffered();
    for (std::size_t at = position_; at < text.size(); ++at) {
      if (text[at] == '\n' || text[at] == '\r') fail(at, "a JSON string is not closed on its line");
      if (text[at] == '"' && !escaped) {
        position_ = at + 1;
        return;
      }
      escaped = text[at] == '\\' && !escaped;
    }
    position_ = text.size();
    extend_object(object_start);
  }
}

void FeatureSplitter::extend_object(std::size_t object_start) {
  check_size(object_start);
  if (!input_.extend()) fail(object_start, "the JSON is cut short: this object is never closed");
}

void FeatureSplitter::check_size(std::size_t object_start) const {
  if (position_ - object_start > feature_limit_) {
    fail(object_start,
         fmt::format("this feature is larger than the limit of {} MiB", feature_limit_ >> 20));
  }
}

/// `members` is an object made of what stands before or after a collection's features.
void FeatureSplitter::read_collection_members(std::string members, std::size_t offset) {
  members.insert(1, R"("type":"FeatureCollection",)");
  const std::size_t size = members.size();
  members.append(json_padding, ' ');
  try {
    const std::string crs = GeoJsonParser().parse({members.data(), size}).crs;
    if (!crs.empty()) crs_ = crs;
  } catch (const BadRow&) {
    fail(offset, "the FeatureCollection is not valid JSON");
  }
}

void FeatureSplitter::fail(std::size_t offset, std::string_view cause) const {
  throw InputError(input_.name(), input_.line_at(offset), cause);
}

}  // namespace quadrille::tools
