#include <functional>
#include <numbers>

#include "tests/lab/both_renderers.hpp"
#include "tests/support/scratch.hpp"

namespace shadelab::test {
namespace {

constexpr double kHalfTurn = std::numbers::pi;
constexpr Size kSkySize{128, 64};

using Sky = std::function<glm::dvec3(const glm::dvec3&)>;

/// The top row is +Y, the centre -Z, and +X is three quarters across.
glm::dvec3 skyDirection(double x, double y) {
    const double around = 2 * kHalfTurn * (x / kSkySize.width - 0.5);
    const double down = kHalfTurn * y / kSkySize.height;
    return {std::sin(down) * std::sin(around), std::cos(down), -std::sin(down) * std::cos(around)};
}

std::shared_ptr<const EnvironmentMap> mapOf(const Sky& sky) {
    FloatImage panorama(kSkySize);
    for (int y = 0; y < kSkySize.height; ++y) {
        for (int x = 0; x < kSkySize.width; ++x) {
            panorama.at(x, y) = sky(skyDirection(x + 0.5, y + 0.5));
        }
    }
    return std::make_shared<const EnvironmentMap>(prepareEnvironment(panorama, "test"));
}

const std::shared_ptr<const EnvironmentMap>& whiteFurnace() {
    static const auto map = mapOf([](const glm::dvec3& /*way*/) { return glm::dvec3(1); });
    return map;
}

glm::dvec3 gradientSky(const glm::dvec3& way) {
    return 0.5 + 0.5 * way;
}

const std::shared_ptr<const EnvironmentMap>& gradientMap() {
    static const auto map = mapOf(gradientSky);
    return map;
}

/// The integral of reflectance / pi times the sky, by the midpoint rule.
glm::dvec3 integrated(const Sky& sky, const std::function<double(const glm::dvec3&)>& reflectance) {
    constexpr double kStep = 0.5;
    glm::dvec3 sum(0);
    for (int row = 0; row < kSkySize.height / kStep; ++row) {
        const double y = (row + 0.5) * kStep;
        const double area =
            std::sin(kHalfTurn * y / kSkySize.height) * std::pow(kHalfTurn * kStep / kSkySize.height, 2);
        for (int column = 0; column < kSkySize.width / kStep; ++column) {
            const glm::dvec3 L = skyDirection((column + 0.5) * kStep, y);
            sum += sky(L) * (reflectance(L) * area / kHalfTurn);
        }
    }
    return sum;
}

/// Appendix B of glTF 2.0 for a grey material, times pi and the cosine.
double gltfReflectance(const glm::dvec3& N, const glm::dvec3& V, const glm::dvec3& L, double base,
                       double roughness, double metallic) {
    const double NoL = glm::dot(N, L);
    const double NoV = glm::dot(N, V);
    if (NoL <= 0) {
        return 0;
    }
    const glm::dvec3 H = glm::normalize(L + V);
    const double a2 = std::pow(roughness, 4);
    const double D = a2 / std::pow(std::pow(glm::dot(N, H), 2) * (a2 - 1) + 1, 2);
    const auto lambda = [&](double c) { return (std::sqrt(1 + a2 * (1 - c * c) / (c * c)) - 1) / 2; };
    const double specular = D / (1 + lambda(NoL) + lambda(NoV)) / (4 * NoL * NoV);
    const auto fresnel = [&](double F0) { return F0 + (1 - F0) * std::pow(1 - glm::dot(V, H), 5); };
    return NoL * glm::mix(glm::mix(base, specular, fresnel(0.04)), specular * fresnel(base), metallic);
}

class Environments : public OnBothRenderers {
protected:
    /// A small square with that normal, seen from +Z.
    static Scene squareFacing(const glm::dvec3& normal, const Material& material,
                              const std::shared_ptr<const EnvironmentMap>& map) {
        Scene scene = parseScene(R"({"nodes": [{"mesh": {"shape": "plane"}, "scale": [0.2, 0.2, 0.2]}]})");
        scene.nodes[0].rotation = glm::dquat(glm::dvec3(0, 0, 1), glm::normalize(normal));
        *scene.nodes[0].parts[0].material = material;
        scene.environment.map = map;
        return scene;
    }
};

TEST_P(Environments, AMatteSurfaceInAWhiteFurnaceShowsItsColour) {
    Scene scene = squareFacing({0.3, -0.5, 1}, {.diffuse = {0.8F, 0.4F, 0.2F}}, whiteFurnace());
    for (const char* technique :
         {"lambert", "lambert,environment=analytic", "lambert,environment=sampled", "lambert,rate=vertex",
          "lambert,space=tangent", "lambert,rate=adaptive", "oren-nayar,sigma=0"}) {
        EXPECT_TRUE(isNear(lightAt(draw(scene, technique)), {0.8, 0.4, 0.2}, 1.5 * kLevel)) << technique;
    }
    EXPECT_TRUE(isNear(lightAt(draw(scene, "lambert,environment=off")), glm::dvec3(0)));
    scene.environment.intensity = 0.5F;
    EXPECT_TRUE(isNear(lightAt(draw(scene, "lambert")), {0.4, 0.2, 0.1}));
}

TEST_P(Environments, HighlightsInAWhiteFurnaceHaveTheirClosedForms) {
    const Material glossy{.diffuse = glm::vec3(0), .specular = glm::vec3(1), .shininess = 18};
    const Scene scene = squareFacing({0, 0, 1}, glossy, whiteFurnace());
    const Scene mirror =
        squareFacing({1, 0, 1}, {.diffuse = glm::vec3(0.9F), .roughness = 0, .metallic = 1}, whiteFurnace());
    for (const std::string method : {",environment=split-sum", ",environment=sampled"}) {
        EXPECT_TRUE(isNear(lightAt(draw(scene, "phong" + method)), glm::dvec3(2.0 / 19), 2 * kLevel));
        EXPECT_TRUE(isNear(lightAt(draw(scene, "blinn-phong" + method)), glm::dvec3(8.0 / 20), 2 * kLevel));
        EXPECT_TRUE(isNear(lightAt(draw(mirror, "ggx" + method)), glm::dvec3(0.9), 2 * kLevel));
    }
}

TEST_P(Environments, TheMapLiesAsDocumentedAndTurns) {
    // Light of 1 + L along an axis gives a matte surface 1 + 2/3 N.
    const glm::dvec3 N = glm::normalize(glm::dvec3(0.6, -0.4, 1));
    Scene scene = squareFacing(N, {.diffuse = glm::vec3(1)}, gradientMap());
    scene.environment.visible = true;
    const auto cornerRay = [](const Scene& seen) {
        const double slope = std::tan(glm::radians(seen.camera.fovYDegrees / 2.0)) * (kSide - 1) / kSide;
        return glm::normalize(glm::dvec3(-slope, slope, -1));
    };
    const auto turnedBack = [](const glm::dvec3& v) { return glm::dvec3(-v.z, v.y, v.x); };
    for (const char* technique : {"lambert", "lambert,environment=sampled"}) {
        scene.environment.rotationDegrees = 0;
        const Image plain = draw(scene, technique);
        EXPECT_TRUE(isNear(lightAt(plain), 0.5 + N / 3.0, 2 * kLevel));
        EXPECT_TRUE(isNear(lightAt(plain, 0, 0), gradientSky(cornerRay(scene))));
        EXPECT_EQ(plain.at(0, 0).a, 0);
        scene.environment.rotationDegrees = 90;
        const Image turned = draw(scene, technique);
        EXPECT_TRUE(isNear(lightAt(turned), 0.5 + turnedBack(N) / 3.0, 2 * kLevel));
        EXPECT_TRUE(isNear(lightAt(turned, 0, 0), gradientSky(turnedBack(cornerRay(scene)))));
    }
}

TEST_P(Environments, GgxAgreesWithABruteForceIntegral) {
    const Sky sky = [](const glm::dvec3& way) {
        return 0.6 * gradientSky(way) + 0.8 * std::pow(std::max(way.x * 0.6 + way.z * 0.8, 0.0), 12);
    };
    static const auto map = mapOf(sky);
    for (const auto& [tilt, roughness, metallic] :
         {std::tuple(0.0, 0.3, 1.0), {0.4, 0.5, 1.0}, {1.2, 0.35, 0.0}, {0.5, 0.9, 0.5}}) {
        const glm::dvec3 N = glm::normalize(glm::dvec3(tilt, 0.1, 1));
        const Scene scene = squareFacing(
            N, {.diffuse = glm::vec3(0.7F), .roughness = float(roughness), .metallic = float(metallic)}, map);
        const glm::dvec3 expected = integrated(sky, [&, r = roughness, m = metallic](const glm::dvec3& L) {
            return gltfReflectance(N, {0, 0, 1}, L, 0.7, r, m);
        });
        EXPECT_TRUE(isNear(lightAt(draw(scene, "ggx,environment=sampled")), expected, 0.012)) << roughness;
        EXPECT_TRUE(isNear(lightAt(draw(scene, "ggx")), expected, 0.04)) << roughness;
        EXPECT_TRUE(isNear(lightAt(draw(scene, "ggx,environment=analytic")), expected, 0.06)) << roughness;
    }
}

TEST_P(Environments, ASunOfOnePixelNeitherRingsNorSparkles) {
    // It is as bright as a directional light of 1, which is the reference.
    const glm::dvec3 toSun = skyDirection(100.5, 25.5);
    const double solidAngle =
        std::sin(kHalfTurn * 25.5 / kSkySize.height) * std::pow(kHalfTurn / kSkySize.height, 2);
    static const auto map = mapOf([&](const glm::dvec3& way) {
        return glm::dvec3(glm::distance(way, toSun) < 1e-6 ? kHalfTurn / solidAngle : 0);
    });
    Scene sunlit = parseScene(
        R"({"camera": {"position": [0, 0, 3.2]}, "materials": {"m": {"diffuse": [0.5, 0.5, 0.5], "roughness": 0.8, "metallic": 0.3}},
                                  "nodes": [{"mesh": {"shape": "sphere"}, "material": "m"}]})");
    Scene lamplit = sunlit;
    sunlit.environment.map = map;
    lamplit.nodes.emplace_back().light = Light{.type = LightType::Directional, .direction = -toSun};
    for (const auto& [technique, slack] : {std::pair("lambert", 0.02),
                                           {"lambert,environment=sampled", 0.02},
                                           {"ggx,environment=sampled", 0.03}}) {
        const Image actual = draw(sunlit, technique);
        const Image expected = draw(lamplit, technique);
        for (int i = 0; i < kSide * kSide; ++i) {
            ASSERT_TRUE(
                isNear(lightAt(actual, i % kSide, i / kSide), lightAt(expected, i % kSide, i / kSide), slack))
                << technique << " at " << i;
        }
    }

