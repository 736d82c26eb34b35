#include "tests/cpu/oracle.hpp"

#include <algorithm>
#include <cmath>
#include <glm/geometric.hpp>
#include <glm/trigonometric.hpp>
#include <map>
#include <numbers>

namespace shadelab::oracle {
namespace {

constexpr double kHalfTurn = std::numbers::pi;

double raised(const std::string& power, double t, double n) {
    if (power == "schlick" || power == "schlick-modified") {
        const double p = power == "schlick" ? 1 : std::max(1.0, std::exp2(std::floor(std::log2(n) - 2)));
        return std::pow(t, p) / (n - n * t + t);
    }
    if (power == "cosine") {
        return std::pow(std::cos(std::min(std::acos(t) * std::sqrt(n / 3), kHalfTurn / 2)), 3);
    }
    static const std::map<std::string, double> degrees = {{"quadratic", 2}, {"cubic", 3}, {"poly8", 8}};
    const auto degree = degrees.find(power);
    return degree == degrees.end()
               ? std::pow(t, n)
               : std::pow(std::max(1 + n / degree->second * (t - 1), 0.0), degree->second);
}

glm::dvec3 schlickFresnel(const glm::dvec3& headOn, double VoH) {
    return headOn + (1.0 - headOn) * std::pow(1 - VoH, 5);
}

glm::dvec3 microfacets(bool isGgx, const Material& material, double NoL, double NoV, double NoH, double VoH) {
    const glm::dvec3 diffuse = material.diffuse;
    const double roughness = material.roughness;
    if (!isGgx) {
        const double slope = std::tan(std::acos(NoH)) / roughness;
        const double D = std::exp(-slope * slope) / (kHalfTurn * roughness * roughness * std::pow(NoH, 4));
        const double G = std::min({1.0, 2 * NoH * NoV / VoH, 2 * NoH * NoL / VoH});
        return (diffuse + kHalfTurn * schlickFresnel(material.specular, VoH) * D * G / (4 * NoL * NoV)) * NoL;
    }
    const double a2 = std::pow(roughness, 4);
    const double D = a2 / (kHalfTurn * std::pow(NoH * NoH * (a2 - 1) + 1, 2));
    const auto lambda = [&](double cosine) {
        return (std::sqrt(1 + a2 * (1 / (cosine * cosine) - 1)) - 1) / 2;
    };
    const double lobe = kHalfTurn * D / (1 + lambda(NoL) + lambda(NoV)) / (4 * NoL * NoV);
    const glm::dvec3 coat = schlickFresnel(glm::dvec3(0.04), VoH);
    const glm::dvec3 dielectric = (1.0 - coat) * diffuse + coat * lobe;
    return glm::mix(dielectric, schlickFresnel(diffuse, VoH) * lobe, double{material.metallic}) * NoL;
}

}  // namespace

glm::dvec3 reflectance(const Method& method, const Material& material, const glm::dvec3& N,
                       const glm::dvec3& L, const glm::dvec3& V) {
    const auto cosine = [](const glm::dvec3& a, const glm::dvec3& b) {
        return std::clamp(glm::dot(a, b), 0.0, 1.0);
    };
    const double NoL = cosine(N, L);
    if (NoL <= 0) {
        return glm::dvec3(0);
    }
    const glm::dvec3 H = glm::normalize(L + V);
    if (method.model == "ggx" || method.model == "cook-torrance") {
        return microfacets(method.model == "ggx", material, NoL, cosine(N, V), cosine(N, H), cosine(V, H));
    }
    double D = NoL;
    double S = 0;
    if (method.model == "phong") {
        S = raised(method.power, cosine(glm::reflect(-L, N), V), material.shininess);
    } else if (method.model == "blinn-phong") {
        S = raised(method.power, cosine(N, H), material.shininess);
    } else if (method.model == "fake") {
        D = 1 - 2 * std::acos(NoL) / kHalfTurn;
        S = std::clamp(0.2 / (1 - D) - 0.5, 0.0, 1.0);
    } else if (method.model == "fast-fake") {
        S = std::clamp(0.2 / (1 - std::max(NoL - 0.5, 0.0) * 2 * 0.9) - 0.5, 0.0, 1.0);
    }
    return glm::dvec3(material.diffuse) * D + glm::dvec3(material.specular) * S;
}

glm::dvec3 color(const Frame& frame, const Material& material, const glm::dvec3& position,
                 const glm::dvec3& N, const Method& method) {
    const glm::dvec3 V = glm::normalize(glm::dvec3(frame.camera.position) - position);
    glm::dvec3 sum = material.emissive;
    for (const PlacedLight& light : frame.lights) {
        glm::dvec3 L = -light.direction;
        double strength = 1;
        if (light.type != LightType::Directional) {
            const double d = glm::distance(glm::dvec3(light.position), position);
            L = (glm::dvec3(light.position) - position) / d;
            strength = 1 / glm::dot(glm::dvec3(light.attenuation), glm::dvec3(1, d, d * d));
        }
        if (light.type == LightType::Spot) {
            const double onAxis = glm::dot(-L, glm::dvec3(light.direction));
            strength *=
                onAxis >= std::cos(glm::radians(light.cutoffDegrees)) ? std::pow(onAxis, light.exponent) : 0;
        }
        sum += strength * (glm::dvec3(material.ambient * light.ambient) +
                           glm::dvec3(light.color) * reflectance(method, material, N, L, V));
    }
    return glm::clamp(sum, 0.0, 1.0);
}

}  // namespace shadelab::oracle
