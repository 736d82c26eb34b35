#pragma once

#include <string>
#include <string_view>

// Users' names stay text wherever they are written.
namespace shadelab {

/// One line, without control characters.
std::string escapeTerminal(std::string_view text);
/// One line that makes no link, emphasis, HTML or table cell.
std::string escapeMarkdown(std::string_view text);
/// One RFC 4180 field. Text that a spreadsheet would run as a formula gets a leading apostrophe.
std::string escapeCsv(std::string_view text);

}  // namespace shadelab
