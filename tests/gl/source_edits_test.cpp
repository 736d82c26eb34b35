#include <cmath>

#include "export/finalists.hpp"
#include "export/tuned_files.hpp"
#include "io/files.hpp"
#include "tests/gl/edit_support.hpp"
#include "tune/varied_inputs.hpp"

namespace shadelab::test {
namespace {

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

/// A row for each kind of edit: a shader's functions and body, with a site of that kind.
struct EditCase {
    const char* rewrite;
    const char* body;
    const char* functions = "";
};

constexpr const char* kMarch =
    "float t = 0.0; for (int i = 0; i < 6; i++) { float d = gap(0.2 * p, t); t += 0.5 * d; } o = vec4(t);";
constexpr const char* kGap = "float gap(vec2 p, float t) { return 0.4 + 0.3 * sin(p.x) * p.y / 3.0 - t; }";
constexpr const char* kSum =
    "float s = 0.0, f = 1.0; for (float x = 0.0; x < 2.0; x += 0.25) { s += 0.1 * cos(x + p.x); f *= 0.9 + "
    "0.005 * p.y; } o = vec4(0.5 + s, f, 0, 1);";

constexpr EditCase kEditCases[] = {
    {"change-number", "float t = 0.0; while (t < kFar) { t += STEP + 0.01 * p.x; } o = vec4(t);",
     "#define STEP 0.11\nconst float kNear = 0.3, kFar = 2.0 * kNear; float unused[int(kFar * 10.0)];"},
    {"approximate",
     "o = vec4(sin(cos(p * 0.3)), pow(p.x / 16.0, 9.0), 1) * exp(-0.02 * p.y) + 0.1 * atan(p.y, p.x);"},
    {"specialize-call",
     "for (int i = 0; i < 4; i++) { p = turn(p, 0.3 * iTime); } o = vec4(0.5 + 0.02 * p, 0, 1);",
     "vec2 turn(vec2 v, float a) { float c = cos(a); return mat2(c, sin(a), -sin(a), c) * v; }"},
    {"break-early",
     "o = vec4(0); for (int i = 0; i < 6; i++) { if (sin(float(i) + p.x) < -0.5) continue; if (cos(p.y + "
     "o.x) > "
     "-0.8) { o += 0.1 * exp(-o) * cos(o); } }"},
    {"hoist-value", "o = vec4(0); for (int i = 0; i < 4; i++) { o += 0.1 * cos(iTime) + 0.01 * p.x; }"},
    {"replace-by-mean", "o = vec4(0.5-gap(p, 0.2), 0.1 * cos(p.y) + 0.02 * p.x, 0, 1);", kGap},
    {"drop-statement",
     "o = vec4(0.1 * cos(p.x)); if (p.x > 8.0) o += 0.2 * exp(-o); else o.x = 0.3;\no.y += sin(p.y);\n"},
    {"fewer-iterations", kSum},
    {"longer-stride", kSum},
    {"scale-term", kMarch, kGap},
    {"correct-sum", kSum},
    {"exit-near-zero", kMarch, kGap},
    {"test-at-end", kSum},
};

using SourceEdits = ImageShaderTest;

// The search judges the switchable code and hands out the text, so the two must mean the same.
TEST_F(SourceEdits, EveryEditDrawsWhatWasScreened) {
    for (const Rewrite* rewrite : rewrites()) {
        SCOPED_TRACE(rewrite->traits.name);
        const auto* row = std::ranges::find(kEditCases, rewrite->traits.name, &EditCase::rewrite);
        ASSERT_NE(row, std::end(kEditCases));
        const Edited edited(sceneOfBody(row->body, row->functions));
        const Image original = edited.drawWritten(edited.editable.neutralSettings());
        int compared = 0;
        int changed = 0;
        for (const Settings& settings : edited.settingsFor(*rewrite, 0)) {
            const Image written = edited.drawWritten(settings);
            EXPECT_TRUE(alike(edited.drawScreened(settings), written, 1, 2)) << edited.textOf(settings);
            EXPECT_NE(edited.textOf(settings), edited.code.texts.back().text);
            ++compared;
            changed += alike(original, written, 1) ? 0 : 1;
        }
        EXPECT_GT(compared, 0);
        EXPECT_EQ(changed == 0, rewrite->traits.isExact);
    }
}

TEST_F(SourceEdits, AnEditInACloneChangesOnlyItsCaller) {
    const Edited edited(sceneOf(kEditable));
    const auto clone = std::ranges::find_if(
        edited.editable.clones, [](const Clone& one) { return one.calls.front()->owner->name == "shadow"; });
    ASSERT_NE(clone, edited.editable.clones.end());
    const auto version = static_cast<std::size_t>(clone - edited.editable.clones.begin()) + 1;
    const Image original = edited.drawWritten(edited.editable.neutralSettings());
    int changed = 0;
    for (const Rewrite* rewrite : rewrites()) {
        for (const Settings& settings : edited.settingsFor(*rewrite, version, 2)) {
            const Image written = edited.drawWritten(settings);
            EXPECT_TRUE(alike(edited.drawScreened(settings), written, 1, 2)) << edited.textOf(settings);
            EXPECT_TRUE(contains(edited.textOf(settings), "0.7 + t - groundCheap(p + t)"));
            // The shadow dims only red.
            EXPECT_TRUE(std::ranges::equal(original.pixels, written.pixels, {}, &Rgba8::g, &Rgba8::g));
            changed += alike(original, written, 1) ? 0 : 1;
        }
    }
    EXPECT_GE(changed, 5);
}

TEST_F(SourceEdits, ExactEditsKeepThePicture) {
    const Edited edited(sceneOf(kEditable));
    const Settings shorter = edited.with("fewer-iterations", "OCTAVES", 1);
    const Settings settings = edited.withExactEdits(shorter);
    EXPECT_TRUE(contains(edited.textOf(settings), "if (i + 1 >= OCTAVES - 1) break;"));
    EXPECT_TRUE(contains(edited.textOf(settings), "valueOnce = cos(iTime);"));
    EXPECT_TRUE(alike(edited.drawWritten(shorter), edited.drawWritten(settings), 1));
}

TEST_F(SourceEdits, ANumberIsEditedWhereItIsWrittenAndNothingElseMoves) {
    const Edited edited(sceneOf(kEditable));
    EXPECT_EQ(edited.textOf(edited.editable.neutralSettings()), kEditable);
    std::string expected = kEditable;
    expected.replace(expected.find("4  //"), 1, "3").replace(expected.find("0.01"), 4, "0.05");
    EXPECT_EQ(edited.textOf(edited.with("change-number", "4", 3, edited.with("change-number", "0.01", 0.05))),
              expected);
}

TEST_F(SourceEdits, WhatAUniformArgumentDecidesIsWorkedOutOnceForEachCall) {
    const Edited edited(sceneOfBody(
        "for (int i = 0; i < 8; ++i) { float a = 0.3 * iTime; p.xy = turn(p.xy, a); p.yx = turn(p.yx, 2.0 * "
        "a); }"
        "o = vec4(0.5 + 0.004 * p.xy, 0.0, 1.0);",
        "vec2 turn(vec2 v, float a) { float c = cos(a); return mat2(c, sin(a), -sin(a), c) * v; }"));
    const Settings settings = edited.with("specialize-call", "turn", 1);
    EXPECT_FALSE(contains(edited.textOf(settings), "= turn("));
    EXPECT_TRUE(contains(edited.textOf(settings), "return valueOnce2 * v;")) << edited.textOf(settings);
    EXPECT_TRUE(
        alike(edited.drawWritten(edited.editable.neutralSettings()), edited.drawWritten(settings), 1));
}

TEST_F(SourceEdits, AHoistedValueIsSetAfterThoseThatItsFunctionReads) {
    const Edited edited(sceneOfBody(
        "o = vec4(0); for (int i = 0; i < 4; i++) { o.x += f(2.) * p.x / 64.; o.y += f(p.y) / 99.; }",
        "float f(float x) { return x * (0.3 + 0.2 * cos(0.5 * iTime)); }"));
    const Settings settings = edited.with("hoist-value", "", 1);
    const std::string text = edited.textOf(settings);
    EXPECT_TRUE(contains(text, "= f(2.);")) << text;
    EXPECT_LT(text.find("cos(0.5 * iTime)"), text.find("= f(2.);"));
    // At the last column: 4 * 2 * (0.3 + 0.2 cos 0.5) * 15.5 / 64.
    EXPECT_NEAR(edited.drawWritten(settings).at(15, 0).r, 255 * 8 * (0.3 + 0.2 * std::cos(0.5)) * 15.5 / 64,
                1);
}

TEST_F(SourceEdits, AVariableThatIsTurnedByTimeIsStillHoisted) {
    const Edited edited(
        sceneOfBody("vec3 ro = vec3(0, 1, 2); ro.xz *= rot(iTime); o = vec4(0);"
                    "for (int i = 0; i < 4; i++) { o.xyz += normalize(ro) * 0.02 * p.x; }",
                    "mat2 rot(float a) { return mat2(cos(a), sin(a), -sin(a), cos(a)); }"));
    const Settings settings = edited.with("hoist-value", "normalize(ro)", 1);
    EXPECT_TRUE(contains(edited.textOf(settings), "o.xyz += valueOnce * p.x;")) << edited.textOf(settings);
    EXPECT_TRUE(
        alike(edited.drawWritten(edited.editable.neutralSettings()), edited.drawWritten(settings), 0));
}

TEST_F(SourceEdits, TheEndTestReadsTheLoopsBoundAndNotAnInnerVariableOfItsName) {
    const Edited edited(
        sceneOfBody("int n = 5 + iFrame / 999; o = vec4(0);"
                    "for (int i = 0; i < n; i++) { float n = 0.01 * p.x; o += 0.04 + 0.0 * sin(n); }"));
    const Settings settings = edited.with("test-at-end", "", 1);
    EXPECT_TRUE(contains(edited.textOf(settings), "if (i + 1 >= n) break;"));
    EXPECT_EQ(edited.drawWritten(settings).at(0, 0).r, 51);
}

TEST_F(SourceEdits, ABoundThatIsAMacroKeepsItsPrecedence) {
    const Edited edited(sceneOfBody(
        "o = vec4(0); for (int i = 0; i < N; i++) { o += 1.0 / 255.0 + 0.0 * sin(p.x); }", "#define N 1<<5"));
    const Settings settings = edited.with("fewer-iterations", "N", 2);
    EXPECT_TRUE(contains(edited.textOf(settings), "i < (N) - 2;"));
    EXPECT_EQ(edited.drawWritten(settings).at(0, 0).r, 30);
}

TEST_F(SourceEdits, CodeIsMovedOnlyWhereItsNamesAndMacrosMeanTheSame) {
    const char* function = "float f(float x) { return x * cos(W * iTime) / 16.0; }\n";
    const char* header = "void mainImage(out vec4 o, vec2 p)";
    const char* body = "o = vec4(0); for (int i = 0; i < 4; i++) { o += 0.01 * p.x * f(p.y); } }\n";
    for (const char* layout : {"#define W 0.5\n{0}#undef W\n#define W 1.5\n{1} {{ {2}",
                               "const float W = 0.5; float f(float x); {1} {{ {2}{0}",
                               "float f(float x) {{\n#define W 0.5\nreturn x * cos(W * iTime); }} {1} {{ {2}",
                               "const float W = 0.5; {0}#define OPEN {{\n{1} OPEN {2}"}) {
        const std::string text = fmt::format(fmt::runtime(layout), function, header, body);
        const Edited edited(sceneOf(text));
        const Settings neutral = edited.editable.neutralSettings();
        EXPECT_TRUE(alike(edited.drawWritten(neutral), edited.drawWritten(edited.withExactEdits(neutral)), 0))
            << text;
    }
}

TEST_F(SourceEdits, EveryMoveLeavesCodeThatCompiles) {
    const Edited edited(sceneOfBody(
        "o = vec4(0); for (int i = 0; i < N; i++) { o += weights[i] * WAVE(p.x) * cos(p.y); }",
        "#define N 3\n#define angle 2.0\n#define WAVE(x) sin(x)\nvec2 unused(vec2 v) { return WAVE(v); }\n"
        "const float weights[N] = float[](0.1, 0.2, 0.3);"));
    int moves = 0;
    for (const Rewrite* rewrite : rewrites()) {
        for (const Settings& settings : edited.settingsFor(*rewrite, 0, 99)) {
            EXPECT_NO_THROW(
                UserCode(edited.code.withTexts({edited.textOf(settings)}, "tuned"), edited.frame.shader))
                << edited.textOf(settings);
            ++moves;
        }
    }
    EXPECT_GE(moves, 8);
}

TEST_F(SourceEdits, AConstantIsTheMeanOfItsTerm) {
    const Edited edited(
        sceneOfBody("o = vec4(0.01 * f(p.x) + cos(p.y));", "float f(float x) { return x * x; }"));
    const auto moves =
        edited.settingsFor(*edited.editable.sites[edited.siteAt("replace-by-mean", "f(p.x)")].rewrite, 0, 99);
    // The mean of (i + 1/2)^2 for i below n is (4n^2 - 1) / 12, or 85.25.
    EXPECT_TRUE(std::ranges::any_of(
        moves, [&](const Settings& settings) { return contains(edited.textOf(settings), "0.01 * 85.2 +"); }));
    EXPECT_NEAR(edited.screening
                    .meanAt(edited.editable.neutralSettings(), edited.siteAt("replace-by-mean", "f(p.x)"))
                    ->x,
                1023.0 / 12, 1e-3);
}

TEST_F(SourceEdits, NoMoveMakesASymmetricKernelLopsided) {
    // Red is the kernel's centre of mass, about a half, and green its number of taps.
    for (const auto& [before, loop] :
         {std::pair("", "for (int i = -6; i <= 6; i++) { float x = float(i);"),
          {"const int n = 13;", "for (int i = 0; i < n; i++) { float x = float(i - 6);"},
          {"#define N 13", "for (int i = 0; i < N; i++) { float x = (vec2(i, p.y) - float(N / 2)).x;"},
          {"uniform int r = 6;",
           "for (int i = -r; i <= r; i++) { float x = float(i); if (x * x > 30.0) continue;"},
          {"", "for (float a = 0.0; a < 6.28; a += 6.2832 / 12.0) { float x = 4.0 * cos(a);"},
          {"const float taps[4] = float[](-3.0, 1.0, -1.0, 3.0);",
           "for (int i = 0; i < 4; i++) { float x = taps[i];"}}) {
        const Edited edited(
            sceneOfBody(fmt::format("vec2 sum = vec2(0); {} sum += vec2(x + 1e-9 * sin(p.x + x), 1); }} o = "
                                    "vec4(0.5 + sum.x / 40.0, sum.y / 20.0, 0, 1);",
                                    loop),
                        before));
        const Rgba8 whole = edited.drawWritten(edited.editable.neutralSettings()).pixels.front();
        bool hasFewerTaps = false;
        for (const Rewrite* rewrite : rewrites()) {
            for (const Settings& settings : std::set<std::string_view>{"fewer-iterations", "longer-stride",
                                                                       "change-number", "break-early"}
                                                    .contains(rewrite->traits.name)
                                                ? edited.settingsFor(*rewrite, 0, 4)
                                                : std::vector<Settings>()) {
                const Rgba8 pixel = edited.drawWritten(settings).pixels.front();
                EXPECT_NEAR(pixel.r, 127.5, 1) << edited.textOf(settings);
                hasFewerTaps |= pixel.g < whole.g;
            }
        }
        EXPECT_TRUE(hasFewerTaps) << loop;
    }
}

TEST_F(SourceEdits, AnEditIsDeadOnceNothingCallsItsFunction) {
    const Edited edited(sceneOfBody("o = vec4(glow(p.x) + cos(p.y) * sin(p.x) * exp(-p.y));",
                                    "float glow(float x) { return 1.0 + exp(-x); }"));
    const std::size_t inner = edited.siteAt("replace-by-mean", "exp(-x");
    EXPECT_FALSE(edited.screening.deadSites(edited.editable.neutralSettings()).contains(inner));
    const std::set<std::size_t> dead = edited.screening.deadSites(edited.with("replace-by-mean", "glow(", 1));
    EXPECT_TRUE(dead.contains(inner));
    EXPECT_FALSE(dead.contains(edited.siteAt("replace-by-mean", "glow(")));
}

TEST_F(SourceEdits, ATermThatBecomesNeutralGoesWithItsOperator) {
    const Edited edited(
        sceneOfBody("o = vec4(sin(p.x) + exp(-p.y));\no *= exp(1e-9 * p.x);\no.y = cos(p.y);"));
    Settings settings =
        edited.with("replace-by-mean", "exp(1e-9", 1, edited.with("replace-by-mean", "exp(-p.y", 2));
    settings[edited.siteAt("replace-by-mean", "exp(1e-9")].value = glm::dvec3(1);
    EXPECT_TRUE(contains(edited.textOf(settings), "o = vec4(sin(p.x));\n// o *= exp"))
        << edited.textOf(settings);
}

TEST_F(SourceEdits, TheMouseAndRangesVaryUnlessTheyAreSet) {
    const Frame plain =
        frameAt(sceneOfBody("o = iMouse * a * b * c;",
                            "uniform float a; // [2, 4]\nuniform float b; // [0, 1]\nuniform float c;"),
                0);
    const VariedInputs inputs = variedInputsOf(UserCode(parseTechnique("source,b=1"), plain.shader),
                                               plain.shader, {.settings = {{16, 16}}});
    EXPECT_EQ(inputs.names(), (std::vector<std::string>{"the mouse", "a"}));
    std::array<Frame, 2> ends = {plain, plain};
    inputs.applyTo(ends[0], 1);
    inputs.applyTo(ends[1], 2);
    EXPECT_EQ(ends[0].shader.uniforms.at("a")[0] * ends[1].shader.uniforms.at("a")[0], 2 * 4);
    EXPECT_NE(ends[0].shader.mouse, glm::vec2(0));
}

TEST_F(SourceEdits, AFinalistIsNamedAfterAFileThatHoldsItsCode) {
    const Frame own = frameAt(sceneOfBody("o = vec4(0.2);"), 0);
    const UserCode original(parseTechnique("source"), own.shader);
    std::vector<std::string> texts = {original.texts.front().text};
    texts[0].replace(texts[0].find("0.2"), 3, "0.4");
    const Technique finalist = original.withTexts(texts, "tuned.frag");
    const std::filesystem::path place = finalistFolder(folder.path(), 1);
    const auto nameBeside = [&](std::span<const std::string> tunedTexts) {
        return exportFinalist(finalist, &original, tunedTexts, own, {8, 8}, place, writeFile).model->name;
    };
    EXPECT_EQ(nameBeside(texts), "tuned.frag");
    EXPECT_EQ(nameBeside({}), toUtf8(place / "tuned.frag"));
    EXPECT_EQ(colorOf(loadScene(toUtf8(place / "tuned.frag"))).r, 102);
    EXPECT_TRUE(contains(readBytes(place / "image.frag"), "vec4(0.4)"));
}

TEST_F(SourceEdits, TheExportKeepsLineEndsAndIncludesAndNeverTheOriginalsPlace) {
    folder.write("parts/level.glsl", "const float kLevel = 0.2;\n");
    const Frame own = frameAt(sceneOf("#include \"parts/level.glsl\"\r\nvoid mainImage(out vec4 o, vec2 p) "
                                      "{\r\n o = vec4(1.0 * kLevel);\r\n}\r\n",
                                      "tuned.frag"),
                              0);
    const UserCode original(parseTechnique("source"), own.shader);
    std::string text = original.texts.front().text;
    exportTunedFiles(original, {{text.replace(text.find("1.0"), 3, "2.0")}}, folder.path() / "out");
    EXPECT_EQ(colorOf(loadScene(toUtf8(folder.path() / "out/tuned.frag"))).r, 102);
    EXPECT_TRUE(contains(readBytes(folder.path() / "out/changes.diff"),
                         "- o = vec4(1.0 * kLevel);\r\n+ o = vec4(2.0 * kLevel);\r\n"));
    EXPECT_TRUE(contains(refusalOf([&] { tunedFileIn(folder.path(), original); }), "would replace"));
}

TEST_F(SourceEdits, ApproximationsKeepToTheirStatedErrors) {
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
