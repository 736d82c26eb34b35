// Each kernel repeats one statement on four chains of values that differ between pixels, so that a compiler
// can neither fold it nor leave any of it out.
#include "estimate/kernels.hpp"

#include <fmt/core.h>

#include "effect/effect.hpp"

namespace shadelab {
namespace {

/// In each copy, # stands for its number.
std::string repeatedStatement(std::string_view statement, int count) {
    std::string text;
    for (int index = 0; index < count; ++index) {
        for (const char letter : statement) {
            text += letter == '#' ? std::to_string(index) : std::string(1, letter);
        }
        text += '\n';
    }
    return text;
}

EffectPass kernelPass(const std::string& body, std::string_view declarations = "") {
    return {.name = "Image",
            .fragment = {
                "kernel",
                fmt::format("#version 330\nuniform vec3 iResolution;\nout vec4 color;\n{}\nvoid main() {{\n"
                            "vec4 a = gl_FragCoord.xyxy * vec4(0.0011, 0.0013, 0.0017, 0.0019) + 0.5, b = "
                            "a.yzwx;\n{}color = a;\n}}\n",
                            declarations, body)}};
}

Kernel kernelOf(std::string name, Work prices, std::vector<EffectPass> passes) {
    const auto effect = std::make_shared<const Effect>(Effect{.name = name, .passes = std::move(passes)});
    Technique technique = plainTechnique(
        std::make_shared<const Model>(Model{.name = name, .unlit = true, .kind = WholeShader{effect}}));
    return {std::move(name), std::move(technique), prices};
}

Kernel pricing(Work work, std::vector<EffectPass> passes) {
    return kernelOf(std::string(kWorkRows[static_cast<std::size_t>(work)].name), work, std::move(passes));
}

Channel bufferOfPass(std::size_t pass, Channel::Filter filter) {
    return {.kind = Channel::Kind::Buffer, .pass = pass, .filter = filter, .wrap = Wrap::Clamp};
}

/// Each buffer is read by the next pass.
std::vector<EffectPass> chainOfBuffers(std::size_t count, const SizeRule& size, TargetFormat format) {
    std::vector<EffectPass> passes = {kernelPass("")};
    for (std::size_t index = 0; index < count; ++index) {
        passes.back().name = fmt::format("Buffer {}", index);
        passes.back().size = size;
        passes.back().format = format;
        passes.push_back(kernelPass("a += texelFetch(image, ivec2(0), 0);\n", "uniform sampler2D image;"));
        passes.back().inputs["image"] = bufferOfPass(index, Channel::Filter::Nearest);
    }
    return passes;
}

void addTapKernels(std::vector<Kernel>& kernels) {
    auto work = static_cast<int>(Work::TapNearest8);
    for (const TargetFormat format : {TargetFormat::Rgba8, TargetFormat::Rgba16f, TargetFormat::Rgba32f}) {
        for (const Channel::Filter filter :
             {Channel::Filter::Nearest, Channel::Filter::Linear, Channel::Filter::Mipmap}) {
            // The picture is reduced a little, so that two mipmaps are read.
            std::vector<EffectPass> passes = chainOfBuffers(1, SizeRule::absolute({128, 128}), format);
            passes.back() = kernelPass("vec2 uv = fract(gl_FragCoord.xy / 96.0);\n" +
                                           repeatedStatement("a += texture(image, uv + #.0 / 128.0);", 12),
                                       "uniform sampler2D image;");
            passes.back().inputs["image"] = bufferOfPass(0, filter);
            kernels.push_back(pricing(static_cast<Work>(work++), std::move(passes)));
        }
    }
}

Kernel varyingKernel() {
    constexpr int kVaryings = 12;
    EffectPass pass =
        kernelPass(repeatedStatement("a += v#;", kVaryings), repeatedStatement("in vec4 v#;", kVaryings));
    pass.vertex = {"kernel",
                   "#version 330\nin vec4 a_position;\n" + repeatedStatement("out vec4 v#;", kVaryings) +
                       "void main() {\ngl_Position = a_position;\n" +
                       repeatedStatement("v# = sin(a_position.xyxy + vec4(#.1, #.2, #.3, #.4));", kVaryings) +
                       "}\n"};
    return pricing(Work::Varying, {std::move(pass)});
}

void addTraitKernels(std::vector<Kernel>& kernels) {
    const auto add = [&](std::string name, const std::string& body) {
        kernels.push_back(kernelOf(std::move(name), Work::None, {kernelPass(body)}));
    };
    const std::string heavy = repeatedStatement("a = sin(a.yzwx + a);", 32);
    add("taken branch", "if (a.x > 0.0) {\n" + heavy + "}\n");
    add("untaken branch", "if (a.x < 0.0) {\n" + heavy + "}\n");
    add("work on uniforms", "a = iResolution.xyxy + vec4(0.0, 0.0, 1.0, 1.0);\n" + heavy + "a += b;\n");
    // Half of the stripes loop for long, which saves time only if each stripe holds whole waves.
    for (const auto& [name, stripe] : {std::pair("whole loop", "x / 65536"),
                                       {"columns of 2", "x / 2"},
                                       {"columns of 4", "x / 4"},
                                       {"rows of 2", "y / 2"},
                                       {"rows of 4", "y / 4"}}) {
        add(name, fmt::format("ivec2 p = ivec2(gl_FragCoord.xy);\nfor (int i = (p.{} & 1) * 48; i < 48; ++i) "
                              "a = sin(a.yzwx + a);\n",
                              stripe));
    }
}

}  // namespace

Scene sceneOfKernel(const Technique& kernel) {
    Scene scene;
    shaderNodeOf(scene).effect = kernel.model->effect();
    return scene;
}

std::vector<Kernel> calibrationKernels() {
    struct Row {
        Work work;
        const char* statement;
        int count;
        const char* before = "";
        const char* after = "";
        std::string declarations;
    };
    const char* toIntegers = "uvec4 i = uvec4(a * 4096.0), j = i.yzwx;\n";
    const char* fromIntegers = "a = vec4(i) / 4294967296.0;\n";
    const Row rows[] = {
        {Work::Pixel, "", 0},
        {Work::Arithmetic, "a = a.yzwx - a; b = b.wxyz - b;", 64, "b *= a;\n", "a += b;\n"},
        {Work::FusedMultiply, "a = a * a.yzwx - a.zwxy; b = b * b.yzwx - b.wxyz;", 64, "b *= a;\n",
         "a += b;\n"},
        {Work::HalfArithmetic, "c = c.yzwx - d; d = d.zwxy - c;", 64, "mediump vec4 c = a, d = b;\n",
         "a = c;\n"},
        {Work::Comparison, "a = max(a.yzwx, fract(b - a)); b = min(b.zwxy, floor(a - b));", 24},
        {Work::Modifier, "a = abs(a.yzwx - b); b = clamp(b.zwxy - a, 0.0, 1.0);", 48},
        {Work::Integer, "i = (i.yzwx + j) ^ i; j = (j.zwxy + i) ^ j;", 32, toIntegers, fromIntegers},
        {Work::IntegerMultiply, "i = i.yzwx * j + i; j = j.zwxy * i + j;", 24, toIntegers, fromIntegers},
        {Work::Derivative, "a = dFdx(a.yzwx) + b; b = dFdy(b.zwxy) + a;", 24},
        {Work::Uniform, "a = a.yzwx * values[#];", 64, "", "",
         "uniform vec4 values[64] = vec4[](vec4(1.0)" + repeatedStatement(", vec4(1.0)", 63) + ");"},
        {Work::Indexing, "a.x += values[(i.y + #u) & 63u];", 32, toIntegers, "",
         "const float values[64] = float[](0.5" + repeatedStatement(", #.25", 63) + ");"},
        // Every quad takes both sides, so the work is the same whether or not the GPU skips branches.
        {Work::Branch, "if (a.x < side) a = a.yzwx - b; else b = b.yzwx - a;", 32,
         "float side = (fract(0.5 * gl_FragCoord.x) - 0.5) * 4096.0;\n", "a += b;\n"},
        {Work::Iteration, "", 0, "for (int i = 0; i < int(iResolution.z) * 64; ++i) a.xy = a.yx - b.xy;\n"},
        {Work::Reciprocal, "a = 1.0 / (a.yzwx + a);", 48},
        {Work::SquareRoot, "a = sqrt(a.yzwx + a); a = inversesqrt(a.zwxy + a);", 24},
        {Work::Exponential, "a = exp2(a.yzwx - a);", 32},
        {Work::Logarithm, "a = log2(a.yzwx + 3.0);", 32},
        {Work::Sine, "a = sin(a.yzwx + a);", 32},
    };
    std::vector<Kernel> kernels;
    for (const Row& row : rows) {
        kernels.push_back(pricing(
            row.work, {kernelPass(row.before + repeatedStatement(row.statement, row.count) + row.after,
                                  row.declarations)}));
    }
    kernels.push_back(varyingKernel());
    kernels.push_back(
        pricing(Work::Pass, chainOfBuffers(24, SizeRule::absolute({8, 8}), TargetFormat::Rgba8)));
    kernels.push_back(pricing(Work::Byte, chainOfBuffers(3, {}, TargetFormat::Rgba32f)));
    addTapKernels(kernels);
    addTraitKernels(kernels);
    return kernels;
}

}  // namespace shadelab
