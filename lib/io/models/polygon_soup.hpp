#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "io/models/model_context.hpp"
#include "scene/adjacency.hpp"
#include "scene/normals.hpp"
#include "scene/scene.hpp"

namespace shadelab {

/// Polygons as OBJ, PLY and STL store them. The reader has checked every index and number.
struct PolygonSoup {
    struct Corner {
        std::uint32_t position;
        std::uint32_t uv = kNoIndex;
        std::uint32_t normal = kNoIndex;
    };
    struct Face {
        std::uint32_t firstCorner;
        std::uint32_t cornerCount;  ///< At least three.
        std::uint32_t material = 0;
        SmoothingGroup smoothing = kSmoothUpToCrease;
    };

    static constexpr glm::vec4 kNoColor{-1.0F};

    std::vector<glm::dvec3> positions;
    std::vector<glm::vec2> uvs;
    std::vector<glm::vec3> normals;
    std::vector<glm::vec4> colors;      ///< sRGB, from 0 to 1 or to 255; empty, or one for each position.
    std::vector<glm::vec4> faceColors;  ///< The same for each face; used only without `colors`.
    std::vector<Corner> corners;
    std::vector<Face> faces;
    std::vector<std::shared_ptr<Material>> materials{nullptr};
    bool repeatsPositions = false;  ///< Every corner has its own position, and equal ones should be merged.

    [[nodiscard]] std::size_t triangleCount() const { return corners.size() - 2 * faces.size(); }
};

/// A node with one part for each material in use.
Node nodeFromSoup(PolygonSoup soup, ModelContext& context);

}  // namespace shadelab
