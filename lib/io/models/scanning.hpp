#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <iosfwd>
#include <optional>
#include <string>
#include <string_view>

// The lines, words and numbers that model files are made of.
namespace shadelab {

inline bool isBlank(char c) {
    return c == ' ' || c == '\t';
}

/// Removes the first word from `text` and returns it; empty when there is none.
inline std::string_view takeWord(std::string_view& text) {
    const auto begin = std::find_if(text.begin(), text.end(), [](char c) { return !isBlank(c); });
    const auto end = std::find_if(begin, text.end(), [](char c) { return isBlank(c); });
    text = {end, text.end()};
    return {begin, end};
}

/// parseNumber that also takes a decimal comma.
std::optional<double> parseDecimal(std::string_view word);

/// Whether it is a number that a float can hold, with room to add a few together.
inline bool fitsFloat(double value) {
    return std::abs(value) <= 1e37;
}

/// Why a value that fails parseDecimal or fitsFloat is refused.
std::string notANumber(std::string_view word);
std::string notANumber(double value);

/// Steps through the lines of decoded text that are not blank.
class LineScanner {
public:
    explicit LineScanner(std::string_view text) : rest_(text) {}

    std::optional<std::string_view> nextLine();
    /// A line of OBJ or MTL, joined with the next while it ends in a backslash; comment lines are skipped.
    /// Valid until the next call.
    std::optional<std::string_view> nextStatement();

    /// Of the line last returned, from 1.
    [[nodiscard]] std::size_t lineNumber() const { return lineNumber_; }
    [[nodiscard]] std::size_t bytesLeft() const { return rest_.size(); }

private:
    std::string_view takeLine();

    std::string_view rest_;
    std::size_t lineNumber_ = 0;
    std::string joined_;
};

/// The next 64 KiB, or what is left.
std::string readChunk(std::istream& file);

template <typename Value>
Value readBinary(const char* bytes, std::endian order = std::endian::little) {
    std::array<char, sizeof(Value)> copy;
    std::memcpy(copy.data(), bytes, sizeof(Value));
    if (order != std::endian::native) {
        std::reverse(copy.begin(), copy.end());
    }
    return std::bit_cast<Value>(copy);
}

/// A type of number in a binary file.
enum class BinaryType { Int8, Uint8, Int16, Uint16, Int32, Uint32, Float, Double };

std::size_t byteSizeOf(BinaryType type);
/// The value that stands for 1 when the type holds a fraction.
double fullScaleOf(BinaryType type);
double readBinary(const char* bytes, BinaryType type, std::endian order = std::endian::little);

/// Frees the memory, which clear() would keep.
template <typename Container>
void release(Container& container) {
    Container().swap(container);
}

}  // namespace shadelab
