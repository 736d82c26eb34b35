#include <random>

#include "technique/table.hpp"
#include "tests/gl/gl_support.hpp"
#include "tests/support/papers.hpp"

// The real GLSL, run by the driver, against the papers. Each error bound is one that a comment states.
namespace shadelab::test {
namespace {

using papers::Vector;

std::vector<Directions> randomDirections(int count) {
    std::mt19937 random(11);
    std::normal_distribution<float> normal;
    const auto any = [&] {
        return glm::normalize(glm::vec3{normal(random), normal(random), normal(random)});
    };
    std::vector<Directions> all;
    while (all.size() < static_cast<std::size_t>(count)) {
        const Directions directions{any(), any(), any()};
        if (glm::dot(directions.normal, directions.toViewer) > 0.05F) {
            all.push_back(directions);
        }
    }
    return all;
}

// Runs a GLSL expression of s and L, which may call the technique's points of selection.
std::vector<glm::vec3> evaluate(const std::string& expression, const std::string& options,
                                const std::vector<Directions>& inputs, const Material& material = {}) {
    const ScratchFolder folder;
    folder.write("probe.glsl", "vec3 reflectance(Surface s, vec3 L) { return vec3(" + expression + "); }");
    return glRenderer().reflectance(parseTechnique("probe.glsl" + options, folder.path()), material, inputs);
}

// Even steps of angle, which are dense where a lobe is steep.
std::vector<Directions> cosineSweep() {
    std::vector<Directions> sweep;
    for (int i = 0; i <= 2000; ++i) {
        sweep.push_back({{static_cast<float>(std::cos(i * papers::kPi / 4000)), 0, 0}});
    }
    sweep.back().normal.x = 0;
    return sweep;
}

struct Range {
    double low = 0;
    double high = 0;

