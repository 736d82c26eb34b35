#include "io/models/gltf/conversions.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <glm/geometric.hpp>
#include <limits>
#include <numbers>

#include "core/limits.hpp"

namespace shadelab {
namespace {

/// glTF fades between two cones by a square. This exponent reaches half brightness at about the same angle,
/// and gives way to an even beam as the inner cone nears the outer.
float spotExponentFor(double inner, double outer) {
    const double halfWay = std::lerp(std::cos(outer), std::cos(inner), std::sqrt(0.5));
    const double exponent = std::log(0.5) / std::min(std::log(halfWay), -1e-9) * (1 - inner / outer);
    return static_cast<float>(std::min<double>(exponent, limits::kShininess));
}

struct LightInModel {
    Light* light;
    glm::dvec3 position;
};

struct LightSurvey {
    std::vector<LightInModel> lights;
    DoubleBounds box;

    void add(Node& node, const glm::dmat4& world) {
        if (node.light) {
            lights.push_back({&*node.light, world[3]});
        }
        for (const Part& part : node.parts) {
            for (int corner = 0; corner < 8; ++corner) {
                box.add(world * glm::dvec4(part.mesh->bounds.corner(corner), 1));
            }
        }
    }

    /// From a light to what it shines on. One in the middle of a room still lights walls some way off.
    [[nodiscard]] double reachOf(const LightInModel& placed) const {
        constexpr double kExtreme = 1e15;
        const double reach = box.empty() ? glm::length(placed.position)
                                         : std::max(glm::distance(placed.position, box.center()),
                                                    glm::distance(box.min, box.max) / 4);
        return reach > 0 ? std::clamp(reach, 1 / kExtreme, kExtreme) : 1;
    }
};

}  // namespace

Light readGltfLight(const GltfDocument& document, int index) {
    const tinygltf::Light& source = document.at(document.model().lights, index, "light");
    Light light;
    const glm::dvec3 color = document.vector(source.color, 3, glm::dvec4(1), "color");
    light.color = glm::clamp(color, 0.0, 1.0) * std::max(source.intensity, 0.0);
    light.direction = {0, 0, -1};
    light.range = source.type == "directional" ? 0 : static_cast<float>(std::max(source.range, 0.0));
    if (source.type == "directional") {
        light.type = LightType::Directional;
    } else if (source.type == "spot") {
        const double outer = std::clamp(source.spot.outerConeAngle, 1e-3, std::numbers::pi / 2);
        light.type = LightType::Spot;
        light.cutoffDegrees = static_cast<float>(glm::degrees(outer));
        light.exponent = spotExponentFor(std::clamp(source.spot.innerConeAngle, 0.0, outer), outer);
    } else if (source.type != "point") {
        document.context().refuse(
            fmt::format("light {} has the unknown type {}", index, excerpt(source.type)));
    }
    return light;
}

void exposeLights(Node& root, ModelContext& context) {
    // Keeps a surface that touches a light finite.
    constexpr double kNearLimit = 0.01;
    LightSurvey survey;
    forEachPlacedNode(root, [&](Node& node, const glm::dmat4& world) { survey.add(node, world); });
    std::vector<glm::dvec3> arriving;
    double sumOfSquares = 0;
    for (const LightInModel& placed : survey.lights) {
        glm::dvec3& color = arriving.emplace_back(placed.light->color);
        if (placed.light->type != LightType::Directional) {
            // The inverse square law, scaled to be 1 where the light's colour is measured.
            const double reach = survey.reachOf(placed);
            placed.light->attenuation = glm::dvec3(kNearLimit, 0, (1 - kNearLimit) / (reach * reach));
            color /= reach * reach;
        }
        sumOfSquares += std::pow(std::max({color.r, color.g, color.b}), 2);
    }
    if (sumOfSquares == 0 && !arriving.empty()) {
        context.warn("the file's own lights are all dark, and are left out");
        forEachNode(root, [](Node& node) { node.light.reset(); });
        return;
    }
    // Lights from different sides do not add up in full on any one surface.
    for (std::size_t i = 0; i < arriving.size(); ++i) {
        survey.lights[i].light->color = arriving[i] / std::sqrt(sumOfSquares);
    }
}

}  // namespace shadelab
