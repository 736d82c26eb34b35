#include "io/models/scanning.hpp"

#include <fmt/core.h>

#include <istream>
#include <limits>
#include <type_traits>

#include "core/text.hpp"
#include "io/models/model_context.hpp"

namespace shadelab {
namespace {

/// Calls `action` with a value of the C++ type that matches.
template <typename Action>
auto withBinaryType(BinaryType type, const Action& action) {
    switch (type) {
        case BinaryType::Int8:
            return action(std::int8_t{});
        case BinaryType::Uint8:
            return action(std::uint8_t{});
        case BinaryType::Int16:
            return action(std::int16_t{});
        case BinaryType::Uint16:
            return action(std::uint16_t{});
        case BinaryType::Int32:
            return action(std::int32_t{});
        case BinaryType::Uint32:
            return action(std::uint32_t{});
        case BinaryType::Float:
            return action(0.0F);
        case BinaryType::Double:
            break;
    }
    return action(0.0);
}

}  // namespace

std::optional<double> parseDecimal(std::string_view word) {
    if (const std::optional<double> number = parseNumber(word)) {
        return number;
    }
    // A comma at either end separates values, and "1," must not pass for a number.
    if (word.starts_with(',') || word.ends_with(',')) {
        return std::nullopt;
    }
    std::string pointed(word);
    std::replace(pointed.begin(), pointed.end(), ',', '.');
    return parseNumber(pointed);
}

std::string notANumber(std::string_view word) {
    return excerpt(word) + (parseDecimal(word) ? " is too large a number" : " is not a finite number");
}

std::string notANumber(double value) {
    return std::isnan(value) ? "a value is not a number (NaN)" : notANumber(fmt::format("{}", value));
}

std::string_view LineScanner::takeLine() {
    const std::size_t end = std::min(rest_.find('\n'), rest_.size());
    std::string_view line = rest_.substr(0, end);
    rest_.remove_prefix(std::min(end + 1, rest_.size()));
    ++lineNumber_;
    while (!line.empty() && isBlank(line.front())) {
        line.remove_prefix(1);
    }
    // Some exporters write their string's terminator too.
    while (!line.empty() && (isBlank(line.back()) || line.back() == '\0')) {
        line.remove_suffix(1);
    }
    return line;
}

std::optional<std::string_view> LineScanner::nextLine() {
    while (!rest_.empty()) {
        if (const std::string_view line = takeLine(); !line.empty()) {
            return line;
        }
    }
    return std::nullopt;
}

std::optional<std::string_view> LineScanner::nextStatement() {
    std::optional<std::string_view> line = nextLine();
    while (line && line->starts_with('#')) {
        line = nextLine();
    }
    if (!line || !line->ends_with('\\')) {
        return line;
    }
    joined_ = *line;
    while (joined_.ends_with('\\')) {
        joined_.back() = ' ';
        joined_ += takeLine();
    }
    return joined_;
}

std::string readChunk(std::istream& file) {
    std::string chunk(std::size_t{1} << 16U, '\0');
    file.read(chunk.data(), static_cast<std::streamsize>(chunk.size()));
    chunk.resize(static_cast<std::size_t>(file.gcount()));
    return chunk;
}

std::size_t byteSizeOf(BinaryType type) {
    return withBinaryType(type, [](auto value) { return sizeof value; });
}

double fullScaleOf(BinaryType type) {
    return withBinaryType(type, [](auto value) {
        using Value = decltype(value);
        return std::is_integral_v<Value> ? static_cast<double>(std::numeric_limits<Value>::max()) : 1.0;
    });
}

double readBinary(const char* bytes, BinaryType type, std::endian order) {
    return withBinaryType(
        type, [&](auto value) { return static_cast<double>(readBinary<decltype(value)>(bytes, order)); });
}

}  // namespace shadelab
