#pragma once

#include "tools/input/text_input.hpp"

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace quadrille::tools {

/// Whole features, with whatever stood between them, and padding for the parser after them.
struct FeatureChunk : Chunk {
  struct Extent {
    std::size_t offset;
    std::size_t size;
    std::uint64_t number;  ///< From 1, in the whole input.
  };
  std::vector<Extent> features;

  [[nodiscard]] std::string_view text_of(const Extent& feature) const {
    return std::string_view(text).substr(feature.offset, feature.size);
  }
};

/// Finds where each feature starts and ends, by brackets and quotes alone, so that a collection
/// of any size can be parsed a feature at a time. The input is a sequence of FeatureCollections,
/// arrays of features, features and geometries, with or without record separators.
class FeatureSplitter {
 public:
  FeatureSplitter(TextInput input, std::size_t feature_limit);

  /// Nothing after the last. Throws `InputError` where the structure is broken.
  std::optional<FeatureChunk> next();

  /// The name in the "crs" of the latest collection that has had one so far, or else empty.
  [[nodiscard]] const std::string& crs() const { return crs_; }
  [[nodiscard]] const TextInput& input() const { return input_; }

 private:
  enum class Within { nothing, array, collection };
  enum class Stop { at_end, at_features };

  void step(char letter, FeatureChunk& chunk);
  Stop skip_object(std::size_t depth);
  void skip_string(std::size_t object_start);
  void extend_object(std::size_t object_start);
  void check_size(std::size_t object_start) const;
  void read_collection_members(std::string members, std::size_t offset);
  [[noreturn]] void fail(std::size_t offset, std::string_view cause) const;

  TextInput input_;
  std::size_t feature_limit_;
  std::size_t position_ = 0;  ///< In the buffered text.
  std::uint64_t features_ = 0;
  Within within_ = Within::nothing;
  std::string crs_;
};

}  // namespace quadrille::tools
