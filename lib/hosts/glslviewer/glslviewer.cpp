// One fragment shader in a file of its own, with main() or with mainImage(). With main() it is read as
// glslViewer reads it: the same text is compiled once for each of the pass macros that it tests.
#include <fmt/core.h>

#include "core/error.hpp"
#include "core/path.hpp"
#include "core/ranges.hpp"
#include "core/text.hpp"
#include "core/warning.hpp"
#include "effect/inputs.hpp"
#include "hosts/glslviewer/cascades.hpp"
#include "hosts/host.hpp"
#include "io/files.hpp"
#include "language/stage_source.hpp"

namespace shadelab {
namespace {

#if defined(__APPLE__)
constexpr const char* kPlatformMacro = "PLATFORM_OSX";
#elif defined(_WIN32)
constexpr const char* kPlatformMacro = "PLATFORM_WIN";
#else
constexpr const char* kPlatformMacro = "PLATFORM_LINUX";
#endif
constexpr int kMostBuffersOfAKind = 32;

/// Nothing if the code has a fault, which is reported when it is drawn.
std::optional<StageSource> tryReading(const Effect& effect, std::size_t pass, bool hasMeshes) {
    try {
        return readStageSource(
            *preprocessStage(withSceneMacros(effect, {hasMeshes}), pass, StageKind::Fragment),
            effect.passes[pass], StageKind::Fragment);
    } catch (const InputError&) {
        return std::nullopt;
    }
}

class GlslViewerReader {
public:
    GlslViewerReader(const HostFile& file, Effect& effect) : file_(file), effect_(effect) {
        for (const glsl::Token& token : glsl::tokenize(file.text)) {
            (token.inDirective ? inDirectives_ : inCode_).emplace(token.text);
        }
    }

    void read() {
        for (const char* macro : {"DEVLOOK_SPHERE_0", "DEVLOOK_BILLBOARD_0"}) {
            if (tests(macro)) {
                warn(fmt::format("{}: the lab does not draw glslViewer's {}", file_.name, macro));
            }
        }
        addNumbered("BUFFER_", "u_buffer", [](EffectPass& /*pass*/) {});
        addNumbered("DOUBLE_BUFFER_", "u_doubleBuffer", [](EffectPass& /*pass*/) {});
        addNumbered("PYRAMID_", "u_pyramid",
                    [&](EffectPass& /*seed*/) { addCascade(glslviewer::pyramid()); });
        addNumbered("FLOOD_", "u_flood", [&](EffectPass& /*seed*/) { addCascade(glslviewer::flood()); });
        addNumbered("SCENE_BUFFER_", "u_sceneBuffer",
                    [](EffectPass& pass) { pass.role = EffectPass::Role::Meshes; });
        if (tests("BACKGROUND")) {
            add("BACKGROUND").role = EffectPass::Role::Backdrop;
        }
        add("").role = EffectPass::Role::Main;
        if (tests("POSTPROCESSING")) {
            effect_.passes.back().format = TargetFormat::Rgba8;
            offerLast("u_scene");
            add("POSTPROCESSING");
        }
        // Several passes share the text, so an edit of it holds for all of them.
        (effect_.passes.size() > 1 ? effect_.common : effect_.passes.front().fragment) = {file_.name,
                                                                                          file_.text};
        for (const char* sampler : {"backbuffer", "u_backbuffer"}) {
            if (inCode_.contains(sampler)) {
                offerLast(sampler, Channel::Filter::Nearest, Wrap::Clamp);
            }
        }
        connectBuffers();
        if (hasFeedback(effect_) && bufferUses(effect_).back().history > 0) {
            effect_.passes.back().format = TargetFormat::Rgba8;
            addCopyingPass(effect_);
        }
    }

private:
    [[nodiscard]] bool tests(const std::string& macro) const {
        const std::size_t definition = file_.text.find("#define " + macro);
        return inDirectives_.contains(macro) &&
               (definition == std::string::npos || glsl::tokenAt(file_.text, definition + 8).text != macro);
    }

    EffectPass& add(const std::string& macro) {
        EffectPass& pass =
            effect_.passes.emplace_back(EffectPass{.name = macro.empty() ? "Image" : macro,
                                                   .fragment = {file_.name},
                                                   .defines = {{"GLSLVIEWER", "352"}, {kPlatformMacro, ""}},
                                                   .clears = true});
        pass.defines.emplace(macro.empty() ? "MODEL_VERTEX_TEXCOORD" : macro,
                             macro.empty() ? "v_texcoord" : "");
        return pass;
    }

