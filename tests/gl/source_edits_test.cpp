#include <cmath>

#include "export/tuned_files.hpp"
#include "io/files.hpp"
#include "tests/gl/image_support.hpp"
#include "tune/source/edit_moves.hpp"
#include "tune/varied_inputs.hpp"

namespace shadelab::test {
namespace {

using SiteKind = EditSite::Kind;

constexpr const char* kEditable = R"(#define OCTAVES 4  // of the ground
#define WAVE(x) sin(x)
const float kNear = 0.01;
const float kTolerance = 2.0 * kNear;
float ground(vec2 p) {
    float height = 0.0, size = 0.5;
    for (int i = 0; i < OCTAVES; i++) {
        height += size * WAVE(p.x + float(i)) * cos(p.y + cos(iTime));
        p *= 1.7; size *= 0.5;
    }
    return height;
}
float shadow(vec2 p) {
    float light = 1.0;
    for (float t = 0.1; t < 1.0; t += 0.2) {
        if (light < 0.5) continue;
        light = min(light, 0.7 + t - ground(p + t));
    }
    return light;
}
void mainImage(out vec4 o, vec2 p) {
    float t = 0.0;
    for (int i = 0; i < 6; i++) {
        float gap = 1.0 - t - 0.3 * ground(0.2 * p + t);
        if (gap < kTolerance) break;
        t += 0.5 * gap;
    }
    o = vec4(0.5 * t);
    o.x *= shadow(0.2 * p);
})";

class SourceEdits : public ImageShaderTest {
protected:
    const Frame frame = frameAt(sceneOf(kEditable), 1);
    const UserCode code{parseTechnique("source"), frame.shader};
    const TuneOptions options{.settings = {{16, 16}}};
    const NodeTable runs = RunCounter(glRenderer(), code).runs({options.settings, {frame}});
    const std::vector<EditSite> sites = findEditSites(code, runs, 100);

    [[nodiscard]] std::size_t siteAt(SiteKind kind, std::string_view text) const {
        const auto found = std::ranges::find_if(sites, [&](const EditSite& site) {
            return site.kind == kind && textOf(code, site.range).starts_with(text);
        });
        EXPECT_NE(found, sites.end()) << text;
        return found == sites.end() ? 0 : static_cast<std::size_t>(found - sites.begin());
    }

