#include "io/files.hpp"

#include <gtest/gtest.h>

#include <csignal>
#include <thread>

#include "io/file_platform.hpp"
#include "io/images/texture_file.hpp"
#include "tests/support/scratch.hpp"

#ifndef _WIN32
#include <sys/resource.h>
#include <sys/stat.h>
#endif

namespace shadelab {
namespace {

template <typename Text>
std::string wideBytes(const Text& text, bool bigEndian) {
    std::string bytes;
    for (const auto unit : text) {
        for (std::size_t i = 0; i < sizeof unit; ++i) {
            bytes += static_cast<char>(unit >> (8 * (bigEndian ? sizeof unit - 1 - i : i)));
        }
    }
    return bytes;
}

std::ptrdiff_t entriesIn(const test::ScratchFolder& folder) {
    return std::distance(std::filesystem::directory_iterator(folder.path()), {});
}

TEST(TextDecoding, GivesTheSameTextFromEveryEncoding) {
    const std::string expected = "v 1 é€😀\nf\n";
    EXPECT_EQ(decodeText("\xEF\xBB\xBFv 1 é€😀\r\nf\r"), expected);
    for (const bool bigEndian : {false, true}) {
        for (const std::size_t skip : {0U, 1U}) {
            EXPECT_EQ(decodeText(wideBytes(std::u16string(u"\uFEFFv 1 é€😀\r\nf\n").substr(skip), bigEndian)),
                      expected);
            EXPECT_EQ(decodeText(wideBytes(std::u32string(U"\uFEFFv 1 é€😀\r\nf\n").substr(skip), bigEndian)),
                      expected);
        }
    }
    EXPECT_EQ(decodeText("caf\xE9 \x80\x1A"), "café €");
    EXPECT_EQ(decodeText("a\r\rb\r\r\nc\n\r\n"), "a\n\nb\nc\n\n");
    EXPECT_EQ(decodeText(""), "");
}

TEST(TextDecoding, AnyBytesGiveTextThatDecodesToItself) {
    std::mt19937 random(5);
    for (int trial = 0; trial < 500; ++trial) {
        std::string bytes = "text";
        for (auto count = random() % 24; count > 0; --count) {
            bytes += static_cast<char>(random() % 4 == 0 ? '\r' : 32 + random() % 224);
        }
        const std::string text = decodeText(bytes);
        ASSERT_EQ(text.find('\r'), std::string::npos) << trial;
        ASSERT_EQ(decodeText(text), text) << trial;
    }
}

TEST(Files, AreReplacedWholeInFoldersMadeOnTheWay) {
    const test::ScratchFolder folder;
    const std::filesystem::path path = folder.path() / pathFromUtf8("a b/ü/out.txt");
    checkWritable(path);
    EXPECT_EQ(entriesIn(folder), 0);
    writeFile(path, "a longer text");
    writeFile(path, std::string("x\0\r\n", 4));
    EXPECT_EQ(readBytes(path), std::string("x\0\r\n", 4));
}

TEST(Files, RefusalsNameThePathAndTheCause) {
    const test::ScratchFolder folder;
    const std::filesystem::path file = folder.write("plain", "kept");
    EXPECT_TRUE(test::contains(test::refusalOf([&] { readBytes(folder.path() / "gone"); }), "gone: No such"));
    EXPECT_TRUE(test::contains(test::refusalOf([&] { readBytes(folder.path()); }), "is a folder"));
    EXPECT_TRUE(test::contains(test::refusalOf([&] { writeFile(folder.path(), ""); }), "is a folder"));
    EXPECT_TRUE(test::contains(test::refusalOf([&] { writeFile(file / "x", ""); }), "plain/x"));
    EXPECT_TRUE(test::contains(test::refusalOf([&] { checkWritable(file / "y" / "x"); }), "plain/y/x"));
    EXPECT_EQ(readBytes(file), "kept");
}

TEST(Files, AnInterruptWaitsUntilTheWriteIsOver) {
    static volatile std::sig_atomic_t received = 0;
    const auto earlier = std::signal(SIGINT, [](int) { received = 1; });
    {
        const DeferredInterrupts deferred;
        std::raise(SIGINT);
        EXPECT_EQ(static_cast<int>(received), 0);
    }
    EXPECT_EQ(static_cast<int>(received), 1);
    std::signal(SIGINT, earlier);
}

#ifndef _WIN32
TEST(Files, AWriteThatRunsOutOfRoomLeavesTheOldFileAndNothingElse) {
    const test::ScratchFolder folder;
    const std::filesystem::path file = folder.write("out", "old");
    rlimit earlier{};
    getrlimit(RLIMIT_FSIZE, &earlier);
    const rlimit small{100, earlier.rlim_max};
    setrlimit(RLIMIT_FSIZE, &small);
    const std::string refusal = test::refusalOf([&] { writeFile(file, std::string(1000, 'x')); });
    setrlimit(RLIMIT_FSIZE, &earlier);
    EXPECT_TRUE(test::contains(refusal, "cannot write"));
    EXPECT_EQ(readBytes(file), "old");
    EXPECT_EQ(entriesIn(folder), 1);
}

TEST(Files, LinksAndPermissionsSurviveAWrite) {
    const test::ScratchFolder folder;
    std::filesystem::create_symlink("real", folder.path() / "link");
    writeFile(folder.path() / "link", "first");
    std::filesystem::permissions(folder.path() / "real", std::filesystem::perms::owner_all);
    writeFile(folder.path() / "link", "second");
    EXPECT_TRUE(std::filesystem::is_symlink(folder.path() / "link"));
    EXPECT_EQ(readBytes(folder.path() / "real"), "second");
    EXPECT_EQ(std::filesystem::status(folder.path() / "real").permissions(),
              std::filesystem::perms::owner_all);
}

TEST(Files, PipesAndOpenDescriptorsAreWrittenInPlace) {
    const test::ScratchFolder folder;
    const std::filesystem::path pipe = folder.path() / "pipe";
    ASSERT_EQ(mkfifo(pipe.c_str(), 0600), 0);
    std::thread writer([&] { writeFile(pipe, "through"); });
    EXPECT_EQ(readBytes(pipe), "through");
    writer.join();

    const OpenFile log = openFile(folder.write("log", "before "), "ab");
    writeFile("/dev/fd/" + std::to_string(fileno(log.get())), "after");
    EXPECT_EQ(readBytes(folder.path() / "log"), "before after");
}

TEST(Files, OneOverTheLimitIsRefusedUnread) {
    const test::ScratchFolder folder;
    const std::filesystem::path sparse = folder.write("sparse", "");
    std::filesystem::resize_file(sparse, std::uintmax_t{3} << 30);
    EXPECT_TRUE(test::contains(test::refusalOf([&] { readBytes(sparse); }), "limit of 2 GiB"));
}
#endif

TEST(ReferencedFiles, AreFoundDespiteTheHabitsOfOtherSystems) {
    const test::ScratchFolder folder;
    folder.write("Maps/Old Wood.png", "in maps");
    folder.write("old wood.png", "beside");
    folder.write("textures/rust.png", "in textures");
    const auto found = [&](std::string_view reference) {
        const auto path = findReferencedFile(reference, folder.path());
        return path ? readBytes(*path) : "none";
    };
    EXPECT_EQ(found("maps\\OLD WOOD.PNG"), "in maps");
    EXPECT_EQ(found("C:\\Users\\me\\maps\\old wood.png"), "in maps");
    EXPECT_EQ(found("/home/gone/Old Wood.png"), "beside");
    EXPECT_EQ(found("rust.png"), "in textures");
    EXPECT_EQ(found("Maps"), "none");
    EXPECT_EQ(found(""), "none");
}

}  // namespace
}  // namespace shadelab
