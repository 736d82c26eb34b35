// Nothing here is timed. shadelab-profile-check holds the measured shares against known ones.
#include "measure/profile/doubling.hpp"
#include "measure/profile/workload.hpp"
#include "report/profile_report.hpp"
#include "tests/gl/image_support.hpp"

namespace shadelab::test {
namespace {

class Profiling : public ImageShaderTest {
protected:
    const Scene scene = sceneOf(R"(struct Hit { float t; mat2 m; };
float seed = 1.0;
float next(inout Hit hit) { hit.t += seed++; return hit.m[0].x; }
float sum(float x, int n) {
    for (int i = 0; i < n; i++) x = 0.5 * x + sin(x);
    return x;
}
void mainImage(out vec4 o, vec2 p) {
    Hit hit = Hit(p.y, mat2(p.x));
    if (next(hit) < 4.0) o.x = sum(p.x, 6);
    else if (next(hit) > 0.0) o.y = sum(p.y, 2);
    o = fract(o + 0.1 * (hit.t + seed));
})");
    const Frame frame = frameAt(scene, 0);
    const UserCode code{parseTechnique("source"), frame.shader};
    const CodeUnit& unit = code.units.front();
    const RenderSettings settings{{16, 8}};

    [[nodiscard]] std::size_t indexOf(const char* function) const {
        return unit.program->findFunction(function)->definition->index;
    }
};

TEST_F(Profiling, CountsRunsAndIterations) {
    RunCounter counter(glRenderer(), code);
    EXPECT_DOUBLE_EQ(counter.runs({settings, {frame}})[0][indexOf("next")], 1.75);
    const std::vector<float> iterations = counter.iterations(frame, settings).second;
    EXPECT_EQ(iterations[3], 6);
    EXPECT_EQ(iterations[4], 2);
}

TEST_F(Profiling, DoublingAnyPieceLeavesThePictureAsItIs) {
    const Doubler doubler(unit);
    int doubled = 0;
    for (const glsl::Node* node : unit.dataflow->nodes()) {
        if (doubler.canDouble(*node)) {
            EXPECT_TRUE(alike(
                drawn(scene, "source", settings),
                renderImage(glRenderer(), frame, code.withUnits({doubler.repeated(*node, 2)}), settings), 1))
                << doubler.repeated(*node, 2);
            ++doubled;
        }
    }
    EXPECT_EQ(doubled, 11);
}

TEST_F(Profiling, KnownCostsOverrideCountedOnes) {
    const glsl::Node& body = (*unit.entry->definition)[0];
    const std::map<const glsl::Node*, double> costs = {{&body[0], 1}, {&body[1], 6}, {&body[2], 3}};
    const Attribution shares =
        attribute(code, RunCounter(glRenderer(), code).runs({settings, {frame}}),
                  [&](std::size_t, const glsl::Node& node) {
                      return costs.contains(&node) ? std::optional(costs.at(&node)) : std::nullopt;
                  });
    EXPECT_DOUBLE_EQ(shares.inclusive[0][body[2].index], 0.3);
    EXPECT_NEAR(shares.inclusive[0][indexOf("sum")] + shares.inclusive[0][indexOf("next")], 0.55, 0.05);
}

TEST_F(Profiling, MarksOnlyBranchesThatNoPixelTakesAndKeepsCallsOutOfOwnShares) {
    const Scene branching = sceneOf(R"(uniform bool fast = true;
float work(float x) { for (int i = 0; i < 400; i++) x = cos(x + 0.1); return x; }
void mainImage(out vec4 o, vec2 p) {
    o = vec4(work(p.x));
    if (p == vec2(1.5)) o.y = 0.0;
    if (p == vec2(2.5)) discard;
    if (!fast) {
        o = sin(o);
        if (o.x > 0.5) o.z = 0.0;
    }
})");
    const Profile profile = runProfile(glRenderer(), branching, parseTechnique("source"),
                                       {.settings = {{64, 64}}, .budgetSeconds = 0.3});
    ASSERT_EQ(profile.untakenBranches.size(), 1U);
    EXPECT_EQ(profile.untakenBranches[0].first.number, 8);
    EXPECT_EQ(profile.untakenBranches[0].lastLine, 9);
    EXPECT_TRUE(contains(profileText(profile), "!    8 |"));
    EXPECT_TRUE(contains(profileHtml(profile), "!    8"));
    EXPECT_TRUE(contains(profileJson(profile).dump(), R"("line": 8, "last_line": 9)"));
    // These hold whatever the times were.
    for (const CodeShare& line : profile.lines) {
        EXPECT_NEAR(line.ownShare, line.line.number == 4 ? 0 : line.share.value, 1e-9) << line.line.number;
    }
    EXPECT_NEAR(profile.functions[0].ownShare + profile.functions[1].ownShare, profile.codeShare.value, 1e-9);
}

TEST_F(Profiling, AMosaicHasThePixelsOfTheWholePicture) {
    const Scene ramp = sceneOfBody("o = vec4(gl_FragCoord.xy - 0.5, iResolution.x, 0) / 255.0;");
    const Frame whole = frameAt(ramp, 0);
    const FrameSample sample =
        sampleOf(UserCode(parseTechnique("source"), whole.shader), {&whole, 1}, {{64, 32}}, 1.0 / 16, 4);
    const Image mosaic =
        renderImage(glRenderer(), sample.frames.front(), parseTechnique("source"), sample.settings);
    ASSERT_EQ(mosaic.size, (Size{16, 8}));
    // The tiles are in the middles of cells of 16 pixels.
    EXPECT_EQ(mosaic.at(4 + 1, 7 - 2), (Rgba8{16 + 6 + 1, 6 + 2, 64}));
}

}  // namespace
}  // namespace shadelab::test
