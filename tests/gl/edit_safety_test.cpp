// Chains of edits for shaders that hide what they do from the usual views. Every edit counts as paying on the
// device, so only screening stands in its way, and nothing here is timed.
#include "scene/channel_patterns.hpp"
#include "tests/gl/image_support.hpp"
#include "tune/input_space.hpp"
#include "tune/source/edit_chain.hpp"
#include "tune/views.hpp"

namespace shadelab::test {
namespace {

constexpr const char* kClouds = R"(float clouds(vec2 p) {
    float sum = 0.5;
    for (int i = 1; i < 4; i++) sum += 0.3 * sin(p.x * float(i) + 2.0 * p.y) / float(i);
    return sum;
}
)";

class EditSafety : public ImageShaderTest {
protected:
    struct Result {
        Technique edited;
        std::string text;
        std::vector<UneditedCode> leftAlone;
        JudgedOver judged;
        bool changesAboveOne = false;
    };

    /// A gradient with clouds, where `gate` lets them through.
    [[nodiscard]] Scene cloudsBehind(std::string_view gate, const std::string& declarations = "") const {
        return sceneOfBody(
            fmt::format(
                "vec2 uv = (p - 0.5 * iResolution.xy) / iResolution.x; o = vec4(0.2 + 0.2 * uv, 0.3, 1);\n"
                "o += ({}) * clouds(9.0 * uv);",
                gate),
            kClouds + declarations);
    }

    Result edit(const Scene& scene, const std::string& technique = "source") const {
        const UserCode code(parseTechnique(technique), frameAt(scene, 0).shader);
        const std::vector<Frame> views =
            screeningViews(scene, momentsFor(scene, code.technique(), options), {});
        const NodeTable runs = RunCounter(glRenderer(), code).runs({options.settings, {views.front()}});
        const EditableCode editable(code, countsFrom(code, runs), 100, options.fixedInputs);
        const InputSpace inputs =
            exploreInputs(scene, code, variedInputsOf(code, views.front().shader, options), options);
        Screening screening(glRenderer(), editable, runs, views, inputs.situations, 1, options);
        const Budget endless(1e9, [] { return 0.0; });
        EditChain chain(
            editable, screening,
            [](const Settings&, const Settings&) {
                return MeasuredEdits{9, 0};
            },
            0.9, options, endless);
        chain.extend(1e3);
        const std::vector<std::string> texts = editable.editedTexts(chain.versionWithin(1).settings);
        return {code.withTexts(texts, "tuned"), texts.back(), chain.leftAlone, inputs.varied,
                screening.changesAboveOne(chain.versionWithin(1).settings)};
    }

    static std::string rangesOf(const Result& result) {
        const auto& [name, range] = result.judged.uniforms.at(0);
        return fmt::format("{} {}:{}", name, range.low, range.high);
    }

    /// The largest difference of one component of the colours, before they are clamped.
    float largestChange(const Scene& scene, const Result& result, int component) const {
        const Frame frame = frameAt(scene, 0);
        const auto colorsOf = [&](const Technique& technique) {
            return glRenderer()
                .createPipeline(UserCode(technique, frame.shader).recording(), options.settings)
                ->record(frame)
                .colors;
        };
        const std::vector<glm::vec4> expected = colorsOf(parseTechnique("source"));
        const std::vector<glm::vec4> drawn = colorsOf(result.edited);
        float largest = 0;
        for (std::size_t index = 0; index < drawn.size(); ++index) {
            largest = std::max(largest, std::abs(drawn[index][component] - expected[index][component]));
        }
        return largest;
    }

    /// As a fraction of the error budget.
    double errorOf(const Result& result, const Frame& frame, Size size = {48, 27}) const {
        return options.errorBudgetFraction(
            compareImages(renderImage(glRenderer(), frame, parseTechnique("source"), {size}),
                          renderImage(glRenderer(), frame, result.edited, {size}))
                .error);
    }

    TuneOptions options{.settings = {{48, 27}}};
};

