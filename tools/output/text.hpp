// Numbers and users' text, made fit for each place where they are shown.
#pragma once

#include <quadrille/geometry.hpp>

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

namespace quadrille::tools {

/// The shortest form that reads back to the same double.
void append_number(std::string& out, double number);
void append_number(std::string& out, std::uint64_t number);

/// The coordinates with `separator` between them.
void append_coordinates(std::string& out, const Point& point, std::string_view separator);

/// As `append_number`, but null for what is not finite.
void append_json_number(std::string& out, double number);
void append_json_point(std::string& out, const Point& point);

/// In quotes. A byte that is not part of a UTF-8 character is written as its Latin-1 character.
void append_json_string(std::string& out, std::string_view text);

/// Quoted if need be.
void append_csv_field(std::string& out, std::string_view text);

/// Whether a spreadsheet would run the text as a formula. A signed number is not one.
bool looks_like_formula(std::string_view text);

/// Safe to send to a terminal: control characters, changes of writing direction and bytes that
/// are not UTF-8 are spelled out, as \n, \x1b or \u202e.
std::string visible(std::string_view text);

/// `visible`, and escaped for XML.
std::string xml_text(std::string_view text);

/// The columns that `visible` text takes on a terminal.
std::size_t display_width(std::string_view text);

/// "1 record", "11,024 records". The plural is the noun with an s, unless it is given.
std::string counted(std::uint64_t count, std::string_view noun, std::string_view plural = {});

/// "512 B", "1.5 MiB".
std::string byte_size(std::uint64_t bytes);

}  // namespace quadrille::tools
