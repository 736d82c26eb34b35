#include "measure/profile/probe.hpp"

#include <cmath>

#include "tests/gl/image_support.hpp"

namespace shadelab::test {
namespace {

using Runs = std::vector<std::vector<double>>;

class Probing : public ImageShaderTest {
protected:
    static Probe probeOf(const Scene& scene, const ProbePoint& point,
                         const std::string& technique = "source") {
        const Frame frame = frameAt(scene, 0);
        return {glRenderer(), UserCode(parseTechnique(technique), frame.shader), frame, {{16, 8}}, point};
    }

    static NanSearch nansIn(const Scene& scene) {
        const Frame frame = frameAt(scene, 0);
        return findNans(glRenderer(), UserCode(parseTechnique("source"), frame.shader), frame, {{16, 8}});
    }

    const Scene looping = sceneOf(R"(#define TWO 2.0
float twice(float x) { return TWO * x; }
void mainImage(out vec4 o, vec2 p) {
    float sum = 0.0;
    for (int i = 0; i < 5; i++) {
        sum += twice(p.x);
        if (i == int(p.y)) break;
    }
    for (int k = 0; k < 2; k++) sum--;

    if (p.x > 8.0) discard;
    o = vec4(sum);
})");
};

TEST_F(Probing, GivesAValueForEachRunOfALine) {
    // The pixel (3, 5) from the top left has its centre at (3.5, 2.5).
    const auto at = [&](int line, const char* expression) {
        return probeOf(looping, {"", line, expression}).valuesAt({3, 5}).values;
    };
    EXPECT_EQ(at(6, ""), (Runs{{7}, {14}, {21}}));
    EXPECT_EQ(at(2, "vec2(x, TWO)"), (Runs{{3.5, 2}, {3.5, 2}, {3.5, 2}}));
    EXPECT_EQ(at(7, "ivec2(i, -16777217)"), (Runs{{0, -16777217}, {1, -16777217}, {2, -16777217}}));
    EXPECT_EQ(at(9, "sum + float(k)"), (Runs{{20}, {20}}));
    EXPECT_EQ(at(5, "").size(), 3U);
    EXPECT_EQ(at(4, "mat3(p.y)"), (Runs{{2.5, 0, 0, 0, 2.5, 0, 0, 0, 2.5}}));
}

TEST_F(Probing, ADiscardEndsTheValuesButDoesNotLoseThem) {
    EXPECT_EQ(probeOf(looping, {"", 4, "p.x"}).valuesAt({12, 0}).values, (Runs{{12.5}}));
    EXPECT_EQ(probeOf(looping, {"", 12, "p.x"}).valuesAt({12, 0}).runs, 0);
    const ValuePicture picture = probeOf(looping, {"", 12, "p"}).picture(0, 10);
    EXPECT_EQ(picture.pixels, 8U * 8U);
    EXPECT_EQ(picture.image.at(3, 5), (Rgba8{89, 64, 0}));
    EXPECT_EQ(picture.most, 7.5);
}

TEST_F(Probing, RefusesWithTheReason) {
    const auto refusal = [&](const ProbePoint& point) {
        return refusalOf([&] { probeOf(looping, point).valuesAt({16, 0}); });
    };
    EXPECT_TRUE(contains(refusal({"", 10, "sum"}), "the nearest is on line 9"));
    EXPECT_TRUE(contains(refusal({"", 4, "i"}), "i is not declared"));
    EXPECT_TRUE(contains(refusal({"", 4, "sum++"}), "changes a variable"));
    EXPECT_TRUE(contains(refusal({"", 4, "1); (2"}), "not one expression"));
    EXPECT_TRUE(contains(refusal({"other", 4, "1"}), "no file or tab"));
    EXPECT_TRUE(contains(refusal({"", 4, "1"}), "outside"));
}

TEST_F(Probing, ReachesABufferAndEachLightOfAModel) {
    const Scene tabs = sceneOf(fmt::format(R"({{"renderpass": [{}, {}]}})",
                                           passJson('A', "o = texelFetch(iChannel0, at, 0) + p.x;", {0}),
                                           passJson('I', "o = texelFetch(iChannel0, at, 0);", {0})),
                               "a.json");
    EXPECT_EQ(probeOf(tabs, {"buffer a", 3, "o.x"}).valuesAt({4, 0}).values, (Runs{{4.5}}));

    const std::string model =
        toUtf8(folder.write("m.glsl", "vec3 reflectance(Surface s, vec3 L) {\nreturn L;\n}"));
    const Scene lit = parseScene(R"({"nodes": [{"mesh": {"shape": "plane"}},
        {"light": {"type": "directional", "direction": [0, 0, -1]}}, {"light": {"type": "directional", "direction": [-1, 0, 0]}}]})");
    EXPECT_EQ(probeOf(lit, {"", 2, ""}, model).valuesAt({8, 4}).values, (Runs{{0, 0, 1}, {1, 0, 0}}));
    EXPECT_EQ(probeOf(lit, {"", 2, ""}, model).valuesAt({0, 0}).runs, 0);
}

TEST_F(Probing, BlamesTheLineThatMakesANanAndNotThoseItReaches) {
    const NanSearch search = nansIn(sceneOf(R"(float doubled(float x) { return 2.0 * x; }
void mainImage(out vec4 o, vec2 p) {
    float a = doubled(sqrt(p.x - 3.0));
    float b = a +
        1.0 / (p.y - 0.5);
    o = vec4(max(b, 0.0));
})"));
    ASSERT_EQ(search.origins.size(), 2U);
    EXPECT_EQ(std::pair(search.origins[0].line.number, search.origins[0].pixels),
              std::pair(3, std::size_t{3 * 8}));
    EXPECT_EQ(std::pair(search.origins[1].line.number, search.origins[1].pixels),
              std::pair(5, std::size_t{13}));
    EXPECT_TRUE(search.origins[1].isInfinity);
    EXPECT_TRUE(nansIn(looping).origins.empty());
}

TEST_F(Probing, FindsANanThatTheRestOfItsLineHides) {
    for (const char* body :
         {"o = vec4(2.0 * sqrt(-p.x) + 1.0 > 0.0);", "o = vec4(1.0 / (1.0 / (p.x - p.y) + 1.0));",
          "o.x += (log(-p.x)); o = vec4(0);", "mat2 m = mat2(p, p) / (p.x - p.y); o = vec4(0);"}) {
        EXPECT_EQ(nansIn(sceneOfBody(body)).origins.size(), 1U) << body;
    }
}

}  // namespace
}  // namespace shadelab::test
