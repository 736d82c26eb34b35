#include "app/viewer/state/command_line.hpp"
#include "app/viewer/state/technique_edits.hpp"
#include "app/viewer/state/technique_list.hpp"
#include "tests/support/scratch.hpp"

namespace shadelab::viewer {
namespace {

TEST(TechniqueEdits, ResetWhatLosesItsEffect) {
    const Technique technique = parseTechnique("phong,power=cosine,k=2,normalize=none");
    EXPECT_EQ(toString(withOption(technique, *findOption("power"), "poly8")),
              "phong,power=poly8,normalize=none");
    EXPECT_EQ(toString(withModel(technique, loadModel("lambert"))), "lambert,normalize=none");
}

TEST(TechniqueEdits, NextModelSkipsThoseThatAreRefused) {
    EXPECT_EQ(toString(withNextModel(parseTechnique("blinn-phong,cull=cone"), 1, RendererKind::Gl)),
              "phong,cull=cone");
    EXPECT_EQ(toString(withNextModel(parseTechnique("lambert"), -1, RendererKind::Gl)),
              builtInModels().back().name);
}

TEST(TechniqueEdits, OnlyContinuousParametersCountAsTuning) {
    const Technique adaptive = parseTechnique("phong,rate=adaptive");
    EXPECT_TRUE(canRetune(adaptive, parseTechnique("phong,rate=adaptive,threshold=0.3")));
    EXPECT_FALSE(canRetune(adaptive, parseTechnique("phong,rate=adaptive,step=4")));
    EXPECT_FALSE(canRetune(adaptive, parseTechnique("lambert,rate=adaptive")));
}

TEST(TechniqueListSelection, RemembersWhatTheReferenceIsComparedWith) {
    TechniqueList techniques({parseTechnique("phong"), parseTechnique("fake"), parseTechnique("ggx")});
    techniques.select(2);
    techniques.select(0);
    EXPECT_EQ(techniques.compared(), 2U);
    techniques.remove(1);
    EXPECT_EQ(toString(techniques[techniques.compared()].technique), "ggx");
    techniques.remove(0);
    techniques.remove(0);
    EXPECT_EQ(techniques.size(), 1U);
    EXPECT_EQ(techniques.compared(), 0U);
}

TEST(TechniqueListSelection, HoldsNineAtMost) {
    TechniqueList techniques(std::vector<Technique>(9));
    EXPECT_TRUE(test::contains(test::refusalOf([&] { techniques.add({}); }), "at most 9"));
}

TEST(CommandLine, SpellsOutTheWholeShot) {
    const Shot shot{{{-1, 0.1F, 5}, {0, 2, 0}, {0, 1, 0}, 35},
                    1.5,
                    {{640, 480}, 4, DebugView::Normals},
                    RendererKind::Cpu};
    EXPECT_EQ(commandLineFor("-odd.obj", parseTechnique("phong,power=schlick"), shot, Shell::Posix),
              "shadelab render ./-odd.obj -t phong,power=schlick --size 640x480 --camera=-1,0.1,5,0,2,0,35 "
              "--time=1.5 --msaa 4 --view normals --renderer cpu -o view.png");
}

TEST(CommandLine, QuotesForEachShell) {
    EXPECT_EQ(quoteFor(Shell::Posix, "it's $HOME; *.obj"), R"('it'\''s $HOME; *.obj')");
    EXPECT_EQ(quoteFor(Shell::Posix, ""), "''");
    EXPECT_EQ(quoteFor(Shell::WindowsCmd, R"(C:\a & b\)"), R"("C:\a & b\\")");
    EXPECT_EQ(quoteFor(Shell::WindowsCmd, "%PATH%"), R"(""^%"PATH"^%"")");
}

}  // namespace
}  // namespace shadelab::viewer
