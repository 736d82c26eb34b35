#include <gtest/gtest.h>

#include <cmath>
#include <functional>

#include "shadelab/lab.hpp"
#include "shadelab/points.hpp"
#include "tests/support/scratch.hpp"

namespace shadelab::lab {
namespace {

/// A plate that fills the picture and reflects half of a light that faces it.
Scene greyPlate() {
    return Scene::parse(
        R"({"encoding": "linear", "materials": {"grey": {"diffuse": [0.5, 0.5, 0.5]}}, "nodes": [
        {"mesh": {"shape": "plane"}, "scale": [9, 9, 9], "material": "grey"},
        {"light": {"type": "directional", "direction": [0, 0, -1]}}]})");
}

std::string inputErrorOf(const std::function<void()>& call) {
    try {
        call();
    } catch (const Error& error) {
        return error.kind() == Error::Kind::Input ? error.what() : "";
    }
    return "";
}

TEST(Api, DrawsAnImageShaderWithNoTechnique) {
    const lab::Scene scene = lab::Scene::parse(
        R"({"renderpass": [{"type": "image", "code": "void mainImage(out vec4 o, vec2 p) { o = vec4(iTime); }"}]})");
    EXPECT_EQ(lab::Device().render(scene, {}, {.width = 1, .height = 1, .seconds = 0.2}).rgba,
              (std::vector<std::uint8_t>{51, 51, 51, 255}));
}

TEST(Api, RendersSavesAndComparesOnBothDevices) {
    const test::ScratchFolder folder;
    for (const Device::Kind kind : {Device::Kind::Gl, Device::Kind::Cpu}) {
        Device device(kind);
        const Image matte = device.render(greyPlate(), "lambert", {24, 16});
        ASSERT_EQ(matte.rgba.size(), 24U * 16 * 4) << device.name();
        EXPECT_NEAR(matte.rgba[0], 127.5, 1);

        saveImage(folder.path() / "matte.png", matte);
        EXPECT_FALSE(diff(matte, loadImage(folder.path() / "matte.png")).psnr);
        EXPECT_NEAR(diff(matte, device.render(greyPlate(), "phong", {24, 16})).maxError, 127, 3);
    }
}

TEST(Api, BenchmarksInOrderAgainstTheFirst) {
    const Benchmark run = Device(Device::Kind::Cpu)
                              .benchmark(Scene::load("coarse-sphere"), {"phong", "lambert"}, 0.05, {32, 32});
    ASSERT_EQ(run.results.size(), 2U);
    EXPECT_EQ(run.results[0].verdict, "reference");
    EXPECT_EQ(run.results[0].difference.maxError, 0);
    EXPECT_GT(run.results[1].difference.flipCovered, 0);
    EXPECT_LE(run.results[1].speedupLow, run.results[1].speedupHigh);
    EXPECT_NE(run.table.find("lambert"), std::string::npos);
}

TEST(Api, LightsArraysOfPoints) {
    const std::vector<float> zeros(3, 0.0F);
    const std::vector<float> ones(3, 1.0F);
    const std::vector<float> xs{0, 1, 3};
    std::array<std::vector<float>, 3> colors{zeros, zeros, zeros};
    const Lighting lighting{
        .lights = {{.position = {0, 0, 2}, .color = {1, 0.5F, 0}, .attenuation = {0, 1, 0}}}};
    PointLighter("lambert").light(lighting, {xs, zeros, zeros}, {zeros, zeros, ones},
                                  {colors[0], colors[1], colors[2]});
    for (std::size_t i = 0; i < xs.size(); ++i) {
        const float expected = 0.8F * 2 / (4 + xs[i] * xs[i]);
        EXPECT_NEAR(colors[0][i], expected, 1e-3);
        EXPECT_NEAR(colors[1][i], expected / 2, 1e-3);
    }
}

TEST(Api, NamesTheCauseOfBadInput) {
    Device device(Device::Kind::Cpu);
    const auto names = [](const char* cause, const std::function<void()>& call) {
        EXPECT_NE(inputErrorOf(call).find(cause), std::string::npos) << cause << ": " << inputErrorOf(call);
    };
    names("absent.obj", [] { Scene::load("absent.obj"); });
    names("phong", [&] { device.render(greyPlate(), "fong"); });
    names("8x0", [&] { device.render(greyPlate(), "phong", {8, 0}); });
    names("technique", [&] { device.benchmark(greyPlate(), {}); });
    names("3 bytes", [] { saveImage("unwritten.png", {1, 1, {1, 2, 3}}); });
    names("threads", [] { PointLighter("phong", -1); });
    names("direction", [] { PointLighter().light({.lights = {{.direction = {}}}}, {}, {}, {}); });
}

}  // namespace
}  // namespace shadelab::lab
