#include "culling/bvh.hpp"

#include <algorithm>
#include <limits>

#include "culling/angle.hpp"

namespace shadelab {
namespace {

struct ShadowRay {
    glm::dvec3 origin;
    glm::dvec3 direction;
    glm::dvec3 inverse;
    double end;

    [[nodiscard]] bool meets(const Bounds& box) const {
        double enter = 0;
        double leave = end;
        for (int axis = 0; axis < 3; ++axis) {
            const bool forward = inverse[axis] >= 0;
            // A ray that lies in a side of the box gives NaN, which these orders of arguments ignore.
            enter = std::max(enter, ((forward ? box.min : box.max)[axis] - origin[axis]) * inverse[axis]);
            leave = std::min(leave, ((forward ? box.max : box.min)[axis] - origin[axis]) * inverse[axis]);
        }
        return enter <= leave * (1 + 1e-12);
    }

    [[nodiscard]] bool meets(const Bvh::Triangle& triangle) const {
        const glm::dvec3 a = glm::dvec3(triangle[0]) - origin;
        const glm::dvec3 b = glm::dvec3(triangle[1]) - origin;
        const glm::dvec3 c = glm::dvec3(triangle[2]) - origin;
        // Each triangle is widened by more than these products can err, so that neighbours overlap.
        const double margin =
            1e-14 * glm::length(direction) * (glm::dot(a, a) + glm::dot(b, b) + glm::dot(c, c));
        const double u = glm::dot(direction, glm::cross(b, c));
        const double v = glm::dot(direction, glm::cross(c, a));
        const double w = glm::dot(direction, glm::cross(a, b));
        if (std::min({u, v, w}) < -margin && std::max({u, v, w}) > margin) {
            return false;
        }
        const glm::dvec3 normal = glm::cross(b - a, c - a);
        const glm::dvec3 magnitude =
            glm::max(glm::abs(triangle[0]), glm::max(glm::abs(triangle[1]), glm::abs(triangle[2])));
        const double rounding =
            2 * std::numeric_limits<float>::epsilon() * glm::dot(glm::abs(normal), magnitude);
        const double before = glm::dot(normal, a);
        const double after = end * glm::dot(normal, direction) - before;
        return before > 0 ? std::min(before, after) > rounding : std::max(before, after) < -rounding;
    }
};

}  // namespace

Bvh::Bvh(std::vector<Triangle> triangles) : triangles_(std::move(triangles)) {
    if (!triangles_.empty()) {
        build(0, static_cast<std::uint32_t>(triangles_.size()));
    }
}

void Bvh::build(std::uint32_t first, std::uint32_t count) {
    constexpr std::uint32_t kLeafTriangles = 4;
    const auto begin = triangles_.begin() + first;
    const auto end = begin + count;
    Box box;
    Bounds sums;
    for (auto triangle = begin; triangle != end; ++triangle) {
        for (const glm::vec3& corner : *triangle) {
            box.bounds.add(corner);
        }
        sums.add((*triangle)[0] + (*triangle)[1] + (*triangle)[2]);
    }
    const std::size_t index = boxes_.size();
    boxes_.push_back(box);
    if (count <= kLeafTriangles) {
        boxes_[index].first = first;
        boxes_[index].count = count;
    } else {
        const glm::vec3 extent = sums.max - sums.min;
        const int axis = std::max({0, 1, 2}, [&](int a, int b) { return extent[a] < extent[b]; });
        const std::uint32_t half = count / 2;
        std::nth_element(begin, begin + half, end, [axis](const Triangle& a, const Triangle& b) {
            return a[0][axis] + a[1][axis] + a[2][axis] < b[0][axis] + b[1][axis] + b[2][axis];
        });
        build(first, half);
        build(first + half, count - half);
    }
    boxes_[index].next = static_cast<std::uint32_t>(boxes_.size());
}

bool Bvh::blocks(const glm::dvec3& origin, const glm::dvec3& direction, double end) const {
    const ShadowRay ray{origin, direction, 1.0 / direction, end};
    for (std::size_t index = 0; index < boxes_.size();) {
        const Box& box = boxes_[index];
        if (!ray.meets(box.bounds)) {
            index = box.next;
            continue;
        }
        for (std::uint32_t triangle = box.first; triangle < box.first + box.count; ++triangle) {
            if (ray.meets(triangles_[triangle])) {
                return true;
            }
        }
        ++index;
    }
    return false;
}

}  // namespace shadelab
