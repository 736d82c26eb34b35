// Crack-free subdivision: each round collects the cuts that triangles ask for, keyed by the edge's end
// positions, and then re-triangulates every triangle that touches a cut edge.
#include "culling/subdivider.hpp"

#include <algorithm>
#include <tuple>

#include "culling/angle.hpp"
#include "scene/adjacency.hpp"

namespace shadelab {
namespace {

/// Positions are compared on a fine grid, as the two sides of a seam often differ by a rounding.
std::vector<std::uint32_t> placesOf(const std::vector<glm::vec3>& positions) {
    Bounds bounds;
    for (const glm::vec3& position : positions) {
        bounds.add(position);
    }
    const double cell = std::max(largestMagnitude(bounds.max - bounds.min) * 0x1p-22, 1e-300);
    return firstWithSameKey(positions.size(), [&](std::uint32_t vertex) {
        const glm::vec3 snapped = glm::round((glm::dvec3(positions[vertex]) - glm::dvec3(bounds.min)) / cell);
        return std::array{snapped.x, snapped.y, snapped.z};
    });
}

std::uint64_t edgeKey(std::uint32_t a, std::uint32_t b) {
    return (std::uint64_t{std::min(a, b)} << 32) | std::max(a, b);
}

}  // namespace

Subdivider::Subdivider(const Mesh& source)
    : mesh_(source), sourceVertices_(source.positions.size()), places_(placesOf(source.positions)) {}

void Subdivider::reset() {
    forEachAttribute(mesh_, [&](auto attribute) { (mesh_.*attribute).resize(sourceVertices_); });
    places_.resize(sourceVertices_);
    mesh_.indices.clear();
    tags_.clear();
    open_.clear();
}

void Subdivider::addTriangles(std::span<const std::uint32_t> indices, std::uint32_t tag, bool open) {
    const auto first = static_cast<std::uint32_t>(tags_.size());
    mesh_.indices.insert(mesh_.indices.end(), indices.begin(), indices.end());
    tags_.resize(mesh_.triangleCount(), tag);
    for (std::uint32_t triangle = first; open && triangle < tags_.size(); ++triangle) {
        open_.push_back(triangle);
    }
}

const Mesh& Subdivider::finish() {
    for (std::size_t vertex = sourceVertices_; vertex < mesh_.normals.size(); ++vertex) {
        mesh_.normals[vertex] = unitVector(mesh_.normals[vertex]);
        if (!mesh_.tangents.empty()) {
            glm::vec4& tangent = mesh_.tangents[vertex];
            tangent = {unitVector(glm::vec3(tangent)), std::copysign(1.0F, tangent.w)};
        }
    }
    return mesh_;
}

Subdivider::Corners Subdivider::corners(std::uint32_t triangle) const {
    const std::uint32_t* first = &mesh_.indices[std::size_t{3} * triangle];
    return {first[0], first[1], first[2]};
}

void Subdivider::request(std::uint32_t triangle, const Cuts& cuts) {
    const Corners vertices = corners(triangle);
    for (std::size_t edge = 0; edge < 3; ++edge) {
        const std::uint32_t from = places_[vertices[edge]];
        const std::uint32_t to = places_[vertices[(edge + 1) % 3]];
        if (cuts.edges[edge] > 0 && from != to) {
            edgeCuts_.push_back({edgeKey(from, to), from < to ? cuts.edges[edge] : 1 - cuts.edges[edge]});
        }
    }
    if (cuts.inside) {
        insideCuts_.push_back({triangle, *cuts.inside});
    }
}

bool Subdivider::cutAll() {
    open_.clear();
    if (edgeCuts_.empty() && insideCuts_.empty()) {
        return false;
    }
    // Where neighbours ask for different points, the first along the edge wins; the other can ask again.
    std::sort(edgeCuts_.begin(), edgeCuts_.end(), [](const EdgeCut& a, const EdgeCut& b) {
        return std::tie(a.key, a.share) < std::tie(b.key, b.share);
    });
    touched_.assign(places_.size(), 0);
    for (const EdgeCut& edge : edgeCuts_) {
        touched_[edge.key >> 32] = 1;
        touched_[edge.key & 0xFFFFFFFFU] = 1;
    }

    const auto count = static_cast<std::uint32_t>(tags_.size());
    auto inside = insideCuts_.cbegin();
    for (std::uint32_t triangle = 0; triangle < count; ++triangle) {
        const auto [a, b, c] = corners(triangle);
        if (inside != insideCuts_.cend() && inside->triangle == triangle) {
            cut(triangle, &*inside++);
        } else if (touched_[places_[a]] + touched_[places_[b]] + touched_[places_[c]] >= 2) {
            cut(triangle, nullptr);
        }
    }
    for (std::uint32_t triangle = count; triangle < tags_.size(); ++triangle) {
        open_.push_back(triangle);
    }
    edgeCuts_.clear();
    insideCuts_.clear();
    return true;
}

void Subdivider::cut(std::uint32_t triangle, const InsideCut* inside) {
    const Corners vertices = corners(triangle);
    std::array<std::uint32_t, 6> outline{};
    std::array<std::size_t, 3> cutsAt{};
    std::size_t size = 0;
    for (std::size_t edge = 0; edge < 3; ++edge) {
        outline[size++] = vertices[edge];
        if (const auto vertex = vertexOnEdge(vertices[edge], vertices[(edge + 1) % 3])) {
            cutsAt[size - edge - 1] = size;
            outline[size++] = *vertex;
        }
    }

    bool replaced = false;
    const auto emit = [&](const Corners& part) {
        if (replaced) {
            addTriangles(part, tags_[triangle], false);
        } else {
            std::copy(part.begin(), part.end(), &mesh_.indices[std::size_t{3} * triangle]);
            open_.push_back(triangle);
            replaced = true;
        }
    };
    if (inside != nullptr) {
        const std::uint32_t center = blend(vertices, inside->weights);
        for (std::size_t i = 0; i < size; ++i) {
            emit({center, outline[i], outline[(i + 1) % size]});
        }
    } else if (size == 6) {
        emit({outline[1], outline[3], outline[5]});
        for (std::size_t i = 0; i < size; i += 2) {
            emit({outline[i], outline[i + 1], outline[(i + 5) % size]});
        }
    } else if (size > 3) {
        // A fan from a new vertex has no flat triangle. Of two, the one on the longer edge gives better
        // shapes.
        const auto span = [&](std::size_t at) {
            return glm::distance(mesh_.positions[outline[at - 1]], mesh_.positions[outline[(at + 1) % size]]);
        };
        const std::size_t hub = size == 5 && span(cutsAt[1]) > span(cutsAt[0]) ? cutsAt[1] : cutsAt[0];
        for (std::size_t i = 1; i + 1 < size; ++i) {
            emit({outline[hub], outline[(hub + i) % size], outline[(hub + i + 1) % size]});
        }
    }
}

std::optional<std::uint32_t> Subdivider::vertexOnEdge(std::uint32_t from, std::uint32_t to) {
    // One order of the ends gives the same bits of position on both sides of a seam.
    if (places_[from] > places_[to]) {
        std::swap(from, to);
    }
    const std::uint64_t key = edgeKey(places_[from], places_[to]);
    const auto edge = std::partition_point(edgeCuts_.begin(), edgeCuts_.end(),
                                           [key](const EdgeCut& other) { return other.key < key; });
    if (edge == edgeCuts_.end() || edge->key != key) {
        return std::nullopt;
    }
    const std::optional<std::uint32_t> earlier = edge->vertex;
    if (earlier && edge->from == from && edge->to == to) {
        return earlier;
    }
    const std::uint32_t vertex = blend({from, to, to}, {1 - edge->share, edge->share, 0});
    places_[vertex] = places_[earlier.value_or(vertex)];
    *edge = {key, edge->share, from, to, vertex};
    return vertex;
}

std::uint32_t Subdivider::blend(const Corners& corners, const glm::vec3& weights) {
    forEachAttribute(mesh_, [&](auto attribute) {
        auto& values = mesh_.*attribute;
        // As steps from one corner, so that a coordinate that all corners share stays exact.
        const auto origin = values[corners[0]];
        values.push_back(origin + (values[corners[1]] - origin) * weights.y +
                         (values[corners[2]] - origin) * weights.z);
    });
    places_.push_back(static_cast<std::uint32_t>(places_.size()));
    return places_.back();
}

}  // namespace shadelab
