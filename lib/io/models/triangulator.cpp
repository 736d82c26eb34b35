// Ear clipping in the polygon's dominant plane, with a plain fan for convex polygons.
#include "io/models/triangulator.hpp"

#include <algorithm>
#include <glm/common.hpp>
#include <glm/geometric.hpp>
#include <numeric>

#include "core/limits.hpp"

namespace shadelab {
namespace {

/// Positive when c is to the left of the line from a to b.
double leftOfLine(const glm::dvec2& a, const glm::dvec2& b, const glm::dvec2& c) {
    return (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x);
}

}  // namespace

std::span<const std::uint32_t> Triangulator::cut(std::span<const glm::vec3> outline) {
    flatten(outline);
    triangles_.clear();
    dents_.clear();
    bool concave = false;
    for (std::uint32_t corner = 0; corner < ring_.size(); ++corner) {
        if (const double turn = turnAt(corner); turn <= 0) {
            dents_.push_back(corner);
            // A repeated point hides the turn that it stands on.
            concave = concave || turn < 0 || ring_[corner].point == ring_[ring_[corner].next].point;
        }
    }
    if (concave && ring_.size() > limits::kConcaveCorners) {
        return {};
    }
    // A fan covers a convex polygon, and makes the best of what is left of one that crosses itself.
    const std::uint32_t hub = concave ? clipEars() : 0;
    for (std::uint32_t corner = ring_[hub].next; ring_[corner].next != hub; corner = ring_[corner].next) {
        triangles_.insert(triangles_.end(), {hub, corner, ring_[corner].next});
    }
    return triangles_;
}

/// Drops the coordinate that the polygon faces most, so that it runs counter-clockwise.
void Triangulator::flatten(std::span<const glm::vec3> outline) {
    const glm::dvec3 origin = outline[0];
    glm::dvec3 normal(0);
    for (std::size_t i = 2; i < outline.size(); ++i) {
        normal += glm::cross(glm::dvec3(outline[i - 1]) - origin, glm::dvec3(outline[i]) - origin);
    }
    const glm::dvec3 size = glm::abs(normal);
    const int facing = size.x > size.y && size.x > size.z ? 0 : size.y > size.z ? 1 : 2;
    const int across = (facing + (normal[facing] > 0 ? 1 : 2)) % 3;
    const int up = 3 - facing - across;

    const auto count = static_cast<std::uint32_t>(outline.size());
    ring_.clear();
    for (std::uint32_t i = 0; i < count; ++i) {
        ring_.push_back(
            {{outline[i][across], outline[i][up]}, (i + count - 1) % count, (i + 1) % count, false});
    }
}

double Triangulator::turnAt(std::uint32_t corner) const {
    const Link& link = ring_[corner];
    return leftOfLine(ring_[link.previous].point, link.point, ring_[link.next].point);
}

bool Triangulator::isEar(std::uint32_t corner) const {
    if (const double turn = turnAt(corner); turn <= 0) {
        return turn == 0;
    }
    const glm::dvec2& a = ring_[ring_[corner].previous].point;
    const glm::dvec2& b = ring_[corner].point;
    const glm::dvec2& c = ring_[ring_[corner].next].point;
    const double left = std::min({a.x, b.x, c.x});
    const double right = std::max({a.x, b.x, c.x});
    auto dent = std::partition_point(dents_.begin(), dents_.end(),
                                     [&](std::uint32_t other) { return ring_[other].point.x < left; });
    for (; dent != dents_.end() && ring_[*dent].point.x <= right; ++dent) {
        // A polygon with a hole visits the ends of its bridge twice; they do not block their own ear.
        const glm::dvec2& p = ring_[*dent].point;
        if (!ring_[*dent].clipped && leftOfLine(a, b, p) >= 0 && leftOfLine(b, c, p) >= 0 &&
            leftOfLine(c, a, p) >= 0 && p != a && p != b && p != c) {
            return false;
        }
    }
    return true;
}

std::uint32_t Triangulator::clipEars() {
    std::sort(dents_.begin(), dents_.end(),
              [&](std::uint32_t a, std::uint32_t b) { return ring_[a].point.x < ring_[b].point.x; });
    candidates_.resize(ring_.size());
    std::iota(candidates_.begin(), candidates_.end(), 0U);
    std::uint32_t survivor = 0;
    std::size_t remaining = ring_.size();
    for (std::size_t tried = 0; tried < candidates_.size() && remaining > 3; ++tried) {
        const std::uint32_t corner = candidates_[tried];
        Link& link = ring_[corner];
        if (!link.clipped && isEar(corner)) {
            triangles_.insert(triangles_.end(), {link.previous, corner, link.next});
            ring_[link.previous].next = link.next;
            ring_[link.next].previous = link.previous;
            link.clipped = true;
            --remaining;
            survivor = link.next;
            // Only its neighbours can have become ears.
            candidates_.insert(candidates_.end(), {link.previous, link.next});
        }
    }
    return survivor;
}

}  // namespace shadelab
