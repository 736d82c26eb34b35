#include "io/output_folder.hpp"
#include "tests/support/scratch.hpp"

namespace shadelab::test {
namespace {

TEST(InputGuard, RefusesAnInputByAnyPathOrLink) {
    const ScratchFolder folder;
    const std::filesystem::path input = folder.write("a.frag", "mine");
    std::vector<std::filesystem::path> ways = {input, folder.path() / "new/../a.frag"};
    std::filesystem::create_hard_link(input, ways.emplace_back(folder.path() / "hard"));
#ifndef _WIN32
    std::filesystem::create_symlink(input, ways.emplace_back(folder.path() / "soft"));
#endif
    {
        const InputGuard guard;
        readBytes(input);
        for (const std::filesystem::path& way : ways) {
            EXPECT_TRUE(contains(refusalOf([&] { checkWritable(way); }), "which is an input"));
            EXPECT_TRUE(contains(refusalOf([&] { writeFile(way, "lost"); }), "which is an input"));
        }
        EXPECT_EQ(readBytes(input), "mine");
    }
    writeFile(input, "saved");
    EXPECT_EQ(readBytes(input), "saved");
}

TEST(InputGuard, RefusesToReadAnOutputThatWasAnnouncedFirst) {
    const ScratchFolder folder;
    const std::filesystem::path file = folder.write("a.png", "old");
    const InputGuard guard;
    checkWritable(file);
    EXPECT_EQ(readEarlierOutput(file), "old");
    writeFile(file, "new");
    EXPECT_THROW(readBytes(file), std::runtime_error);
}

class OutputFolders : public testing::Test {
protected:
    void write(std::initializer_list<std::pair<const char*, const char*>> files) const {
        OutputFolder output(folder.path(), "test",
                            [](const std::filesystem::path& file) { return opensWith(file, "released"); });
        for (const auto& [name, content] : files) {
            output.add(folder.path() / name, content);
        }
        output.write();
    }
    [[nodiscard]] std::string read(const char* name) const { return readBytes(folder.path() / name); }

    ScratchFolder folder;
};

TEST_F(OutputFolders, ReplaceOnlyWhatTheLabWrote) {
    folder.write("old", "released");
    folder.write("mine", "mine");
    EXPECT_TRUE(contains(refusalOf([&] { write({{"a", "1"}, {"mine", "1"}}); }), "did not write"));
    EXPECT_EQ(std::distance(std::filesystem::directory_iterator(folder.path()), {}), 2);
    write({{"a", "1"}, {"sub/b", "1"}});
    write({{"a", "2\n"}});
    folder.write("a", "2\r\n");
    write({{"a", "3"}, {"sub/b", "3"}, {"old", "3"}});
    EXPECT_EQ(read("a") + read("sub/b") + read("old") + read("mine"), "333mine");
}

TEST_F(OutputFolders, KeepAFileThatWasEditedSince) {
    write({{"a", "1"}, {"b", "1"}});
    folder.write("b", "edited");
    EXPECT_TRUE(contains(refusalOf([&] { write({{"a", "2"}, {"b", "2"}}); }), "has changed since"));
    EXPECT_EQ(read("a") + read("b"), "1edited");
}

TEST_F(OutputFolders, DoNotClaimAUsersFileThatHasTheSameBytes) {
    folder.write("wood.png", "wood");
    write({{"wood.png", "wood"}});
    EXPECT_TRUE(contains(refusalOf([&] { write({{"wood.png", "stone"}}); }), "did not write"));
}

}  // namespace
}  // namespace shadelab::test