    void offerLast(const std::string& sampler, Channel::Filter filter = Channel::Filter::Linear,
                   Wrap wrap = Wrap::Repeat) {
        buffers_[sampler] = {
            .kind = Channel::Kind::Buffer, .pass = effect_.passes.size() - 1, .filter = filter, .wrap = wrap};
    }

    /// A comment after the sampler's declaration gives a scale, or a width and a height.
    [[nodiscard]] SizeRule sizeOf(const std::string& sampler) const {
        const std::size_t end = file_.text.find(sampler + ';');
        const std::string_view rest =
            end == std::string::npos
                ? ""
                : trim(
                      split(std::string_view(file_.text).substr(end + sampler.size() + 1, 80), '\n').front());
        const std::string_view word = rest.starts_with("//") ? split(trim(rest.substr(2)), ' ').front() : "";
        const std::vector<std::string_view> sides = split(word, 'x');
        const std::optional<double> first = parseNumber(sides.front());
        const std::optional<double> second = parseNumber(sides.back());
        if (!first || !second || *first <= 0 || *second <= 0 || (sides.size() == 1 && *first == 1)) {
            return {};
        }
        return sides.size() == 1
                   ? SizeRule::onBothAxes({.scale = *first, .rounding = AxisRule::Rounding::Down})
                   : SizeRule{{AxisRule::Source::Absolute, 0, *first},
                              {AxisRule::Source::Absolute, 0, *second}};
    }

    template <typename Complete>
    void addNumbered(const std::string& macro, const std::string& sampler, const Complete& complete) {
        for (int number = 0; number < kMostBuffersOfAKind; ++number) {
            if (const std::string suffix = std::to_string(number); tests(macro + suffix)) {
                EffectPass& pass = add(macro + suffix);
                pass.size = sizeOf(sampler + suffix);
                complete(pass);
                const bool isPyramid = macro == "PYRAMID_";
                offerLast(sampler + suffix, isPyramid ? Channel::Filter::Nearest : Channel::Filter::Linear,
                          isPyramid ? Wrap::Clamp : Wrap::Repeat);
            }
        }
    }

    /// It works on what the last pass drew.
    void addCascade(const glslviewer::Cascade& cascade) {
        const EffectPass seed = effect_.passes.back();
        EffectPass& pass = add(cascade.macro);
        pass.name = fmt::format("{} of {}", cascade.macro, seed.name);
        pass.size = seed.size;
        pass.steps = cascade.steps;
        if (!tests(cascade.macro)) {
            pass.fragment = cascade.builtIn;
            pass.isBuiltIn = true;
        }
        for (const char* sampler : cascade.samplers) {
            pass.inputs[sampler] = {.kind = Channel::Kind::Buffer,
                                    .pass = effect_.passes.size() - 2,
                                    .filter = Channel::Filter::Linear,
                                    .wrap = cascade.wrap};
        }
    }

    /// A shader that was written for a model may not compile without one.
    [[nodiscard]] std::optional<StageSource> readsInAnyScene(std::size_t pass) const {
        std::optional<StageSource> stage = tryReading(effect_, pass, true);
        if (const std::optional<StageSource> flat = tryReading(effect_, pass, false);
            stage && flat && flat->source->fault.empty()) {
            stage->used.insert(flat->used.begin(), flat->used.end());
        }
        return stage;
    }

    // Every pass declares every sampler. Only one that it really reads may make it wait for an earlier frame.
    void connectBuffers() {
        for (std::size_t index = 0; index < effect_.passes.size() && !buffers_.empty(); ++index) {
            const std::optional<StageSource> stage = readsInAnyScene(index);
            for (auto [sampler, channel] : buffers_) {
                channel.framesAgo = channel.pass < index ? 0 : 1;
                if (channel.framesAgo == 0 || !stage || stage->reads(sampler)) {
                    effect_.passes[index].inputs.emplace(sampler, channel);
                }
            }
        }
    }

