// Rates on shaders whose detail the first views do not show. The clock stands still, so nothing is timed.
#include "tune/view_judge.hpp"

#include "tests/gl/image_support.hpp"
#include "tune/drop_in.hpp"
#include "tune/input_space.hpp"

namespace shadelab::test {
namespace {

class JudgedRates : public ImageShaderTest {
protected:
    Judgement judge(const Scene& scene, const std::string& rate, const std::string& reference = "source") {
        const UserCode code(parseTechnique(reference), frameAt(scene, 0).shader);
        const VariedInputs inputs = variedInputsOf(code, frameAt(scene, 0).shader, options);
        const InputSpace space = exploreInputs(scene, code, inputs, options);
        ViewJudge views(glRenderer(), scene, code.technique(), options, inputs, space.situations, budget);
        Candidate candidate{parseTechnique(reference + "," + rate)};
        EXPECT_TRUE(views.glance(candidate));
        views.confirm(candidate);
        judged = {views.times(), candidate.judgement.sizes};
        return candidate.judgement;
    }

    [[nodiscard]] Scene stripesBehind(std::string_view gate, const std::string& declarations = "") const {
        return sceneOfBody(fmt::format("o = vec4(vec3(0.5 + 0.4 * ({}) * sin(p.x)), 1);", gate),
                           declarations);
    }

    TuneOptions options{.settings = {{128, 72}}};
    const Budget budget{30, [] { return 0.0; }};
    JudgedOver judged;
};

TEST_F(JudgedRates, ASmoothPicturePassesInPortraitAndAtTwiceTheSize) {
    const Scene scene = sceneOfBody("o = vec4(0.4 + 0.2 * sin(p / 30.0 + iTime), 0.5, 1);");
    EXPECT_LE(judge(scene, "rate=half").errorBudgetFraction, 1);
    EXPECT_GT(*judged.times.rbegin(), 290);
    EXPECT_EQ(std::ranges::count(judged.sizes, Size{72, 128}), 1);
    EXPECT_TRUE(std::ranges::any_of(judged.sizes,
                                    [](Size size) { return std::min(size.width, size.height) == 144; }));
}

TEST_F(JudgedRates, DetailThatComesLateInPortraitOrWithAUniformIsSeen) {
    EXPECT_EQ(judge(stripesBehind("0.0"), "rate=quarter").errorBudgetFraction, 0);
    for (const char* gate : {"step(200.0, iTime)", "step(iResolution.x, iResolution.y)", "step(0.5, fog)"}) {
        EXPECT_GT(judge(stripesBehind(gate, "uniform float fog = 0.0;"), "rate=quarter").errorBudgetFraction,
                  1)
            << gate;
    }
    options.ranges[kTimeRange] = {0, 100};
    EXPECT_EQ(judge(stripesBehind("step(200.0, iTime)"), "rate=quarter").errorBudgetFraction, 0);
}

TEST_F(JudgedRates, DetailThatASimulationTakesSecondsToGrowIsSeen) {
    const Scene scene = sceneOf(
        fmt::format(
            R"({{"renderpass": [{}, {}]}})", passJson('A', "o = texelFetch(iChannel0, at, 0) + 1.0;", {0}),
            passJson('I', "o = vec4(0.5 + 0.4 * sin(p.x) * step(400.0, texelFetch(iChannel0, at, 0).x));",
                     {0})),
        "a.json");
    EXPECT_GT(judge(scene, "rate=quarter").errorBudgetFraction, 1);
}

TEST_F(JudgedRates, StarsBetweenTheSamplesAreMissed) {
    const Scene scene = sceneOfBody("o = vec4(0.2) + float(ivec2(p) % 32 == ivec2(19));");
    const Judgement judgement = judge(scene, "rate=adaptive");
    EXPECT_LE(options.errorBudgetFraction(
                  {.flipCovered = judgement.error.flipCovered, .flipPatch = judgement.error.flipPatch}),
              1);
    EXPECT_GT(judgement.errorBudgetFraction, 1);
}

TEST_F(JudgedRates, AlphaIsKeptAndJudgedOnRequest) {
    const Scene scene = sceneOfBody("o = vec4(0.5, 0.5, 0.5, 0.5 + 0.5 * sin(p.x));");
    EXPECT_EQ(colorOf(scene).a, 255);
    EXPECT_NEAR(colorOf(scene, "source,keep-alpha=on").a, 255 * (0.5 + 0.5 * std::sin(0.5)), 1);
    EXPECT_EQ(judge(scene, "rate=quarter").errorBudgetFraction, 0);
    EXPECT_GT(judge(scene, "rate=quarter", "source,keep-alpha=on").errorBudgetFraction, 1);
    EXPECT_LE(judge(scene, "rate=adaptive", "source,keep-alpha=on").errorBudgetFraction, 1);
}

TEST_F(JudgedRates, TheDropInFileIsTheFastestCodeThatHoldsWithNoRate) {
    const Scene scene = stripesBehind("1.0");
    const UserCode code(parseTechnique("source"), frameAt(scene, 0).shader);
    const auto version = [&](std::string_view amplitude, double speedup) {
        std::string text = code.texts.back().text;
        return EditedModel{code.withTexts({text.replace(text.find("0.4"), 3, amplitude)}, "tuned").model,
                           speedup, 0.5};
    };
    const std::array offers = {version("0.401", 1.1), version("0.402", 2), version("0.1", 3)};
    ViewJudge views(glRenderer(), scene, code.technique(), options, {}, {}, budget);
    const auto dropInAmong = [&](std::size_t count, const std::shared_ptr<const Model>& model) {
        Candidate winner{parseTechnique("source,rate=half")};
        winner.technique.model = model;
        const std::optional<Candidate> found =
            findDropIn(views.reference(), winner, std::span(offers).first(count), views, budget);
        EXPECT_TRUE(!found || found->technique.rate == Rate::Pixel);
        return found ? found->technique.model : nullptr;
    };
    EXPECT_EQ(dropInAmong(0, code.technique().model), nullptr);
    EXPECT_EQ(dropInAmong(2, offers[0].model), offers[1].model);
    EXPECT_EQ(dropInAmong(3, offers[0].model), offers[0].model);
}

}  // namespace
}  // namespace shadelab::test
