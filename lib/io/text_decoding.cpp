#include <algorithm>
#include <array>
#include <cstdint>
#include <cstring>
#include <optional>

#include "core/text.hpp"
#include "io/files.hpp"

namespace shadelab {
namespace {

constexpr char32_t kReplacementCharacter = 0xFFFD;

/// UTF-16 or UTF-32.
struct WideEncoding {
    std::size_t unitBytes;
    bool bigEndian;
};

void appendCodePoint(std::string& text, char32_t code) {
    if (code < 0x80) {
        text += static_cast<char>(code);
        return;
    }
    const int tail = code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
    text += static_cast<char>((0xFF80U >> tail) | (code >> (6 * tail)));
    for (int shift = 6 * (tail - 1); shift >= 0; shift -= 6) {
        text += static_cast<char>(0x80U | ((code >> shift) & 0x3FU));
    }
}

char32_t codeUnitAt(std::string_view bytes, std::size_t at, WideEncoding encoding) {
    char32_t unit = 0;
    for (std::size_t i = 0; i < encoding.unitBytes; ++i) {
        const std::size_t next = at + (encoding.bigEndian ? i : encoding.unitBytes - 1 - i);
        unit = unit << 8U | static_cast<unsigned char>(bytes[next]);
    }
    return unit;
}

/// By its byte-order mark, or else by the zero bytes that pad its ASCII characters.
std::optional<WideEncoding> detectWideEncoding(std::string_view bytes) {
    const std::string_view head = bytes.substr(0, 1024);
    for (const WideEncoding encoding : {WideEncoding{4, false}, {4, true}, {2, false}, {2, true}}) {
        const std::size_t units = head.size() / encoding.unitBytes;
        std::size_t ascii = 0;
        for (std::size_t i = 0; i < units; ++i) {
            const char32_t unit = codeUnitAt(head, i * encoding.unitBytes, encoding);
            ascii += unit >= '\t' && unit < 0x7F ? 1 : 0;
        }
        if (units > 0 && (codeUnitAt(head, 0, encoding) == 0xFEFF || 4 * ascii > units)) {
            return encoding;
        }
    }
    return std::nullopt;
}

std::string utf8FromWide(std::string_view bytes, WideEncoding encoding) {
    const std::size_t step = encoding.unitBytes;
    std::string text;
    text.reserve(bytes.size() / step);
    for (std::size_t at = 0; at + step <= bytes.size(); at += step) {
        char32_t code = codeUnitAt(bytes, at, encoding);
        if (code >= 0xD800 && code < 0xDC00 && at + 2 * step <= bytes.size()) {
            if (const char32_t low = codeUnitAt(bytes, at + step, encoding); low >= 0xDC00 && low < 0xE000) {
                code = 0x10000 + ((code - 0xD800) << 10U) + (low - 0xDC00);
                at += step;
            }
        }
        const bool valid = code < 0xD800 || (code >= 0xE000 && code <= 0x10FFFF);
        appendCodePoint(text, valid ? code : kReplacementCharacter);
    }
    return text;
}

std::size_t validUtf8Length(std::string_view text) {
    std::size_t at = 0;
    while (at < text.size()) {
        // Models are hundreds of megabytes of ASCII.
        if (std::uint64_t word = 0; at + sizeof word <= text.size()) {
            std::memcpy(&word, text.data() + at, sizeof word);
            if ((word & 0x8080808080808080U) == 0) {
                at += sizeof word;
                continue;
            }
        }
        const std::size_t length = utf8CharacterLength(text.substr(at));
        if (length == 0) {
            break;
        }
        at += length;
    }
    return at;
}

std::string utf8FromWindows1252(std::string_view bytes) {
    // The code page differs from Latin-1 only from 0x80 to 0x9F.
    constexpr std::array<char16_t, 32> kPunctuation{
        0x20AC, 0x0081, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
        0x2039, 0x0152, 0x008D, 0x017D, 0x008F, 0x0090, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
        0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0x009D, 0x017E, 0x0178};
    std::string text;
    text.reserve(bytes.size() + bytes.size() / 64);
    for (const char byte : bytes) {
        const auto code = static_cast<unsigned char>(byte);
        appendCodePoint(text, code >= 0x80 && code < 0xA0 ? kPunctuation[code - 0x80] : code);
    }
    return text;
}

void unifyLineEnds(std::string& text) {
    std::size_t kept = std::min(text.find('\r'), text.size());
    for (std::size_t at = kept; at < text.size();) {
        // A CRLF that was converted once more has two CRs, and is still one line end.
        at += text.compare(at, 3, "\r\r\n") == 0 ? 3 : text.compare(at, 2, "\r\n") == 0 ? 2 : 1;
        text[kept++] = '\n';
        const std::size_t length = std::min(text.find('\r', at), text.size()) - at;
        std::memmove(text.data() + kept, text.data() + at, length);
        kept += length;
        at += length;
    }
    text.resize(kept);
}

constexpr std::string_view kUtf8Mark = "\xEF\xBB\xBF";

}  // namespace

std::string decodeText(std::string bytes) {
    if (const std::optional<WideEncoding> encoding = detectWideEncoding(bytes)) {
        bytes = utf8FromWide(bytes, *encoding);
    }
    std::size_t marks = 0;
    while (std::string_view(bytes).substr(marks).starts_with(kUtf8Mark)) {
        marks += kUtf8Mark.size();
    }
    bytes.erase(0, marks);
    if (validUtf8Length(bytes) != bytes.size()) {
        bytes = utf8FromWindows1252(bytes);
    }
    // DOS programs end a text file with Ctrl-Z.
    if (bytes.ends_with('\x1A')) {
        bytes.pop_back();
    }
    unifyLineEnds(bytes);
    return bytes;
}

std::string encodeTextLike(std::string_view original, std::string_view text) {
    std::string bytes(original.starts_with(kUtf8Mark) ? kUtf8Mark : "");
    const bool hasReturns = original.find("\r\n") != std::string_view::npos;
    for (const char letter : text) {
        bytes.append(letter == '\n' && hasReturns ? "\r" : "").push_back(letter);
    }
    return bytes;
}

}  // namespace shadelab
