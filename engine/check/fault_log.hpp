#pragma once

#include "storage/damage.hpp"

#include <quadrille/inspect.hpp>

#include <set>
#include <string>
#include <vector>

namespace quadrille::detail {

/// The faults found so far, each once.
class FaultLog {
 public:
  /// Faults from now on belong to this index, or to the file if the name is empty.
  void set_index(std::string name) { index_ = std::move(name); }

  void add(storage::PageNumber page, const std::string& what) {
    record(page, page == storage::PageNumber::none ? what : to_string(page) + ": " + what);
  }

  /// Adds a fault unless `holds`, which it returns.
  bool expect(bool holds, storage::PageNumber page, const char* otherwise) {
    if (!holds) add(page, otherwise);
    return holds;
  }

  /// Runs `step`. If that meets damage, notes it and returns false.
  template <class Step>
  bool attempt(Step step) {
    try {
      step();
      return true;
    } catch (const storage::Damage& damage) {
      record(damage.page(), damage.cause());
    } catch (const Error& error) {
      if (error.code() != ErrorCode::damaged) throw;
      record(storage::PageNumber::none, error.what());
    }
    return false;
  }

  std::vector<Fault> take() { return std::move(faults_); }

 private:
  void record(storage::PageNumber page, const std::string& message) {
    if (!seen_.emplace(page == storage::PageNumber::none ? index_ : "", message).second) return;
    faults_.push_back({index_, std::nullopt, message});
    if (page != storage::PageNumber::none) faults_.back().page = static_cast<std::uint32_t>(page);
  }

  std::string index_;
  std::set<std::pair<std::string, std::string>> seen_;
  std::vector<Fault> faults_;
};

}  // namespace quadrille::detail
