#pragma once

#include <quadrille/export.hpp>

#include <string_view>

namespace quadrille {

/// The version of the linked library, such as "1.2.3".
QUADRILLE_API std::string_view version() noexcept;

/// The vector instructions that queries use on this CPU, such as "AVX2".
QUADRILLE_API std::string_view instruction_set() noexcept;

}  // namespace quadrille
