#include "scene/environment/light_tree.hpp"

#include <bit>
#include <cmath>
#include <glm/geometric.hpp>
#include <numbers>

namespace shadelab {
namespace {

constexpr float kHalfTurn = std::numbers::pi_v<float>;

/// On the octahedron |x| + |y| + |z| = 1. Past an edge, the map goes on along that edge's other half.
glm::vec3 onOctahedron(glm::vec2 texel, int side) {
    glm::vec2 point = texel * (2 / static_cast<float>(side - 1)) - 1.0F;
    for (int axis = 0; axis < 2; ++axis) {
        if (std::abs(point[axis]) > 1) {
            point[axis] = std::copysign(2.0F, point[axis]) - point[axis];
            point[1 - axis] = -point[1 - axis];
        }
    }
    const float up = 1 - std::abs(point.x) - std::abs(point.y);
    const float fold = std::max(-up, 0.0F);
    return {point.x - std::copysign(fold, point.x), up, point.y - std::copysign(fold, point.y)};
}

/// Box filters each pixel to about the angle between samples, so that no small light falls between them. Near
/// the poles that takes many pixels of a row.
FloatImage bandLimited(const FloatImage& panorama, float spacing) {
    const int width = panorama.size.width;
    const int height = panorama.size.height;
    const int rows = std::max(static_cast<int>(spacing * static_cast<float>(height) / kHalfTurn), 1);
    FloatImage result({width, (height + rows - 1) / rows});
    std::vector<glm::dvec3> sums(width + 1);
    for (int y = 0; y < result.size.height; ++y) {
        const int first = y * height / result.size.height;
        const int end = (y + 1) * height / result.size.height;
        for (int x = 0; x < width; ++x) {
            sums[x + 1] = sums[x];
            for (int row = first; row < end; ++row) {
                sums[x + 1] += panorama.at(x, row);
            }
        }
        const double pixelAngle =
            2 * kHalfTurn * std::sin(kHalfTurn * (y + 0.5) / result.size.height) / width;
        const int reach = std::min(static_cast<int>(0.5 * spacing / pixelAngle), (width - 1) / 2);
        const auto sumBefore = [&](int x) {
            return x < 0       ? sums[x + width] - sums[width]
                   : x > width ? sums[x - width] + sums[width]
                               : sums[x];
        };
        for (int x = 0; x < width; ++x) {
            const glm::dvec3 sum = glm::max(sumBefore(x + reach + 1) - sumBefore(x - reach), 0.0);
            result.at(x, y) = sum / static_cast<double>((2 * reach + 1) * (end - first));
        }
    }
    return result;
}

glm::vec3 radianceToward(const FloatImage& panorama, const glm::vec3& way) {
    const int width = panorama.size.width;
    const int height = panorama.size.height;
    const float x = (0.5F + std::atan2(way.x, -way.z) / (2 * kHalfTurn)) * static_cast<float>(width) - 0.5F;
    const float fromTop = std::acos(std::clamp(way.y / glm::length(way), -1.0F, 1.0F)) / kHalfTurn;
    const float y = std::max(fromTop * static_cast<float>(height) - 0.5F, 0.0F);
    const int left = (static_cast<int>(std::floor(x)) + width) % width;
    const int right = (left + 1) % width;
    const auto along = [&](int row) {
        row = std::min(row, height - 1);
        return glm::mix(panorama.at(left, row), panorama.at(right, row), glm::fract(x));
    };
    return glm::mix(along(static_cast<int>(y)), along(static_cast<int>(y) + 1), glm::fract(y));
}

constexpr int kSamplesAcrossTexel = 3;

LightTree::Cluster texelCluster(const FloatImage& panorama, glm::ivec2 texel, int side) {
    glm::vec3 sum(0);
    for (int row = 0; row < kSamplesAcrossTexel; ++row) {
        for (int column = 0; column < kSamplesAcrossTexel; ++column) {
            const glm::vec2 offset = (glm::vec2(column, row) + 0.5F) / float{kSamplesAcrossTexel} - 0.5F;
            sum += radianceToward(panorama, onOctahedron(glm::vec2(texel) + offset, side));
        }
    }
    const glm::vec3 point = onOctahedron(texel, side);
    const float distance = glm::length(point);
    // A texel on an edge shares its area with its mirror image.
    const auto extent = [&](int place) {
        return (place % (side - 1) == 0 ? 1.0F : 2.0F) / static_cast<float>(side - 1);
    };
    const float solidAngle = extent(texel.x) * extent(texel.y) / (distance * distance * distance);
    return {sum * (solidAngle / (kSamplesAcrossTexel * kSamplesAcrossTexel)), solidAngle, point / distance,
            std::sqrt(solidAngle)};
}

const LightTree::Cluster& childOf(const std::vector<LightTree::Cluster>& finer, int finerSide,
                                  glm::ivec2 parent, int child) {
    return finer[static_cast<std::size_t>(2 * parent.y + child / 2) * finerSide + (2 * parent.x + child % 2)];
}

std::vector<LightTree::Cluster> halved(const std::vector<LightTree::Cluster>& finer, int side) {
    std::vector<LightTree::Cluster> coarser(finer.size() / 4);
    for (int index = 0; index < side * side; ++index) {
        LightTree::Cluster& cluster = coarser[index];
        glm::dvec3 center(0);
        for (int child = 0; child < 4; ++child) {
            const LightTree::Cluster& part = childOf(finer, 2 * side, {index % side, index / side}, child);
            cluster.power += part.power;
            cluster.solidAngle += part.solidAngle;
            center += glm::dvec3(part.direction) * (luminanceOf(part.power) + 1e-30 * part.solidAngle);
        }
        cluster.direction = center / std::max(glm::length(center), 1e-100);
        cluster.width = std::sqrt(cluster.solidAngle);
    }
    return coarser;
}

/// Chooses the first or the second by their weights, and stretches `place` to fill its unit interval again.
int chooseBy(double first, double second, double& place) {
    const double share = first / (first + second);
    const bool isSecond = place >= share && share < 1;
    place = isSecond ? (place - share) / (1 - share) : place / share;
    return isSecond ? 1 : 0;
}

}  // namespace

glm::vec3 octahedralDirection(glm::vec2 texel, int side) {
    return glm::normalize(onOctahedron(texel, side));
}

LightTree::LightTree(const FloatImage& panorama, int side, ThreadPool& pool)
    : levels_(std::bit_width(static_cast<unsigned>(side))) {
    const float texelAngle = std::sqrt(4 * kHalfTurn) / static_cast<float>(side);
    const FloatImage smooth = bandLimited(panorama, 0.9F * texelAngle);
    levels_.back().resize(Size{side, side}.area());
    pool.forEach(side, [&](std::size_t y, int /*worker*/) {
        for (int x = 0; x < side; ++x) {
            levels_.back()[y * side + x] = texelCluster(smooth, {x, y}, side);
        }
    });
    for (std::size_t depth = levels_.size() - 1; depth-- > 0;) {
        levels_[depth] = halved(levels_[depth + 1], 1 << depth);
    }
}

const std::vector<LightTree::Cluster>& LightTree::level(int side) const {
    return levels_.at(std::countr_zero(static_cast<unsigned>(side)));
}

float LightTree::meanLuminance() const {
    return luminanceOf(levels_[0][0].power) / levels_[0][0].solidAngle;
}

std::vector<LightTree::Cluster> LightTree::cut(const glm::vec3& axis, float radius, float detail) const {
    constexpr float kWidthPerDistance = 0.25F;
    constexpr float kWidest = 0.15F;
    std::vector<Cluster> clusters;
    std::vector<glm::ivec3> open{{0, 0, 0}};
    while (!open.empty()) {
        const glm::ivec3 node = open.back();
        open.pop_back();
        const Cluster& cluster = levels_[node.z][(node.y << node.z) + node.x];
        const float gap = glm::distance(cluster.direction, axis) - radius - cluster.width;
        if (node.z + 1 == static_cast<int>(levels_.size()) ||
            cluster.width < std::min(kWidthPerDistance * std::max(gap, detail), kWidest)) {
            clusters.push_back(cluster);
            continue;
        }
        for (int child = 0; child < 4; ++child) {
            open.emplace_back(2 * node.x + child % 2, 2 * node.y + child / 2, node.z + 1);
        }
    }
    return clusters;
}

// Hierarchical sample warping: Clarberg et al., "Wavelet Importance Sampling".
glm::vec3 LightTree::warp(glm::dvec2 point) const {
    const double mean = std::max(meanLuminance(), 1e-30F);
    glm::ivec2 node(0);
    int side = 1;
    for (std::size_t depth = 1; depth < levels_.size(); ++depth) {
        side *= 2;
        const auto weight = [&](int child) {
            const Cluster& cluster = childOf(levels_[depth], side, node, child);
            return luminanceOf(cluster.power) / mean + cluster.solidAngle;
        };
        const int column = chooseBy(weight(0) + weight(2), weight(1) + weight(3), point.x);
        node = 2 * node + glm::ivec2(column, chooseBy(weight(column), weight(column + 2), point.y));
    }
    return octahedralDirection(glm::dvec2(node) + point - 0.5, side);
}

}  // namespace shadelab
