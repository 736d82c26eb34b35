// Linear interpolation errs by an eighth of the second derivative times the squared length of an edge. For a
// light, that follows from two angles: the one that the edge spans from the light, and the one by which the
// normal turns. The viewer is not known, so a highlight is taken to lie on every edge. The weights are
// empirical, not a bound.
#include "culling/refinement.hpp"

#include <algorithm>
#include <cmath>
#include <glm/matrix.hpp>
#include <limits>
#include <span>
#include <unordered_map>

#include "culling/angle.hpp"
#include "culling/subdivider.hpp"
#include "technique/surface_features.hpp"

namespace shadelab {
namespace {

// The lights are taken to span this many of the finest details, and the viewer to be at least that many away.
constexpr float kSceneInDetails = 32;
constexpr float kViewerInDetails = 5;

glm::vec3 vectorOf(const Fineness::Triple& values) {
    return {values[0], values[1], values[2]};
}

float brightnessOf(const glm::vec3& color) {
    return (std::abs(color.r) + std::abs(color.g) + std::abs(color.b)) / 3;
}

struct Edge {
    glm::vec3 middle;  ///< In the mesh's space. The rest are scaled.
    glm::vec3 direction;
    glm::vec3 normal;
    float length;
    float turn;  ///< Of the normal, in radians.
};

struct Estimate {
    float light = 0;
    float error = 0;
};

glm::vec3 toNearestPlace(const Fineness::PointLight& light, const Edge& edge, const Fineness& fineness) {
    const glm::vec3 scale = vectorOf(fineness.scale);
    glm::vec3 nearest = edge.normal * fineness.passingDistance;
    float least = std::numeric_limits<float>::infinity();
    for (const Fineness::Triple& place : light.places) {
        const glm::vec3 toLight = (vectorOf(place) - edge.middle) * scale;
        if (const float squared = glm::dot(toLight, toLight); squared < least) {
            least = squared;
            nearest = toLight;
        }
    }
    return nearest;
}

Estimate estimateFor(const Fineness::PointLight& light, const Edge& edge, const Fineness& fineness) {
    const glm::vec3 toLight = toNearestPlace(light, edge, fineness);
    const float along = std::clamp(glm::dot(toLight, edge.direction), -edge.length / 2, edge.length / 2);
    const float distance =
        std::max(glm::distance(toLight, along * edge.direction), fineness.finestDetail / 2);
    const auto [constant, linear, quadratic] = light.attenuation;
    const float strength =
        light.brightness / std::max(constant + (linear + quadratic * distance) * distance, 1e-30F);
    const float span = edge.length / distance;
    const float sweep = span + edge.turn;
    const float cosine = std::abs(glm::dot(edge.normal, unitVector(toLight)));

    // Diffuse light has a kink where the light sets, and a curved edge may hold that.
    const float kink = std::max(edge.turn - cosine, 0.0F) / 4;
    const float diffuse = span * span * std::min(cosine + sweep / 2, 1.0F) + edge.turn * edge.turn / 8 + kink;
    // The half vector follows the viewer too, and turns faster where the light grazes the surface.
    const float viewerSpan = edge.length / (kViewerInDetails * fineness.finestDetail);
    const float widths =
        (edge.turn + (span + viewerSpan) / (2 * std::max(cosine, 0.4F))) / fineness.highlightWidth;
    const float highlight = std::min(widths * widths / 8, 1.0F) / 2;
    return {strength * fineness.diffuse * cosine,
            strength * (fineness.diffuse * diffuse + fineness.highlightPeak * highlight)};
}

bool needsHalving(const Mesh& mesh, std::uint32_t from, std::uint32_t to, const Fineness& fineness) {
    constexpr float kDarkest = 0.02F;
    const glm::vec3 scale = vectorOf(fineness.scale);
    const glm::vec3 first = unitVector(mesh.normals[from] / scale);
    const glm::vec3 last = unitVector(mesh.normals[to] / scale);
    const glm::vec3 step = (mesh.positions[to] - mesh.positions[from]) * scale;
    const Edge edge{0.5F * (mesh.positions[from] + mesh.positions[to]), unitVector(step),
                    unitVector(first + last), glm::length(step), glm::distance(first, last)};
    if (!(edge.length > fineness.finestDetail / 16)) {
        return false;
    }
    // The errors of the lights seldom line up, so their squares are added. About half of the lights are
    // behind the surface, and the rest hide some of the error.
    float light = kDarkest;
    float squaredError = 0;
    for (const Fineness::PointLight& point : fineness.lights) {
        const Estimate estimate = estimateFor(point, edge, fineness);
        light += estimate.light / 2;
        squaredError += estimate.error * estimate.error;
    }
    const float seen = std::sqrt(light + std::sqrt(squaredError)) - std::sqrt(light);
    return seen * std::min(edge.length / fineness.finestDetail, 1.0F) > fineness.deviation;
}

float highlightPeakOf(const Material& material, const Model& model) {
    if (!model.reads.contains("roughness")) {
        return model.lobe == Lobe::None ? 0 : brightnessOf(material.specular);
    }
    const float alpha = std::max(material.roughness * material.roughness, 0.1F);
    return std::lerp(0.04F, brightnessOf(material.diffuse), material.metallic) / (4 * alpha * alpha);
}

}  // namespace

void findFineness(const Frame& frame, const Draw& draw, const Model& model, float deviation,
                  Fineness& fineness) {
    fineness = {.deviation = deviation,
                .diffuse = brightnessOf(draw.material.diffuse),
                .highlightPeak = highlightPeakOf(draw.material, model),
                .highlightWidth = std::max(highlightWidth(draw.material, model), 0.07F),
                .lights = std::move(fineness.lights)};
    const glm::vec3 scale = axisScales(draw.world);
    for (int axis = 0; axis < 3; ++axis) {
        // Rounding hides the last bits, which change as a mesh turns.
        fineness.scale.at(axis) = std::exp2(std::round(8 * std::log2(std::max(scale[axis], 1e-30F))) / 8);
    }
    const auto size = static_cast<float>(glm::length(
        glm::dvec3(draw.mesh->bounds.max - draw.mesh->bounds.min) * glm::dvec3(vectorOf(fineness.scale))));
    fineness.passingDistance = size;

    const glm::dmat4 fromWorld = glm::inverse(glm::dmat4(draw.world));
    const bool isPlaced = !draw.moves && std::isfinite(glm::determinant(fromWorld));
    fineness.lights.resize(std::ranges::count(frame.lights, LightType::Point, &PlacedLight::type));
    auto next = fineness.lights.begin();
    Bounds lit;
    for (std::size_t index = 0; index < frame.lights.size(); ++index) {
        const PlacedLight& light = frame.lights[index];
        if (light.type != LightType::Point) {
            continue;
        }
        Fineness::PointLight& point = *next++;
        point.places.clear();
        point.brightness = brightnessOf(light.color);
        point.attenuation = {light.attenuation.x, light.attenuation.y, light.attenuation.z};
        const bool hasPath = index < frame.lightPaths.size() && !frame.lightPaths[index].empty();
        for (const glm::vec3& place :
             hasPath ? std::span(frame.lightPaths[index]) : std::span(&light.position, 1)) {
            lit.add(place);
            if (isPlaced) {
                const glm::vec3 inMesh = fromWorld * glm::dvec4(place, 1);
                point.places.push_back({inMesh.x, inMesh.y, inMesh.z});
            }
        }
    }
    // A view is likely to take in most of the lights, or else the mesh.
    fineness.finestDetail =
        std::clamp(glm::distance(lit.min, lit.max), size / 16, 8 * size) / kSceneInDetails;
}

Mesh refined(const Mesh& mesh, const Fineness& fineness) {
    constexpr std::size_t kMostAdded = 32768;
    Subdivider subdivider(mesh);
    subdivider.reset();
    subdivider.addTriangles(mesh.indices, 0, true);
    // Both triangles on an edge ask, and their parts ask again.
    std::unordered_map<std::uint64_t, bool> answers;
    const auto halveEdges = [&](const Subdivider::Corners& corners, std::uint32_t /*tag*/) {
        Cuts cuts;
        for (std::size_t edge = 0; edge < 3; ++edge) {
            const auto [from, to] = std::minmax(corners.at(edge), corners.at((edge + 1) % 3));
            const auto [answer, isNew] = answers.try_emplace(std::uint64_t{from} << 32U | to);
            if (isNew) {
                answer->second = needsHalving(subdivider.mesh(), from, to, fineness);
            }
            cuts.edges.at(edge) = answer->second ? 0.5F : 0;
        }
        return cuts;
    };
    while (subdivider.mesh().triangleCount() < mesh.triangleCount() + kMostAdded &&
           subdivider.refine(halveEdges)) {
    }
    // Normals and tangents keep their blended lengths, so that pixels interpolate them as on the source.
    return subdivider.mesh();
}

}  // namespace shadelab
