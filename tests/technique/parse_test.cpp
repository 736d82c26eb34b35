#include <random>

#include "core/embedded.hpp"
#include "core/warning.hpp"
#include "render/renderer_table.hpp"
#include "technique/table.hpp"
#include "tests/support/scratch.hpp"

namespace shadelab::test {

TEST(Technique, ReadsOptionsAndWritesOnlyThoseThatDiffer) {
    const Technique technique = parseTechnique(" phong , normalize=cube8,face=16, power=exact");
    EXPECT_EQ(technique.normalize, Normalize::Cube8);
    EXPECT_EQ(technique.cubeFace, 16);
    EXPECT_EQ(toString(technique), "phong,normalize=cube8,face=16");
    EXPECT_EQ(toString(Technique()), "blinn-phong");
    EXPECT_EQ(toString(parseTechnique("fake,p0=0.3,far=lambert,far-from=4")),
              "fake,p0=0.3,far=lambert,far-from=4");
}

TEST(Technique, RefusesWithTheReason) {
    const std::vector<std::pair<const char*, const char*>> cases = {
        {"", "unknown model"},
        {"phong,", "option=value"},
        {"phong,power", "option=value"},
        {"phong,powr=exact", "did you mean \"power\""},
        {"phong,power=shlick", "did you mean \"schlick\""},
        {"phong,power=poly8,power=cubic", "twice"},
        {"phong,power=cosine,k=2.5", "whole number"},
        {"fake,p0=nan", "number from"},
        {"lambert,power=schlick", "exponent"},
        {"phong,k=3", "power=cosine"},
        {"phong,formula=printed", "fake"},
        {"phong,gamma=0.5", "fast-fake"},
        {"fake,viewer=infinite", "viewer"},
        {"phong,rate=vertex,normalize=none", "colours are interpolated"},
        {"phong,bump=off,self-shadow=step", "bump"},
        {"phong,rate=adaptive,step=12", "power of two"},
        {"ggx,cull=cone", "no bound"},
        {"fake,cull=both", "no bound"},
        {"ggx,rate=hybrid", "extent"},
        {"lambert,rate=split", "has none"},
        {"phong,fill=sierpinski", "rate=vertex"},
        {"phong,far-from=3", "far=MODEL"},
        {"phong,far=ggx,cull=cone", "no bound"},
    };
    for (const auto& refused : cases) {
        EXPECT_TRUE(contains(refusalOf([&] { parseTechnique(refused.first); }), refused.second))
            << refused.first;
    }
}

TEST(Technique, AFakeConstantWithNoPartToPlayIsAWarning) {
    const WarningCapture warnings;
    EXPECT_EQ(toString(parseTechnique("fake,k0=0.4,gamma=0.5,rate=vertex,bump=off")),
              "fake,k0=0.4,rate=vertex");
    ASSERT_EQ(warnings.messages().size(), 1U);
    EXPECT_TRUE(contains(warnings.messages()[0], "gamma has no effect"));
}

TEST(Technique, ScanlineMethodsAreForTheCpu) {
    for (const char* text : {"phong,rate=segment", "phong,rate=adaptive-1d", "phong,normalize=bisect",
                             "phong,rate=vertex,fill=even-odd"}) {
        EXPECT_TRUE(
            contains(whyRefused(parseTechnique(text), RendererKind::Gl).value_or(""), "--renderer cpu"));
        EXPECT_FALSE(whyRefused(parseTechnique(text), RendererKind::Cpu));
    }
}

TEST(Technique, EveryMeaningfulPointSurvivesBeingWrittenAndRead) {
    std::mt19937 random(7);
    int meaningful = 0;
    for (int trial = 0; trial < 400; ++trial) {
        Technique technique;
        technique.model = loadModel(builtInModels()[random() % builtInModels().size()].name);
        for (const Option& option : techniqueOptions()) {
            if (option.kind == Option::Kind::Choice && random() % 2 == 0) {
                option.set(technique, option.choices[random() % option.choices.size()].name);
            }
        }
        technique.threshold = static_cast<float>(random() % 1000) / 1000;
        resetUnusedOptions(technique);
        if (!whyRefused(technique)) {
            ++meaningful;
            const Technique reread = parseTechnique(toString(technique));
            for (const Option& option : techniqueOptions()) {
                EXPECT_EQ(option.get(reread), option.get(technique)) << toString(technique);
            }
        }
    }
    EXPECT_GT(meaningful, 150);
}

TEST(Table, EachModelAndPowerIsOneFileAndOneRow) {
    std::size_t files = 0;
    for (const EmbeddedFile& file : embeddedFiles()) {
        files += file.name.starts_with("glsl/models/") || file.name.starts_with("glsl/power/") ? 1 : 0;
    }
    EXPECT_EQ(files, builtInModels().size() + findOption("power")->choices.size());
    for (const Model& model : builtInModels()) {
        const std::string_view code = embeddedFile("glsl/models/" + model.name + ".glsl").value_or("");
        glsl::Names reads = glsl::membersIn(code);
        EXPECT_EQ(reads.erase("N") + reads.erase("glsl"), 2U) << "all read N, and include a .glsl file";
        EXPECT_EQ(reads, model.reads) << model.name;
        EXPECT_EQ(glsl::wordsIn(code).contains("specularPower"), model.usesPower) << model.name;
    }
    for (const Choice& power : findOption("power")->choices) {
        EXPECT_TRUE(embeddedFile("glsl/power/" + power.name + ".glsl")) << power.name;
    }
}

}  // namespace shadelab::test
