#pragma once

#include <quadrille/database.hpp>
#include <quadrille/geometry.hpp>
#include <quadrille/index.hpp>

#include <memory>
#include <utility>

namespace quadrille::detail {

/// The engine's way into the public handles.
struct Access {
  static const auto& prepared(const Polygon& polygon) { return polygon.prepared_; }
  static void bind(Hit& hit, OpenIndex& index) { hit.index_ = &index; }

  /// These refuse a handle that is empty.
  static const std::shared_ptr<OpenDatabase>& state(const Database& handle) {
    return required(handle.open_);
  }
  static const std::shared_ptr<OpenTransaction>& state(const Transaction& handle) {
    return required(handle.open_);
  }
  static const std::shared_ptr<OpenIndex>& state(const Index& handle) {
    return required(handle.open_);
  }
  static const std::shared_ptr<OpenIndex>& state(const Raster& handle) {
    return required(handle.open_);
  }

  /// Null for an empty handle.
  static OpenTransaction* state_if_any(const Transaction& handle) { return handle.open_.get(); }

  template <class Handle, class State>
  static Handle wrap(std::shared_ptr<State> state) {
    Handle handle;
    handle.open_ = std::move(state);
    return handle;
  }

  template <class State>
  static const std::shared_ptr<State>& required(const std::shared_ptr<State>& state) {
    if (state == nullptr) [[unlikely]] {
      throw Error(ErrorCode::misuse, "a handle was used that is empty, or has been moved from");
    }
    return state;
  }
};

}  // namespace quadrille::detail
