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
template <typename Number>
struct BasicBounds {
    using Point = glm::vec<3, Number>;
    static constexpr Number kFarthest = std::numeric_limits<Number>::max();

    Point min = Point(kFarthest);
    Point max = Point(-kFarthest);

    void add(const Point& point) {
        min = glm::min(min, point);
        max = glm::max(max, point);
    }
    [[nodiscard]] bool empty() const { return min.x > max.x; }
    [[nodiscard]] Point center() const { return Number{0.5} * min + Number{0.5} * max; }
    /// For an index from 0 to 7.
    [[nodiscard]] Point corner(int index) const {
        return {(index & 1) != 0 ? max.x : min.x, (index & 2) != 0 ? max.y : min.y,
                (index & 4) != 0 ? max.z : min.z};
    }
};
using Bounds = BasicBounds<float>;
using DoubleBounds = BasicBounds<double>;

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