TEST_F(EditSafety, EachEditCanBeMadeWithoutTheOthers) {
    const Scene scene =
        cloudsBehind("0.05 * pow(abs(uv.x), 2.1) + 0.001 * cos(exp(uv.y))", "#define COUNT 1\n");
    const ShaderNode node = frameAt(scene, 0).shader;
    const auto code = std::make_shared<UserCode>(parseTechnique("source"), node);
    const std::vector<Frame> views = {frameAt(scene, 0)};
    const NodeTable runs = RunCounter(glRenderer(), *code).runs({options.settings, views});
    const auto editable = std::make_shared<EditableCode>(*code, countsFrom(*code, runs), 100);
    Screening screening(glRenderer(), *editable, runs, views, {}, 1, options);
    const Budget endless(1e9, [] { return 0.0; });
    EditChain chain(
        *editable, screening,
        [](const Settings&, const Settings&) {
            return MeasuredEdits{9, 0};
        },
        0.9, options, endless);
    chain.extend(1e3);
    const EditChain::Version version = chain.versionWithin(1);
    const std::size_t count = version.edits.size();
    ASSERT_GE(count, 2U);

    // An earlier edit, which had to be compiled, made the 1 from a 4.
    std::string original = code->texts[0].text;
    original.replace(original.find("COUNT 1"), 7, "COUNT 4");
    const TunedSource earlier{{}, {SourceEdit()}, [&](const std::vector<bool>& kept) {
                                  return std::vector{kept[0] ? code->texts[0].text : original};
                              }};
    const TunedSource::TextsWith textsWith = subsetsOfEdits(code, editable, earlier, version.changes);
    const std::string all = editable->editedTexts(version.settings)[0];
    EXPECT_EQ(textsWith(std::vector(count + 1, true))[0], all);
    EXPECT_EQ(textsWith(std::vector(count + 1, false))[0], original);
    for (std::size_t index = 0; index <= count; ++index) {
        std::vector kept(count + 1, false);
        kept[index] = true;
        const std::vector<std::string> texts = textsWith(kept);
        EXPECT_NE(texts[0], all) << index;
        EXPECT_NE(texts[0], original) << index;
        EXPECT_EQ(contains(texts[0], "COUNT 1"), index == 0);
        EXPECT_NO_THROW(renderImage(glRenderer(), views[0], code->withTexts(texts, "some"), {{8, 8}}));
    }
}

// A situation that was never drawn may be a little worse than those that were. Without the clouds it is 15.
constexpr double kNearLimit = 1.5;

TEST_F(EditSafety, KeepsWhatShowsOnlyBrieflyOrLate) {
    for (const auto& [gate, seconds] :
         {std::pair("step(70.9, mod(iTime, 71.0))", 141.95), {"smoothstep(900.0, 905.0, iTime)", 950.0}}) {
        const Scene scene = cloudsBehind(gate);
        const Result result = edit(scene);
        EXPECT_LT(errorOf(result, frameAt(scene, seconds)), kNearLimit) << result.text;
    }
}

TEST_F(EditSafety, KeepsWhatShowsOnlyInPortrait) {
    const Scene scene = cloudsBehind("smoothstep(0.4, 0.5, abs(uv.y))");
    const Result result = edit(scene);
    EXPECT_LT(errorOf(result, frameAt(scene, 3), {27, 48}), kNearLimit) << result.text;
}

TEST_F(EditSafety, VariesAUniformThatHasNoRangeAndSaysHow) {
    const Scene scene = cloudsBehind("fog > 6.0 ? 1.0 : 0.0", "uniform float fog = 0.0;");
    const Result result = edit(scene);
    EXPECT_EQ(rangesOf(result), "fog 0:12");
    Frame foggy = frameAt(scene, 0);
    foggy.shader.uniforms["fog"] = {7};
    EXPECT_LT(errorOf(result, foggy), kNearLimit) << result.text;

    options.ranges["fog"] = {0, 1};
    EXPECT_EQ(rangesOf(edit(scene)), "fog 0:1");
    options.ranges["frog"] = {0, 1};
    EXPECT_TRUE(contains(refusalOf([&] { edit(scene); }), "did you mean \"fog\""));
}

TEST_F(EditSafety, TriesOtherImages) {
    Scene scene = cloudsBehind("texture(photo, uv).g", "uniform sampler2D photo;");
    Frame frame = frameAt(scene, 0);
    shaderNodeOf(scene).channels["photo"] = builtInChannel("black");
    const Result result = edit(scene);
    EXPECT_EQ(result.judged.channels.at(0).first, "photo");
    EXPECT_TRUE(result.leftAlone.empty());
    frame.shader.channels["photo"] = builtInChannel("stone");
    EXPECT_LT(errorOf(result, frame), kNearLimit) << result.text;
}

TEST_F(EditSafety, PressesTheKeys) {
    Scene scene = sceneOf(
        R"({"renderpass": [{"type": "image", "inputs": [{"channel": 0, "ctype": "keyboard", "id": 33}],
        "code": "void mainImage(out vec4 o, vec2 p) { o = vec4(0.01 * p, 0, 1);\no.x += texelFetch(iChannel0, ivec2(32, 0), 0).x * sin(p.y); }"}]})",
        "a.json");
    const Result result = edit(scene);
    EXPECT_EQ(result.judged.channels.at(0).second.front(), "keys");
    EXPECT_TRUE(result.leftAlone.empty());
    EXPECT_TRUE(contains(result.text, "\no.x += texelFetch(iChannel0, ivec2(32, 0), 0).x * sin"))
        << result.text;
}

TEST_F(EditSafety, LeavesAloneAndListsWhatNoViewShows) {
    // The gate opens for a moment in which no threshold of the time itself has a part.
    const Scene scene = cloudsBehind("floor(iTime * 1e-4)");
    const Result result = edit(scene);
    ASSERT_FALSE(result.leftAlone.empty());
    EXPECT_TRUE(std::ranges::count(result.leftAlone, 8, &UneditedCode::line) == 1);
    EXPECT_EQ(errorOf(result, frameAt(scene, 15000)), 0) << result.text;
}

