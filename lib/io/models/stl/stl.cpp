#include <fmt/core.h>

#include "core/text.hpp"
#include "io/files.hpp"
#include "io/models/formats.hpp"
#include "io/models/polygon_soup.hpp"
#include "io/models/scanning.hpp"

// Facet normals are ignored: they add nothing to the winding, and are often zero or wrong.
namespace shadelab {
namespace {

constexpr std::size_t kStlCountOffset = 80;
constexpr std::size_t kStlHeaderBytes = 84;
constexpr std::size_t kStlFacetBytes = 50;

/// Binary files may begin with "solid" too, but their triangle count holds a byte that no text does.
bool isAsciiStl(std::string_view bytes) {
    const std::string head = decodeText(std::string(bytes.substr(0, 512)));
    const std::string_view start = std::string_view(head).substr(0, 4 * kStlHeaderBytes);
    return lowerAscii(trim(start)).starts_with("solid") &&
           std::none_of(start.begin(), start.end(), [](unsigned char c) { return c < '\t'; });
}

/// Makes a face of the positions that have none yet.
void closeStlFacet(PolygonSoup& soup) {
    const auto first = static_cast<std::uint32_t>(soup.corners.size());
    const auto end = static_cast<std::uint32_t>(soup.positions.size());
    soup.faces.push_back({first, end - first});
    for (std::uint32_t position = first; position < end; ++position) {
        soup.corners.push_back({position});
    }
}

std::size_t checkedStlCount(std::string_view head, std::size_t fileSize, const ModelContext& context) {
    if (head.size() < kStlHeaderBytes) {
        context.refuse("the file is truncated, or is not STL: it is shorter than a binary header");
    }
    const std::size_t count = readBinary<std::uint32_t>(head.data() + kStlCountOffset);
    const std::size_t held = (fileSize - kStlHeaderBytes) / kStlFacetBytes;
    // Streaming writers leave the count at zero, or worse. A file that was cut short rarely ends on a facet.
    if (held > 0 && (fileSize - kStlHeaderBytes) % kStlFacetBytes == 0) {
        context.checkTriangleCount(held);
        return held;
    }
    if (count > held) {
        context.refuse(fmt::format("the file is truncated: its header claims {} triangles, but it holds {}",
                                   count, held));
    }
    context.checkTriangleCount(count);
    return count;
}

PolygonSoup readBinaryStl(std::string_view bytes, ModelContext& context) {
    const std::size_t count = checkedStlCount(bytes, bytes.size(), context);
    if (const std::size_t claimed = readBinary<std::uint32_t>(bytes.data() + kStlCountOffset);
        claimed != count) {
        context.warn(fmt::format("the header claims {} triangles, but the file holds {}, which are read",
                                 claimed, count));
    } else if (bytes.size() >= kStlHeaderBytes + (count + 1) * kStlFacetBytes) {
        context.warn(fmt::format("the header claims {} triangles; the data after them is skipped", count));
    }
    PolygonSoup soup;
    soup.positions.reserve(3 * count);
    soup.corners.reserve(3 * count);
    for (std::size_t facet = 0; facet < count; ++facet) {
        const char* next = bytes.data() + kStlHeaderBytes + facet * kStlFacetBytes + 3 * sizeof(float);
        for (int corner = 0; corner < 3; ++corner) {
            glm::dvec3& position = soup.positions.emplace_back();
            for (int axis = 0; axis < 3; ++axis, next += sizeof(float)) {
                position[axis] = readBinary<float>(next);
                if (!fitsFloat(position[axis])) {
                    context.refuse(fmt::format("triangle {}: {}", facet + 1, notANumber(position[axis])));
                }
            }
        }
        closeStlFacet(soup);
    }
    return soup;
}

/// Words, wherever the lines break.
class StlWords {
public:
    explicit StlWords(std::string_view text) : lines_(text) {}

    /// Empty at the end.
    std::string_view next() {
        std::string_view word = takeWord(rest_);
        if (word.empty()) {
            rest_ = lines_.nextLine().value_or("");
            word = takeWord(rest_);
        }
        return word;
    }
    void skipLine() { rest_ = {}; }
    [[nodiscard]] std::size_t lineNumber() const { return lines_.lineNumber(); }

private:
    LineScanner lines_;
    std::string_view rest_;
};

glm::dvec3 readStlVertex(StlWords& words, const ModelContext& context) {
    glm::dvec3 position(0);
    for (int axis = 0; axis < 3; ++axis) {
        const std::string_view word = words.next();
        const std::optional<double> number = parseDecimal(word);
        if (!number || !fitsFloat(*number)) {
            context.refuseAt(words.lineNumber(), word.empty() ? "the file is truncated" : notANumber(word));
        }
        position[axis] = *number;
    }
    return position;
}

PolygonSoup readAsciiStl(std::string_view text, ModelContext& context) {
    PolygonSoup soup;
    StlWords words(text);
    std::string keyword;
    for (std::string_view word = words.next(); !word.empty(); word = words.next()) {
        keyword = lowerAscii(word);
        if (keyword == "end") {
            keyword += lowerAscii(words.next());
            context.warn("keywords such as \"end solid\" are read without their space");
        }
        const std::size_t pending = soup.positions.size() - soup.corners.size();
        if (keyword == "vertex") {
            soup.positions.push_back(readStlVertex(words, context));
        } else if (keyword == "endloop" && pending >= 3) {
            closeStlFacet(soup);
        } else if (keyword == "endloop" || pending > 0) {
            context.refuseAt(words.lineNumber(), fmt::format("a facet is cut short by {} after {} vertices",
                                                             excerpt(word), pending));
        } else if (keyword == "normal") {
            words.next();
            words.next();
            words.next();
        } else if (keyword == "solid" || keyword == "endsolid" || keyword == "color") {
            words.skipLine();
        } else if (keyword != "facet" && keyword != "outer" && keyword != "loop" && keyword != "endfacet") {
            context.refuseAt(words.lineNumber(), fmt::format("{} is not an STL keyword", excerpt(word)));
        }
    }
    if (keyword != "endsolid") {
        context.refuse("the file is truncated: it does not end with \"endsolid\"");
    }
    return soup;
}

}  // namespace

void screenStl(std::istream& file, std::size_t size, const ModelContext& context) {
    if (const std::string head = readChunk(file); !isAsciiStl(head)) {
        checkedStlCount(head, size, context);
    }
}

Node readStl(std::string bytes, ModelContext& context) {
    PolygonSoup soup;
    if (isAsciiStl(bytes)) {
        soup = readAsciiStl(decodeText(std::move(bytes)), context);
    } else {
        soup = readBinaryStl(bytes, context);
        release(bytes);
    }
    soup.repeatsPositions = true;
    return nodeFromSoup(std::move(soup), context);
}

}  // namespace shadelab
