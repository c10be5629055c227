#include "tools/gdal/module.hpp"

#include <cpl_conv.h>
#include <cpl_error.h>
#include <cpl_http.h>
#include <fmt/format.h>
#include <gdal.h>
#include <ogr_api.h>
#include <ogr_srs_api.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <memory>
#include <mutex>
#include <stdexcept>
#include <type_traits>
#include <utility>

namespace quadrille::tools {
namespace {

template <auto release>
struct Releaser {
  template <class Handle>
  void operator()(Handle handle) const {
    release(handle);
  }
};

template <class Handle, auto release>
using Owned = std::unique_ptr<std::remove_pointer_t<Handle>, Releaser<release>>;

/// Formats that hold their data themselves. Left out are those of servers, and those that can
/// refer to other sources, such as VRT and plain SQLite with its virtual tables.
constexpr std::array local_drivers = {"ESRI Shapefile",
                                      "GPKG",
                                      "FlatGeobuf",
                                      "GPX",
                                      "LIBKML",
                                      "KML",
                                      "GML",
                                      "MapInfo File",
                                      "OpenFileGDB",
                                      "DXF",
                                      "DGN",
                                      "GeoRSS",
                                      "OSM",
                                      "Parquet",
                                      "Arrow",
                                      "S57",
                                      "JML",
                                      static_cast<const char*>(nullptr)};

CPLHTTPResult* refuse_request(const char* /*url*/, CSLConstList /*options*/,
                              GDALProgressFunc /*progress*/, void* /*progress_data*/,
                              CPLHTTPFetchWriteFunc /*write*/, void* /*write_data*/,
                              void* /*user_data*/) {
  auto* result = static_cast<CPLHTTPResult*>(CPLCalloc(1, sizeof(CPLHTTPResult)));
  result->nStatus = 1;
  result->pszErrBuf = CPLStrdup("quadrille reads local files only");
  return result;
}

void configure_gdal() {
  CPLSetErrorHandler(CPLQuietErrorHandler);
  // Even these formats can name a schema or a style by its address.
  CPLHTTPSetFetchCallback(refuse_request, nullptr);
  CPLSetConfigOption("CPL_VSIL_CURL_ALLOWED_FILENAME", "none");
  CPLSetConfigOption("GML_DOWNLOAD_WFS_SCHEMA", "NO");
  CPLSetConfigOption("GML_SKIP_RESOLVE_ELEMS", "ALL");
  OSRSetPROJEnableNetwork(0);
  // Reading must leave no file beside the input.
  CPLSetConfigOption("CPL_VSIL_GZIP_WRITE_PROPERTIES", "NO");
  GDALAllRegister();
}

void throw_if_failed() {
  if (CPLGetLastErrorType() >= CE_Failure) throw std::runtime_error(CPLGetLastErrorMsg());
}

GdalLayer describe_layer(OGRLayerH layer) {
  const OGRwkbGeometryType type = OGR_GT_Flatten(OGR_L_GetGeomType(layer));
  GdalLayer result;
  result.name = OGR_L_GetName(layer);
  result.may_have_points = type == wkbPoint || type == wkbMultiPoint || type == wkbUnknown ||
                           type == wkbGeometryCollection;
  result.features = std::max<GIntBig>(OGR_L_GetFeatureCount(layer, 0), 0);
  if (OGRSpatialReferenceH system = OGR_L_GetSpatialRef(layer)) {
    const char* const name = OSRGetName(system);
    result.system = name != nullptr ? name : "unnamed";
    // A GeoPackage has placeholders for "no system".
    if (!result.system.starts_with("Undefined")) result.geographic = OSRIsGeographic(system) != 0;
  }
  return result;
}

void collect_parts(OGRGeometryH geometry, Geometry& parts) {
  if (geometry == nullptr || OGR_G_IsEmpty(geometry) != 0) return;
  const OGRwkbGeometryType type = OGR_GT_Flatten(OGR_G_GetGeometryType(geometry));
  if (type == wkbMultiPoint || type == wkbGeometryCollection) {
    for (int at = 0; at < OGR_G_GetGeometryCount(geometry); ++at) {
      collect_parts(OGR_G_GetGeometryRef(geometry, at), parts);
    }
    return;
  }
  OGREnvelope3D bounds;
  OGR_G_GetEnvelope3D(geometry, &bounds);
  const auto height = [&](double z) {
    return OGR_G_Is3D(geometry) != 0 ? std::optional(z) : std::nullopt;
  };
  Part part{OGRGeometryTypeToName(type), {{bounds.MinX, bounds.MinY, height(bounds.MinZ)}}};
  std::erase(part.type, ' ');
  if (type != wkbPoint) part.positions.push_back({bounds.MaxX, bounds.MaxY, height(bounds.MaxZ)});
  parts.push_back(std::move(part));
}

/// GDAL writes 2007/11/25 17:58:00+01, and the files themselves ISO 8601.
std::string iso_date(std::string text) {
  constexpr std::size_t date_size = 10;
  std::ranges::replace(text, '/', '-');
  std::ranges::replace(text, ' ', 'T');
  if (text.size() <= date_size) return text;
  const std::size_t zone = text.find_first_of("+-", date_size);
  if (zone == std::string::npos) return text;
  if (text.substr(zone) == "+00") return text.substr(0, zone) + 'Z';
  text.resize(zone + 5, '0');
  return fmt::format("{}:{}", text.substr(0, zone + 3), text.substr(zone + 3));
}

Property read_field(OGRFeatureH feature, int index) {
  OGRFieldDefnH field = OGR_F_GetFieldDefnRef(feature, index);
  const std::string name = OGR_Fld_GetNameRef(field);
  if (OGR_F_IsFieldSetAndNotNull(feature, index) == 0) return {name, {}, ValueType::missing};

  const OGRFieldType type = OGR_Fld_GetType(field);
  const OGRFieldSubType subtype = OGR_Fld_GetSubType(field);
  std::string text = OGR_F_GetFieldAsString(feature, index);
  if (type == OFTInteger || type == OFTInteger64) {
    if (subtype == OFSTBoolean) text = fmt::format("{}", text != "0");
    return {name, text, ValueType::json};
  }
  if (type == OFTReal) {
    const double number = OGR_F_GetFieldAsDouble(feature, index);
    text = subtype == OFSTFloat32 ? fmt::format("{}", static_cast<float>(number))
                                  : fmt::format("{}", number);
    return {name, text, std::isfinite(number) ? ValueType::json : ValueType::text};
  }
  return {name, type == OFTDate || type == OFTDateTime ? iso_date(text) : text};
}

class OpenFile : public GdalFile {
 public:
  explicit OpenFile(const char* path) {
    constexpr std::array options = {"@WRITE_GFS=NO", static_cast<const char*>(nullptr)};
    CPLErrorReset();
    dataset_.reset(GDALOpenEx(path, GDAL_OF_VECTOR | GDAL_OF_READONLY, local_drivers.data(),
                              options.data(), nullptr));
    if (!dataset_) {
      throw_if_failed();
      throw std::runtime_error("it is not in a format that can be loaded");
    }
    for (int at = 0; at < GDALDatasetGetLayerCount(dataset_.get()); ++at) {
      OGRLayerH layer = GDALDatasetGetLayer(dataset_.get(), at);
      if (layer == nullptr || OGR_L_GetGeomType(layer) == wkbNone) continue;
      handles_.push_back(layer);
      layers_.push_back(describe_layer(layer));
    }
  }

