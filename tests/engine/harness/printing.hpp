// How failures show the library's types: with every digit.
#pragma once

#include "tests/support/oracle/oracle.hpp"

#include <quadrille/quadrille.hpp>

#include <ostream>

namespace quadrille {

std::ostream& operator<<(std::ostream& out, const Point& point);
std::ostream& operator<<(std::ostream& out, const Box& box);
std::ostream& operator<<(std::ostream& out, const Cell& cell);
std::ostream& operator<<(std::ostream& out, const Entry& entry);
std::ostream& operator<<(std::ostream& out, const Neighbor& neighbor);
std::ostream& operator<<(std::ostream& out, const test::Question& question);

}  // namespace quadrille
