#pragma once

#include <string>
#include <string_view>

namespace shadelab {

/// Text for an element or a quoted attribute of HTML, SVG or XML. What XML forbids (bytes that are not
/// UTF-8, control characters) becomes U+FFFD.
std::string escapeMarkup(std::string_view text);

std::string toBase64(std::string_view bytes);

/// A URL that holds the PNG file itself.
std::string pngDataUrl(std::string_view png);

}  // namespace shadelab
