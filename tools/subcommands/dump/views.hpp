// What `dump` can show. Each prints it, and throws afterwards if it has shown damage.
#pragma once

#include "tools/arguments/open.hpp"
#include "tools/subcommand.hpp"

#include <quadrille/database.hpp>

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>

namespace quadrille::tools {

struct ReportOptions {
  std::string file;                  ///< For messages.
  std::optional<std::string> index;  ///< Leave the others out.
  bool json = false;
};

void dump_summary(const Snapshot& snapshot, bool with_statistics, const ReportOptions& options);
void dump_pages(const Snapshot& snapshot, const ReportOptions& options);
void dump_page(const Snapshot& snapshot, std::uint32_t number, bool with_bytes,
               const ReportOptions& options);

void dump_tree(const Index& index, std::size_t greatest_depth, bool json);
void dump_tree(const Raster& raster, std::size_t greatest_depth, bool json);

/// Draws the part within `box`, or all.
void dump_svg(const IndexToRead& source, const std::optional<Box>& box);

}  // namespace quadrille::tools
