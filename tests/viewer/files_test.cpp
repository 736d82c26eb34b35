#include "app/viewer/state/document.hpp"
#include "app/viewer/state/technique_edits.hpp"
#include "app/viewer/state/technique_list.hpp"
#include "scenefile/scene_file.hpp"
#include "tests/support/scratch.hpp"

namespace shadelab::viewer {
namespace {

/// Polls as often as a change can take to be reported, and counts the reports.
template <typename Poll>
int reportsOf(const Poll& poll) {
    int reports = 0;
    for (int i = 0; i < 3; ++i) {
        reports += poll() ? 1 : 0;
    }
    return reports;
}

class WatchedFile : public testing::Test {
protected:
    WatchedFile() { watcher.watch({file}); }
    int reports() {
        return reportsOf([&] { return watcher.poll(); });
    }

    test::ScratchFolder folder;
    std::filesystem::path file = folder.write("a.glsl", "one");
    FileWatcher watcher;
};

TEST_F(WatchedFile, ReportsASaveByRenameOnce) {
    EXPECT_EQ(reports(), 0);
    std::filesystem::rename(folder.write("a.glsl~", "another"), file);
    EXPECT_EQ(reports(), 1);
}

TEST_F(WatchedFile, SeesASaveThatKeepsTheTimeAndTheSize) {
    const auto time = std::filesystem::last_write_time(file);
    std::filesystem::last_write_time(folder.write("a.glsl", "two"), time);
    EXPECT_EQ(reports(), 1);
}

TEST_F(WatchedFile, WaitsWhileASaveIsUnderWay) {
    std::filesystem::remove(file);
    EXPECT_FALSE(watcher.poll());
    folder.write("a.glsl", "ha");
    EXPECT_FALSE(watcher.poll());
    folder.write("a.glsl", "half and whole");
    EXPECT_EQ(reports(), 1);
}

TEST_F(WatchedFile, KeepsASaveMadeDuringTheReload) {
    folder.write("a.glsl", "saved while the last version was being read");
    watcher.watch({file});
    EXPECT_EQ(reports(), 1);
}

class OpenDocument : public testing::Test {
protected:
    std::filesystem::path writeScene(int shininess) {
        return folder.write("scene.json",
                            R"({"materials": {"m": {"shininess": )" + std::to_string(shininess) +
                                R"(}}, "nodes": [{"mesh": {"shape": "cube"}, "material": "m"}]})");
    }
    float& shininess() { return document.scene().nodes.at(0).parts.at(0).material->shininess; }
    void edit(float value) {
        shininess() = value;
        document.edited();
    }
    int reports(double nowMs = 0) {
        return reportsOf([&] { return document.poll(nowMs); });
    }

    test::ScratchFolder folder;
    std::string source = toUtf8(writeScene(10));
    Document document{source, loadScene(source)};
};

TEST_F(OpenDocument, KeepsTheLastGoodSceneThroughAHalfWrittenFile) {
    folder.write("scene.json", "{\n\"nodes\": [");
    EXPECT_EQ(reports(), 1);
    EXPECT_TRUE(test::contains(document.error(), "line 2"));
    EXPECT_EQ(shininess(), 10);
    writeScene(20);
    EXPECT_EQ(reports(), 1);
    EXPECT_EQ(document.error(), "");
    EXPECT_EQ(shininess(), 20);
}

TEST_F(OpenDocument, PicksUpAModelThatWasMissingAndThenWatchesIt) {
    folder.write("scene.json", R"({"nodes": [{"mesh": {"file": "new.obj"}}]})");
    reports();
    ASSERT_NE(document.error(), "");
    folder.write("new.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n");
    EXPECT_EQ(reports(1e9), 1);
    folder.write("new.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 1 1 0\nf 1 2 4 3\n");
    EXPECT_EQ(reports(1e9), 1);
    EXPECT_EQ(frameAt(document.scene(), 0).draws.at(0).mesh->triangleCount(), 2U);
}

TEST_F(OpenDocument, NeverReloadsOverEdits) {
    edit(99);
    writeScene(20);
    reports();
    EXPECT_TRUE(document.conflicted());
    EXPECT_EQ(shininess(), 99);
    document.keepEdits();
    EXPECT_EQ(reports(), 0);
    EXPECT_TRUE(document.hasUnsavedEdits());
    document.revert();
    EXPECT_EQ(shininess(), 20);
    EXPECT_FALSE(document.hasUnsavedEdits());
}

TEST_F(OpenDocument, UndoesAGestureAtATime) {
    edit(11);
    edit(12);
    document.endGesture();
    edit(13);
    document.undo();
    EXPECT_EQ(shininess(), 12);
    document.undo();
    EXPECT_EQ(shininess(), 10);
    EXPECT_FALSE(document.hasUnsavedEdits());
    document.redo();
    document.redo();
    EXPECT_EQ(shininess(), 13);
    EXPECT_TRUE(document.hasUnsavedEdits());
}

TEST_F(OpenDocument, AFailedSaveKeepsTheEdits) {
    edit(99);
    EXPECT_THROW(document.save(folder.path() / "scene.json" / "inside.json", {.settings = {{64, 64}}}),
                 InputError);
    EXPECT_TRUE(document.hasUnsavedEdits());
    EXPECT_EQ(document.source(), source);
}

TEST_F(OpenDocument, OwnsWhatItSavedUntilSomeoneElseChangesIt) {
    EXPECT_FALSE(document.ownsSource());
    edit(99);
    document.save(pathFromUtf8(source), {.settings = {{64, 64}}});
    EXPECT_EQ(reports(), 0);
    EXPECT_TRUE(document.ownsSource());
    EXPECT_FALSE(document.hasUnsavedEdits());
    writeScene(20);
    reports();
    EXPECT_FALSE(document.ownsSource());
}

TEST(TechniqueListReloading, FollowsIncludesAndKeepsTheArgumentsThatStillFit) {
    const test::ScratchFolder folder;
    folder.write("knobs.glsl", "uniform float kept = 1.0;\nuniform float dropped = 1.0;\n");
    const auto model = folder.write(
        "my.glsl", "#include \"knobs.glsl\"\nvec3 reflectance(Surface s, vec3 L) { return vec3(kept); }\n");
    TechniqueList techniques({parseTechnique(toUtf8(model) + ",kept=2,dropped=3")});
    const auto reports = [&] { return reportsOf([&] { return techniques.poll(0); }); };

    std::filesystem::remove(folder.path() / "knobs.glsl");
    EXPECT_EQ(reports(), 1);
    EXPECT_TRUE(test::contains(techniques[0].reloader.error(), "knobs.glsl"));
    folder.write("knobs.glsl", "uniform float kept = 5.0;\n");
    EXPECT_EQ(reports(), 1);
    EXPECT_EQ(techniques[0].reloader.error(), "");
    EXPECT_EQ(shortName(techniques[0].technique), "my.glsl,kept=2");
}

}  // namespace
}  // namespace shadelab::viewer
