#include <fmt/core.h>

#include <cstring>
#include <istream>
#include <map>

#include "core/limits.hpp"
#include "core/text.hpp"
#include "io/files.hpp"
#include "io/models/formats.hpp"
#include "io/models/obj/geometry.hpp"
#include "io/models/obj/mtl.hpp"
#include "io/models/scanning.hpp"

namespace shadelab {
namespace {

/// Counts the triangles of plainly written faces, so never too many. Each must follow a line end.
std::uint64_t countPlainTriangles(const std::string& text) {
    std::uint64_t triangles = 0;
    // The string's terminator stops every loop.
    const char* next = std::strchr(text.c_str(), '\n');
    while (next != nullptr) {
        if (*++next == 'f') {
            std::uint64_t corners = 0;
            for (++next; *next == ' ' && next[1] >= '-' && next[1] <= '9'; ++corners) {
                for (next += 2; *next > ' '; ++next) {
                }
            }
            triangles += corners > 2 ? corners - 2 : 0;
        }
        next = *next == '\n' ? next : std::strchr(next, '\n');
    }
    return triangles;
}

class ObjReader {
public:
    explicit ObjReader(ModelContext& context)
        : context_(context), geometry_(soup_, context), libraries_(context) {}

    PolygonSoup read(std::string_view text) {
        LineScanner lines(text);
        while (std::optional<std::string_view> rest = lines.nextStatement()) {
            const std::string_view keyword = takeWord(*rest);
            if (!readStatement(keyword, *rest, lines.lineNumber()) &&
                !readStatement(lowerAscii(keyword), *rest, lines.lineNumber())) {
                skipStatement(keyword, lines.lineNumber());
            }
        }
        geometry_.finish();
        // Only now, as a library may be named after its materials are used.
        soup_.materials.resize(materialNumbers_.size() + 1);
        for (const auto& [name, number] : materialNumbers_) {
            soup_.materials[number] = libraries_.find(name);
        }
        return std::move(soup_);
    }

private:
    bool readStatement(std::string_view keyword, std::string_view values, std::size_t line) {
        if (keyword == "f" || keyword == "fo") {
            geometry_.addFace(values, line, material_, smoothing_);
        } else if (keyword == "v") {
            geometry_.addPosition(values, line);
        } else if (keyword == "vt") {
            geometry_.addUv(values, line);
        } else if (keyword == "vn") {
            geometry_.addNormal(values, line);
        } else if (keyword == "s") {
            selectSmoothing(lowerAscii(takeWord(values)));
        } else if (keyword == "usemtl") {
            selectMaterial(trim(values));
        } else if (keyword == "mtllib") {
            libraries_.open(trim(values));
        } else {
            return keyword == "g" || keyword == "o";
        }
        return true;
    }

    void skipStatement(std::string_view keyword, std::size_t line) {
        // A damaged vertex line must not be passed over: every later index would point at the wrong vertex.
        const bool isWord = std::all_of(keyword.begin(), keyword.end(), [](char c) {
            return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_';
        });
        if (!isWord && keyword != "curv2") {
            context_.refuseAt(line, fmt::format("{} is not an OBJ statement", excerpt(keyword)));
        }
        if (keyword == "p" || keyword == "l") {
            context_.warn(keyword == "p" ? "points are not drawn" : "lines are not drawn");
        } else {
            context_.warn(fmt::format("{} statements are skipped", excerpt(keyword)));
        }
    }

    void selectSmoothing(const std::string& group) {
        smoothing_ = group == "off" || group == "0" ? kFlatShaded : numberFor(group, groupNumbers_);
    }

    void selectMaterial(std::string_view name) {
        // Blender writes these for faces without a material.
        material_ = name.empty() || name == "(null)" ? 0 : numberFor(std::string(name), materialNumbers_);
    }

    /// Numbers names from 1, in order of their first use.
    static std::uint32_t numberFor(const std::string& name, std::map<std::string, std::uint32_t>& numbers) {
        return numbers.try_emplace(name, static_cast<std::uint32_t>(numbers.size() + 1)).first->second;
    }

    ModelContext& context_;
    PolygonSoup soup_;
    ObjGeometry geometry_;
    MaterialLibraries libraries_;
    std::map<std::string, std::uint32_t> materialNumbers_;
    std::map<std::string, std::uint32_t> groupNumbers_;
    std::uint32_t material_ = 0;
    SmoothingGroup smoothing_ = kSmoothUpToCrease;
};

}  // namespace

void screenObj(std::istream& file, std::size_t size, const ModelContext& context) {
    // A triangle takes at least a digit and a space.
    if (size / 2 > limits::kTriangles) {
        std::uint64_t triangles = 0;
        std::string restOfLine;
        for (std::string chunk = readChunk(file); !chunk.empty(); chunk = readChunk(file)) {
            // Whole lines only, or each cut would lose a face.
            std::getline(file, restOfLine);
            chunk.insert(0, 1, '\n').append(restOfLine);
            context.checkTriangleCount(triangles += countPlainTriangles(chunk));
        }
    }
}

Node readObj(std::string bytes, ModelContext& context) {
    PolygonSoup soup = ObjReader(context).read(decodeText(std::move(bytes)));
    return nodeFromSoup(std::move(soup), context);
}

}  // namespace shadelab
