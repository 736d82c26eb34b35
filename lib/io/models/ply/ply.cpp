#include <fmt/core.h>

#include <cmath>
#include <initializer_list>

#include "io/images/image_file.hpp"
#include "io/models/finishing.hpp"
#include "io/models/formats.hpp"
#include "io/models/ply/ply_file.hpp"
#include "io/models/polygon_soup.hpp"

namespace shadelab {
namespace {

using PlyNames = std::initializer_list<std::string_view>;
/// The places in a record of properties that belong together, such as x, y and z; empty if any is absent.
using PlyColumns = std::vector<std::size_t>;

/// The first of the `spellings` that the element has in full.
PlyColumns findColumns(const PlyElement& element, std::initializer_list<PlyNames> spellings,
                       bool lists = false) {
    for (const PlyNames names : spellings) {
        PlyColumns columns;
        for (const std::string_view name : names) {
            const auto found = std::find_if(
                element.properties.begin(), element.properties.end(),
                [&](const PlyProperty& p) { return p.name == name && p.lengthType.has_value() == lists; });
            if (found != element.properties.end()) {
                columns.push_back(static_cast<std::size_t>(found - element.properties.begin()));
            }
        }
        if (columns.size() == names.size()) {
            return columns;
        }
    }
    return {};
}

PlyColumns findColorColumns(const PlyElement& element) {
    return findColumns(element, {{"red", "green", "blue", "alpha"},
                                 {"red", "green", "blue"},
                                 {"r", "g", "b"},
                                 {"diffuse_red", "diffuse_green", "diffuse_blue"}});
}

class PlyReader {
public:
    PlyReader(std::string bytes, ModelContext& context)
        : context_(context), file_(std::move(bytes), context) {}

    PolygonSoup read() {
        inspectHeader();
        readTextures();
        for (const PlyElement& element : file_.elements()) {
            if (&element == vertices_) {
                readVertices(element);
            } else if (element.name == "face" || element.name == "tristrips") {
                readFaces(element);
            } else {
                skip(element);
            }
        }
        if (file_.hasMoreData()) {
            context_.warn("the file holds more than its header claims; the rest is skipped");
        }
        // Only now, as the faces may come first.
        for (PolygonSoup::Corner& corner : soup_.corners) {
            corner.normal = soup_.normals.empty() ? kNoIndex : corner.position;
            if (corner.uv == kNoIndex && firstVertexUv_ != kNoIndex) {
                corner.uv = firstVertexUv_ + corner.position;
            }
        }
        if (soup_.faceColors.size() != soup_.faces.size()) {
            soup_.faceColors.clear();
        }
        return std::move(soup_);
    }

private:
    void inspectHeader() {
        for (const PlyElement& element : file_.elements()) {
            if (element.name == "vertex" && vertices_ == nullptr) {
                vertices_ = &element;
            }
        }
        if (vertices_ == nullptr || findColumns(*vertices_, {{"x", "y", "z"}}).empty()) {
            context_.refuse("the header has no vertex element with x, y and z");
        }
    }

    void readTextures() {
        soup_.materials.resize(std::max<std::size_t>(file_.textureFiles().size(), 1));
        for (std::size_t i = 0; i < file_.textureFiles().size(); ++i) {
            if (auto image = context_.texture(file_.textureFiles()[i], context_.folder(), decodeImage)) {
                soup_.materials[i] = std::make_shared<Material>();
                soup_.materials[i]->diffuse = glm::vec3(1);
                soup_.materials[i]->texture.image = std::move(image);
            }
        }
    }

    void skip(const PlyElement& element) {
        if (element.name == "edge" && element.count > 0) {
            context_.warn("lines are not drawn");
        }
        for (std::size_t i = 0; i < element.count && !element.properties.empty(); ++i) {
            file_.next(element);
        }
    }

    [[nodiscard]] double checked(double value) const {
        if (!fitsFloat(value)) {
            file_.refuse(notANumber(value));
        }
        return value;
    }

    [[nodiscard]] glm::dvec4 orZero(const glm::dvec4& value, std::string_view what) const {
        return isLeftOut(value, what, context_) ? glm::dvec4(0) : value;
    }

    /// Components without a column are 1.
    static glm::dvec4 gather(const PlyRecord& record, const PlyColumns& columns) {
        glm::dvec4 values(1);
        for (std::size_t i = 0; i < columns.size(); ++i) {
            values[static_cast<int>(i)] = record[columns[i]][0];
        }
        return values;
    }

    [[nodiscard]] glm::vec4 gatherColor(const PlyRecord& record, const PlyColumns& columns,
                                        const PlyElement& element) const {
        glm::dvec4 color = gather(record, columns);
        if (isLeftOut(color, "colours", context_)) {
            return PolygonSoup::kNoColor;
        }
        for (std::size_t i = 0; i < columns.size(); ++i) {
            // Only unsigned 16-bit colours use their type's whole range; other integers hold bytes.
            const BinaryType type = element.properties[columns[i]].type;
            const bool holdsBytes = type != BinaryType::Uint16 && fullScaleOf(type) > 1;
            color[static_cast<int>(i)] /= fullScaleOf(holdsBytes ? BinaryType::Uint8 : type);
        }
        return color;
    }

