#include "report/markup.hpp"

#include <array>
#include <cstdint>

#include "core/text.hpp"

namespace shadelab {
namespace {

/// The length of the character that starts `text`, or 0 if it is not UTF-8 or not fit for a page.
std::size_t markupCharacterLength(std::string_view text) {
    const std::string_view character = text.substr(0, utf8CharacterLength(text));
    const bool isControl = (character < " " && character != "\n" && character != "\t") ||
                           (character >= "\x7F" && character <= "\xC2\x9F");
    const bool isNoncharacter = character == "\xEF\xBF\xBE" || character == "\xEF\xBF\xBF";
    return isControl || isNoncharacter ? 0 : character.size();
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
