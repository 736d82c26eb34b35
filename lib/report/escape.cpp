#include "report/escape.hpp"

#include <algorithm>

#include "core/text.hpp"

namespace shadelab {

std::string escapeTerminal(std::string_view text) {
    std::string line = printable(text);
    std::replace(line.begin(), line.end(), '\n', ' ');
    std::replace(line.begin(), line.end(), '\t', ' ');
    return line;
}

std::string escapeMarkdown(std::string_view text) {
    constexpr std::string_view kMarkup = "\\`*_[]|~#$";
    std::string escaped;
    for (const char c : escapeTerminal(text)) {
        // Not every dialect takes a backslash before HTML's own characters.
        if (c == '<') {
            escaped += "&lt;";
        } else if (c == '>') {
            escaped += "&gt;";
        } else if (c == '&') {
            escaped += "&amp;";
        } else {
            escaped.append(kMarkup.find(c) == std::string_view::npos ? 0 : 1, '\\') += c;
        }
    }
    return escaped;
}

std::string escapeCsv(std::string_view text) {
    std::string field = escapeTerminal(text);
    if (trim(field).find_first_of("=+-@") == 0 && !parseNumber(field)) {
        field.insert(0, 1, '\'');
    }
    // Spreadsheets in many locales split at semicolons.
    if (field.find_first_of("\",;") == std::string::npos) {
        return field;
    }
    std::string quoted = "\"";
    for (const char c : field) {
        quoted.append(c == '"' ? 2 : 1, c);
    }
    return quoted + '"';
}

}  // namespace shadelab
