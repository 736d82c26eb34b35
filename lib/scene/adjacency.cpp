#include "scene/adjacency.hpp"

#include <algorithm>
#include <cmath>
#include <glm/geometric.hpp>

namespace shadelab {

std::vector<std::uint32_t> weldPositions(std::span<const glm::vec3> positions) {
    return firstWithSameKey(positions.size(), [&](std::uint32_t vertex) {
        return std::array{positions[vertex].x, positions[vertex].y, positions[vertex].z};
    });
}

std::vector<std::uint32_t> compactIndices(std::vector<std::uint32_t>& indices) {
    const std::vector<std::uint32_t> first = firstWithSameKey(indices.size(), [&](std::uint32_t corner) {
        // In two halves, as a float holds only 24 bits.
        return std::array{static_cast<float>(indices[corner] >> 16U),
                          static_cast<float>(indices[corner] & 0xFFFFU)};
    });
    std::vector<std::uint32_t> used;
    for (std::size_t corner = 0; corner < indices.size(); ++corner) {
        if (first[corner] == corner) {
            used.push_back(indices[corner]);
        }
        indices[corner] =
            first[corner] == corner ? static_cast<std::uint32_t>(used.size() - 1) : indices[first[corner]];
    }
    return used;
}

Adjacency::Adjacency(std::span<const std::uint32_t> indices, const std::vector<std::uint32_t>& pointOfVertex)
    : pointOfCorner_(indices.size(), kNoIndex), starts_(pointOfVertex.size() + 1, 0) {
    for (std::size_t first = 0; first < indices.size(); first += 3) {
        const std::array points{pointOfVertex[indices[first]], pointOfVertex[indices[first + 1]],
                                pointOfVertex[indices[first + 2]]};
        if (points[0] != points[1] && points[1] != points[2] && points[2] != points[0]) {
            for (std::size_t k = 0; k < 3; ++k) {
                pointOfCorner_[first + k] = points[k];
                ++starts_[points[k]];
            }
        }
    }
    // A counting sort: each entry begins as its point's end, and is counted down to its start.
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    corners_.resize(starts_.back());
    for (auto corner = static_cast<std::uint32_t>(indices.size()); corner-- > 0;) {
        if (pointOfCorner_[corner] != kNoIndex) {
            corners_[--starts_[pointOfCorner_[corner]]] = corner;
        }
    }
}

std::span<const Adjacency::SharedEdge> Adjacency::sharedEdgesAt(std::uint32_t point) {
    // Keeps the cost linear when thousands of triangles share one edge.
    constexpr int kPartnersPerEdge = 4;
    const std::span<const std::uint32_t> corners = cornersAt(point);
    arrivals_.clear();
    for (std::uint32_t place = 0; place < corners.size(); ++place) {
        arrivals_.push_back(std::uint64_t{pointOfCorner_[previousCorner(corners[place])]} << 32 | place);
    }
    std::sort(arrivals_.begin(), arrivals_.end());

    shared_.clear();
    for (std::uint32_t place = 0; place < corners.size(); ++place) {
        const std::uint64_t farEnd = pointOfCorner_[nextCorner(corners[place])];
        auto arrival = std::lower_bound(arrivals_.begin(), arrivals_.end(), farEnd << 32);
        for (int n = 0; n < kPartnersPerEdge && arrival != arrivals_.end() && *arrival >> 32 == farEnd; ++n) {
            shared_.push_back({place, static_cast<std::uint32_t>(*arrival++)});
        }
    }
    return shared_;
}

glm::vec3 unitOrZero(const glm::dvec3& vector) {
    const double length = glm::length(vector);
    return length > 0 && std::isfinite(length) ? glm::vec3(vector / length) : glm::vec3(0);
}

float angleBetween(const glm::dvec3& a, const glm::dvec3& b) {
    const double lengths = std::sqrt(glm::dot(a, a) * glm::dot(b, b));
    return lengths > 0 ? std::acos(std::clamp(static_cast<float>(glm::dot(a, b) / lengths), -1.0F, 1.0F)) : 0;
}

std::uint32_t copyVertex(const Mesh& from, std::uint32_t vertex, Mesh& to) {
    forEachAttribute(from, [&](auto attribute) { (to.*attribute).push_back((from.*attribute)[vertex]); });
    return static_cast<std::uint32_t>(to.positions.size() - 1);
}

}  // namespace shadelab
