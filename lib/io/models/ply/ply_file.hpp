#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/models/model_context.hpp"
#include "io/models/scanning.hpp"

namespace shadelab {

struct PlyProperty {
    std::string name;  ///< In lower case.
    BinaryType type = BinaryType::Float;
    std::optional<BinaryType> lengthType;  ///< Set for a list.
};

struct PlyElement {
    std::string name;  ///< In lower case.
    std::size_t count = 0;
    std::vector<PlyProperty> properties;
};

/// The values of each property of one record; a property that is not a list has one. What is not a number
/// reads as NaN, since it may be in a property that nobody uses.
using PlyRecord = std::vector<std::vector<double>>;

/// PLY's container, ASCII or binary, with no regard to what the elements mean.
class PlyFile {
public:
    /// Reads the header, and refuses counts that are over the limit or more than the file can hold.
    /// `unreadBytes` is how much of the file follows `bytes`.
    PlyFile(std::string bytes, const ModelContext& context, std::size_t unreadBytes = 0);
    PlyFile(const PlyFile&) = delete;
    PlyFile& operator=(const PlyFile&) = delete;

    [[nodiscard]] const std::vector<PlyElement>& elements() const { return elements_; }
    /// As MeshLab names them in comments.
    [[nodiscard]] const std::vector<std::string>& textureFiles() const { return textureFiles_; }

    /// The next record, which must be one of `element`. Valid until the next call.
    const PlyRecord& next(const PlyElement& element);
    /// Whether more than padding follows the last record read.
    bool hasMoreData();
    /// Names the line, or the place in a binary file, that was read last.
    [[noreturn]] void refuse(std::string_view cause) const;

private:
    void readHeader();
    void readFormat(std::string_view line);
    void readElement(std::string_view line);
    void readProperty(std::string_view line);
    [[nodiscard]] BinaryType typeNamed(std::string_view name) const;
    void checkCounts(std::size_t unreadBytes) const;
    double nextValue(BinaryType type, const PlyElement& element);

    const ModelContext& context_;
    std::string text_;    ///< The header, or the whole of an ASCII file.
    std::string binary_;  ///< The whole of a binary file.
    std::size_t offset_ = 0;
    std::optional<std::endian> byteOrder_;  ///< None for ASCII.
    LineScanner lines_{""};
    std::string_view restOfLine_;
    bool inHeader_ = true;
    std::vector<PlyElement> elements_;
    std::vector<std::string> textureFiles_;
    PlyRecord record_;
};

}  // namespace shadelab