    [[nodiscard]] Image compiled(const SiteSettings& settings) const {
        return renderImage(glRenderer(), frame, code.withTexts(editedTexts(code, sites, settings), "tuned"),
                           options.settings);
    }
};

// The search judges the switchable code and hands out the text, so the two must mean the same.
TEST_F(SourceEdits, TheWrittenTextDrawsWhatWasScreened) {
    SwitchableCode switchable(code, sites, runs);
    Screening screening(glRenderer(), code, sites, runs, {&frame, 1}, 1, options);
    const std::size_t copy = siteAt(SiteKind::Copy, "ground");
    std::set<std::tuple<SiteKind, EditMove::Fit, std::size_t, bool>> tried;
    for (std::size_t site = 0; site < sites.size(); ++site) {
        std::vector<EditMove> moves = movesAt(sites, neutralSettings(sites), site, std::nullopt);
        std::ranges::copy(movesAt(sites, neutralSettings(sites), site, copy), std::back_inserter(moves));
        for (const EditMove& move : moves) {
            if (tried
                    .emplace(sites[move.amounts.front().first].kind, move.fit,
                             std::min<std::size_t>(move.amounts.size(), 2), move.copy.has_value())
                    .second) {
                const SiteSettings settings =
                    afterMove(sites, neutralSettings(sites), move, screening).value();
                const Image screened = glRenderer()
                                           .createPipeline(switchable.counting(settings), options.settings)
                                           ->record(frame)
                                           .picture;
                EXPECT_TRUE(alike(screened, compiled(settings), 1, 2))
                    << editedTexts(code, sites, settings).front();
            }
        }
    }
    EXPECT_GE(tried.size(), 18U);
}

TEST_F(SourceEdits, ExactEditsKeepThePicture) {
    SiteSettings settings = neutralSettings(sites);
    settings[siteAt(SiteKind::Bound, "OCTAVES")].amounts.fill(1);
    const Image before = compiled(settings);
    for (std::size_t site = 0; site < sites.size(); ++site) {
        settings[site].amounts.fill(sites[site].isExact() ? 1 : settings[site].amounts[0]);
    }
    const std::string text = editedTexts(code, sites, settings).front();
    EXPECT_TRUE(contains(text, "if (i + 1 >= OCTAVES - 1) break;"));
    EXPECT_TRUE(contains(text, "valueOnce = cos(iTime);"));
    EXPECT_TRUE(alike(before, compiled(settings), 1));
}

TEST_F(SourceEdits, ANumberIsEditedWhereItIsWrittenAndNothingElseMoves) {
    SiteSettings settings = neutralSettings(sites);
    EXPECT_EQ(editedTexts(code, sites, settings).front(), kEditable);
    settings[siteAt(SiteKind::Number, "4")].amounts.fill(3);
    settings[siteAt(SiteKind::Number, "0.01")].amounts.fill(0.05);
    std::string expected = kEditable;
    expected.replace(expected.find("4  //"), 1, "3").replace(expected.find("0.01"), 4, "0.05");
    EXPECT_EQ(editedTexts(code, sites, settings).front(), expected);
}

TEST_F(SourceEdits, WhatAUniformArgumentDecidesIsWorkedOutOnceForEachCall) {
    const Frame turning = frameAt(
        sceneOfBody(
            "for (int i = 0; i < 8; ++i) { float a = 0.3 * iTime; p.xy = turn(p.xy, a); p.yx = turn(p.yx, "
            "2.0 * a); }"
            "o = vec4(0.5 + 0.004 * p.xy, 0.0, 1.0);",
            "vec2 turn(vec2 v, float a) { float c = cos(a); return mat2(c, sin(a), -sin(a), c) * v; }"),
        1.7);
    const UserCode own(parseTechnique("source"), turning.shader);
    const std::vector<EditSite> calls =
        findEditSites(own, RunCounter(glRenderer(), own).runs({options.settings, {turning}}), 100);
    SiteSettings settings = neutralSettings(calls);
    for (std::size_t index = 0; index < calls.size(); ++index) {
        if (calls[index].kind == SiteKind::Specialize) {
            settings[index].amounts.fill(1);
        }
    }
    const std::vector<std::string> texts = editedTexts(own, calls, settings);
    EXPECT_FALSE(contains(texts.front(), "= turn("));
    EXPECT_TRUE(contains(texts.front(), "return valueOnce2 * v;"));
    EXPECT_TRUE(alike(renderImage(glRenderer(), turning, parseTechnique("source"), options.settings),
                      renderImage(glRenderer(), turning, own.withTexts(texts, "tuned"), options.settings),
                      1));
}

TEST_F(SourceEdits, AConstantIsTheMeanOfItsTerm) {
    const Frame ramp =
        frameAt(sceneOfBody("o = vec4(0.01 * f(p.x) + cos(p.y));", "float f(float x) { return x * x; }"), 0);
    const UserCode own(parseTechnique("source"), ramp.shader);
    const NodeTable counts = RunCounter(glRenderer(), own).runs({options.settings, {ramp}});
    const std::vector<EditSite> terms = findEditSites(own, counts, 100);
    const auto call = std::ranges::find_if(
        terms, [&](const EditSite& site) { return textOf(own, site.range) == "f(p.x)"; });
    ASSERT_NE(call, terms.end());
    // The mean of (i + 1/2)^2 for i below n is (4n^2 - 1) / 12.
    EXPECT_NEAR(Screening(glRenderer(), own, terms, counts, {&ramp, 1}, 1, options)
                    .meanAt(neutralSettings(terms), call - terms.begin())
                    ->x,
                1023.0 / 12, 1e-3);
}

TEST_F(SourceEdits, BuffersThatFeedBackAreNotEdited) {
    const std::string work = "for (int i = 0; i < 9; i++) o += sin(o + texelFetch(iChannel0, at, 0));";
    const Frame tabs = frameAt(sceneOf(fmt::format(R"({{"renderpass": [{}, {}]}})", passJson('A', work, {0}),
                                                   passJson('I', work, {0})),
                                       "a.json"),
                               0);
    const UserCode own(parseTechnique("source"), tabs.shader);
    const std::vector<EditSite> found =
        findEditSites(own, RunCounter(glRenderer(), own).runs({options.settings, {tabs}}), 100);
    ASSERT_FALSE(found.empty());
    EXPECT_TRUE(std::ranges::all_of(found, [](const EditSite& site) { return site.unit() == 1; }));
}

TEST_F(SourceEdits, TheMouseAndRangesVaryUnlessTheyAreSet) {
    const Frame plain =
        frameAt(sceneOfBody("o = iMouse * a * b * c;",
                            "uniform float a; // [2, 4]\nuniform float b; // [0, 1]\nuniform float c;"),
                0);
    const VariedInputs inputs = variedInputsOf(UserCode(parseTechnique("source,b=1"), plain.shader), options);
    EXPECT_EQ(inputs.names(), (std::vector<std::string>{"the mouse", "a"}));
    std::array<Frame, 2> ends = {plain, plain};
    inputs.applyTo(ends[0], 1);
    inputs.applyTo(ends[1], 2);
    EXPECT_EQ(ends[0].shader.uniforms.at("a")[0] * ends[1].shader.uniforms.at("a")[0], 2 * 4);
    EXPECT_NE(ends[0].shader.mouse, glm::vec2(0));
}

TEST_F(SourceEdits, TheExportKeepsLineEndsAndIncludesAndNeverTheOriginalsPlace) {
    folder.write("parts/level.glsl", "const float kLevel = 0.2;\n");
    const Frame own = frameAt(sceneOf("#include \"parts/level.glsl\"\r\nvoid mainImage(out vec4 o, vec2 p) "
                                      "{\r\n o = vec4(1.0 * kLevel);\r\n}\r\n",
                                      "tuned.frag"),
                              0);
    const UserCode original(parseTechnique("source"), own.shader);
    std::string text = original.texts.front().text;
    exportTunedFiles(original, {{text.replace(text.find("1.0"), 3, "2.0")}}, own.shader,
                     folder.path() / "out");
    EXPECT_EQ(colorOf(loadScene(toUtf8(folder.path() / "out/tuned.frag"))).r, 102);
    EXPECT_TRUE(contains(readBytes(folder.path() / "out/changes.diff"),
                         "- o = vec4(1.0 * kLevel);\r\n+ o = vec4(2.0 * kLevel);\r\n"));
    EXPECT_TRUE(contains(refusalOf([&] { tunedFileIn(folder.path(), original); }), "would replace"));
}

TEST_F(SourceEdits, StandInsKeepToTheirStatedErrors) {
    struct Claim {
        const char* call;
        double (*exact)(double);
        double error;
    };
    for (const Claim& claim : std::initializer_list<Claim>{
             {"sinParabola(9.0 * x)", [](double x) { return std::sin(9 * x); }, 0.057},
             {"cosParabola(9.0 * x)", [](double x) { return std::cos(9 * x); }, 0.057},
             {"sinFast(9.0 * x)", [](double x) { return std::sin(9 * x); }, 0.00002},
             {"cosFast(9.0 * x)", [](double x) { return std::cos(9 * x); }, 0.00002},
             {"expFast(-40.0 * x * x)", [](double x) { return std::exp(-40 * x * x); }, 0.009},
             {"acosFast(x)", [](double x) { return std::acos(x); }, 0.01},
             {"atanFast(9.0 * x)", [](double x) { return std::atan(9 * x); }, 0.004},
             {"atanFast(sin(3.0 * x), cos(3.0 * x))", [](double x) { return 3 * x; }, 0.004},
             {"powerBlend(abs(x), 1.5)", [](double x) { return std::pow(std::abs(x), 1.5); }, 0.055},
             {"powerBlend(x, 5.0)", [](double x) { return std::pow(x, 5); }, 1e-5}}) {
        const Frame line = frameAt(
            sceneOfBody(fmt::format("float x = p.x / 256.0 - 1.0; shadelab_record.x = {};", claim.call),
                        "vec4 shadelab_record;\n#include \"functions/fast.glsl\""),
            0);
        const UserCode own(parseTechnique("source"), line.shader);
        const std::string& text = own.units.front().program->text;
        const Recording recording =
            glRenderer()
                .createPipeline(own.recording({text.substr(text.find(';') + 1)}), {{512, 1}})
                ->record(line);
        double worst = 0;
        for (int pixel = 0; pixel < 512; ++pixel) {
            worst = std::max(worst,
                             std::abs(recording.records[0][pixel].x - claim.exact((pixel + 0.5) / 256 - 1)));
        }
        EXPECT_LE(worst, claim.error) << claim.call;
    }
}

}  // namespace
}  // namespace shadelab::test
