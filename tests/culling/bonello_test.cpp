// Each correction to Bonello et al., "Minimizing Costs In Lighting Hardware", beside what the paper prints.
#include <gtest/gtest.h>

#include <algorithm>
#include <numbers>

#include "culling/light_culler.hpp"
#include "tests/culling/fixtures.hpp"

namespace shadelab {
namespace {

double radiansBetween(const glm::dvec3& a, const glm::dvec3& b) {
    return std::atan2(glm::length(glm::cross(a, b)), glm::dot(a, b));
}

glm::dvec3 turnedBy(const glm::dvec3& direction, double angle, Dice& dice) {
    return glm::angleAxis(angle, glm::normalize(glm::cross(direction, dice.direction()))) * direction;
}

TEST(Bonello, TheWideningAngleHasARootOfDegreeShininess) {
    Dice dice(1);
    for (int trial = 0; trial < 200; ++trial) {
        const double shininess = dice.logBetween(20, 1000);
        const double threshold = dice.logBetween(0.003, 0.1);
        const double widening = std::acos(std::pow(threshold, 1 / shininess));
        EXPECT_LT(std::pow(std::cos(widening * 1.001), shininess), threshold);
        EXPECT_GT(std::pow(std::cos(widening * 0.999), shininess), threshold);
        EXPECT_GT(shininess * std::sqrt(threshold), 1) << "read as a product, it has no arc cosine";
    }
}

TEST(Bonello, TheApexLiesBehindThePolygonAndTheTestTakesTheWholeDistance) {
    Dice dice(2);
    int lostByPrintedApex = 0;
    for (int trial = 0; trial < 1000; ++trial) {
        const glm::dvec3 axis = dice.direction();
        const double angle = dice.between(0.05, 1.5);
        const double radius = dice.logBetween(0.1, 10);
        const auto relevant = [&](const glm::dvec3& light, const glm::dvec3& apex) {
            return std::cos(angle) * glm::distance(light, apex) <= glm::dot(light - apex, axis);
        };
        const glm::dvec3 behind = -axis * radius / std::sin(angle);
        const glm::dvec3 onPolygon = dice.direction() * dice.between(0, radius);
        const glm::dvec3 mirrored =
            onPolygon + turnedBy(axis, dice.between(0, angle), dice) * dice.logBetween(0.1, 100);
        EXPECT_TRUE(relevant(mirrored, behind));
        lostByPrintedApex += relevant(mirrored, -behind) ? 0 : 1;

        // The printed test, with the distance along the axis on both sides, keeps the whole half space.
        const glm::dvec3 aside = turnedBy(axis, dice.between(angle + 0.01, 1.56), dice);
        EXPECT_FALSE(relevant(behind + aside, behind));
        EXPECT_LE(std::cos(angle) * std::abs(glm::dot(aside, axis)), glm::dot(aside, axis));
    }
    EXPECT_GT(lostByPrintedApex, 300);
}

TEST(Bonello, BlinnPhongNeedsTwiceTheWidening) {
    Dice dice(3);
    double largestRatio = 0;
    for (int trial = 0; trial < 2000; ++trial) {
        const glm::dvec3 normal{0, 0, 1};
        const glm::dvec3 toViewer = turnedBy(normal, dice.between(0, 1.5), dice);
        const glm::dvec3 toLight = turnedBy(normal, dice.between(0, 1.5), dice);
        const double ratio = radiansBetween(toLight, -glm::reflect(toViewer, normal)) /
                             radiansBetween(normal, toLight + toViewer);
        largestRatio = std::max(largestRatio, ratio);
    }
    EXPECT_LE(largestRatio, 2 + 1e-9);
    EXPECT_GT(largestRatio, 1.99);
}

TEST(Bonello, ReflectionsInsideACurvedTriangleLeaveTheConeOfItsCorners) {
    // Normals 60 degrees from the viewer reflect backward at the corners, and straight back at the centre.
    Mesh mesh{.indices = {0, 1, 2}};
    glm::dvec3 sum{0.0};
    std::vector<glm::dvec3> reflections;
    for (int corner = 0; corner < 3; ++corner) {
        const double around = corner * 2 * std::numbers::pi / 3;
        const glm::dvec3 outward{std::cos(around), std::sin(around), 0};
        const glm::dvec3 normal = outward * std::sqrt(0.75) + glm::dvec3(0, 0, 0.5);
        mesh.positions.emplace_back(0.01 * outward);
        mesh.normals.emplace_back(normal);
        mesh.bounds.add(mesh.positions.back());
        sum += reflections.emplace_back(glm::reflect(glm::dvec3(0, 0, -1), normal));
    }
    for (const glm::dvec3& reflection : reflections) {
        EXPECT_GT(radiansBetween({0, 0, 1}, sum), radiansBetween(reflection, sum) + 1);
    }

    const Frame frame =
        frameOf({meshNode(std::make_shared<Mesh>(mesh), {.shininess = 500}), lightNode({0, 0, 9})});
    const Technique technique = parseTechnique("phong,cull=cone");
    LightCuller culler;
    ClusterLights kept;
    culler.beginFrame(frame, {64, 64}, technique);
    culler.cull(frame.draws[0], *technique.model, clusterMesh(mesh, 1).clusters, {&kept, 1});
    EXPECT_TRUE(kept.highlights.has(0));
}

TEST(Bonello, ComparingNeighboursMissesAHighlightBetweenThem) {
    // Samples 16 pixels apart on a sphere of radius 64, with shininess 1000 and the paper's threshold.
    Dice dice(4);
    int missed = 0;
    for (int trial = 0; trial < 1000; ++trial) {
        const double peak = dice.between(0, 16);
        const auto sample = [&](double pixel) { return std::pow(std::cos((pixel - peak) / 64), 1000); };
        missed += std::abs(sample(0) - sample(16)) < 0.085 ? 1 : 0;
    }
    EXPECT_GT(missed, 400);
}

}  // namespace
}  // namespace shadelab
