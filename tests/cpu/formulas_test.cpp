#include <gtest/gtest.h>

#include <glm/geometric.hpp>
#include <random>

#include "core/error.hpp"
#include "cpu/shade/point_lighter.hpp"
#include "technique/table.hpp"
#include "tests/cpu/oracle.hpp"
#include "tests/cpu/stage.hpp"

namespace shadelab {
namespace {

const Material kGlossy = {.diffuse = {0.7F, 0.4F, 0.2F},
                          .specular = {0.3F, 0.5F, 0.9F},
                          .ambient = {0.2F, 0.3F, 0.1F},
                          .emissive = {0.01F, 0.02F, 0.03F},
                          .shininess = 40,
                          .metallic = 0.3F};

glm::vec3 randomUnit(std::mt19937& random) {
    std::normal_distribution<float> normal;
    return glm::normalize(glm::vec3{normal(random), normal(random), normal(random)});
}

/// Half of them are near a highlight.
std::vector<Directions> randomDirections() {
    std::mt19937 random(1);
    std::vector<Directions> all;
    for (int i = 0; i < 301; ++i) {
        const glm::vec3 N = randomUnit(random);
        const glm::vec3 V = glm::normalize(N + 0.9F * randomUnit(random));
        const glm::vec3 L = i % 2 == 0 ? randomUnit(random) : glm::reflect(-V, N) + 0.3F * randomUnit(random);
        all.push_back({N, glm::normalize(L), V});
    }
    return all;
}

void expectFormula(const oracle::Method& method, double tolerance) {
    const std::vector<Directions> directions = randomDirections();
    const std::string text = method.model + (method.power == "exact" ? "" : ",power=" + method.power);
    const std::vector<glm::vec3> results =
        stage::renderer().reflectance(parseTechnique(text), kGlossy, directions);
    ASSERT_EQ(results.size(), directions.size());
    for (std::size_t i = 0; i < results.size(); ++i) {
        const Directions& at = directions[i];
        const glm::dvec3 expected = oracle::reflectance(method, kGlossy, at.normal, at.toLight, at.toViewer);
        ASSERT_LE(glm::distance(glm::dvec3(results[i]), expected),
                  tolerance * std::max(1.0, glm::length(expected)))
            << text << " at " << i;
    }
}

TEST(CpuFormulas, EveryModelAndPowerOfTheTableMatchesItsPaper) {
    for (const Model& model : builtInModels()) {
        for (const Choice& power : findOption("power")->choices) {
            if (model.usesPower || power.name == "exact") {
                expectFormula({model.name, power.name}, power.name == "table" ? 0.006 : 1e-4);
            }
        }
    }
}

TEST(CpuFormulas, EveryModelAndPowerOfTheTableIsCompiledAndFinite) {
    const glm::vec3 up(0, 0, 1);
    const glm::vec3 across(1, 0, 0);
    const std::vector<Directions> awkward = {
        {up, up, up}, {up, up, -up}, {up, across, across}, {up, across, -across}, {glm::vec3(0), up, up}};
    for (const Model& model : builtInModels()) {
        for (const Choice& power : findOption("power")->choices) {
            for (const float shininess : {0.0F, 1.0F, 1000.0F}) {
                const std::string options = model.usesPower ? ",power=" + power.name : "";
                const Technique technique = parseTechnique(model.name + options);
                for (const glm::vec3& light : stage::renderer().reflectance(
                         technique, {.shininess = shininess, .roughness = 0}, awkward)) {
                    ASSERT_TRUE(std::isfinite(light.x) && light.x >= 0)
                        << toString(technique) << " " << shininess;
                }
            }
        }
    }
}

TEST(CpuFormulas, EachRowTellsTheTruthAboutItsDiffuseTerm) {
    const std::vector<Directions> directions = randomDirections();
    const Material matte = {.diffuse = glm::vec3(1), .specular = glm::vec3(0)};
    for (const Model& model : builtInModels()) {
        const auto white = stage::renderer().reflectance(parseTechnique(model.name), matte, directions);
        const auto black = stage::renderer().reflectance(
            parseTechnique(model.name), {.diffuse = glm::vec3(0), .specular = glm::vec3(0)}, directions);
        float below = 0;
        float above = 0;
        for (std::size_t i = 0; i < directions.size(); ++i) {
            const float cosine = std::max(glm::dot(directions[i].normal, directions[i].toLight), 0.0F);
            below = std::max(below, cosine - (white[i].x - black[i].x));
            above = std::max(above, white[i].x - black[i].x - cosine);
        }
        EXPECT_EQ(model.lambertian, std::max(below, above) < 1e-4) << model.name;
        EXPECT_EQ(model.brightAtGrazing, above > 1e-4) << model.name;
    }
}

TEST(CpuFormulas, FixedPrecisionRoundsWhatEachLightAdds) {
    for (const auto& [text, levels] :
         {std::pair("phong,precision=fixed9", 255), {"phong,precision=fixed12", 4095}}) {
        for (const glm::vec3& light :
             stage::renderer().reflectance(parseTechnique(text), kGlossy, randomDirections())) {
            ASSERT_NEAR(light.y * levels, std::round(light.y * levels), 1e-3) << text;
        }
    }
}

struct ComponentArrays {
    std::vector<float> x;
    std::vector<float> y;
    std::vector<float> z;

