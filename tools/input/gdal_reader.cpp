#include "tools/gdal/module.hpp"
#include "tools/input/encoding.hpp"
#include "tools/input/feature_readers.hpp"
#include "tools/input/feature_records.hpp"
#include "tools/input/input_error.hpp"
#include "tools/input/json.hpp"
#include "tools/input/limits.hpp"

#include <dlfcn.h>
#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <utility>

namespace quadrille::tools {
namespace {

/// The module is never unloaded: GDAL leaves handlers behind that point into it.
OpenGdalFile* load_gdal_module(const std::string& input) {
  const auto directory = std::filesystem::read_symlink("/proc/self/exe").parent_path();
  std::string cause =
      "this quadrille has no GDAL module; install the package quadrille-gdal, or install GDAL (on "
      "Debian: apt install libgdal-dev) and build it again";
  for (const auto& place : {directory, directory / QUADRILLE_MODULE_DIRECTORY}) {
    const auto module = place / "quadrille-gdal.so";
    if (!std::filesystem::exists(module)) continue;
    void* const handle = dlopen(module.c_str(), RTLD_LAZY | RTLD_LOCAL);
    void* const symbol = handle != nullptr ? dlsym(handle, open_gdal_file_symbol) : nullptr;
    if (symbol != nullptr) return reinterpret_cast<OpenGdalFile*>(symbol);
    cause = fmt::format(
        "GDAL cannot be loaded ({}); install it (on Debian: apt install libgdal-dev)", dlerror());
  }
  throw InputError(
      input, "this is neither delimited text nor GeoJSON. Other formats need GDAL, but " + cause);
}

/// GDAL gives some names a meaning of its own, such as a URL's, but not the real path of a file.
std::string gdal_path(const std::string& path, std::string_view packing) {
  const std::string real = std::filesystem::canonical(path);
  if (real.starts_with("/vsi")) return "/." + real;
  return packing.empty() ? real : fmt::format("/vsi{}/{}", packing, real);
}

/// A Shapefile without a .cpg can be in any encoding.
void make_utf8(std::string& text) {
  if (is_valid_utf8(text)) return;
  std::string mended;
  if (!append_as_utf8(text, mended)) {
    throw BadRow(fmt::format(
        "{} is neither UTF-8 nor Windows-1252 (a Shapefile's encoding goes in its .cpg file)",
        excerpt(text)));
  }
  text = std::move(mended);
}

class GdalReader : public Reader {
 public:
  GdalReader(std::string path, std::string_view packing, ReadOptions options, ReadObserver observer)
      : path_(std::move(path)),
        options_(std::move(options)),
        observer_(std::move(observer)),
        file_bytes_(input_size(path_).value_or(0)) {
    OpenGdalFile* const open = load_gdal_module(path_);
    ask_gdal([&] { file_.reset(open(gdal_path(path_, packing).c_str())); });
    choose_layers();

    const std::optional<bool> geographic = layer(0).geographic;
    std::optional<Space> stated;
    if (geographic) stated = *geographic ? Space::geographic : Space::planar;
    first_ = read_piece();
    layout_ =
        feature_layout(stated, first_ ? first_->features : std::span<const Feature>(), options_);
  }

  [[nodiscard]] const std::optional<Layout>& layout() const override { return layout_; }

  std::optional<ParseJob> next() override {
    std::optional<Piece> piece = first_ ? std::exchange(first_, std::nullopt) : read_piece();
    if (!piece) return std::nullopt;
    const std::size_t bytes = piece->bytes;
    return ParseJob{bytes, [this, features = std::move(*piece)](Columns& columns) {
                      return convert(features, columns);
                    }};
  }

  [[nodiscard]] std::vector<std::string> describe() const override {
    std::vector<std::string> read;
    std::vector<std::string> left_out;
    for (std::size_t at = 0; at < file_->layers().size(); ++at) {
      (std::ranges::count(chosen_, at) > 0 ? read : left_out)
          .push_back(excerpt(file_->layers()[at].name));
    }
    const std::string& system = layer(0).system;
    std::vector<std::string> lines = {
        fmt::format(
            "{} through GDAL, {}", file_->format(),
            system.empty() ? "with no coordinate system" : "in the system " + excerpt(system)),
        fmt::format("layers: {}", fmt::join(read, ", ")), describe_feature_places(*layout_)};
    if (!left_out.empty()) lines[1] += fmt::format("; left out: {}", fmt::join(left_out, ", "));
    return lines;
  }

