#include <gtest/gtest.h>

#include <algorithm>

#include "culling/falloff.hpp"
#include "culling/light_culler.hpp"
#include "technique/table.hpp"
#include "tests/culling/exact_light.hpp"
#include "tests/culling/fixtures.hpp"

namespace shadelab {
namespace {

constexpr Size kCullSize{400, 300};

struct Culled {
    ClusteredMesh mesh;
    std::vector<ClusterLights> results;
};

Culled cullFirstDraw(const Frame& frame, const Technique& technique, int clusterTriangles = 8) {
    Culled culled{clusterMesh(*frame.draws[0].mesh, clusterTriangles)};
    culled.results.resize(culled.mesh.clusters.size());
    LightCuller culler;
    culler.beginFrame(frame, kCullSize, technique);
    culler.cull(frame.draws[0], *technique.model, culled.mesh.clusters, culled.results);
    return culled;
}

/// Loose triangles of very different sizes and curvatures.
std::shared_ptr<const Mesh> triangleSoup(Dice& dice) {
    Mesh mesh;
    for (int triangle = 0; triangle < 12; ++triangle) {
        const glm::dvec3 center = dice.inCube(-1, 1);
        const glm::dquat turn = dice.rotation();
        const double size = dice.logBetween(0.003, 1.5);
        const double bend = dice.logBetween(0.003, 1.5);
        for (const glm::dvec3 corner :
             {glm::dvec3(1, 0, 0), glm::dvec3(-0.5, 0.8, 0), glm::dvec3(-0.5, -0.8, 0)}) {
            mesh.indices.push_back(static_cast<std::uint32_t>(mesh.positions.size()));
            mesh.positions.emplace_back(center + turn * (size * corner));
            mesh.normals.emplace_back(turn * glm::normalize(glm::dvec3(0, 0, 1) + bend * dice.direction()));
            mesh.bounds.add(mesh.positions.back());
        }
    }
    return std::make_shared<const Mesh>(std::move(mesh));
}

Light randomLight(Dice& dice) {
    return {.type = static_cast<LightType>(dice.below(3)),
            .color = dice.inCube(0.5, 1) * dice.logBetween(0.002, 3),
            .ambient = dice.inCube(0, dice.oneIn(4) ? 0.1 : 0),
            .attenuation = {dice.between(0.1, 1), dice.between(0, 1), dice.logBetween(0.01, 100)},
            .direction = dice.direction(),
            .cutoffDegrees = static_cast<float>(dice.between(2, 90)),
            .exponent = static_cast<float>(dice.oneIn(2) ? 0 : dice.between(0, 30))};
}

Frame randomFrame(Dice& dice) {
    Material material;
    material.ambient = dice.inCube(0, 0.5);
    material.specular = dice.inCube(0.5, 1);
    material.shininess = static_cast<float>(dice.logBetween(0.5, 1000));
    material.doubleSided = dice.oneIn(2);
    // A turned child of a stretched parent is sheared.
    Node object = meshNode(dice.oneIn(4) ? shapeMesh(ShapeKind::Torus, 8, 5) : triangleSoup(dice), material);
    object.rotation = dice.rotation();
    std::vector<Node> nodes(1);
    nodes[0].children = {object};
    nodes[0].scale = dice.oneIn(2) ? glm::dvec3(1) : dice.inCube(0.3, 2);
    nodes[0].scale.x *= dice.oneIn(2) ? -1 : 1;
    for (std::size_t count = dice.oneIn(8) ? 40 : 1 + dice.below(6); count > 0; --count) {
        nodes.push_back(lightNode(dice.direction() * dice.logBetween(0.5, 10), randomLight(dice)));
    }
    return frameOf(
        nodes, {.position = dice.direction() * dice.logBetween(1.5, 15), .target = dice.inCube(-0.5, 0.5)});
}

/// The largest channel of all that a cluster's masks drop at a point.
double droppedLight(const Frame& frame, const Technique& technique, const ExactPoint& point,
                    const ClusterLights& kept) {
    glm::dvec3 dropped{0.0};
    for (std::size_t light = 0; light < frame.lights.size(); ++light) {
        if (!kept.highlights.has(light)) {
            const ExactTerms terms =
                exactTerms(frame, frame.draws[0].material, technique, point, frame.lights[light]);
            dropped += terms.specular + (kept.lights.has(light) ? glm::dvec3(0) : terms.base);
        }
    }
    return std::max({dropped.x, dropped.y, dropped.z});
}

bool canBeSeen(const Frame& frame, const ExactPoint& point) {
    const glm::vec4 clip = viewProjection(frame, kCullSize) * glm::vec4(point.position, 1);
    return std::abs(clip.x) <= clip.w && std::abs(clip.y) <= clip.w &&
           (point.front || !frame.draws[0].cullsBackFaces);
}

class CullingProperty : public testing::TestWithParam<const char*> {};

TEST_P(CullingProperty, NeverDropsMoreThanEpsilon) {
    Technique technique = parseTechnique(GetParam());
    double largestShare = 0;
    for (unsigned seed = 0; seed < 40; ++seed) {
        Dice dice(seed * 100 + static_cast<unsigned>(std::string_view(GetParam()).size()));
        const Frame frame = randomFrame(dice);
        technique.epsilon = static_cast<float>(dice.logBetween(1e-4, 0.2));
        const Culled culled = cullFirstDraw(frame, technique, dice.oneIn(2) ? 1 : 4);
        for (std::size_t i = 0; i < culled.results.size(); ++i) {
            const Cluster& cluster = culled.mesh.clusters[i];
            for (int sample = 0; sample < 5; ++sample) {
                const std::size_t triangle = cluster.firstTriangle + dice.below(cluster.triangleCount);
                const ExactPoint point =
                    exactPoint(frame, frame.draws[0], *frame.draws[0].mesh,
                               std::span(culled.mesh.indices).subspan(3 * triangle, 3), dice.weights());
                if (!culled.results[i].visible) {
                    ASSERT_FALSE(canBeSeen(frame, point)) << "seed " << seed << ", cluster " << i;
                } else if (point.front || !frame.draws[0].cullsBackFaces) {
                    const double share =
                        droppedLight(frame, technique, point, culled.results[i]) / technique.epsilon;
                    ASSERT_LE(share, 1) << "seed " << seed << ", cluster " << i;
                    largestShare = std::max(largestShare, share);
                }
            }
        }
    }
    EXPECT_GT(largestShare, 0.3) << "the bound is too loose for this test to mean much";
}

INSTANTIATE_TEST_SUITE_P(
    Techniques, CullingProperty,
    testing::Values("lambert,cull=volume", "phong,cull=volume", "phong,cull=cone", "phong,cull=both",
                    "blinn-phong,cull=cone", "blinn-phong,cull=both", "blinn-phong,rate=hybrid",
                    "phong,cull=both,normalize=none", "phong,cull=cone,normalize=taylor1",
                    "blinn-phong,cull=both,normalize=none", "phong,cull=both,viewer=infinite",
                    "blinn-phong,cull=both,viewer=infinite", "phong,cull=both,power=schlick",
                    "blinn-phong,cull=both,power=table,entries=16",
                    "phong,cull=both,precision=fixed9,power=squaring", "fake,rate=hybrid,cull=volume",
                    "fast-fake,rate=hybrid,highlight=moving", "fake,rate=hybrid,formula=printed",
                    "fake,rate=hybrid,highlight=moving,viewer=infinite"));

TEST(Falloff, LiesAboveEveryPower) {
    Technique technique;
    for (const Choice& power : findOption("power")->choices) {
        technique.power = power.name;
        for (const Precision precision : {Precision::Float, Precision::Fixed9}) {
            technique.precision = precision;
            for (const float n :
                 {0.0F, 0.4F, 1.0F, 2.4F, 7.0F, 15.9F, 31.0F, 64.0F, 127.0F, 1000.0F, 16000.0F}) {
                const Falloff falloff = highlightFalloff(technique, *technique.model, n);
                for (int step = 0; step <= 510; ++step) {
                    const double t =
                        precision == Precision::Fixed9 ? (step >> 1) / 255.0 : 1 - std::pow(step / 510.0, 2);
                    ASSERT_GE(falloff.at(static_cast<float>(t)) * 1.0001 + 1e-12, exactPower(technique, t, n))
                        << power.name << ", n = " << n << ", t = " << t;
                }
            }
        }
    }
    technique.power = "not-yet-written";
    EXPECT_EQ(highlightFalloff(technique, *technique.model, 100).at(0), 1);
}

TEST(Falloff, EndsWhereEachFakeHighlightDoes) {
    Dice dice(1);
    for (const char* text : {"fake", "fast-fake", "fake,formula=printed", "fast-fake,formula=printed"}) {
        Technique technique = parseTechnique(text);
        for (int trial = 0; trial < 2000; ++trial) {
            technique.arguments["p0"] = {static_cast<float>(dice.between(0, 1))};
            technique.arguments["k0"] = {static_cast<float>(dice.between(0, 2))};
            technique.arguments["gamma"] = {static_cast<float>(dice.between(0, 1))};
            const auto t = static_cast<float>(dice.between(0, 1));
            ASSERT_GE(highlightFalloff(technique, *technique.model, 0).at(t),
                      exactFakeHighlight(technique, t))
                << text;
        }
        EXPECT_EQ(highlightFalloff(parseTechnique(text), *technique.model, 0).at(0.4F), 0) << text;
    }
}

/// A small plate at the origin that faces the camera.
ClusterLights cullPlate(const char* technique, std::vector<Node> lights, const Material& material = {}) {
    Node plate = meshNode(shapeMesh(ShapeKind::Plane, 1, 1), material);
    plate.scale = glm::dvec3(0.05);
    lights.push_back(plate);
    return cullFirstDraw(frameOf(lights), parseTechnique(technique)).results.at(0);
}

TEST(Culling, EachOptionDropsOnlyItsOwnTerms) {
    const Light away{.type = LightType::Spot, .direction = {0, 0, 1}};
    const Light weak{.attenuation = {1, 0, 1000}};
    // Mirrored, aside, behind, aimed away, and out of reach.
    const std::vector<Node> lights{lightNode({0, 0, 3}), lightNode({5, 0, 0.5}), lightNode({0, 0, -1}),
                                   lightNode({0, 0, 3}, away), lightNode({0, 0, 3}, weak)};
    const auto masks = [&](const char* technique) {
        const ClusterLights kept = cullPlate(technique, lights, {.shininess = 100});
        return std::pair(kept.lights.words[0], kept.highlights.words[0]);
    };
    EXPECT_EQ(masks("phong"), std::pair(0b11111U, 0b11111U));
    EXPECT_EQ(masks("phong,cull=volume"), std::pair(0b00011U, 0b00011U));
    EXPECT_EQ(masks("phong,cull=cone"), std::pair(0b11111U, 0b00001U));
    EXPECT_EQ(masks("fast-fake,rate=hybrid"), std::pair(0b11111U, 0b00001U));
    EXPECT_EQ(masks("blinn-phong,cull=both"), std::pair(0b00011U, 0b00001U));
    EXPECT_EQ(masks("blinn-phong,cull=both,power=schlick"), std::pair(0b00011U, 0b00011U));
    EXPECT_EQ(masks("ggx,cull=volume"), std::pair(0b10011U, 0b10011U));
}

TEST(Culling, KeepsWhatALightBehindTheSurfaceStillAdds) {
    const std::vector<Node> behind{lightNode({0, 0, -1}, {.ambient = glm::vec3(0.2F)})};
    EXPECT_FALSE(cullPlate("phong,cull=both", behind).lights.has(0));
    EXPECT_TRUE(cullPlate("phong,cull=both", behind, {.ambient = glm::vec3(0.2F)}).lights.has(0));

    Material bumped;
    bumped.normalMap.image = std::make_shared<Image>(Size{1, 1});
    EXPECT_FALSE(cullPlate("phong,cull=both", behind, bumped).lights.has(0));
    EXPECT_TRUE(cullPlate("phong,cull=both,self-shadow=off", behind, bumped).highlights.has(0));
    EXPECT_TRUE(cullPlate("phong,cull=both", {lightNode({5, 0, 0.5})}, bumped).highlights.has(0));
    EXPECT_FALSE(cullPlate("phong,cull=both,bump=off", {lightNode({5, 0, 0.5})}, bumped).highlights.has(0));
}

TEST(Culling, SpendsEpsilonOnTheWeakestOfAllLights) {
    std::vector<Node> lights;
    for (std::size_t i = limits::kLights; i > 0; --i) {
        lights.push_back(lightNode({}, {.type = LightType::Directional,
                                        .color = glm::vec3(1e-4F * static_cast<float>(i)),
                                        .direction = {0, 0, -1}}));
    }
    // 1 + 2 + ... + 13 = 91, and the next makes 105.
    const LightMask kept =
        cullPlate("lambert,cull=volume,epsilon=0.01", lights, {.diffuse = glm::vec3(1)}).lights;
    for (std::size_t light = 0; light < limits::kLights; ++light) {
        EXPECT_EQ(kept.has(light), light < limits::kLights - 13) << light;
    }
}

TEST(Culling, NamesTheSpotsWhoseCutoffCrosses) {
    const auto spot = [](float degrees) {
        return lightNode({0, 0, 2},
                         {.type = LightType::Spot, .direction = {0, 0, -1}, .cutoffDegrees = degrees});
    };
    EXPECT_EQ(cullPlate("phong,cull=both", {spot(0.1F), spot(30), lightNode({0, 0, 2})}).spotEdges.words[0],
              0b001U);
}

TEST(Culling, HidesTheBackOfASolidAndWhatIsOutOfView) {
    const auto visibleShare = [](const Camera& camera) {
        const Frame frame = frameOf({meshNode(shapeMesh(ShapeKind::Sphere, 64, 32))}, camera);
        const std::vector<ClusterLights> results = cullFirstDraw(frame, {}).results;
        return static_cast<double>(std::count_if(results.begin(), results.end(),
                                                 [](const ClusterLights& r) { return r.visible; })) /
               static_cast<double>(results.size());
    };
    EXPECT_NEAR(visibleShare({}), 0.45, 0.1);
    EXPECT_EQ(visibleShare({.target = {9, 0, 0}}), 0);
}

TEST(Clusters, HoldEveryTriangleOnceWithinTheirBounds) {
    const auto mesh = shapeMesh(ShapeKind::TorusKnot, 256, 16);
    const ClusteredMesh clustered = clusterMesh(*mesh, 16);
    std::vector<int> uses(mesh->triangleCount());
    std::uint32_t next = 0;
    for (const Cluster& cluster : clustered.clusters) {
        ASSERT_EQ(cluster.firstTriangle, next);
        ASSERT_LE(cluster.triangleCount, 16U);
        next += cluster.triangleCount;
        for (std::uint32_t corner = 3 * cluster.firstTriangle; corner < 3 * next; ++corner) {
            const std::uint32_t vertex = clustered.indices[corner];
            ASSERT_EQ(vertex, mesh->indices[3 * clustered.triangles[corner / 3] + corner % 3]);
            ASSERT_LE(glm::distance(mesh->positions[vertex], cluster.center), cluster.radius * 1.000001F);
            ASSERT_GE(glm::dot(mesh->normals[vertex], cluster.normals.axis), cluster.normals.cosAngle);
            ++uses[clustered.triangles[corner / 3]];
        }
    }
    EXPECT_EQ(uses, std::vector<int>(uses.size(), 3));
    EXPECT_LT(clustered.clusters.size(), mesh->triangleCount() / 14);
}

TEST(Clusters, PartTheFacesOfACube) {
    const ClusteredMesh clustered = clusterMesh(*shapeMesh(ShapeKind::Cube, 1, 1), 64);
    EXPECT_EQ(clustered.clusters.size(), 6U);
    for (const Cluster& cluster : clustered.clusters) {
        EXPECT_GT(cluster.normals.cosAngle, 0.999F);
    }
    EXPECT_TRUE(clusterMesh({}, 64).clusters.empty());
}

}  // namespace
}  // namespace shadelab
