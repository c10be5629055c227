#pragma once

#include "tools/output/record_writer.hpp"

#include <quadrille/index.hpp>

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

namespace quadrille::tools {

/// Writes neighbours with their places and attributes, in the order in which they were added.
///
/// That order is by distance, but records are stored by id. So it gathers a run of neighbours and
/// fetches them in id order, which inflates each block once a run instead of once a record.
class NeighborPrinter {
 public:
  NeighborPrinter(const Index& index, const IndexInfo& info, const RecordStyle& style);

  void add(std::uint64_t query, const Neighbor& neighbor);
  void flush();
  void finish();

 private:
  struct Pending {
    std::uint64_t query = 0;
    Neighbor neighbor;
    std::size_t offset = 0;  ///< In `fetched_`: the coordinates, and then the payload.
    std::size_t payload_size = 0;
  };

  void fetch_run();
  void write_run();

  const Index& index_;
  RecordWriter writer_;
  bool ids_only_;
  Entry entry_;  ///< Has as many coordinates as the index's records.
  std::vector<Pending> run_;
  std::string fetched_;
  std::size_t run_length_ = 16;  ///< Grows, so the first rows come soon and later ones cheaply.
};

}  // namespace quadrille::tools
