#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <glm/vec3.hpp>
#include <numeric>
#include <span>
#include <vector>

#include "scene/mesh.hpp"

// How a mesh's triangles meet. A "corner" is a place in Mesh::indices, so corner / 3 is its triangle.
namespace shadelab {

constexpr std::uint32_t kNoIndex = 0xFFFFFFFF;

inline std::uint32_t nextCorner(std::uint32_t corner) {
    return corner % 3 == 2 ? corner - 2 : corner + 1;
}

inline std::uint32_t previousCorner(std::uint32_t corner) {
    return corner % 3 == 0 ? corner + 2 : corner - 1;
}

/// For each index below `count`, the lowest index with an equal key. `keyOf` returns an array of floats.
template <typename KeyOf>
std::vector<std::uint32_t> firstWithSameKey(std::size_t count, const KeyOf& keyOf) {
    std::vector<std::uint32_t> slots(std::bit_ceil(count + count / 2 + 1), kNoIndex);
    std::vector<std::uint32_t> first(count);
    for (std::uint32_t index = 0; index < count; ++index) {
        const auto key = keyOf(index);
        std::uint64_t hash = 0;
        for (const float value : key) {
            // Adding zero turns -0 into 0.
            hash = (hash ^ std::bit_cast<std::uint32_t>(value + 0.0F)) * 0x9E3779B97F4A7C15;
            hash ^= hash >> 32;
        }
        std::size_t slot = hash & (slots.size() - 1);
        while (slots[slot] != kNoIndex && keyOf(slots[slot]) != key) {
            slot = (slot + 1) & (slots.size() - 1);
        }
        if (slots[slot] == kNoIndex) {
            slots[slot] = index;
        }
        first[index] = slots[slot];
    }
    return first;
}

/// For each position, the first that is equal to it.
std::vector<std::uint32_t> weldPositions(std::span<const glm::vec3> positions);

/// Renumbers `indices` in order of first use, leaving no gaps, and returns the old numbers.
std::vector<std::uint32_t> compactIndices(std::vector<std::uint32_t>& indices);

class DisjointSets {
public:
    explicit DisjointSets(std::size_t count = 0) { reset(count); }

    void reset(std::size_t count) {
        parents_.resize(count);
        std::iota(parents_.begin(), parents_.end(), 0U);
    }
    /// The lowest member of the set.
    std::uint32_t find(std::uint32_t member) {
        while (parents_[member] != member) {
            parents_[member] = parents_[parents_[member]];
            member = parents_[member];
        }
        return member;
    }
    void join(std::uint32_t a, std::uint32_t b) {
        a = find(a);
        b = find(b);
        parents_[a < b ? b : a] = a < b ? a : b;
    }

private:
    std::vector<std::uint32_t> parents_;
};

/// The corners around each point, where a point is a set of vertices that count as one.
class Adjacency {
public:
    /// Two triangles that run along one edge in opposite directions, as places in cornersAt(point).
    struct SharedEdge {
        std::uint32_t leaving;
        std::uint32_t arriving;
    };

    /// `pointOfVertex` is a result of firstWithSameKey. Triangles that touch a point twice are left out.
    Adjacency(std::span<const std::uint32_t> indices, const std::vector<std::uint32_t>& pointOfVertex);

    [[nodiscard]] std::uint32_t pointCount() const { return static_cast<std::uint32_t>(starts_.size() - 1); }
    [[nodiscard]] std::span<const std::uint32_t> cornersAt(std::uint32_t point) const {
        return std::span(corners_).subspan(starts_[point], starts_[point + 1] - starts_[point]);
    }
    /// Valid until the next call.
    std::span<const SharedEdge> sharedEdgesAt(std::uint32_t point);

private:
    std::vector<std::uint32_t> pointOfCorner_;
    std::vector<std::uint32_t> starts_;
    std::vector<std::uint32_t> corners_;
    std::vector<std::uint64_t> arrivals_;
    std::vector<SharedEdge> shared_;
};

/// The two edges that leave a corner, in double precision so that their products cannot overflow.
inline std::array<glm::dvec3, 2> edgesAt(const Mesh& mesh, std::uint32_t corner) {
    const glm::dvec3 origin = mesh.positions[mesh.indices[corner]];
    return {glm::dvec3(mesh.positions[mesh.indices[nextCorner(corner)]]) - origin,
            glm::dvec3(mesh.positions[mesh.indices[previousCorner(corner)]]) - origin};
}

/// Zero stays zero.
glm::vec3 unitOrZero(const glm::dvec3& vector);
/// In radians; zero when either is zero.
float angleBetween(const glm::dvec3& a, const glm::dvec3& b);

/// Calls visit(&Mesh::positions), and the same for each other attribute that the mesh has.
template <typename Visit>
void forEachAttribute(const Mesh& mesh, const Visit& visit) {
    const auto visitPresent = [&](auto... attributes) {
        (((mesh.*attributes).empty() ? void() : visit(attributes)), ...);
    };
    visitPresent(&Mesh::positions, &Mesh::normals, &Mesh::uvs, &Mesh::secondUvs, &Mesh::tangents,
                 &Mesh::colors);
}

/// Appends a copy of a vertex with all its attributes, and returns the copy's index.
std::uint32_t copyVertex(const Mesh& from, std::uint32_t vertex, Mesh& to);

/// Gives corners their own values of one attribute, copying a vertex whose corners disagree.
template <typename Value>
class CornerWriter {
public:
    /// `values` is an attribute of `mesh`, with zero for each vertex that has no value yet.
    CornerWriter(Mesh& mesh, std::vector<Value>& values)
        : mesh_(mesh), values_(values), nextCopy_(values.size(), kNoIndex) {}

    void write(std::uint32_t corner, const Value& value) {
        // A bounded search keeps the hub of a huge fan linear, at the price of a few spare copies.
        constexpr int kCopiesSearched = 16;
        const std::uint32_t original = mesh_.indices[corner];
        std::uint32_t vertex = original;
        for (int tried = 0; vertex != kNoIndex && tried < kCopiesSearched; ++tried) {
            if (values_[vertex] == value || values_[vertex] == Value(0)) {
                values_[vertex] = value;
                mesh_.indices[corner] = vertex;
                return;
            }
            vertex = nextCopy_[vertex];
        }
        vertex = copyVertex(mesh_, original, mesh_);
        values_[vertex] = value;
        mesh_.indices[corner] = vertex;
        nextCopy_.push_back(nextCopy_[original]);
        nextCopy_[original] = vertex;
    }

private:
    Mesh& mesh_;
    std::vector<Value>& values_;
    std::vector<std::uint32_t> nextCopy_;
};

}  // namespace shadelab
