#include "hosts/effect_file.hpp"
#include "io/files.hpp"
#include "tests/support/scratch.hpp"

namespace shadelab::test {
namespace {

// The tabs are not in the order that they run, and three of them have the same code.
constexpr const char* kSameTabs = R"([{"Shader": {"info": {"name": "Same"}, "renderpass": [
    {"type": "image", "code": "same", "inputs": [{"channel": 2, "ctype": "buffer", "id": 258}]},
    {"type": "common", "code": "one "},
    {"type": "sound", "code": "same"},
    {"type": "buffer", "name": "Buffer B", "code": "same", "outputs": [{"id": 258}],
     "inputs": [{"channel": 0, "ctype": "buffer", "id": 257}, {"channel": 1, "ctype": "buffer", "id": 258}]},
    {"type": "common", "code": "two"},
    {"type": "buffer", "name": "Buffer A", "code": "same", "outputs": [{"id": 257}]}]}}])";

TEST(Hosts, ABufferThatIsNotYetDrawnIsReadFromTheFrameBefore) {
    const std::shared_ptr<const Effect> effect = readEffect({"a.json", kSameTabs});
    ASSERT_EQ(effect->passes.size(), 3U);
    EXPECT_EQ(effect->common.text, "one two");
    EXPECT_EQ(effect->passes[1].fragment.name, "a.json: Buffer B");
    const auto sourceOf = [&](std::size_t pass, const char* input) {
        const Channel& channel = effect->passes[pass].inputs.at(input);
        return std::pair(static_cast<int>(channel.pass), channel.framesAgo);
    };
    EXPECT_EQ(sourceOf(1, "0"), std::pair(0, 0));
    EXPECT_EQ(sourceOf(1, "1"), std::pair(1, 1));
    EXPECT_EQ(sourceOf(2, "2"), std::pair(1, 0));
}

TEST(Hosts, PassesAreWrittenByPosition) {
    const ScratchFolder folder;
    const std::shared_ptr<const Effect> original = loadEffect(toUtf8(folder.write("a.json", kSameTabs)));
    const std::filesystem::path path = folder.path() / "out/b.json";
    saveEffect(withFragments(*original, {"common", "a", "b", "image"}), path);
    const std::shared_ptr<const Effect> saved = loadEffect(toUtf8(path));
    EXPECT_EQ(saved->description, "Same");
    EXPECT_EQ(saved->common.text, "common");
    for (const auto& [pass, code] : {std::pair(0, "a"), {1, "b"}, {2, "image"}}) {
        EXPECT_EQ(saved->passes.at(pass).fragment.text, code);
        EXPECT_EQ(saved->passes.at(pass).inputs, original->passes.at(pass).inputs);
    }
    EXPECT_TRUE(contains(readBytes(path), R"({"type": "sound", "code": "same"})"));
}

TEST(Hosts, AFragmentFileKeepsItsMarkAndLineEnds) {
    const ScratchFolder folder;
    const std::shared_ptr<const Effect> effect =
        loadEffect(toUtf8(folder.write("a.frag", "\xEF\xBB\xBF// \"renderpass\"\r\nold\r\n")));
    EXPECT_EQ(effect->description, "\"renderpass\"");
    saveEffect(withFragments(*effect, {"new\n"}), folder.path() / "b.frag");
    EXPECT_EQ(readBytes(folder.path() / "b.frag"), "\xEF\xBB\xBFnew\r\n");
}

TEST(Hosts, WhatNoHostCanReadOrHoldIsRefused) {
    const ScratchFolder folder;
    EXPECT_FALSE(isEffect({"a.json", R"({"description": "renderpass"})"}));
    EXPECT_TRUE(contains(refusalOf([] { readEffect({"a.json", "{}"}); }), "a.json: not a shader"));
    EXPECT_TRUE(contains(refusalOf([] { readEffect({"a.json", "{\n\"renderpass\": ]"}); }), "at line 2"));
    for (const auto& [name, text] : {std::pair("a.json", kSameTabs), {"a.frag", ""}}) {
        Effect longer = *loadEffect(toUtf8(folder.write(name, text)));
        longer.passes.resize(6);  // Shadertoy has four buffers.
        EXPECT_TRUE(contains(refusalOf([&] { saveEffect(longer, folder.path() / "b"); }), "pass"));
    }
}

}  // namespace
}  // namespace shadelab::test