    [[nodiscard]] double largest() const { return std::max(-low, high); }
};

// Of the technique's power less that of `method` in the papers.
Range powerError(const std::string& options, const std::string& method, float shininess, double k = 3) {
    Material material;
    material.shininess = shininess;
    const std::vector<Directions> sweep = cosineSweep();
    const std::vector<glm::vec3> got =
        evaluate("specularPower(s.N.x, s.shininess)", ",power=" + options, sweep, material);
    Range range;
    for (std::size_t i = 0; i < sweep.size(); ++i) {
        const double error = got[i].x - papers::power(method, sweep[i].normal.x, shininess, k);
        range = {std::min(range.low, error), std::max(range.high, error)};
    }
    return range;
}

}  // namespace

TEST(Formulas, EachModelMatchesItsSource) {
    Material material{"", {0.7F, 0.3F, 0.1F}, {0.2F, 0.5F, 0.6F}};
    material.shininess = 20;
    material.metallic = 0.3F;
    const std::vector<Directions> inputs = randomDirections(2000);
    const auto expectMatch = [&](const std::string& model, const std::string& options,
                                 papers::Constants fake) {
        const bool moves = options.ends_with("moving");
        const std::vector<glm::vec3> got =
            glRenderer().reflectance(parseTechnique(model + options), material, inputs);
        for (std::size_t i = 0; i < inputs.size(); ++i) {
            const Vector n(inputs[i].normal);
            const Vector l(inputs[i].toLight);
            const Vector v(inputs[i].toViewer);
            // The printed formula has a pole at one radian.
            if (fake.printed && std::abs(glm::dot(n, l) - std::cos(1.0)) < 1e-3) {
                continue;
            }
            const Vector expected =
                papers::reflectance(model, material, n, l, v, moves ? glm::normalize(l + v) : l, fake);
            ASSERT_LT(glm::distance(Vector(got[i]), expected), 2e-3 * (1 + glm::length(expected)))
                << model << options << " at N.L = " << glm::dot(n, l) << ", N.V = " << glm::dot(n, v);
        }
    };
    for (const Model& model : builtInModels()) {
        expectMatch(model.name, "", {});
    }
    expectMatch("oren-nayar", ",sigma=1.2", {.sigma = 1.2});
    expectMatch("fake", ",p0=0.3,k0=0.7", {0.3, 0.7});
    expectMatch("fast-fake", ",p0=0.1,k0=0.2,gamma=0.95", {0.1, 0.2, 0.95});
    for (const char* model : {"fake", "fast-fake"}) {
        expectMatch(model, ",formula=printed", {.printed = true});
        expectMatch(model, ",highlight=moving", {});
    }
}

TEST(Formulas, TheFakeHighlightsAreAsTheirCommentsSay) {
    const auto highlight = [](const char* technique, double degrees) {
        const auto angle = static_cast<float>(degrees * papers::kPi / 180);
        const Directions directions{{0, 0, 1}, {std::sin(angle), 0, std::cos(angle)}};
        const Material white{"", glm::vec3(0), glm::vec3(1)};
        return glRenderer().reflectance(parseTechnique(technique), white, std::span(&directions, 1))[0].x;
    };
    EXPECT_NEAR(highlight("fake", 15), 0.70, 0.005);
    EXPECT_NEAR(highlight("fast-fake", 15), 0.74, 0.005);
    for (const double dark : {0.0, 34.0, 58.0}) {
        EXPECT_EQ(highlight("fake,formula=printed", dark), 0) << dark;
    }
    EXPECT_GT(highlight("fake,formula=printed", 35), 0);
    EXPECT_EQ(highlight("fake,formula=printed", 57), 1);
    EXPECT_EQ(highlight("fast-fake,formula=printed", 39), 1);
    EXPECT_LT(highlight("fast-fake,formula=printed", 40), 1);
}

TEST(Formulas, EachPowerMatchesItsSource) {
    for (const Choice& power : findOption("power")->choices) {
        for (const float shininess : {1.0F, 5.3F, 64.0F, 100.0F, 1000.0F}) {
            if (power.name != "table") {
                // Drivers approximate acos, and the cosine method multiplies that error by sqrt(n / k).
                EXPECT_LT(powerError(power.name, power.name, shininess).largest(), 2e-3)
                    << power.name << shininess;
            }
        }
    }
    EXPECT_LT(powerError("cosine,k=1", "cosine", 64, 1).largest(), 2e-3);
}

TEST(Formulas, EachPowerKeepsItsStatedBound) {
    const std::vector<std::pair<const char*, double>> boundsAt64 = {{"schlick-modified", 0.076},
                                                                    {"cosine,k=1", 0.290},
                                                                    {"cosine", 0.068},
                                                                    {"quadratic", 0.159},
                                                                    {"cubic", 0.098},
                                                                    {"poly8", 0.032},
                                                                    {"table", 0.010}};
    for (const auto& [options, bound] : boundsAt64) {
        const double error = powerError(options, "exact", 64).largest();
        EXPECT_LE(error, bound) << options;
        EXPECT_GT(error, 0.7 * bound) << options << " is better than its comment says";
    }
    for (const float shininess : {1.0F, 8.0F, 64.0F, 1000.0F}) {
        const Range schlick = powerError("schlick", "exact", shininess);
        EXPECT_GT(schlick.low, -1e-5);
        EXPECT_LE(schlick.high, 0.204);
    }
    EXPECT_LT(powerError("table,entries=1024", "exact", 256).largest(), 0.010);
    EXPECT_GT(powerError("table", "exact", 256).largest(), 0.05);
}

TEST(Formulas, EachNormalizationKeepsItsStatedBound) {
    const auto midway = [](double degrees) {
        return Directions{{0, 0, static_cast<float>(std::cos(degrees * papers::kPi / 360))}};
    };
    struct Bound {
        const char* method;
        double at30;
        double at90;
    };
    for (const Bound& bound : {Bound{"none", 3.5e-2, 0.30},
                               {"taylor1", 1.8e-3, 0.12},
                               {"taylor2", 9.7e-5, 0.050},
                               {"taylor3", 5.9e-6, 0.023}}) {
        const std::vector<glm::vec3> got =
            evaluate("1.0 - length(restoreUnit(s.N))", std::string(",normalize=") + bound.method,
                     {midway(30), midway(90)});
        EXPECT_LE(got[0].x, bound.at30) << bound.method;
        EXPECT_GT(got[0].x, 0.9 * bound.at30) << bound.method;
        EXPECT_LE(got[1].x, bound.at90) << bound.method;
        EXPECT_GT(got[1].x, 0.9 * bound.at90) << bound.method;
    }
}

TEST(Formulas, CubeMapsKeepTheirStatedBounds) {
    const std::vector<Directions> inputs = randomDirections(20000);
    const auto error = [&](const char* options) {
        double largest = 0;
        const std::vector<glm::vec3> got = evaluate("restoreUnit(0.7 * s.N) + 1.0", options, inputs);
        for (std::size_t i = 0; i < inputs.size(); ++i) {
            largest = std::max<double>(largest, glm::distance(got[i] - 1.0F, inputs[i].normal));
        }
        return largest;
    };
    EXPECT_LE(error(",normalize=cube8"), 0.009);
    EXPECT_LE(error(",normalize=cube16"), 0.004);
    EXPECT_GT(error(",normalize=cube16,face=3"), 0.05);
}

TEST(Formulas, SlerpKeepsUnitLengthAndAConstantSpeed) {
    const std::vector<Directions> inputs = randomDirections(200);
    const std::vector<glm::vec3> got = evaluate("slerp(s.N, s.V, 0.3) + 1.0", "", inputs);
    for (std::size_t i = 0; i < inputs.size(); ++i) {
        const Vector between = Vector(got[i]) - 1.0;
        EXPECT_NEAR(glm::length(between), 1, 1e-3);
        EXPECT_NEAR(std::acos(glm::dot(glm::normalize(between), glm::normalize(Vector(inputs[i].normal)))),
                    0.3 * std::acos(glm::dot(inputs[i].normal, inputs[i].toViewer)), 1e-3);
    }
}

TEST(Formulas, FixedPointKeepsItsLevelsAndBounds) {
    const std::vector<Directions> sweep = cosineSweep();
    for (const auto& [name, levels] : {std::pair("fixed9", 255.0), {"fixed12", 4095.0}}) {
        const std::vector<glm::vec3> got = evaluate("s.N.x", std::string(",precision=") + name, sweep);
        for (std::size_t i = 0; i < sweep.size(); ++i) {
            ASSERT_NEAR(got[i].x * levels, std::round(got[i].x * levels), 1e-3) << name;
            ASSERT_NEAR(got[i].x, sweep[i].normal.x, 0.5 / levels + 1e-6) << name;
        }
    }
    // One step of the cosine below 1 is a fifth of the highlight at n = 64: Schroecker's banding.
    EXPECT_GT(powerError("squaring,precision=fixed9", "exact", 64).largest(), 0.1);
}

TEST(Formulas, NothingGivesNanOrNegativeLight) {
    const glm::vec3 up(0, 0, 1);
    const glm::vec3 side(1, 0, 0);
    std::vector<Directions> awkward = randomDirections(50);
    const std::vector<glm::vec3> corners = {
        up, -up, side, -side, glm::vec3(0), {1, 0, 1e-7F}, {-1, 0, 1e-20F}, up * 1.01F};
    for (const glm::vec3& n : corners) {
        for (const glm::vec3& l : corners) {
            for (const glm::vec3& v : corners) {
                awkward.push_back({n, l, v});
            }
        }
    }
    std::vector<std::string> techniques = {"fake,formula=printed", "fast-fake,formula=printed,gamma=2",
                                           "fast-fake,gamma=1,p0=0", "fake,highlight=moving,p0=0",
                                           "ggx,precision=fixed9"};
    for (const Model& model : builtInModels()) {
        techniques.push_back(model.name);
    }
    for (const Choice& power : findOption("power")->choices) {
        techniques.push_back("blinn-phong,power=" + power.name);
    }
    for (const std::string& technique : techniques) {
        for (const float shininess : {0.0F, 0.01F, 1.0F, 33.0F, 1000.0F}) {
            Material material;
            material.shininess = shininess;
            material.roughness = std::min(shininess, 1.0F);
            const std::vector<glm::vec3> got =
                glRenderer().reflectance(parseTechnique(technique), material, awkward);
            for (std::size_t i = 0; i < got.size(); ++i) {
                ASSERT_TRUE(std::isfinite(got[i].x) && got[i].x >= 0)
                    << technique << " gives " << got[i].x << " for input " << i << " at shininess "
                    << shininess;
            }
        }
    }
}

}  // namespace shadelab::test
