// Fills the atlas of glsl/environment/atlas.glsl, for the split sum of Karis, "Real Shading in Unreal Engine
// 4". The prefiltered maps are sums over a cut through a tree of the light, as in Lightcuts, rather than over
// random samples. So a sun of one pixel gives a smooth lobe with all its energy.
#include "scene/environment/environment.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <glm/common.hpp>
#include <glm/geometric.hpp>
#include <numbers>

#include "scene/environment/irradiance.hpp"

namespace shadelab {
namespace {

constexpr int kSmallestLevel = 32;
constexpr int kTableSide = 32;
constexpr int kDirectionsInRow = 64;
constexpr int kTile = 8;

struct AtlasLevel {
    int left;
    int side;
    float alpha;
};

AtlasLevel atlasLevel(int index) {
    const int side = std::max(8 << index, kSmallestLevel);
    return {side + kSmallestLevel * (std::min(index, 2) - 1), side, 1 / static_cast<float>(1 << index)};
}

/// The texels of a tile share one cut, and are summed side by side so that the compiler can use SIMD.
void prefilterTile(const LightTree& tree, const AtlasLevel& level, glm::ivec2 first, FloatImage& atlas) {
    using Texels = std::array<float, std::size_t{kTile} * kTile>;
    const glm::vec3 axis = octahedralDirection(glm::vec2(first) + 0.5F * (kTile - 1), level.side);
    float radius = 0;
    std::array<Texels, 3> ways{};
    for (int i = 0; i < kTile * kTile; ++i) {
        const glm::vec3 way = octahedralDirection(first + glm::ivec2(i % kTile, i / kTile), level.side);
        radius = std::max(radius, glm::distance(way, axis));
        ways[0][i] = way.x;
        ways[1][i] = way.y;
        ways[2][i] = way.z;
    }
    std::array<Texels, 4> sums{};
    const float a2 = level.alpha * level.alpha;
    for (const LightTree::Cluster cluster : tree.cut(axis, radius, 2 * level.alpha)) {
        if (glm::distance(cluster.direction, axis) > std::numbers::sqrt2_v<float> + radius) {
            continue;
        }
        for (int i = 0; i < kTile * kTile; ++i) {
            const float NoL = ways[0][i] * cluster.direction.x + ways[1][i] * cluster.direction.y +
                              ways[2][i] * cluster.direction.z;
            // GGX's distribution but for a constant, with the viewer along the normal, times the cosine.
            const float spread = (1 - NoL) + (1 + NoL) * a2;
            const float weight = (NoL + std::abs(NoL)) / (spread * spread + 1e-12F);
            sums[0][i] += weight * cluster.power.r;
            sums[1][i] += weight * cluster.power.g;
            sums[2][i] += weight * cluster.power.b;
            sums[3][i] += weight * cluster.solidAngle;
        }
    }
    for (int i = 0; i < kTile * kTile; ++i) {
        atlas.at(level.left + first.x + i % kTile, first.y + i / kTile) =
            glm::vec3(sums[0][i], sums[1][i], sums[2][i]) / sums[3][i];
    }
}

/// Tiles on either side of an edge take different cuts, which would show as a seam.
void joinEdges(const AtlasLevel& level, FloatImage& atlas) {
    const int last = level.side - 1;
    const auto join = [&](glm::ivec2 a, glm::ivec2 b) {
        atlas.at(level.left + a.x, a.y) = atlas.at(level.left + b.x, b.y);
    };
    for (int along = 0; along < level.side / 2; ++along) {
        for (const int edge : {0, last}) {
            join({last - along, edge}, {along, edge});
            join({edge, last - along}, {edge, along});
        }
    }
    join({last, last}, {0, 0});
}

/// The first two dimensions of Sobol's sequence, any start of which is well spread.
glm::dvec2 sobolPoint(std::uint32_t index) {
    glm::uvec2 bits(0);
    for (glm::uvec2 step(1U << 31U); index != 0;
         index >>= 1U, step = {step.x >> 1U, step.y ^ (step.y >> 1U)}) {
        bits ^= step * (index & 1U);
    }
    // A digital shift keeps the first points off the corners of their strata.
    return glm::dvec2(bits ^ glm::uvec2(0x55555555U, 0xAAAAAAAAU)) / 4294967296.0;
}

const FloatImage& ggxAlbedoTable() {
    static const FloatImage table = [] {
        FloatImage made({kTableSide, kTableSide});
        for (int y = 0; y < kTableSide; ++y) {
            for (int x = 0; x < kTableSide; ++x) {
                const glm::vec2 roots = glm::vec2(x, y) / float{kTableSide - 1};
                made.at(x, y) =
                    ggxAlbedoAt(std::max(roots.x * roots.x, 1e-4F), std::max(roots.y * roots.y, 2e-3F));
            }
        }
        return made;
    }();
    return table;
}

void addTables(const LightTree& tree, FloatImage& atlas) {
    for (int i = 0; i < kTableSide * kTableSide; ++i) {
        atlas.at(i % kTableSide, kSmallestLevel + i / kTableSide) = ggxAlbedoTable().pixels[i];
    }
    for (int i = 0; i < kMostEnvironmentSamples; ++i) {
        atlas.at(kTableSide + i % kDirectionsInRow, kSmallestLevel + i / kDirectionsInRow) =
            tree.warp(sobolPoint(i));
    }
}

}  // namespace

glm::vec3 ggxAlbedoAt(float NoV, float alpha) {
    constexpr int kSamples = 512;
    const glm::vec3 V(std::sqrt(1 - NoV * NoV), 0, NoV);
    const glm::vec3 stretched = glm::normalize(V * glm::vec3(alpha, alpha, 1));
    const auto lambda = [&](float c) { return std::sqrt(alpha * alpha * (1 - c * c) + c * c); };
    const auto schlick = [&](const glm::vec3& H) {
        const float x = 1 - glm::dot(V, H);
        return x * x * x * x * x;
    };
    static const std::vector<glm::vec2> kTurns = [] {
        std::vector<glm::vec2> turns(kSamples);
        for (int i = 0; i < kSamples; ++i) {
            const double angle = 2 * std::numbers::pi * std::numbers::phi * i;
            turns[i] = {std::cos(angle), std::sin(angle)};
        }
        return turns;
    }();
    glm::vec3 sum(0);
    for (int i = 0; i < kSamples; ++i) {
        const float u = (static_cast<float>(i) + 0.5F) / kSamples;
        const float z = 1 - u * (1 + stretched.z);
        const glm::vec3 H = glm::normalize((glm::vec3(kTurns[i] * std::sqrt(1 - z * z), z) + stretched) *
                                           glm::vec3(alpha, alpha, 1));
        if (const float NoL = 2 * glm::dot(V, H) * H.z - NoV; NoL > 0) {
            // Visible normals are sampled, which leaves G2 / G1.
            const float weight = NoL * (NoV + lambda(NoV)) / (NoL * lambda(NoV) + NoV * lambda(NoL));
            sum += weight * glm::vec3(1 - schlick(H), schlick(H), 0);
        }
        sum.z +=
            0.96F * (1 - schlick(glm::normalize(V + glm::vec3(kTurns[i] * std::sqrt(u), std::sqrt(1 - u)))));
    }
    return sum / float{kSamples};
}

glm::vec3 prefilteredRadianceOf(const EnvironmentMap& map, const glm::vec3& direction, float alpha) {
    const glm::vec3 v = direction / (std::abs(direction.x) + std::abs(direction.y) + std::abs(direction.z));
    const float fold = std::max(-v.y, 0.0F);
    const glm::vec2 point =
        0.5F + 0.5F * glm::vec2(v.x + std::copysign(fold, v.x), v.z + std::copysign(fold, v.z));
    const auto read = [&](int index) {
        const AtlasLevel level = atlasLevel(index);
        const glm::vec2 place = point * static_cast<float>(level.side - 1);
        const glm::ivec2 first = glm::clamp(glm::ivec2(place), 0, level.side - 2);
        const glm::vec2 share = place - glm::vec2(first);
        const auto row = [&](int y) {
            return glm::mix(map.atlas.at(level.left + first.x, y), map.atlas.at(level.left + first.x + 1, y),
                            share.x);
        };
        return glm::mix(row(first.y), row(first.y + 1), share.y);
    };
    const float last = std::log2(static_cast<float>(map.atlas.size.height) / 8);
    const float level = std::clamp(-std::log2(alpha), 0.0F, last);
    const float rougher = std::min(std::floor(level), last - 1);
    return glm::mix(read(static_cast<int>(rougher)), read(static_cast<int>(rougher) + 1), level - rougher);
}

EnvironmentInputs::EnvironmentInputs(const Environment& environment) : map(environment.map.get()) {
    if (map != nullptr) {
        const double angle = environment.rotationDegrees * std::numbers::pi / 180;
        scale = map->unit * environment.intensity;
        turn = {std::cos(angle), std::sin(angle)};
        lastLevel = std::log2(static_cast<float>(map->atlas.size.height) / 8);
    }
}

EnvironmentMap prepareEnvironment(const FloatImage& panorama, std::string source) {
    constexpr float kBrightestTexel = 32768;
    EnvironmentMap map{std::move(source)};
    float brightest = 1e-20F;
    for (const glm::vec3& pixel : panorama.pixels) {
        brightest = std::max({brightest, pixel.r, pixel.g, pixel.b});
    }
    map.unit = std::exp2(std::ceil(std::log2(brightest / kBrightestTexel)));
    FloatImage scaled = panorama;
    for (glm::vec3& pixel : scaled.pixels) {
        pixel /= map.unit;
    }

    // About as many texels to the degree as the panorama has.
    const auto side = static_cast<int>(
        std::clamp(std::bit_ceil(static_cast<unsigned>(panorama.size.width) / 2), 128U, 1024U));
    ThreadPool pool;
    const LightTree tree(scaled, side, pool);
    map.meanLuminance = tree.meanLuminance();
    map.irradiance = irradianceOf(tree);
    map.atlas = FloatImage({2 * side + kSmallestLevel, side});
    for (int index = 0; atlasLevel(index).side < side; ++index) {
        const AtlasLevel level = atlasLevel(index);
        const int across = level.side / kTile;
        pool.forEach(Size{across, across}.area(), [&](std::size_t tile, int /*worker*/) {
            prefilterTile(tree, level, glm::ivec2(tile % across, tile / across) * kTile, map.atlas);
        });
        joinEdges(level, map.atlas);
    }
    for (int i = 0; i < side * side; ++i) {
        const LightTree::Cluster& texel = tree.level(side)[i];
        map.atlas.at(side + kSmallestLevel + i % side, i / side) = texel.power / texel.solidAngle;
    }
    addTables(tree, map.atlas);
    return map;
}

}  // namespace shadelab
