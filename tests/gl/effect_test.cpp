// Effects that are built by hand, since they hold more than the hosts' files do.
#include "tests/gl/image_support.hpp"

#include "core/warning.hpp"
#include "shadergen/frame_plan.hpp"
#include "technique/user_code.hpp"

namespace shadelab::test {
namespace {

class Effects : public ImageShaderTest {
protected:
    /// `body` sets `o` from the pixel's place `p`.
    static EffectPass passOf(std::string_view body, Channels inputs = {}) {
        std::string samplers;
        for (const auto& [name, channel] : inputs) {
            samplers += name.size() > 1 ? fmt::format("uniform sampler2D {};", name) : "";
        }
        return {"Pass",
                {"pass", fmt::format("{}\nvoid mainImage(out vec4 o, vec2 p) {{ {} }}", samplers, body)},
                std::move(inputs)};
    }
    static Channel bufferOf(std::size_t pass, int framesAgo = 0) {
        return {.kind = Channel::Kind::Buffer,
                .pass = pass,
                .framesAgo = framesAgo,
                .filter = Channel::Filter::Nearest};
    }
    static Scene sceneOfPasses(std::vector<EffectPass> passes) {
        for (std::size_t index = 0; index < passes.size(); ++index) {
            passes[index].name += std::to_string(index);
        }
        return sceneOfEffect(
            std::make_shared<const Effect>(Effect{.name = "effect", .passes = std::move(passes)}));
    }
};

TEST_F(Effects, APassHasTheSizeOfItsRule) {
    Channel image{.image = std::make_shared<const Image>(Size{10, 6})};
    const char* ownSize = "o = vec4(iResolution, 0);";
    EffectPass half = passOf(ownSize);
    half.size = SizeRule::ofOutput(0.5);
    EffectPass ofHalf = passOf(ownSize, {{"before", bufferOf(0)}});
    ofHalf.size = {SizeRule::ofInput(0, 3).width, SizeRule::absolute({0, 7}).height};
    ofHalf.sizingInput = "before";
    EffectPass ofImage = passOf(ownSize, {{"0", image}});
    ofImage.size = SizeRule::ofInput(0, 2);
    ofImage.sizingInput = "0";
    for (const auto& [pass, expected] : {std::pair(0, Rgba8{21, 10, 1}), {1, {63, 7, 1}}, {2, {20, 12, 1}}}) {
        for (const char* size : {"vec3(textureSize(iChannel0, 0), 1)", "iChannelResolution[0]",
                                 "texelFetch(iChannel0, ivec2(0), 0).xyz"}) {
            const Scene scene =
                sceneOfPasses({half, ofHalf, ofImage,
                               passOf(fmt::format("o.rgb = {} / 255.0;", size), {{"0", bufferOf(pass)}})});
            EXPECT_EQ(drawn(scene, "source", {{41, 20}}).at(0, 0), expected) << pass << size;
        }
    }
}

TEST_F(Effects, AScaledPassIsShadedAtEveryRate) {
    EffectPass ramp = passOf("o.rg = p / iResolution.xy;");
    ramp.size = SizeRule::ofOutput(2);
    const Scene scene =
        sceneOfPasses({ramp, passOf("o = texelFetch(iChannel0, 2 * ivec2(p), 0);", {{"0", bufferOf(0)}})});
    for (const char* rate : {"", ",rate=half,tabs=buffers", ",rate=adaptive,tabs=buffers"}) {
        // Texel (50, 56) of 64x64.
        const Rgba8 color = drawn(scene, std::string("source") + rate, {{32, 32}}).at(25, 3);
        EXPECT_NEAR(color.r, 255 * 50.5 / 64, 1) << rate;
        EXPECT_NEAR(color.g, 255 * 56.5 / 64, 1) << rate;
    }
    EXPECT_EQ(counted(scene, "source,rate=half,tabs=buffers", {32, 32}).litSamples, 2U * 32 * 32);
}

TEST_F(Effects, ABufferHoldsWhatItsFormatCan) {
    // Half floats have eleven bits, so 2051 is not one of them, and 2052 is.
    for (const auto& [format, expected] : {std::pair(TargetFormat::Rgba32f, Rgba8{30, 255, 20}),
                                           {TargetFormat::Rgba16f, {30, 0, 20}},
                                           {TargetFormat::R32f, {30, 0, 0}},
                                           {TargetFormat::Rgba8, {10, 0, 0}}}) {
        EffectPass buffer = passOf("o = vec4(3, 2051, -2, 1);");
        buffer.format = format;
        const EffectPass image = passOf(
            "o = texelFetch(iChannel0, ivec2(0), 0); o.g = float(o.g == 2051.0); o.rb *= vec2(10, -10) / "
            "255.0;",
            {{"0", bufferOf(0)}});
        EXPECT_EQ(colorOf(sceneOfPasses({buffer, image})), expected) << static_cast<int>(format);
    }
}

TEST_F(Effects, APassReadsMoreThanFourInputs) {
    std::vector<EffectPass> passes;
    Channels inputs;
    std::string sum;
    for (std::size_t bit = 0; bit < 7; ++bit) {
        passes.push_back(passOf(fmt::format("o.r = {}.0;", 1 << bit)));
        inputs[fmt::format("bit{}", bit)] = bufferOf(bit);
        sum += fmt::format("o.rg += texture(bit{0}, p).r * vec2(1, {1}) / 255.0;", bit, bit % 2);
    }
    passes.push_back(passOf(sum, inputs));
    EXPECT_EQ(colorOf(sceneOfPasses(passes)), (Rgba8{127, 2 + 8 + 32, 0}));
}

TEST_F(Effects, AnInputIsAnyEarlierFrameOfABufferOrOfThePicture) {
    const Scene scene =
        sceneOfPasses({passOf("o.r = float(iFrame + 1);"),
                       passOf("o.rg = vec2(texture(now, p).r, texture(older, p).r) / 255.0; o.b = "
                              "texture(shown, p).b + 2.0 / 255.0;",
                              {{"now", bufferOf(0)}, {"older", bufferOf(0, 3)}, {"shown", bufferOf(1, 1)}})});
    const std::unique_ptr<Pipeline> pipeline =
        glRenderer().createPipeline(parseTechnique("source"), {{8, 4}});
    for (const int frame : {0, 2, 3, 20, 20, 5}) {
        pipeline->draw(frameAt(scene, frame / 60.0));
        const Rgba8 color = pipeline->read().at(3, 1);
        EXPECT_EQ((std::array<int, 3>{color.r, color.g, color.b}),
                  (std::array{frame + 1, std::max(frame - 2, 0), 2 * frame + 2}));
    }
}

TEST_F(Effects, AVertexStageFeedsTheFragmentStage) {
    EffectPass legacy{"Image",
                      {"f", "varying vec2 vShifted; void main() { gl_FragColor = vec4(vShifted, 0, 1); }"}};
    legacy.vertex = {
        "v",
        "#define SHIFT 0.0\nattribute vec4 aPosition; attribute vec2 aTexCoord; varying vec2 vShifted;\n"
        "uniform float gain = 1.0; uniform vec2 u_resolution;\n"
        "void main() { gl_Position = aPosition; vShifted = (gain * aTexCoord * u_resolution + SHIFT) / "
        "255.0; }"};
    const Scene scene = sceneOfPasses({legacy});
    const WarningCapture warnings;
    const char* technique = "source,gain=2,define.SHIFT=10.0,rate=half";
    EXPECT_EQ(drawn(scene, technique, {{8, 4}}).at(7, 0), (Rgba8{25, 17, 0}));
    const Frame frame = frameAt(scene, 0);
    const UserCode code(parseTechnique(technique), frame.shader);
    const Technique rebuilt = code.withUnits({code.units.front().source().text});
    EXPECT_EQ(renderImage(glRenderer(), frame, rebuilt, {{8, 4}}).at(7, 0), (Rgba8{25, 17, 0}));

    // It moves the triangle off the left half of the picture.
    EffectPass modern{
        "Image",
        {"f", "#version 330\nflat in int level; out vec4 c; void main() { c = vec4(level) / 255.0; }"}};
    modern.vertex = {"v",
                     "#version 330\nlayout(location = 0) in vec2 position; flat out int level;\n"
                     "void main() { gl_Position = vec4(position + vec2(1, 0), 0, 1); level = 9; }"};
    const Image image = drawn(sceneOfPasses({modern}), "source", {{8, 4}});
    EXPECT_EQ(image.at(3, 3), (Rgba8{0, 0, 0}));
    EXPECT_EQ(image.at(4, 3), (Rgba8{9, 9, 9}));
    EXPECT_TRUE(warnings.messages().empty());

    const FramePlan es =
        planFrame(frame, parseTechnique("source"), {.size = {8, 4}, .dialect = Dialect::Glsl300Es});
    EXPECT_TRUE(contains(es.programs.front().sources.vertex.text, "#version 300 es"));
    modern.vertex.text = "void main() {\n gl_Position = missing; }";
    EXPECT_TRUE(contains(refusalOf([&] { colorOf(sceneOfPasses({modern})); }), "v:2: "));
}

TEST_F(Effects, WhatCannotBeRunIsRefused) {
    const auto refusal = [](std::vector<EffectPass> passes) {
        return refusalOf([&] { colorOf(sceneOfPasses(std::move(passes))); });
    };
    EXPECT_TRUE(contains(refusal({passOf("", {{"0", bufferOf(0)}})}), "not yet drawn"));
    EXPECT_TRUE(contains(refusal({passOf("", {{"0", bufferOf(1, 1)}})}), "not yet drawn"));
    EffectPass sized = passOf("", {{"0", bufferOf(0, 1)}});
    sized.size = SizeRule::ofInput(0);
    EXPECT_TRUE(contains(refusal({sized}), "no size or format of its own"));
    EXPECT_TRUE(contains(refusal({sized, passOf("")}), "can take its size only"));
    sized.sizingInput = "0";
    EXPECT_TRUE(contains(refusal({sized, passOf("")}), "can take its size only"));
}

}  // namespace
}  // namespace shadelab::test
