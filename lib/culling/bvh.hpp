#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "scene/mesh.hpp"

namespace shadelab {

/// A bounding volume hierarchy over triangles, for shadow rays.
class Bvh {
public:
    using Triangle = std::array<glm::vec3, 3>;

    explicit Bvh(std::vector<Triangle> triangles);

    /// Whether a triangle, from either side, crosses origin + t * direction for t between 0 and `end`, which
    /// may be infinite. No ray slips between triangles that share an edge. A triangle whose plane holds
    /// either end, to within the rounding of its own corners, does not count.
    [[nodiscard]] bool blocks(const glm::dvec3& origin, const glm::dvec3& direction, double end) const;

private:
    struct Box {
        Bounds bounds;
        std::uint32_t next = 0;   ///< The first box that is not this one or inside it.
        std::uint32_t first = 0;  ///< A leaf's triangles.
        std::uint32_t count = 0;
    };

    void build(std::uint32_t first, std::uint32_t count);

    std::vector<Triangle> triangles_;
    std::vector<Box> boxes_;  ///< Depth first.
};

}  // namespace shadelab
