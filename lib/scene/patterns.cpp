#include "scene/patterns.hpp"

#include <fmt/core.h>

#include <array>
#include <cmath>
#include <glm/common.hpp>
#include <glm/geometric.hpp>

#include "core/color.hpp"
#include "core/error.hpp"
#include "core/ranges.hpp"
#include "core/text.hpp"

namespace shadelab {
namespace {

constexpr Size kPatternSize{256, 256};

struct PatternTexel {
    glm::vec3 color;  ///< sRGB.
    float height;
};

/// From a point inside a unit square to its nearest edge, along each axis.
glm::vec2 distanceToEdges(glm::vec2 point) {
    return 0.5F - glm::abs(glm::fract(point) - 0.5F);
}

PatternTexel brickTexel(glm::vec2 uv) {
    const int course = static_cast<int>(uv.y * 4);
    const glm::vec2 bricks(uv.x * 2 + 0.5F * (course % 2), uv.y * 4);
    const glm::vec2 edge = distanceToEdges(bricks) * glm::vec2(2, 1) + 0.02F * tilingNoise(uv, 24);
    const float face = glm::smoothstep(0.03F, 0.15F, edge.x) * glm::smoothstep(0.03F, 0.15F, edge.y);
    const float firing = cellRandom(static_cast<int>(bricks.x) % 2, course, 1);
    const float grain = 0.6F * tilingNoise(uv, 12) + 0.4F * tilingNoise(uv, 48);
    const glm::vec3 clay = glm::mix(glm::vec3(0.60F, 0.27F, 0.19F), glm::vec3(0.80F, 0.45F, 0.28F), firing);
    const glm::vec3 mortar(0.58F, 0.54F, 0.49F);
    return {glm::mix(mortar, clay, glm::smoothstep(0.05F, 0.3F, face)) * (1 + 0.22F * grain),
            0.15F + 0.65F * face + 0.2F * grain};
}

/// A glazed tile: an eight-pointed star in a ring, with a boss at each corner.
PatternTexel decalTexel(glm::vec2 uv) {
    const glm::vec2 p = glm::abs(uv - 0.5F);
    const auto inside = [](float distance) { return 1 - glm::smoothstep(-0.012F, 0.012F, distance); };
    const float star = inside(std::min(std::max(p.x, p.y), 0.7071F * (p.x + p.y)) - 0.2F);
    const float ring = inside(std::abs(glm::length(p) - 0.36F) - 0.025F);
    const float heart = inside(glm::length(p) - 0.09F);
    const float boss = inside(glm::length(p - 0.5F) - 0.2F);
    const float tile = inside(std::max(p.x, p.y) - 0.488F);
    glm::vec3 color = glm::mix(glm::vec3(0.12F, 0.33F, 0.52F), glm::vec3(0.90F, 0.86F, 0.76F), star);
    color = glm::mix(color, glm::vec3(0.85F, 0.63F, 0.25F), ring + heart);
    color = glm::mix(color, glm::vec3(0.20F, 0.58F, 0.58F), boss);
    const float glaze = tilingNoise(uv, 8);
    return {glm::mix(glm::vec3(0.35F), color * (1 + 0.1F * glaze), tile),
            0.1F + tile * (0.35F + 0.3F * (star + ring + heart * 0.5F + boss) + 0.15F * glaze)};
}

/// Two by two slabs of light and dark stone.
PatternTexel tilesTexel(glm::vec2 uv) {
    const glm::vec2 edge = distanceToEdges(2.0F * uv);
    const float slab = glm::smoothstep(0.003F, 0.025F, std::min(edge.x, edge.y));
    const float cloud = 0.6F * tilingNoise(uv, 6) + 0.3F * tilingNoise(uv, 14) + 0.15F * tilingNoise(uv, 40);
    const bool light = (uv.x < 0.5F) == (uv.y < 0.5F);
    const glm::vec3 stone = light ? glm::vec3(0.86F, 0.83F, 0.78F) : glm::vec3(0.52F, 0.53F, 0.57F);
    return {glm::mix(glm::vec3(0.35F), stone * (1 + 0.14F * cloud), slab), 0.2F + 0.6F * slab + 0.1F * cloud};
}

struct NamedPattern {
    std::string_view name;
    PatternTexel (*texel)(glm::vec2 uv);
};

constexpr std::array<NamedPattern, 3> kPatterns{
    {{"brick", brickTexel}, {"decal", decalTexel}, {"tiles", tilesTexel}}};

template <typename Visit>
void forEachPatternTexel(std::string_view name, const Visit& visit) {
    const NamedPattern* pattern = findBy(kPatterns, name, &NamedPattern::name);
    if (pattern == nullptr) {
        throw InputError(
            fmt::format("unknown built-in texture \"{}\"{}", name, suggest(name, patternNames())));
    }
    for (int y = 0; y < kPatternSize.height; ++y) {
        for (int x = 0; x < kPatternSize.width; ++x) {
            visit(pattern->texel({(x + 0.5F) / kPatternSize.width, (y + 0.5F) / kPatternSize.height}));
        }
    }
}

}  // namespace

float cellRandom(int x, int y, int seed) {
    auto bits = static_cast<std::uint32_t>(x + 131 * y + 7919 * seed);
    for (int round = 0; round < 3; ++round) {
        bits = (bits ^ (bits >> 15U)) * 2654435761U + 1U;
    }
    return static_cast<float>(bits >> 8U) / (1U << 24U);
}

float tilingNoise(glm::vec2 uv, int cells) {
    const glm::ivec2 cell(uv * static_cast<float>(cells));
    const glm::vec2 blend = glm::smoothstep(0.0F, 1.0F, glm::fract(uv * static_cast<float>(cells)));
    const auto at = [&](int dx, int dy) {
        return cellRandom((cell.x + dx) % cells, (cell.y + dy) % cells, cells);
    };
    return glm::mix(glm::mix(at(0, 0), at(1, 0), blend.x), glm::mix(at(0, 1), at(1, 1), blend.x), blend.y) -
           0.5F;
}

std::vector<std::string> patternNames() {
    return namesOfRows(kPatterns);
}

Image patternColors(std::string_view name) {
    Image image;
    image.size = kPatternSize;
    forEachPatternTexel(name, [&](const PatternTexel& texel) {
        image.pixels.push_back({toByte(texel.color.r), toByte(texel.color.g), toByte(texel.color.b)});
    });
    return image;
}

HeightMap patternHeights(std::string_view name) {
    HeightMap map{kPatternSize, {}};
    forEachPatternTexel(name, [&](const PatternTexel& texel) {
        map.heights.push_back(static_cast<std::uint16_t>(glm::clamp(texel.height, 0.0F, 1.0F) * 65535));
    });
    return map;
}

}  // namespace shadelab