TEST_F(EditSafety, FreezesWhatAUniformDecidesOnlyIfTheInputsAreFixed) {
    const Scene scene =
        sceneOfBody("o = vec4(film(tint, 1e-4 * p.x) * p.y / 27.0, 1);",
                    "uniform vec3 tint; vec3 film(vec3 c, float x) { return c / (c + exp(x - c)); }");
    const auto freezesFilm = [&](bool isFixed) {
        const UserCode code(parseTechnique("source,tint=0.8:0.2:0.1"), frameAt(scene, 0).shader);
        const NodeTable runs = RunCounter(glRenderer(), code).runs({options.settings, {frameAt(scene, 0)}});
        return std::ranges::any_of(
            EditableCode(code, countsFrom(code, runs), 100, isFixed).sites,
            [](const Site& site) { return site.rewrite->traits.freezesValue && site.node().text == "exp"; });
    };
    EXPECT_FALSE(freezesFilm(false));
    EXPECT_TRUE(freezesFilm(true));
    EXPECT_EQ(rangesOf(edit(scene, "source,tint=0.8:0.2:0.1")), "tint 0:1");
}

TEST_F(EditSafety, KeepsEveryStar) {
    options.settings.size = {128, 96};
    const Scene scene = sceneOfBody(
        "o = vec4(0.1, 0.2, 0.4, 1);\n"
        "for (int i = 0; i < 12; i++) o += smoothstep(1.5, 0.0, length(p - 16.5 - 31.0 * vec2(i % 4, i / "
        "4)));");
    const Result result = edit(scene);
    const Image picture = renderImage(glRenderer(), frameAt(scene, 0), result.edited, options.settings);
    for (int star = 0; star < 12; ++star) {
        EXPECT_GT(picture.at(16 + 31 * (star % 4), 95 - 16 - 31 * (star / 4)).r, 200) << result.text;
    }
}

TEST_F(EditSafety, KeepsAlphaUnlessToldNotTo) {
    const Scene scene = sceneOfBody(
        "float a = clouds(0.2 * p); o = vec4(vec3(0.8 - 0.005 * a) + 1e-3 * p.x * sqrt(p.y), a);", kClouds);
    EXPECT_LT(largestChange(scene, edit(scene), 3), 0.08);
    options.ignoresAlpha = true;
    EXPECT_GT(largestChange(scene, edit(scene), 3), 0.1);
}

TEST_F(EditSafety, KeepsValuesAboveOneOnRequestAndOtherwiseSaysThatTheyChanged) {
    const Scene scene = sceneOfBody(
        "o = vec4(0.01 * p, 0, 1); o.r += 0.1 * sin(p.y) + 4.0 + 20.0 * abs(clouds(0.2 * p)) + 1e-3;"
        "o.g += 0.001 * clouds(0.2 * p); o.r = mix(o.r, 0.5, step(p.x, 4.0));",
        kClouds);
    const Result clamped = edit(scene);
    EXPECT_GT(largestChange(scene, clamped, 0), 4) << clamped.text;
    EXPECT_TRUE(clamped.changesAboveOne);
    options.hdr = true;
    const Result kept = edit(scene);
    EXPECT_LT(largestChange(scene, kept, 0), 3) << kept.text;
    EXPECT_FALSE(kept.changesAboveOne);
}

TEST_F(EditSafety, EditsABufferThatFeedsBackOnlyAsFarAsItsErrorsMayPileUp) {
    // Each frame adds less than a level, so one frame alone would let the whole sum go.
    const std::string sum =
        "float s = 0.0; for (int i = 0; i < 16; i++) s += abs(sin(0.2 * p.x + float(i))) * "
        "exp2(-float(i));\\n"
        "o = texelFetch(iChannel0, at, 0) + 0.003 * s;";
    const Scene scene = sceneOf(fmt::format(R"({{"renderpass": [{}, {}]}})", passJson('A', sum, {0}),
                                            passJson('I', "o = 0.3 + texelFetch(iChannel0, at, 0);", {0})),
                                "a.json");
    const Result result = edit(scene);
    EXPECT_FALSE(contains(UserCode(result.edited, frameAt(scene, 0).shader).texts.front().text, "i < 16"));
    EXPECT_LT(errorOf(result, frameAt(scene, 0.5)), kNearLimit);
}

TEST_F(EditSafety, ABlankReferenceIsRefusedWithTheLikelyCause) {
    const Scene scene = sceneOfBody("o = gain * vec4(p, 0, 1);", "uniform float gain;");
    EXPECT_TRUE(contains(refusalOf([&] { runTune(glRenderer(), scene, parseTechnique("source"), options); }),
                         "nothing sets gain"));
}

}  // namespace
}  // namespace shadelab::test