    const HostFile& file_;
    Effect& effect_;
    glsl::Names inDirectives_;
    glsl::Names inCode_;
    Channels buffers_;
};

bool needsOwnVertexStage(const Effect& effect) {
    const std::optional<StageSource> stage = tryReading(effect, mainPassOf(effect), true);
    return stage && std::ranges::any_of(stage->inputs, [&](const ShaderVariable& input) {
               const std::string name = stage->nameOf(input);
               const std::optional<Meaning> meaning = meaningOfAttribute(name.substr(name.find('.') + 1));
               return stage->reads(input.name) && (!meaning || meaning == Meaning::SecondUv);
           });
}

void addVertexFileBeside(const HostFile& file, Effect& effect) {
    for (const char* extension : {".vert", ".vs"}) {
        const std::filesystem::path path = pathFromUtf8(file.name).replace_extension(extension);
        if (std::error_code ignored;
            effect.files.empty() || !std::filesystem::is_regular_file(path, ignored)) {
            continue;
        }
        if (needsOwnVertexStage(effect)) {
            effect.passes[mainPassOf(effect)].vertex = {toUtf8(path), readShaderText(path), path};
            effect.files.push_back(absolutePath(path));
        } else {
            effect.idleVertexFile = path;
        }
        return;
    }
}

void readFragmentFile(const HostFile& file, Effect& effect) {
    effect.description = file.text.starts_with("//") ? trim(split(file.text, '\n').front().substr(2)) : "";
    constexpr auto kMeshes = &SceneTraits::hasMeshes;
    effect.sceneMacros = {{"MODEL_VERTEX_NORMAL", "v_normal", kMeshes},
                          {"MODEL_VERTEX_TEXCOORD", "v_texcoord", kMeshes},
                          {"MODEL_VERTEX_COLOR", "v_color", kMeshes},
                          {"MODEL_VERTEX_TANGENT", "v_tangent", kMeshes},
                          {"MODEL_PRIMITIVE_TRIANGLES", "", kMeshes},
                          {"MATERIAL_BASECOLOR", "u_materialColor", &SceneTraits::hasMaterials},
                          {"MATERIAL_ROUGHNESS", "u_materialRoughness", &SceneTraits::hasMaterials},
                          {"MATERIAL_METALLIC", "u_materialMetallic", &SceneTraits::hasMaterials},
                          {"MATERIAL_BASECOLORMAP", "u_baseColorMap", &SceneTraits::hasColorMaps},
                          {"MATERIAL_NORMALMAP", "u_normalMap", &SceneTraits::hasNormalMaps},
                          {"LIGHT_SHADOWMAP", "u_lightShadowMap", kMeshes, false},
                          {"LIGHT_SHADOWMAP_SIZE", fmt::format("{}.0", kShadowMapSide), kMeshes, false},
                          {"SCENE_CUBEMAP", "u_cubeMap", &SceneTraits::hasEnvironment, false}};
    const glsl::Names words = glsl::wordsIn(file.text);
    if (words.contains("mainImage") && !words.contains("main")) {
        effect.passes.push_back({"Image", {file.name, file.text}});
        return;
    }
    GlslViewerReader(file, effect).read();
    addVertexFileBeside(file, effect);
}

void writeFragmentFile(const Effect& effect, const HostFile& original, const std::filesystem::path& path,
                       const FileSink& sink) {
    const std::vector<const CodeText*> texts = editableTextsOf(effect);
    if (texts.size() != 1) {
        throw InputError(original.name + " can hold only one pass");
    }
    const std::string bytes = effect.files.empty() ? "" : readBytes(effect.files.front());
    sink(path, encodeTextLike(bytes, texts.front()->text));
    if (const CodeText& vertex = effect.passes[mainPassOf(effect)].vertex; !vertex.text.empty()) {
        const std::filesystem::path beside =
            std::filesystem::path(path).replace_extension(extensionOf(path) == ".fs" ? ".vs" : ".vert");
        sink(beside, vertex.text);
    }
}

}  // namespace

bool isFragmentFile(const HostFile& file) {
    const std::string extension = extensionOf(pathFromUtf8(file.name));
    return extension == ".glsl" || extension == ".frag" || extension == ".fs";
}

Host glslViewerHost() {
    return {"a .frag, .fs or .glsl file", isFragmentFile, readFragmentFile, writeFragmentFile};
}

}  // namespace shadelab
