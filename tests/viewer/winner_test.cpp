#include "app/viewer/state/winner.hpp"

#include "app/viewer/state/trial.hpp"
#include "lab/renderers.hpp"
#include "scenefile/scene_file.hpp"
#include "tests/support/scratch.hpp"

namespace shadelab::viewer {
namespace {

class ViewerWinner : public testing::Test {
protected:
    static constexpr Size kTuned{32, 18};

    static std::string shader(bool halvesRed, bool dropsGreen) {
        return std::string("void mainImage(out vec4 o, vec2 p) {\n") +
               (halvesRed ? "float r = 0.4;\n" : "float r = 0.8;\n") +
               (dropsGreen ? "float g = 0.0;\n" : "float g = 1.0;\n") +
               "o = vec4(r, g, floor(p.x) / 255.0, 1);\n}\n";
    }

    /// As if a search had found both edits.
    void win(const std::string& technique, const ExportHost* host = nullptr) {
        TuneResult result;
        result.bestTechnique = parseTechnique(technique);
        result.source = {{shader(true, true)},
                         {{.description = "red"}, {.description = "green"}},
                         [](const std::vector<bool>& kept) { return std::vector{shader(kept[0], kept[1])}; }};
        session.setWinner(
            {result, parseTechnique("source"), frameAt(session.document.scene(), 0), kTuned, host});
        session.showWinner();
    }

    Image picture(Size canvas = {100, 100}) {
        session.draw(canvas, nowMs += 1000);
        return *session.comparison.image(session.techniques.selected());
    }

    test::ScratchFolder folder;
    std::string file = toUtf8(folder.write("a.frag", shader(false, false)));
    Session session{{file, loadScene(file), {parseTechnique("source")}},
                    [](RendererKind kind) { return createRenderer(kind, 1); }};
    double nowMs = 0;
};

TEST_F(ViewerWinner, ThePictureAndTheDiffFollowTheSwitches) {
    win("source");
    EXPECT_EQ(picture().at(3, 3), (Rgba8{102, 0, 3}));
    EXPECT_TRUE(session.winner()->keepsAll());

    session.keepEdit(0, false);
    EXPECT_EQ(picture().at(3, 3), (Rgba8{204, 0, 3}));
    EXPECT_FALSE(session.winner()->keepsAll());
    EXPECT_TRUE(test::contains(session.winner()->diff(), "-float g = 1.0;\n+float g = 0.0;"));
    EXPECT_FALSE(test::contains(session.winner()->diff(), "0.4"));
    EXPECT_EQ(session.techniques.size(), 2U);

    session.techniques.remove(1);
    session.keepEdit(1, false);
    EXPECT_EQ(session.techniques.size(), 2U);
    EXPECT_EQ(picture().at(3, 3), (Rgba8{204, 255, 3}));
    EXPECT_EQ(session.winner()->diff(), "");
}

TEST_F(ViewerWinner, IsExportedForEachHostWithTheEditsThatAreOn) {
    std::vector<const ExportHost*> hosts = {nullptr};
    for (const char* name : {"shadertoy", "webgl"}) {
        hosts.push_back(&findExportHost(name));
    }
    for (const ExportHost* host : hosts) {
        const std::filesystem::path place =
            pathFromUtf8(file).parent_path() / (host != nullptr ? host->name : "lab");
        win("source,rate=half", host);
        session.keepEdit(1, false);
        const Image before = picture();
        EXPECT_TRUE(isUnsaved(session.selectedTechnique()));

        session.exportWinner(place);
        EXPECT_EQ(readBytes(place / (host != nullptr ? "edited/tuned.frag" : "tuned.frag")),
                  shader(true, false));
        EXPECT_TRUE(test::contains(session.winner()->instructions(), toUtf8(place)));
        EXPECT_TRUE(session.selectedTechnique().model->name.starts_with(toUtf8(place)));
        EXPECT_EQ(picture(), before);

        session.keepEdit(1, true);
        EXPECT_EQ(session.winner()->instructions(), "");
    }
}

TEST_F(ViewerWinner, LeavesUsersFilesAloneAndOutlivesAChangeOfThem) {
    win("source");
    const std::filesystem::path mine = folder.write("tuned.frag", "mine");
    EXPECT_THROW(session.exportWinner(mine.parent_path()), InputError);
    EXPECT_EQ(readBytes(mine), "mine");

    folder.write("a.frag", shader(false, true) + "// saved again\n");
    session.pollFiles(nowMs += 1000);
    session.pollFiles(nowMs += 1000);
    EXPECT_EQ(picture().at(3, 3), (Rgba8{102, 0, 3}));
    EXPECT_TRUE(session.problems().empty());

    session.openScene("dunes");
    EXPECT_EQ(session.winner(), nullptr);
    EXPECT_THROW(session.showWinner(), InputError);
}

TEST_F(ViewerWinner, AFixedSizeHoldsOnAnyCanvas) {
    win("source");
    for (const Size canvas : {Size{64, 100}, {300, 9}}) {
        EXPECT_EQ(picture(canvas).size, kTuned);
        EXPECT_EQ(session.screenshot().size, kTuned);
    }
    const Tile tile = session.draw({64, 100}, nowMs).back();
    EXPECT_EQ(tile.picture, (Rect{0, 32, {64, 36}}));
    EXPECT_EQ(tile.shown, (Rect{32, 32, {32, 36}}));
    EXPECT_EQ(tile.pixelUnder({63, 35}), glm::ivec2(31, 1));
    EXPECT_EQ(tile.placeOf({31, 1}), glm::vec2(63, 35));

    session.setMode(Mode::Grid);
    EXPECT_EQ(picture({200, 74}).size, kTuned);
    EXPECT_EQ(session.screenshot().at(101 + 98, 30), (Rgba8{102, 0, 31}));

    session.setMode(Mode::Single);
    session.view.fixedSize.reset();
    EXPECT_EQ(picture({50, 60}).size, (Size{50, 60}));
}

TEST_F(ViewerWinner, AHostThatCannotRunTheSceneIsRefusedBeforeTheSearch) {
    session.openScene("knot");
    picture();
    const Progress unexpected = [](double, std::string_view) { return false; };
    EXPECT_THROW(tuneView(session, {.host = &findExportHost("shadertoy")}, unexpected), InputError);
}

}  // namespace
}  // namespace shadelab::viewer
