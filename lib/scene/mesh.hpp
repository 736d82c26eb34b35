#pragma once

#include <cstdint>
#include <glm/common.hpp>
#include <glm/vec2.hpp>
#include <glm/vec3.hpp>
#include <glm/vec4.hpp>
#include <limits>
#include <vector>

namespace shadelab {

/// An axis-aligned box; empty until a point is added.
struct Bounds {
    glm::vec3 min{std::numeric_limits<float>::max()};
    glm::vec3 max{std::numeric_limits<float>::lowest()};

    void add(const glm::vec3& point) {
        min = glm::min(min, point);
        max = glm::max(max, point);
    }
    [[nodiscard]] bool empty() const { return min.x > max.x; }
    [[nodiscard]] glm::vec3 center() const { return 0.5F * min + 0.5F * max; }
    /// For an index from 0 to 7.
    [[nodiscard]] glm::vec3 corner(int index) const {
        return {(index & 1) != 0 ? max.x : min.x, (index & 2) != 0 ? max.y : min.y,
                (index & 4) != 0 ? max.z : min.z};
    }
};

/// Indexed triangles, counter-clockwise from the front. An optional attribute is empty or has one entry
/// for each position. Immutable once shared: renderers key their caches on its address.
struct Mesh {
    std::vector<glm::vec3> positions;
    std::vector<glm::vec3> normals;    ///< Unit length; always present in a finished mesh.
    std::vector<glm::vec2> uvs;        ///< Optional. (0, 0) is an image's bottom left corner.
    std::vector<glm::vec2> secondUvs;  ///< Optional.
    std::vector<glm::vec4> tangents;   ///< Optional. The bitangent is w * cross(normal, xyz).
    std::vector<glm::vec4> colors;     ///< Optional, linear; multiplies what Material::texture does.
    std::vector<std::uint32_t> indices;
    Bounds bounds;
    bool solid = false;  ///< Closed and wound outward, so no back face shows from outside.

    [[nodiscard]] std::size_t triangleCount() const { return indices.size() / 3; }
};

}  // namespace shadelab