    // The split sum takes the view to be along the normal, so it is near the truth only away from the rim.
    // Its error is smooth.
    const Image actual = draw(sunlit, "ggx");
    const Image expected = draw(lamplit, "ggx");
    const auto error = [&](int x, int y) { return lightAt(actual, x, y).g - lightAt(expected, x, y).g; };
    for (int y = 8; y < kSide - 8; ++y) {
        for (int x = 8; x < kSide - 8; ++x) {
            EXPECT_NEAR(error(x, y), 0, 0.09) << x << ", " << y;
            EXPECT_NEAR(2 * error(x, y), error(x - 1, y) + error(x + 1, y), 5 * kLevel) << x << ", " << y;
        }
    }
}

TEST_P(Environments, ExposureAndToneMappingFollowTheirDefinitions) {
    Scene scene = squareFacing({0, 0, 1}, {.diffuse = {0.3F, 0.2F, 0.1F}}, whiteFurnace());
    scene.exposure = 1;
    EXPECT_TRUE(isNear(lightAt(draw(scene, "lambert")), {0.6, 0.4, 0.2}));
    scene.tonemap = Tonemap::Neutral;
    EXPECT_TRUE(isNear(lightAt(draw(scene, "lambert")), {0.56, 0.36, 0.16}));
    // The peak of 2.36 becomes 1 - 0.24^2 / 1.84, and 0.173 of the colour goes to white.
    scene.exposure = 3;
    for (const char* technique : {"lambert", "lambert,rate=vertex"}) {
        EXPECT_TRUE(isNear(lightAt(draw(scene, technique, 4)), {0.9687, 0.6970, 0.4253})) << technique;
    }
    // ACES takes a middle grey of 0.18 to 0.106, and the lab first divides by 0.6.
    scene = squareFacing({0, 0, 1}, {.diffuse = glm::vec3(0.108F)}, whiteFurnace());
    scene.tonemap = Tonemap::Aces;
    EXPECT_TRUE(isNear(lightAt(draw(scene, "lambert")), glm::dvec3(0.106)));
}

INSTANTIATE_TEST_SUITE_P(Both, Environments, testing::Values(RendererKind::Gl, RendererKind::Cpu));

class OwnModels : public Environments {};

TEST_P(OwnModels, AreLitByIntegratingThem) {
    const ScratchFolder folder;
    const std::string glsl = toUtf8(folder.write("m.glsl", "#include \"models/ggx.glsl\"\n"));
    const Scene metal = squareFacing(
        {0.3, 0.2, 1}, {.diffuse = glm::vec3(0.9F), .roughness = 0.2F, .metallic = 1}, gradientMap());
    EXPECT_TRUE(isNear(lightAt(draw(metal, glsl)), lightAt(draw(metal, "ggx,environment=sampled")), 0.02));
    const std::string brdf =
        toUtf8(folder.write("m.brdf",
                            "analytic\n::begin shader\nvec3 BRDF(vec3 L, vec3 V, vec3 N, vec3 X, vec3 Y) { "
                            "return vec3(0.6 / 3.14159); }\n::end shader\n"));
    EXPECT_TRUE(
        isNear(lightAt(draw(squareFacing({0, 0, 1}, {}, whiteFurnace()), brdf)), glm::dvec3(0.6), 0.015));
    EXPECT_TRUE(
        contains(refusalOf([&] { parseTechnique(brdf + ",environment=analytic"); }), "environment=sampled"));
}

INSTANTIATE_TEST_SUITE_P(Gl, OwnModels, testing::Values(RendererKind::Gl));

}  // namespace
}  // namespace shadelab::test
