#include "io/files.hpp"
#include "io/images/panorama_file.hpp"
#include "scenefile/scene_file.hpp"
#include "tests/io/model_support.hpp"

namespace shadelab::test {
namespace {

using Panorama = ModelTest;

std::string panoramaSample(const char* name) {
    return readBytes(std::filesystem::path(SHADELAB_SOURCE_DIR "/tests/fuzz/seeds/panorama") / name);
}

void expectEveryStartRefused(const std::string& bytes) {
    for (std::size_t length = 0; length < bytes.size(); ++length) {
        EXPECT_THROW(decodePanorama(bytes.substr(0, length), "a"), InputError) << length;
    }
}

TEST_F(Panorama, ReadsRadianceInRunsOrFlatAndInEitherOrder) {
    // Red is 128 and green 16 x, and the exponent is 129 + y.
    const std::string bytes = panoramaSample("radiance");
    EXPECT_EQ(decodePanorama(bytes, "a").at(3, 2), glm::vec3(4, 1.5, 0));
    EXPECT_EQ(decodePanorama(replacedAll(bytes, "-Y 4 +X", "+Y 4 -X"), "a").at(4, 1), glm::vec3(4, 1.5, 0));
    EXPECT_EQ(decodePanorama("#?RGBE\r\n\r\n-Y 1 +X 2\r\n\x80\x40\x20\x81\x80\x80\x80\x7F", "a").pixels,
              (std::vector<glm::vec3>{{1, 0.5, 0.25}, glm::vec3(0.25)}));
    expectEveryStartRefused(bytes);
    EXPECT_TRUE(
        contains(refusalOf([&] { decodePanorama(replacedAll(bytes, "4 +X 8", "8000 +X 16000"), "a"); }),
                 "cannot hold"));
    EXPECT_TRUE(
        contains(refusalOf([&] { decodePanorama(replacedAll(bytes, "4 +X 8", "30000 +X 30000"), "a"); }),
                 "the limit is"));
    EXPECT_TRUE(contains(refusalOf([&] { decodePanorama(plainPng({}), "a"); }), "Radiance HDR or OpenEXR"));
}

TEST_F(Panorama, ReadsOpenExrInFullFloatsAndMendsWhatIsNotANumber) {
    const std::string bytes = panoramaSample("openexr");
#ifdef SHADELAB_HAS_OPENEXR
    const FloatImage image = decodePanorama(bytes, "a");
    EXPECT_EQ(image.at(0, 1), glm::vec3(1e6, 1, 0.5));
    EXPECT_EQ(image.at(2, 0), glm::vec3(0, 0, 0.5));
    EXPECT_TRUE(contains(warnings(), "not finite"));
    const std::string huge =
        replacedAll(bytes, packed<std::int32_t>({0, 0, 3, 1}), packed<std::int32_t>({0, 0, 15999, 7999}));
    EXPECT_TRUE(contains(refusalOf([&] { decodePanorama(huge, "a"); }), "cannot hold"));
#endif
    expectEveryStartRefused(bytes);
}

TEST_F(Panorama, IsSavedWithItsSceneAndReplacesABareModelsLight) {
    const std::string map = toUtf8(folder_.write("maps/sky.hdr", panoramaSample("radiance")));
    const std::string model = toUtf8(folder_.write("m.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n"));
    EXPECT_EQ(frameAt(loadScene(model), 0).lights.size(), 1U);
    saveScene(loadScene(model, std::nullopt,
                        {.environment = map,
                         .environmentRotation = 30,
                         .showsEnvironment = true,
                         .tonemap = Tonemap::Aces,
                         .exposure = -1}),
              folder_.path() / "s.json");
    EXPECT_TRUE(contains(readText(folder_.path() / "s.json"), R"("map": "maps/sky.hdr")"));
    const Frame frame = frameAt(loadScene(toUtf8(folder_.path() / "s.json")), 0);
    EXPECT_TRUE(frame.lights.empty() && frame.environment.isShown());
    EXPECT_EQ(frame.environment.rotationDegrees, 30);
    EXPECT_TRUE(frame.tone.curve == Tonemap::Aces && frame.tone.exposure == -1);
    EXPECT_TRUE(
        contains(refusalOf([] { parseScene(R"({"environment":{"map":"studoi"}})"); }), "give studio"));
}

}  // namespace
}  // namespace shadelab::test