    void add(const glm::vec3& value) {
        x.push_back(value.x);
        y.push_back(value.y);
        z.push_back(value.z);
    }
    [[nodiscard]] glm::dvec3 at(std::size_t i) const { return {x[i], y[i], z[i]}; }
};

TEST(PointLighter, FollowsTheLightingEquationForAnyCount) {
    Frame frame;
    frame.lights = {
        {{.color = {0.6F, 0.5F, 0.4F}, .ambient = glm::vec3(0.2F), .attenuation = {1, 0.1F, 0.02F}},
         {2, 3, 4}},
        {{.type = LightType::Spot, .direction = {0, 0, -1}, .cutoffDegrees = 12, .exponent = 9}, {0, 0, 3}},
        {{.type = LightType::Directional, .color = glm::vec3(0.3F), .direction = {0, -1, 0}}}};
    std::mt19937 random(2);
    PointLighter lighter(parseTechnique("phong"), 3);
    for (const std::size_t count : {0, 1, 131, 17'001}) {
        ComponentArrays positions;
        ComponentArrays normals;
        for (std::size_t i = 0; i < count; ++i) {
            positions.add(randomUnit(random));
            normals.add(randomUnit(random));
        }
        ComponentArrays colors = normals;
        lighter.light({{positions.x, positions.y, positions.z}, {normals.x, normals.y, normals.z}}, kGlossy,
                      frame.lights, frame.camera, {colors.x, colors.y, colors.z});
        for (std::size_t i = 0; i < count; ++i) {
            const glm::dvec3 expected =
                oracle::color(frame, kGlossy, positions.at(i), normals.at(i), {"phong"});
            ASSERT_LE(glm::distance(colors.at(i), expected), 1e-4) << i << " of " << count;
        }
    }
}

TEST(PointLighter, LightsAPointAsTheRendererDoes) {
    // The one pixel of the image shows the origin.
    Frame frame = stage::emptyFrame();
    frame.camera.position = {0.5F, 0, 1};
    frame.draws = {stage::square(kGlossy)};
    std::array zero = {0.0F};
    std::array one = {1.0F};
    for (const char* text : {"fake,highlight=moving", "fast-fake,highlight=moving,viewer=infinite", "ggx",
                             "blinn-phong,viewer=infinite,power=table"}) {
        for (const std::size_t lights : {0, 1}) {
            frame.lights.assign(lights, {{.color = glm::vec3(0.6F)}, {-1, 0.5F, 2}});
            ComponentArrays color = {{0}, {0}, {0}};
            PointLighter(parseTechnique(text), 1)
                .light({{zero, zero, zero}, {zero, zero, one}}, kGlossy, frame.lights, frame.camera,
                       {color.x, color.y, color.z});
            EXPECT_LE(stage::difference(stage::draw(frame, text, {{1, 1}}).at(0, 0), color.at(0)), 1) << text;
        }
    }
}

TEST(PointLighter, RefusesWhatNeedsAMeshAndArraysOfDifferentLengths) {
    EXPECT_THROW(PointLighter(parseTechnique("phong,rate=vertex")), InputError);
    EXPECT_THROW(PointLighter(parseTechnique("phong,normalize=taylor1")), InputError);
    std::vector<float> two(2);
    std::vector<float> three(3);
    EXPECT_THROW(
        PointLighter(Technique(), 1).light({{two, two, two}, {two, three, two}}, {}, {}, {}, {two, two, two}),
        InputError);
}

}  // namespace
}  // namespace shadelab