 private:
  /// Consecutive features of one layer.
  struct Piece {
    std::string layer;
    std::uint64_t first_number = 1;
    std::vector<Feature> features = {};
    std::size_t bytes = 0;
  };

  template <class Call>
  void ask_gdal(const Call& call) const {
    try {
      call();
    } catch (const std::runtime_error& error) {
      throw InputError(
          path_,
          fmt::format("this is neither delimited text nor GeoJSON, and GDAL cannot read it: {}",
                      error.what()));
    }
  }

  [[nodiscard]] const GdalLayer& layer(std::size_t chosen) const {
    return file_->layers()[chosen_[chosen]];
  }

  void choose_layers() {
    const std::vector<GdalLayer>& layers = file_->layers();
    // Beside layers of points, those of lines are no fault: a GPX file has its tracks both ways.
    const bool points_only = !options_.boxes && options_.coordinates.empty() &&
                             std::ranges::any_of(layers, &GdalLayer::may_have_points);
    std::vector<std::string> names;
    for (std::size_t at = 0; at < layers.size(); ++at) {
      names.push_back(excerpt(layers[at].name));
      if (options_.layer.empty() ? !points_only || layers[at].may_have_points
                                 : layers[at].name == options_.layer) {
        chosen_.push_back(at);
        total_features_ += layers[at].features;
      }
    }
    if (layers.empty()) throw InputError(path_, "it has no layer with geometries");
    if (chosen_.empty()) {
      throw InputError(path_, fmt::format("there is no layer {}; it has {}",
                                          excerpt(options_.layer), fmt::join(names, ", ")));
    }
    for (std::size_t at = 1; at < chosen_.size(); ++at) {
      if (layer(at).system == layer(0).system) continue;
      throw InputError(
          path_,
          fmt::format(
              "the layers {} and {} have different coordinate systems; choose one with --layer",
              excerpt(layer(0).name), excerpt(layer(at).name)));
    }
  }

  std::optional<Piece> read_piece() {
    while (current_ < chosen_.size()) {
      if (observer_)
        observer_(total_features_ == 0
                      ? 0
                      : file_bytes_ / 1024 *
                            (1024 * std::min(features_read_, total_features_) / total_features_));
      Piece piece{layer(current_).name, number_in_layer_ + 1};
      while (piece.bytes < chunk_bytes) {
        std::optional<Feature> feature;
        ask_gdal([&] { feature = file_->next(chosen_[current_]); });
        if (!feature) {
          ++current_;
          number_in_layer_ = 0;
          break;
        }
        ++features_read_;
        ++number_in_layer_;
        piece.bytes += sizeof(Feature) + feature->geometry.size() * sizeof(Part);
        for (const Property& property : feature->properties)
          piece.bytes += sizeof(Property) + property.value.size();
        piece.features.push_back(std::move(*feature));
      }
      if (!piece.features.empty()) return piece;
    }
    return std::nullopt;
  }

  [[nodiscard]] RecordBatch convert(const Piece& piece, Columns& columns) const {
    RecordBatch batch;
    for (std::size_t at = 0; at < piece.features.size(); ++at) {
      try {
        Feature feature = piece.features[at];
        if (chosen_.size() > 1)
          feature.properties.push_back({unused_name(feature, "layer"), piece.layer});
        for (Property& property : feature.properties) {
          make_utf8(property.name);
          make_utf8(property.value);
        }
        add_feature(batch, feature, *layout_, options_, columns);
      } catch (const BadRow& fault) {
        batch.bad_rows.add([&] {
          return fmt::format("{}, layer {}, feature {}: {}", path_, excerpt(piece.layer),
                             piece.first_number + at, fault.what());
        });
      }
    }
    return batch;
  }

  std::string path_;
  ReadOptions options_;
  ReadObserver observer_;
  std::uint64_t file_bytes_;
  std::unique_ptr<GdalFile> file_;
  std::vector<std::size_t> chosen_;
  std::optional<Layout> layout_;

  std::optional<Piece> first_;
  std::size_t current_ = 0;  ///< In `chosen_`.
  std::uint64_t number_in_layer_ = 0;
  std::uint64_t features_read_ = 0;
  std::uint64_t total_features_ = 0;
};

}  // namespace

std::unique_ptr<Reader> open_with_gdal(const std::string& path, std::string_view packing,
                                       const ReadOptions& options, const ReadObserver& observer) {
  return std::make_unique<GdalReader>(path, packing, options, observer);
}

}  // namespace quadrille::tools