    void readVertices(const PlyElement& element) {
        const PlyColumns position = findColumns(element, {{"x", "y", "z"}});
        const PlyColumns normal =
            findColumns(element, {{"nx", "ny", "nz"}, {"normal_x", "normal_y", "normal_z"}});
        const PlyColumns uv = findColumns(
            element, {{"s", "t"}, {"u", "v"}, {"texture_u", "texture_v"}, {"texture_s", "texture_t"}});
        const PlyColumns color = findColorColumns(element);
        firstVertexUv_ = uv.empty() ? kNoIndex : static_cast<std::uint32_t>(soup_.uvs.size());
        for (std::size_t i = 0; i < element.count; ++i) {
            const PlyRecord& record = file_.next(element);
            const glm::dvec4 point = gather(record, position);
            soup_.positions.push_back({checked(point.x), checked(point.y), checked(point.z)});
            if (!normal.empty()) {
                soup_.normals.emplace_back(orZero(gather(record, normal), "normals"));
            }
            if (!uv.empty()) {
                soup_.uvs.emplace_back(orZero(gather(record, uv), "UVs"));
            }
            if (!color.empty()) {
                soup_.colors.push_back(gatherColor(record, color, element));
            }
        }
    }

    void readFaces(const PlyElement& element) {
        const PlyColumns indices = findColumns(element, {{"vertex_indices"}, {"vertex_index"}}, true);
        const PlyColumns uvs = findColumns(element, {{"texcoord"}}, true);
        const PlyColumns texture = findColumns(element, {{"texnumber"}});
        const PlyColumns color = findColorColumns(element);
        if (indices.empty() && element.count > 0) {
            context_.refuse("the header gives faces no list named vertex_indices");
        }
        for (std::size_t i = 0; i < element.count; ++i) {
            const PlyRecord& record = file_.next(element);
            if (element.name == "tristrips") {
                addStrips(record[indices[0]]);
            } else if (record[indices[0]].size() < 3) {
                context_.warn("faces with fewer than three corners are not drawn");
            } else {
                addFace(record[indices[0]]);
                if (!uvs.empty()) {
                    setUvsOfLastFace(record[uvs[0]]);
                }
                if (!texture.empty()) {
                    setTextureOfLastFace(record[texture[0]][0]);
                }
                if (!color.empty()) {
                    soup_.faceColors.push_back(gatherColor(record, color, element));
                }
            }
        }
    }

    void addFace(std::span<const double> indices) {
        triangles_ += indices.size() - 2;
        context_.checkTriangleCount(triangles_);
        soup_.faces.push_back(
            {static_cast<std::uint32_t>(soup_.corners.size()), static_cast<std::uint32_t>(indices.size())});
        for (const double index : indices) {
            if (!(index >= 0 && index < static_cast<double>(vertices_->count)) ||
                index != std::floor(index)) {
                file_.refuse(fmt::format("vertex index {} is out of range: the file has {}, counted from 0",
                                         index, vertices_->count));
            }
            soup_.corners.push_back({static_cast<std::uint32_t>(index)});
        }
    }

    /// Strips are separated by -1.
    void addStrips(const std::vector<double>& indices) {
        std::size_t run = 0;
        for (std::size_t i = 0; i < indices.size(); ++i) {
            run = indices[i] == -1 ? 0 : run + 1;
            if (run >= 3) {
                const bool reversed = run % 2 == 0;
                addFace(
                    std::array{indices[i - (reversed ? 1 : 2)], indices[i - (reversed ? 2 : 1)], indices[i]});
            }
        }
    }

    void setUvsOfLastFace(const std::vector<double>& values) {
        const PolygonSoup::Face& face = soup_.faces.back();
        if (values.size() == std::size_t{2} * face.cornerCount) {
            for (std::size_t i = 0; i < face.cornerCount; ++i) {
                soup_.corners[face.firstCorner + i].uv = static_cast<std::uint32_t>(soup_.uvs.size());
                soup_.uvs.emplace_back(orZero({values[2 * i], values[2 * i + 1], 0, 0}, "UVs"));
            }
        } else if (!values.empty()) {
            file_.refuse(fmt::format("a face with {} corners has {} texture coordinates", face.cornerCount,
                                     values.size()));
        }
    }

    void setTextureOfLastFace(double number) {
        if (number >= 0 && number < static_cast<double>(soup_.materials.size())) {
            soup_.faces.back().material = static_cast<std::uint32_t>(number);
        }
    }

    ModelContext& context_;
    PlyFile file_;
    PolygonSoup soup_;
    const PlyElement* vertices_ = nullptr;
    std::uint32_t firstVertexUv_ = kNoIndex;
    std::uint64_t triangles_ = 0;
};

}  // namespace

void screenPly(std::istream& file, std::size_t size, const ModelContext& context) {
    const std::string head = readChunk(file);
    if (head.find("\nend_header") < head.size() / 2) {
        const PlyFile header(head, context, size - head.size());
    }
}

Node readPly(std::string bytes, ModelContext& context) {
    PolygonSoup soup = PlyReader(std::move(bytes), context).read();
    return nodeFromSoup(std::move(soup), context);
}

}  // namespace shadelab
