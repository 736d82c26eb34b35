#include "io/models/gltf/uri.hpp"

#include <array>
#include <charconv>
#include <cstdint>

#include "core/text.hpp"
#include "io/models/model_context.hpp"

namespace shadelab {
namespace {

/// In lower case; empty if there is none. A single letter is a Windows drive.
std::string schemeOf(std::string_view uri) {
    constexpr std::size_t kLongest = 16;
    const std::string head = lowerAscii(uri.substr(0, kLongest));
    const std::size_t end = head.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789+-");
    return end != std::string::npos && end > 1 && head[end] == ':' ? head.substr(0, end) : "";
}

std::string decodePercents(std::string_view text) {
    std::string decoded;
    for (std::size_t i = 0; i < text.size(); ++i) {
        std::uint8_t byte = 0;
        const bool escaped =
            text[i] == '%' && i + 2 < text.size() &&
            std::from_chars(text.data() + i + 1, text.data() + i + 3, byte, 16).ptr == text.data() + i + 3;
        decoded += escaped ? static_cast<char>(byte) : text[i];
        i += escaped ? 2 : 0;
    }
    return decoded;
}

constexpr std::array<int, 256> kBase64Digits = [] {
    constexpr std::string_view kAlphabet = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    std::array<int, 256> digits{};
    digits.fill(-1);
    for (std::size_t digit = 0; digit < kAlphabet.size(); ++digit) {
        digits[static_cast<unsigned char>(kAlphabet[digit])] = static_cast<int>(digit);
    }
    return digits;
}();

std::optional<std::string> decodeBase64(std::string_view text) {
    std::string bytes;
    bytes.reserve(text.size() / 4 * 3 + 2);
    std::uint32_t bits = 0;
    int bitCount = 0;
    for (const char c : text.substr(0, text.find_last_not_of("=\r\n ") + 1)) {
        if (const int digit = kBase64Digits[static_cast<unsigned char>(c)]; digit >= 0) {
            bits = bits << 6U | static_cast<std::uint32_t>(digit);
            bitCount += 6;
        } else if (c != '\n' && c != '\r' && c != ' ') {
            return std::nullopt;
        }
        if (bitCount >= 8) {
            bitCount -= 8;
            bytes += static_cast<char>(bits >> bitCount);
        }
    }
    return bytes;
}

}  // namespace

bool isDataUri(std::string_view uri) {
    return schemeOf(uri) == "data";
}

std::optional<std::string> decodeDataUri(std::string_view uri) {
    const std::size_t comma = uri.find(',');
    if (comma == std::string_view::npos) {
        return std::nullopt;
    }
    std::string data = decodePercents(uri.substr(comma + 1));
    return lowerAscii(uri.substr(0, comma)).ends_with(";base64") ? decodeBase64(data) : std::move(data);
}

bool isRemoteUri(std::string_view uri) {
    const std::string scheme = schemeOf(uri);
    return !scheme.empty() && scheme != "file" && scheme != "data";
}

std::string pathOfUri(std::string_view uri, const std::filesystem::path& folder) {
    if (schemeOf(uri) == "file") {
        uri.remove_prefix(uri.substr(5).starts_with("//") ? 7 : 5);
    }
    const std::string decoded = decodePercents(uri);
    const bool literal = decoded != uri && !findLocalFile(decoded, folder) && findLocalFile(uri, folder);
    return literal ? std::string(uri) : decoded;
}

}  // namespace shadelab
