#include <quadrille/version.hpp>

namespace quadrille {

std::string_view version() noexcept { return QUADRILLE_VERSION; }

}  // namespace quadrille
