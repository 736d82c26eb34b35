#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

// All text is UTF-8, and nothing here depends on the locale.
namespace shadelab {

std::string_view trim(std::string_view text);
std::string lowerAscii(std::string_view text);
/// Keeps empty pieces.
std::vector<std::string_view> split(std::string_view text, char separator);
std::string join(const std::vector<std::string>& pieces, std::string_view separator);
/// Replaces control characters other than newline and tab, so that a name cannot drive the terminal.
std::string printable(std::string_view text);
/// The length of the UTF-8 character that `text` starts with, or 0 if it is malformed.
std::size_t utf8CharacterLength(std::string_view text);

/// The finite number that the whole of `text` spells.
std::optional<double> parseNumber(std::string_view text);

/// `names`, and after them the `name` of each row.
template <typename Rows>
std::vector<std::string> namesOfRows(const Rows& rows, std::vector<std::string> names = {}) {
    for (const auto& row : rows) {
        names.emplace_back(row.name);
    }
    return names;
}

/// The end of an "unknown name" message: `; did you mean "x"?`, or the whole list when nothing is close.
std::string suggest(std::string_view unknown, const std::vector<std::string>& known);

}  // namespace shadelab
