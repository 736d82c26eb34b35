#include "scene/environment/cube_maps.hpp"

#include <cmath>
#include <glm/common.hpp>
#include <glm/geometric.hpp>

#include "core/cube_faces.hpp"

namespace shadelab {
namespace {

/// `light` takes a unit vector in the map's own space.
template <typename Light>
FloatImage cubeOf(const Environment& environment, int side, const Light& light) {
    const EnvironmentInputs inputs(environment);
    FloatImage cube({side, 6 * side});
    for (int y = 0; inputs.map != nullptr && y < cube.size.height; ++y) {
        for (int x = 0; x < side; ++x) {
            const glm::vec2 point = (2.0F * glm::vec2(x, y % side) + 1.0F) / static_cast<float>(side) - 1.0F;
            const glm::vec3 v = glm::normalize(cubeFaceAxes(y / side) * glm::vec3(point, 1));
            const glm::vec2 turn = inputs.turn;
            cube.at(x, y) = inputs.scale * light(*inputs.map, glm::vec3(turn.x * v.x - turn.y * v.z, v.y,
                                                                        turn.y * v.x + turn.x * v.z));
        }
    }
    return cube;
}

// As glsl/environment/irradiance.glsl reads it.
glm::vec3 irradianceToward(const EnvironmentMap& map, const glm::vec3& n) {
    const std::array basis = {
        1.0F, n.x, n.y, n.z, n.x * n.y, n.y * n.z, n.x * n.z, n.x * n.x - n.y * n.y, 3 * n.z * n.z - 1};
    glm::vec3 sum(0);
    for (std::size_t term = 0; term < basis.size(); ++term) {
        sum += basis[term] * map.irradiance.harmonics[term];
    }
    sum = glm::max(sum, 0.0F);
    for (std::size_t sun = 0; sun < Irradiance::kSuns; ++sun) {
        sum += map.irradiance.sunColors[sun] * std::max(glm::dot(n, map.irradiance.sunDirections[sun]), 0.0F);
    }
    return sum;
}

// A cube's texel stands for a small cone, so it reads a lobe that is at least as wide.
FloatImage cubeForAlpha(const Environment& environment, int side, float alpha) {
    return cubeOf(environment, side, [&](const EnvironmentMap& map, const glm::vec3& direction) {
        return prefilteredRadianceOf(map, direction, std::max(alpha, 0.25F / static_cast<float>(side)));
    });
}

}  // namespace

FloatImage radianceCube(const Environment& environment) {
    return cubeForAlpha(environment, environment.map ? 256 : 1, 0);
}

FloatImage irradianceCube(const Environment& environment) {
    return cubeOf(environment, 32, irradianceToward);
}

std::vector<FloatImage> prefilteredCubes(const Environment& environment) {
    constexpr int kLastLevel = 4;
    std::vector<FloatImage> levels;
    for (int level = 0; level <= kLastLevel; ++level) {
        const float roughness = static_cast<float>(level) / kLastLevel;
        levels.push_back(cubeForAlpha(environment, 128 >> level, roughness * roughness));
    }
    return levels;
}

FloatImage splitSumTable() {
    static const FloatImage table = [] {
        constexpr int kSide = 32;
        FloatImage made({kSide, kSide});
        for (int y = 0; y < kSide; ++y) {
            for (int x = 0; x < kSide; ++x) {
                const glm::vec2 point = (glm::vec2(x, kSide - 1 - y) + 0.5F) / float{kSide};
                made.at(x, y) = ggxAlbedoAt(point.x, point.y * point.y) * glm::vec3(1, 1, 0);
            }
        }
        return made;
    }();
    return table;
}

}  // namespace shadelab
