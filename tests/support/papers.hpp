#pragma once

#include <algorithm>
#include <cmath>
#include <glm/geometric.hpp>
#include <map>
#include <numbers>
#include <stdexcept>
#include <string>

#include "scene/frame.hpp"

// The second opinion: each formula as its source gives it, in double precision, with no regard for speed.
namespace shadelab::test::papers {

using Vector = glm::dvec3;
constexpr double kPi = std::numbers::pi;

inline double saturate(double x) {
    return std::clamp(x, 0.0, 1.0);
}

/// Throws for a method that has no formula here, so that a new row of the table cannot go unchecked.
inline double power(const std::string& method, double t, double n, double k = 3) {
    const auto polynomial = [&](double degree) {
        return std::pow(std::max(1 + n / degree * (t - 1), 0.0), degree);
    };
    // At t = n = 0 the fraction is taken to be 1, as t^0 is.
    const auto fraction = [&](double p) { return t == 0 && n == 0 ? 1 : std::pow(t, p) / (n - n * t + t); };
    const std::map<std::string, double> formulas = {
        {"exact", std::pow(t, n)},
        {"table", std::pow(t, n)},
        {"squaring", std::pow(t, std::round(n))},
        {"schlick", fraction(1)},
        {"schlick-modified", fraction(std::max(1.0, std::exp2(std::floor(std::log2(n) - 2))))},
        {"cosine", std::pow(std::cos(std::min(std::acos(t) * std::sqrt(n / k), kPi / 2)), k)},
        {"quadratic", polynomial(2)},
        {"cubic", polynomial(3)},
        {"poly8", polynomial(8)}};
    return formulas.at(method);
}

struct Constants {
    double p0 = 0.2;
    double k0 = 0.5;
    double gamma = 0.9;
    bool printed = false;
    double sigma = 0.5;
};

inline double fakeDiffuse(double cosine) {
    return saturate((kPi / 2 - std::acos(std::clamp(cosine, -1.0, 1.0))) / (kPi / 2));
}

inline double fakeHighlight(bool fast, double cosine, const Constants& c) {
    if (fast) {
        const double adjusted = std::max(saturate(cosine) - 0.5, 0.0) * 2 * c.gamma;
        return saturate((c.printed ? saturate(cosine) : c.p0) / (1 - adjusted) - c.k0);
    }
    return saturate(c.p0 / (1 - (c.printed ? std::acos(saturate(cosine)) : fakeDiffuse(cosine))) - c.k0);
}

inline Vector schlickFresnel(const Vector& f0, double cosine) {
    return f0 + (1.0 - f0) * std::pow(1 - cosine, 5);
}

inline Vector cookTorranceBrdf(const Material& m, const Vector& n, const Vector& l, const Vector& v) {
    const Vector h = glm::normalize(l + v);
    const double angle = std::acos(saturate(glm::dot(n, h)));
    const double slope = m.roughness;
    const double facets = std::exp(-std::pow(std::tan(angle) / slope, 2)) /
                          (kPi * slope * slope * std::pow(std::cos(angle), 4));
    const double grooves = std::min({1.0, 2 * glm::dot(n, h) * glm::dot(n, v) / glm::dot(v, h),
                                     2 * glm::dot(n, h) * glm::dot(n, l) / glm::dot(v, h)});
    return Vector(m.diffuse) / kPi + schlickFresnel(m.specular, glm::dot(v, h)) * facets * grooves /
                                         (4 * glm::dot(n, l) * glm::dot(n, v));
}

// The mix of a metal and a dielectric that appendix B of glTF 2.0 defines, with Heitz's Lambda for masking.
inline Vector gltfBrdf(const Material& m, const Vector& n, const Vector& l, const Vector& v) {
    const Vector h = glm::normalize(l + v);
    const double a2 = std::pow(m.roughness, 4);
    const double facets = a2 / (kPi * std::pow(std::pow(glm::dot(n, h), 2) * (a2 - 1) + 1, 2));
    const auto lambda = [&](double cosine) {
        return (std::sqrt(1 + a2 * (1 / (cosine * cosine) - 1)) - 1) / 2;
    };
    const double masking = 1 / (1 + lambda(glm::dot(n, l)) + lambda(glm::dot(n, v)));
    const double lobe = facets * masking / (4 * glm::dot(n, l) * glm::dot(n, v));
    const Vector dielectric =
        glm::mix(Vector(m.diffuse) / kPi, Vector(lobe), schlickFresnel(Vector(0.04), glm::dot(v, h)));
    return glm::mix(dielectric, schlickFresnel(m.diffuse, glm::dot(v, h)) * lobe, double{m.metallic});
}

/// diffuse * D + specular * S. `toHighlight` is where the fake models' highlight comes from.
inline Vector reflectance(const std::string& model, const Material& m, const Vector& n, const Vector& l,
                          const Vector& v, const Vector& toHighlight, const Constants& fake = {}) {
    const double cosine = glm::dot(n, l);
    if (cosine <= 0) {
        return Vector(0);
    }
    if (model == "cook-torrance" || model == "ggx") {
        return (model == "ggx" ? gltfBrdf(m, n, l, v) : cookTorranceBrdf(m, n, l, v)) * cosine * kPi;
    }
    if (model == "oren-nayar") {
        const auto [beta, alpha] =
            std::minmax({std::acos(saturate(cosine)), std::acos(saturate(glm::dot(n, v)))});
        const double cosAzimuth =
            glm::dot(glm::normalize(l - n * cosine), glm::normalize(v - n * glm::dot(n, v)));
        const double s2 = fake.sigma * fake.sigma;
        return Vector(m.diffuse) * cosine *
               (1 - 0.5 * s2 / (s2 + 0.33) +
                0.45 * s2 / (s2 + 0.09) * std::max(0.0, cosAzimuth) * std::sin(alpha) * std::tan(beta));
    }
    double highlight = 0;
    if (model == "phong") {
        highlight = std::pow(saturate(glm::dot(glm::reflect(-l, n), v)), m.shininess);
    } else if (model == "blinn-phong") {
        highlight = std::pow(saturate(glm::dot(n, glm::normalize(l + v))), m.shininess);
    } else if (model == "fake" || model == "fast-fake") {
        highlight = fakeHighlight(model == "fast-fake", glm::dot(n, toHighlight), fake);
    } else if (model != "lambert") {
        throw std::out_of_range("no formula for the model " + model);
    }
    return Vector(m.diffuse) * (model == "fake" ? fakeDiffuse(cosine) : cosine) +
           Vector(m.specular) * highlight;
}

inline Vector toLight(const PlacedLight& light, const Vector& point) {
    return glm::normalize(light.type == LightType::Directional ? -Vector(light.direction)
                                                               : Vector(light.position) - point);
}

/// Attenuation times the spot factor, as OpenGL 1.2 has them.
inline double strength(const PlacedLight& light, const Vector& point) {
    if (light.type == LightType::Directional) {
        return 1;
    }
    const double d = glm::distance(Vector(light.position), point);
    const double attenuation =
        1 / (light.attenuation.x + light.attenuation.y * d + light.attenuation.z * d * d);
    const double cosine = -glm::dot(toLight(light, point), Vector(light.direction));
    if (light.type == LightType::Point) {
        return attenuation;
    }
    return cosine < std::cos(light.cutoffDegrees * kPi / 180)
               ? 0
               : attenuation * std::pow(cosine, light.exponent);
}

}  // namespace shadelab::test::papers
