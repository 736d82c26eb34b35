#include "io/models/ply/ply_file.hpp"

#include <fmt/core.h>

#include <charconv>
#include <cmath>
#include <limits>

#include "core/text.hpp"
#include "io/files.hpp"

namespace shadelab {
namespace {

/// Where the records of a binary file begin; nothing if the file is not one.
std::optional<std::size_t> binaryPlyOffset(std::string_view bytes) {
    constexpr std::string_view kEnd = "end_header";
    const auto isLineEnd = [](char c) { return c == '\n' || c == '\r'; };
    std::size_t end = bytes.find(kEnd);
    while (end != std::string_view::npos && (end == 0 || !isLineEnd(bytes[end - 1]))) {
        end = bytes.find(kEnd, end + 1);
    }
    if (end == std::string_view::npos) {
        return std::nullopt;
    }
    const std::string header = decodeText(std::string(bytes.substr(0, end)));
    LineScanner lines(header);
    while (std::optional<std::string_view> line = lines.nextLine()) {
        if (takeWord(*line) == "format" && takeWord(*line).starts_with("binary")) {
            const std::size_t lineEnd = std::min(bytes.find_first_of("\r\n", end), bytes.size() - 1);
            // After a lone CR, an LF is the first byte of the data.
            return lineEnd + (bytes.substr(lineEnd).starts_with("\r\n") && bytes[end - 1] == '\n' ? 2 : 1);
        }
    }
    return std::nullopt;
}

}  // namespace

PlyFile::PlyFile(std::string bytes, const ModelContext& context, std::size_t unreadBytes)
    : context_(context) {
    if (const std::optional<std::size_t> offset = binaryPlyOffset(bytes)) {
        offset_ = *offset;
        text_ = decodeText(bytes.substr(0, offset_));
        binary_ = std::move(bytes);
    } else {
        text_ = decodeText(std::move(bytes));
    }
    lines_ = LineScanner(text_);
    readHeader();
    inHeader_ = false;
    checkCounts(unreadBytes);
}

void PlyFile::readHeader() {
    if (lowerAscii(lines_.nextLine().value_or("").substr(0, 4)) != "ply") {
        context_.refuse("the file is not PLY: it does not begin with \"ply\"");
    }
    while (std::optional<std::string_view> line = lines_.nextLine()) {
        const std::string keyword = lowerAscii(takeWord(*line));
        if (keyword == "end_header") {
            return;
        }
        if (keyword == "format") {
            readFormat(*line);
        } else if (keyword == "element") {
            readElement(*line);
        } else if (keyword == "property") {
            readProperty(*line);
        } else if (keyword == "comment" && lowerAscii(takeWord(*line)) == "texturefile") {
            textureFiles_.emplace_back(trim(*line));
        }
    }
    context_.refuse("the file is truncated: its header has no \"end_header\"");
}

void PlyFile::readFormat(std::string_view line) {
    const std::string format = lowerAscii(takeWord(line));
    if (format == "binary_little_endian" || format == "binary_big_endian") {
        byteOrder_ = format == "binary_big_endian" ? std::endian::big : std::endian::little;
    } else if (format != "ascii") {
        refuse(fmt::format("{} is not a PLY format", excerpt(format)));
    }
}

void PlyFile::readElement(std::string_view line) {
    PlyElement& element = elements_.emplace_back();
    element.name = lowerAscii(takeWord(line));
    const std::string_view count = takeWord(line);
    const auto [end, error] = std::from_chars(count.data(), count.data() + count.size(), element.count);
    if (error != std::errc() || end != count.data() + count.size()) {
        refuse(fmt::format("{} is not a count of elements", excerpt(count)));
    }
}

void PlyFile::readProperty(std::string_view line) {
    if (elements_.empty()) {
        refuse("a property comes before any element");
    }
    PlyProperty& property = elements_.back().properties.emplace_back();
    std::string_view type = takeWord(line);
    if (type == "list") {
        property.lengthType = typeNamed(takeWord(line));
        type = takeWord(line);
    }
    property.type = typeNamed(type);
    property.name = lowerAscii(takeWord(line));
}

BinaryType PlyFile::typeNamed(std::string_view name) const {
    // Two names for each, in the order of BinaryType.
    constexpr auto kNames = std::to_array<std::string_view>(
        {"char", "int8", "uchar", "uint8", "short", "int16", "ushort", "uint16", "int", "int32", "uint",
         "uint32", "float", "float32", "double", "float64"});
    const auto found = std::find(kNames.begin(), kNames.end(), lowerAscii(name));
    if (found == kNames.end()) {
        refuse(fmt::format("{} is not a PLY type", excerpt(name)));
    }
    return static_cast<BinaryType>((found - kNames.begin()) / 2);
}

void PlyFile::checkCounts(std::size_t unreadBytes) const {
    // In text, a value is at least a digit and a separator, which the last may lack.
    std::size_t bytesLeft = unreadBytes + (byteOrder_ ? binary_.size() - offset_ : lines_.bytesLeft() + 1);
    for (const PlyElement& element : elements_) {
        std::size_t leastBytes = 0;
        for (const PlyProperty& property : element.properties) {
            leastBytes += byteOrder_ ? byteSizeOf(property.lengthType.value_or(property.type)) : 2;
        }
        if (leastBytes > 0 && element.count > bytesLeft / leastBytes) {
            context_.refuse(
                fmt::format("the file is truncated: its header claims {} {} elements, more than it holds",
                            element.count, excerpt(element.name)));
        }
        bytesLeft -= element.count * leastBytes;
        context_.checkTriangleCount(element.name == "face" ? element.count : 0);
    }
}

const PlyRecord& PlyFile::next(const PlyElement& element) {
    if (!byteOrder_) {
        restOfLine_ = lines_.nextLine().value_or("");
    }
    record_.resize(element.properties.size());
    for (std::size_t i = 0; i < record_.size(); ++i) {
        const PlyProperty& property = element.properties[i];
        const double length = property.lengthType ? nextValue(*property.lengthType, element) : 1;
        if (!(length >= 0) || length != std::floor(length)) {
            refuse(fmt::format("{} is not the length of a list", length));
        }
        record_[i].clear();
        while (static_cast<double>(record_[i].size()) < length) {
            record_[i].push_back(nextValue(property.type, element));
        }
    }
    if (!takeWord(restOfLine_).empty()) {
        refuse(fmt::format("the line has more values than the header gives a {}", excerpt(element.name)));
    }
    return record_;
}

double PlyFile::nextValue(BinaryType type, const PlyElement& element) {
    if (!byteOrder_) {
        if (const std::string_view word = takeWord(restOfLine_); !word.empty()) {
            return parseDecimal(word).value_or(std::numeric_limits<double>::quiet_NaN());
        }
        if (lines_.bytesLeft() > 0) {
            refuse(
                fmt::format("the line has fewer values than the header gives a {}", excerpt(element.name)));
        }
    } else if (const std::size_t size = byteSizeOf(type); size <= binary_.size() - offset_) {
        offset_ += size;
        return readBinary(binary_.data() + offset_ - size, type, *byteOrder_);
    }
    refuse(fmt::format("the file is truncated: it ends within its {} {} elements", element.count,
                       excerpt(element.name)));
}

bool PlyFile::hasMoreData() {
    constexpr std::size_t kPadding = 3;
    return byteOrder_ ? binary_.size() - offset_ > kPadding : lines_.nextLine().has_value();
}

void PlyFile::refuse(std::string_view cause) const {
    if (byteOrder_ && !inHeader_) {
        context_.refuse(fmt::format("{} (at byte {})", cause, offset_));
    }
    context_.refuseAt(lines_.lineNumber(), cause);
}

}  // namespace shadelab
