#include <quadrille/options.hpp>

#include <initializer_list>

namespace quadrille {
namespace {

template <class Enum>
std::string_view name_among(Enum value, std::initializer_list<std::string_view> names) {
  const auto index = static_cast<std::size_t>(value);
  return index < names.size() ? names.begin()[index] : "unknown";
}

}  // namespace

std::string_view to_string(Balance balance) noexcept {
  return name_among(balance, {"automatic", "none", "median", "vtmr"});
}

std::string_view to_string(Space space) noexcept {
  return name_among(space, {"planar", "geographic"});
}

std::string_view to_string(Shape shape) noexcept {
  return name_among(shape, {"point", "box", "raster"});
}

std::string_view to_string(LocateMethod method) noexcept {
  return name_among(method, {"automatic", "descent", "hash", "finger", "skip"});
}

}  // namespace quadrille
