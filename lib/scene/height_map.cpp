#include "scene/height_map.hpp"

#include <algorithm>
#include <glm/geometric.hpp>

#include "core/color.hpp"

namespace shadelab {
namespace {

/// The texels on either side of one, and how far apart they are.
struct TexelNeighbours {
    int before;
    int after;
    int distance;
};

TexelNeighbours texelNeighbours(int at, int count, Wrap wrap) {
    if (wrap == Wrap::Repeat) {
        return {(at + count - 1) % count, (at + 1) % count, 2};
    }
    const int before = std::max(at - 1, 0);
    const int after = std::min(at + 1, count - 1);
    return {before, after, std::max(after - before, 1)};
}

}  // namespace

Image normalMapFrom(const HeightMap& map, float scale, Wrap wrapU, Wrap wrapV) {
    const auto height = [&](int x, int y) {
        return static_cast<float>(map.heights[static_cast<std::size_t>(y) * map.size.width + x]);
    };
    const float texelsPerLevel = scale * map.size.width / 65535;
    Image normals(map.size);
    for (int y = 0; y < map.size.height; ++y) {
        const TexelNeighbours rows = texelNeighbours(y, map.size.height, wrapV);
        for (int x = 0; x < map.size.width; ++x) {
            const TexelNeighbours columns = texelNeighbours(x, map.size.width, wrapU);
            const float rightward = (height(columns.after, y) - height(columns.before, y)) / columns.distance;
            const float upward = (height(x, rows.before) - height(x, rows.after)) / rows.distance;
            const glm::vec3 normal(-rightward * texelsPerLevel, -upward * texelsPerLevel, 1);
            const glm::vec3 encoded = 0.5F * glm::normalize(normal) + 0.5F;
            normals.at(x, y) = {toByte(encoded.x), toByte(encoded.y), toByte(encoded.z)};
        }
    }
    return normals;
}

}  // namespace shadelab