  [[nodiscard]] std::string format() const override {
    return GDALGetDriverShortName(GDALGetDatasetDriver(dataset_.get()));
  }

  [[nodiscard]] const std::vector<GdalLayer>& layers() const override { return layers_; }

  std::optional<Feature> next(std::size_t layer) override {
    CPLErrorReset();
    if (std::exchange(current_, layer) != layer) {
      // OSM feeds all its layers from one pass, and fails when those that nobody reads fill up.
      if (format() == "OSM") {
        const std::string command = "SET interest_layers = " + layers_.at(layer).name;
        GDALDatasetExecuteSQL(dataset_.get(), command.c_str(), nullptr, nullptr);
      }
      OGR_L_ResetReading(handles_.at(layer));
    }
    const Owned<OGRFeatureH, OGR_F_Destroy> source(OGR_L_GetNextFeature(handles_.at(layer)));
    throw_if_failed();
    if (!source) return std::nullopt;

    Feature feature;
    collect_parts(OGR_F_GetGeometryRef(source.get()), feature.geometry);
    for (int field = 0; field < OGR_F_GetFieldCount(source.get()); ++field) {
      feature.properties.push_back(read_field(source.get(), field));
    }
    const std::string id_column = OGR_L_GetFIDColumn(handles_.at(layer));
    feature.id = {id_column.empty() ? "fid" : id_column, std::to_string(OGR_F_GetFID(source.get())),
                  ValueType::json};
    feature.id_is_attribute = !id_column.empty();
    return feature;
  }

 private:
  Owned<GDALDatasetH, GDALClose> dataset_;
  std::vector<OGRLayerH> handles_;
  std::vector<GdalLayer> layers_;
  std::optional<std::size_t> current_;
};

}  // namespace

extern "C" [[gnu::visibility("default")]] GdalFile* quadrille_open_gdal_file(const char* path) {
  static std::once_flag configured;
  std::call_once(configured, configure_gdal);
  return std::make_unique<OpenFile>(path).release();
}
static_assert(std::is_same_v<decltype(quadrille_open_gdal_file), OpenGdalFile>);

}  // namespace quadrille::tools
