#include "storage/view.hpp"

#include "storage/damage.hpp"

namespace quadrille::storage {

void View::damaged(PageNumber number, std::string_view what) const {
  throw Damage(path(), number, to_string(number) + ": " + std::string(what));
}

void View::damaged(BlockKey key, std::string_view what) const {
  throw Damage(path(), PageNumber::none, to_string(key) + ": " + std::string(what));
}

}  // namespace quadrille::storage
