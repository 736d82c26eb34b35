#include <cmath>
#include <random>

#include "tests/lab/both_renderers.hpp"

namespace shadelab::test {
namespace {

class GgxFactors : public OnBothRenderers {
protected:
    struct Point {
        glm::dvec3 L;
        glm::dvec3 V;
        double exact = 0;
        double cheap = 0;

        [[nodiscard]] double toHalfway() const { return glm::dot(V, glm::normalize(L + V)); }
    };

    /// A grey metal has no diffuse term, so each factor shows in the ratio of two results.
    static std::vector<Point> sample(const std::string& option, float roughness) {
        std::mt19937 random(1);
        const auto direction = [&] {
            const auto next = [&] { return static_cast<float>(random() % 2001) / 1000 - 1; };
            return glm::normalize(glm::vec3{next(), next(), 0.02F + std::abs(next())});
        };
        std::vector<Directions> directions(400);
        for (Directions& point : directions) {
            point = {{0, 0, 1}, direction(), direction()};
        }
        Material metal;
        metal.diffuse = glm::vec3(kF0);
        metal.metallic = 1;
        metal.roughness = roughness;
        Renderer& renderer = sharedRenderer(GetParam());
        const std::vector<glm::vec3> exact = renderer.reflectance(parseTechnique("ggx"), metal, directions);
        const std::vector<glm::vec3> cheap =
            renderer.reflectance(parseTechnique("ggx," + option), metal, directions);
        std::vector<Point> points(directions.size());
        for (std::size_t i = 0; i < points.size(); ++i) {
            points[i] = {directions[i].toLight, directions[i].toViewer, exact[i].x, cheap[i].x};
        }
        return points;
    }

    static double schlick(const Point& point) { return kF0 + (1 - kF0) * std::pow(1 - point.toHalfway(), 5); }

    static constexpr double kF0 = 0.25;
};

TEST_P(GgxFactors, FresnelKeepsToItsStatedError) {
    for (const Point& point : sample("fresnel=gaussian", 0.7F)) {
        EXPECT_NEAR(schlick(point) * point.cheap / point.exact, schlick(point), 0.004);
    }
    for (const Point& point : sample("fresnel=none", 0.7F)) {
        EXPECT_NEAR(schlick(point) * point.cheap / point.exact, kF0, 1e-3);
    }
}

TEST_P(GgxFactors, VisibilityKeepsToItsStatedError) {
    for (const float roughness : {0.3F, 0.6F, 0.9F}) {
        for (const Point& point : sample("visibility=approximate", roughness)) {
            EXPECT_GT(point.cheap / point.exact, 0.7);
            EXPECT_LT(point.cheap / point.exact, 1.001);
        }
    }
    // At a roughness of 1, Smith's visibility is 0.5 / (N.L + N.V).
    for (const Point& point : sample("visibility=kelemen", 1)) {
        const double ratio = 0.5 * (point.L.z + point.V.z) / std::pow(point.toHalfway(), 2);
        EXPECT_NEAR(point.cheap / point.exact, ratio, 2e-3 * ratio);
    }
}

TEST_P(GgxFactors, LobesKeepToTheirStatedError) {
    constexpr double kAlpha = 0.36;
    for (const std::string lobe : {"blinn", "poly8"}) {
        for (const Point& point : sample("distribution=" + lobe, 0.6F)) {
            const double cosine = glm::normalize(point.L + point.V).z;
            const double ofPeak =
                std::pow(kAlpha * kAlpha / (1 + cosine * cosine * (kAlpha * kAlpha - 1)), 2);
            const double cheap = ofPeak * point.cheap / point.exact;
            EXPECT_NEAR(cheap, ofPeak, 0.21) << lobe;
            EXPECT_NEAR(cheap, std::pow(cosine, 2 / (kAlpha * kAlpha) - 2), lobe == "blinn" ? 2e-3 : 0.04)
                << lobe;
        }
    }
}

INSTANTIATE_TEST_SUITE_P(Renderers, GgxFactors, testing::Values(RendererKind::Gl, RendererKind::Cpu));

}  // namespace
}  // namespace shadelab::test
