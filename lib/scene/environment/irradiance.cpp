// Nine spherical harmonics, after Ramamoorthi and Hanrahan, "An Efficient Representation for Irradiance
// Environment Maps". They would ring around a sun, and light its far side by 6%, so the brightest compact
// sources are first taken out as directional lights.
#include "scene/environment/irradiance.hpp"

#include <cmath>
#include <glm/geometric.hpp>
#include <numbers>

namespace shadelab {
namespace {

using Clusters = std::vector<LightTree::Cluster>;

constexpr float kSunCosine = 0.975F;

/// The share of a cluster's light that stands out of the rest of the map.
float excessShare(const LightTree::Cluster& cluster, float meanLuminance) {
    constexpr float kOrdinary = 3;
    const float light = luminanceOf(cluster.power);
    return light > 0 ? std::max(1 - kOrdinary * meanLuminance * cluster.solidAngle / light, 0.0F) : 0;
}

float meanLuminanceOf(const Clusters& clusters) {
    float sum = 0;
    for (const LightTree::Cluster& cluster : clusters) {
        sum += luminanceOf(cluster.power);
    }
    return sum / (4 * std::numbers::pi_v<float>);
}

/// The direction around which most light stands out, or zero if none does.
glm::vec3 brightestSource(const Clusters& clusters, float mean) {
    Clusters bright = clusters;
    std::erase_if(bright, [&](const auto& cluster) { return excessShare(cluster, mean) == 0; });
    glm::vec3 brightest(0);
    float most = 0;
    for (const LightTree::Cluster& center : bright) {
        float light = 0;
        for (const LightTree::Cluster& other : bright) {
            if (glm::dot(center.direction, other.direction) > kSunCosine) {
                light += excessShare(other, mean) * luminanceOf(other.power);
            }
        }
        if (light > most) {
            most = light;
            brightest = center.direction;
        }
    }
    return brightest;
}

void extractSun(Clusters& clusters, glm::vec3& direction, glm::vec3& color) {
    const float mean = meanLuminanceOf(clusters);
    const glm::vec3 center = brightestSource(clusters, mean);
    glm::dvec3 power(0);
    glm::dvec3 flow(0);
    for (LightTree::Cluster& cluster : clusters) {
        if (glm::dot(center, cluster.direction) > kSunCosine) {
            const glm::vec3 taken = cluster.power * excessShare(cluster, mean);
            cluster.power -= taken;
            power += taken;
            flow += cluster.direction * luminanceOf(taken);
        }
    }
    if (const double length = glm::length(flow); length > 0) {
        direction = flow / length;
        color = power * std::numbers::inv_pi;
    }
}

}  // namespace

Irradiance irradianceOf(const LightTree& tree) {
    Clusters clusters = tree.level(64);
    Irradiance irradiance;
    for (std::size_t sun = 0; sun < Irradiance::kSuns; ++sun) {
        extractSun(clusters, irradiance.sunDirections.at(sun), irradiance.sunColors.at(sun));
    }
    // Each harmonic's squared normalization, times the cosine lobe's factor for its band: 1, 2/3 or 1/4.
    constexpr std::array<float, 9> kScales = {1,         2,         2,          2,        15 / 4.0F,
                                              15 / 4.0F, 15 / 4.0F, 15 / 16.0F, 5 / 16.0F};
    for (const LightTree::Cluster& cluster : clusters) {
        const glm::vec3& v = cluster.direction;
        const std::array<float, 9> basis = {
            1, v.x, v.y, v.z, v.x * v.y, v.y * v.z, v.x * v.z, v.x * v.x - v.y * v.y, 3 * v.z * v.z - 1};
        for (std::size_t term = 0; term < basis.size(); ++term) {
            irradiance.harmonics.at(term) +=
                cluster.power * (basis.at(term) * kScales.at(term) / (4 * std::numbers::pi_v<float>));
        }
    }
    return irradiance;
}

}  // namespace shadelab
