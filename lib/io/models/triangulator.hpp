#pragma once

#include <cstdint>
#include <glm/vec2.hpp>
#include <glm/vec3.hpp>
#include <span>
#include <vector>

namespace shadelab {

/// Cuts polygons into triangles, reusing its memory from one to the next.
class Triangulator {
public:
    /// Three places in `outline` for each of its size - 2 triangles, wound as it is. Valid until the next
    /// call. Empty for a concave polygon with more than limits::kConcaveCorners.
    std::span<const std::uint32_t> cut(std::span<const glm::vec3> outline);

private:
    struct Link {
        glm::dvec2 point;
        std::uint32_t previous;
        std::uint32_t next;
        bool clipped;
    };

    void flatten(std::span<const glm::vec3> outline);
    [[nodiscard]] double turnAt(std::uint32_t corner) const;
    [[nodiscard]] bool isEar(std::uint32_t corner) const;
    /// Returns a corner of what is left.
    std::uint32_t clipEars();

    std::vector<Link> ring_;
    std::vector<std::uint32_t> dents_;  ///< Corners that do not turn left, in order of x.
    std::vector<std::uint32_t> candidates_;
    std::vector<std::uint32_t> triangles_;
};

}  // namespace shadelab
