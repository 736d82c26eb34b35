#include "report/markup.hpp"

#include <array>
#include <cstdint>

namespace shadelab {
namespace {

/// The length of the character that starts `text`, or 0 if it is not UTF-8 or not fit for a page.
std::size_t markupCharacterLength(std::string_view text) {
    const auto lead = static_cast<unsigned char>(text.front());
    if (lead < 0x80) {
        return (lead >= 0x20 && lead != 0x7F) || lead == '\n' || lead == '\t' ? 1 : 0;
    }
    const std::size_t length = lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : 2;
    if (lead < 0xC2 || lead > 0xF4 || text.size() < length) {
        return 0;
    }
    std::uint32_t code = lead & (0x7FU >> length);
    for (const char byte : text.substr(1, length - 1)) {
        if ((byte & 0xC0) != 0x80) {
            return 0;
        }
        code = code << 6 | (byte & 0x3F);
    }
    // Lower codes are overlong spellings or, for two bytes, control characters.
    constexpr std::array<std::uint32_t, 3> kLowest{0xA0, 0x800, 0x10000};
    const bool surrogate = code >= 0xD800 && code <= 0xDFFF;
    const bool allowed = code >= kLowest[length - 2] && code <= 0x10FFFF && code != 0xFFFE && code != 0xFFFF;
    return allowed && !surrogate ? length : 0;
}

}  // namespace

std::string escapeMarkup(std::string_view text) {
    constexpr std::string_view kSpecial = "&<>\"'";
    constexpr std::array<std::string_view, 5> kEntities{"&amp;", "&lt;", "&gt;", "&quot;", "&#39;"};
    std::string escaped;
    while (!text.empty()) {
        const std::size_t length = markupCharacterLength(text);
        if (length == 0) {
            escaped += "\xEF\xBF\xBD";
        } else if (const std::size_t special = kSpecial.find(text.front());
                   special != std::string_view::npos) {
            escaped += kEntities[special];
        } else {
            escaped += text.substr(0, length);
        }
        text.remove_prefix(length == 0 ? 1 : length);
    }
    return escaped;
}

std::string toBase64(std::string_view bytes) {
    constexpr std::string_view kDigits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    std::string text;
    for (std::size_t first = 0; first < bytes.size(); first += 3) {
        const std::string_view group = bytes.substr(first, 3);
        std::uint32_t bits = 0;
        for (std::size_t i = 0; i < 3; ++i) {
            bits = bits << 8 | (i < group.size() ? static_cast<unsigned char>(group[i]) : 0U);
        }
        for (std::size_t i = 0; i < 4; ++i) {
            text += i <= group.size() ? kDigits[bits >> (18 - 6 * i) & 0x3F] : '=';
        }
    }
    return text;
}

std::string pngDataUrl(std::string_view png) {
    return "data:image/png;base64," + toBase64(png);
}

}  // namespace shadelab
