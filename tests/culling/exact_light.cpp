#include "tests/culling/exact_light.hpp"

#include <algorithm>
#include <cmath>
#include <glm/geometric.hpp>
#include <numbers>

#include "tests/support/papers.hpp"

namespace shadelab {
namespace {

constexpr double kRightAngle = std::numbers::pi / 2;

double toUnitRange(double x) {
    return std::clamp(x, 0.0, 1.0);
}

double toLevel(double x) {
    return std::floor(x * 255 + 0.5) / 255;
}

double rounded(const Technique& technique, double x) {
    return technique.precision == Precision::Fixed9 ? toLevel(x) : x;
}

glm::dvec3 rounded(const Technique& technique, const glm::dvec3& v) {
    return {rounded(technique, v.x), rounded(technique, v.y), rounded(technique, v.z)};
}

glm::dvec3 restored(const Technique& technique, const glm::dvec3& normal) {
    switch (technique.normalize) {
        case Normalize::None:
            return normal;
        case Normalize::Taylor1:
            return normal * (1.5 - 0.5 * glm::dot(normal, normal));
        default:
            return glm::normalize(normal);
    }
}

double bySquaring(const Technique& technique, double t, double n) {
    double result = 1;
    for (long whole = std::lround(n); whole > 0; whole /= 2) {
        result = whole % 2 == 1 ? rounded(technique, result * t) : result;
        t = rounded(technique, t * t);
    }
    return result;
}

double byTable(const Technique& technique, double t, double n) {
    const double last = technique.tableEntries - 1;
    const double below = std::floor(t * last);
    return std::lerp(toLevel(std::pow(below / last, n)),
                     toLevel(std::pow(std::min(below + 1, last) / last, n)), t * last - below);
}

}  // namespace

ExactPoint exactPoint(const Frame& frame, const Draw& draw, const Mesh& mesh,
                      std::span<const std::uint32_t> corners, const glm::dvec3& weights) {
    const glm::dmat4 world(draw.world);
    const glm::dmat3 normalMatrix(draw.normalMatrix);
    ExactPoint point;
    std::array<glm::dvec3, 3> positions;
    for (int i = 0; i < 3; ++i) {
        positions[i] = world * glm::dvec4(mesh.positions[corners[i]], 1);
        point.position += weights[i] * positions[i];
        point.normal += weights[i] * glm::normalize(normalMatrix * glm::dvec3(mesh.normals[corners[i]]));
    }
    const glm::dvec3 face = glm::cross(positions[1] - positions[0], positions[2] - positions[0]);
    point.front = (glm::dot(face, glm::dvec3(frame.camera.position) - point.position) > 0) != draw.mirrored;
    point.normal *= point.front ? 1 : -1;
    return point;
}

double exactPower(const Technique& technique, double t, double n) {
    if (technique.power == "squaring") {
        return bySquaring(technique, t, n);
    }
    return technique.power == "table" ? byTable(technique, t, n)
                                      : test::papers::power(technique.power, t, n, technique.cosineK);
}

double exactFakeHighlight(const Technique& technique, double cosine) {
    return test::papers::fakeHighlight(
        technique.model->name == "fast-fake", cosine,
        {argumentOf(technique, "p0"), argumentOf(technique, "k0"), argumentOf(technique, "gamma"),
         technique.formula == Formula::Printed});
}

ExactTerms exactTerms(const Frame& frame, const Material& material, const Technique& technique,
                      const ExactPoint& point, const PlacedLight& light) {
    const bool local = light.type != LightType::Directional;
    const glm::dvec3 toLight =
        local ? glm::dvec3(light.position) - point.position : -glm::dvec3(light.direction);
    const glm::dvec3 eye = frame.camera.position;
    const glm::dvec3 toEye =
        eye - (technique.viewer == Viewer::Local ? point.position : glm::dvec3(frame.camera.target));
    const double distance = glm::length(toLight);
    const glm::dvec3 k = light.attenuation;
    double strength = local ? 1 / (k.x + k.y * distance + k.z * distance * distance) : 1;
    if (light.type == LightType::Spot) {
        const double onAxis = -glm::dot(toLight, glm::dvec3(light.direction)) / distance;
        strength *=
            onAxis < std::cos(light.cutoffDegrees * kRightAngle / 90) ? 0 : std::pow(onAxis, light.exponent);
    }

    const glm::dvec3 sum = toLight / distance + glm::normalize(toEye);
    const glm::dvec3 n = rounded(technique, restored(technique, point.normal));
    const glm::dvec3 l = rounded(technique, toLight / distance);
    const auto cosine = [&](const glm::dvec3& a, const glm::dvec3& b) {
        return rounded(technique, toUnitRange(glm::dot(a, rounded(technique, glm::normalize(b)))));
    };
    double diffuse = cosine(n, toLight);
    double specular = 0;
    if (technique.model->lobe == Lobe::Mirror) {
        specular = exactPower(technique, cosine(2 * glm::dot(n, l) * n - l, toEye), material.shininess);
    } else if (technique.model->lobe == Lobe::Half) {
        specular = exactPower(technique, cosine(n, sum), material.shininess);
    } else if (technique.model->lobe == Lobe::Fake) {
        const glm::dvec3 moved = local && technique.viewer == Viewer::Local ? toLight + toEye : sum;
        specular = exactFakeHighlight(technique,
                                      cosine(n, technique.highlight == Highlight::Moving ? moved : toLight));
        diffuse = technique.model->name == "fake" ? 1 - std::acos(diffuse) / kRightAngle : diffuse;
    }
    const glm::dvec3 color = strength * glm::dvec3(light.color);
    return {strength * glm::dvec3(material.ambient * light.ambient) +
                color * glm::dvec3(material.diffuse) * diffuse,
            color * glm::dvec3(material.specular) * (glm::dot(n, l) > 0 ? specular : 0)};
}

}  // namespace shadelab
