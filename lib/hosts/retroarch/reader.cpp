// A preset as an effect. Its first passes hold the game's frame and the earlier frames that are read, so
// only feedback makes a picture depend on those before it. GLSL is run as RetroArch's driver "gl" runs it,
// with each picture in the corner of a larger texture, and slang as its driver "vulkan" does.
#include <fmt/core.h>

#include <utility>

#include "core/embedded.hpp"
#include "core/error.hpp"
#include "core/path.hpp"
#include "core/ranges.hpp"
#include "core/text.hpp"
#include "hosts/effect_file.hpp"
#include "hosts/retroarch.hpp"
#include "hosts/retroarch/names.hpp"
#include "hosts/retroarch/shader_text.hpp"
#include "scene/game_frames.hpp"

namespace shadelab::retroarch {
namespace {

/// A target with two channels has four here.
TargetFormat formatNamed(std::string_view name, const std::string& file) {
    static const std::map<std::string_view, TargetFormat> formats = {
        {"R8_UNORM", TargetFormat::R8},
        {"R8G8_UNORM", TargetFormat::Rgba8},
        {"R8G8B8A8_UNORM", TargetFormat::Rgba8},
        {"R8G8B8A8_SRGB", TargetFormat::Srgb8Alpha8},
        {"A2B10G10R10_UNORM_PACK32", TargetFormat::Rgb10A2},
        {"R16_SFLOAT", TargetFormat::Rgba16f},
        {"R16G16_SFLOAT", TargetFormat::Rgba16f},
        {"R16G16B16A16_SFLOAT", TargetFormat::Rgba16f},
        {"R32_SFLOAT", TargetFormat::R32f},
        {"R32G32_SFLOAT", TargetFormat::Rgba32f},
        {"R32G32B32A32_SFLOAT", TargetFormat::Rgba32f}};
    if (!formats.contains(name)) {
        throw InputError(fmt::format("{}: the lab has no target of the format {}", file, name));
    }
    return formats.at(name);
}

CodeText builtInText(std::string_view name, std::string_view file) {
    return {std::string(name),
            std::string(embeddedFile(fmt::format("lib/hosts/retroarch/{}", file)).value())};
}

struct ShaderFile {
    CodeText code;
    glsl::Names words;  ///< Members and included files too.
    std::optional<TargetFormat> format;
    std::string name;  ///< Of its #pragma name.
};

class EffectBuilder {
public:
    EffectBuilder(Preset preset, Effect& effect) : effect_(effect), preset_(std::move(preset)) {}

    void build() {
        effect_.isOpaque = effect_.listsAllInputs = effect_.filtersGame = true;
        effect_.files.insert(effect_.files.end(), preset_.files.begin(), preset_.files.end());
        std::size_t history = 0;
        for (PresetPass& pass : preset_.passes) {
            const ShaderFile& shader = shaders_.emplace_back(readShader(pass));
            pass.alias = pass.alias.empty() ? shader.name : pass.alias;
            history = std::max(history, historyNamedIn(shader.words, preset_.isSlang));
        }
        for (HostParameter& parameter : effect_.parameters) {
            if (const auto given = preset_.overrides.find(parameter.name); given != preset_.overrides.end()) {
                parameter.initial = static_cast<float>(given->second.number());
            }
        }
        for (std::size_t ago = 0; ago <= history; ++ago) {
            addGameFrame(ago);
        }
        const bool needsCopy = preset_.passes.back().size || isLastPassFedBack();
        firstPass_ = effect_.passes.size();
        lastPass_ = firstPass_ + preset_.passes.size() - (needsCopy ? 0 : 1);
        for (std::size_t number = 0; number < preset_.passes.size(); ++number) {
            addPass(number);
        }
        effect_.hostLayout = preset_;
        if (needsCopy) {
            const CodeText code = builtInText("RetroArch's last pass", "copy.glsl");
            EffectPass& pass = addQuad("the copy to the screen", code);
            pass.isBuiltIn = true;
            bindGlslNames(placeOf(preset_.passes.size(), glsl::wordsIn(code.text)), pass);
        }
    }

private:
    ShaderFile readShader(PresetPass& pass) {
        const std::filesystem::path& path = pass.shader;
        ShaderFile shader{{toUtf8(path), pass.text ? *pass.text : readShaderText(path), path}};
        if (!std::exchange(pass.text, std::nullopt) &&
            std::ranges::count(effect_.files, absolutePath(path)) == 0) {
            effect_.files.push_back(absolutePath(path));
        }
        const std::string whole = preset_.isSlang ? withIncludedFiles(shader.code) : shader.code.text;
        for (const glsl::Token& token : glsl::tokenize(whole)) {
            shader.words.emplace(token.text);
        }
        for (const std::string_view line : split(whole, '\n')) {
            if (const std::optional<HostParameter> parameter = parameterIn(line)) {
                if (parameterNames_.insert(parameter->name).second) {
                    effect_.parameters.push_back(*parameter);
                }
            } else if (const auto format = afterPragma(line, "format"); format && preset_.isSlang) {
                shader.format = formatNamed(*format, shader.code.name);
            } else if (const auto name = afterPragma(line, "name"); name && preset_.isSlang) {
                shader.name = *name;
            }
        }
        return shader;
    }

    [[nodiscard]] bool isLastPassFedBack() const {
        return preset_.isSlang && std::ranges::any_of(shaders_, [&](const ShaderFile& shader) {
                   return shader.words.contains(fmt::format("PassFeedback{}", preset_.passes.size() - 1)) ||
                          (!preset_.passes.back().alias.empty() &&
                           shader.words.contains(preset_.passes.back().alias + "Feedback"));
               });
    }

    void addGameFrame(std::size_t framesAgo) {
        effect_.passes.push_back(
            {.name =
                 framesAgo == 0 ? "the game's frame" : fmt::format("the game's frame {} before", framesAgo),
             .fragment = builtInText("the game's frame", "game_frame.glsl"),
             .inputs = {{kGameChannel, defaultGameFrame()}},
             .size = SizeRule::ofInput(0),
             .sizingInput = "iChannel0",
             .format = TargetFormat::Rgba8,
             .isBuiltIn = true,
             .clears = true,
             .hostValues = {{"shadelab_scroll", {.kind = HostValue::Kind::GameScroll}},
                            {"shadelab_framesAgo", {.numbers = {static_cast<float>(framesAgo)}}}},
             .textureSize = preset_.isSlang ? std::nullopt : std::optional(textureSize_)});
    }

    EffectPass& addQuad(std::string name, const CodeText& code) {
        return effect_.passes.emplace_back(EffectPass{
            .name = std::move(name), .fragment = code, .vertex = code, .clears = true, .isOfPreset = true});
    }

    PassPlace placeOf(std::size_t number, const glsl::Names& words) {
        return {preset_,   number, firstPass_,
                lastPass_, words,  [this](const PresetTexture& texture) { return load(texture); }};
    }

    Channel load(const PresetTexture& texture) {
        std::shared_ptr<const Image>& image = images_[texture.file];
        Channel channel = texture.sampling;
        channel.source = toUtf8(absolutePath(texture.file));
        if (!image) {
            image = loadChannel(channel.source).image;
            effect_.files.push_back(absolutePath(texture.file));
        }
        channel.image = image;
        return channel;
    }

    void addPass(std::size_t number) {
        const PresetPass& listed = preset_.passes[number];
        const ShaderFile& shader = shaders_[number];
        EffectPass& pass =
            addQuad(fmt::format("pass {}, {}", number, toUtf8(listed.shader.filename())), shader.code);
        (preset_.isSlang ? bindSlangNames : bindGlslNames)(placeOf(number, shader.words), pass);
        pass.isVulkanGlsl = preset_.isSlang;
        pass.defines = preset_.isSlang ? Macros{{"VULKAN", "100"}}
                                       : Macros{{"PARAMETER_UNIFORM", ""}, {"__VERSION__", "110"}};
        pass.defines.insert({{"_HAS_ORIGINALASPECT_UNIFORMS", ""}, {"_HAS_FRAMETIME_UNIFORMS", ""}});
        for (const PresetPass& other : preset_.passes) {
            if (!other.alias.empty() && !preset_.isSlang) {
                pass.defines.emplace(other.alias + "_ALIAS", "");
            }
        }
        if (firstPass_ + number < lastPass_) {
            describeTarget(number, pass);
        }
    }

    void describeTarget(std::size_t number, EffectPass& pass) {
        const PresetPass& listed = preset_.passes[number];
        pass.size =
            listed.size.value_or(number + 1 == preset_.passes.size() ? SizeRule() : SizeRule::ofInput(0));
        pass.sizingInput = "the pass before";
        pass.inputs[pass.sizingInput] = {.kind = Channel::Kind::Buffer,
                                         .pass = number == 0 ? 0 : firstPass_ + number - 1,
                                         .filter = Channel::Filter::Nearest};
        if (preset_.isSlang) {
            // The preset's flags count only for a pass that it gives a scale.
            pass.format = listed.size && listed.holdsSrgb ? TargetFormat::Srgb8Alpha8
                          : listed.size && listed.holdsFloats
                              ? TargetFormat::Rgba16f
                              : shaders_[number].format.value_or(TargetFormat::Rgba8);
            return;
        }
        pass.format = listed.holdsFloats ? TargetFormat::Rgba32f
                      : listed.holdsSrgb ? TargetFormat::Srgb8Alpha8
                                         : TargetFormat::Rgba8;
        // A texture is large enough for a frame that fills the game's own.
        for (const auto axis : {&SizeRule::width, &SizeRule::height}) {
            const AxisRule& rule = pass.size.*axis;
            AxisRule& largest = textureSize_.*axis;
            const bool isRelative = rule.source == AxisRule::Source::Input;
            largest.source = isRelative ? largest.source : rule.source;
            largest.scale = std::min((isRelative ? largest.scale : 1) * rule.scale, 1e9);
        }
        pass.textureSize = textureSize_;
    }

    Effect& effect_;
    Preset preset_;
    std::vector<ShaderFile> shaders_;
    std::map<std::filesystem::path, std::shared_ptr<const Image>> images_;
    glsl::Names parameterNames_;
    std::size_t firstPass_ = 0;
    std::size_t lastPass_ = 0;
    /// Of the latest pass.
    SizeRule textureSize_ =
        SizeRule::onBothAxes({.source = AxisRule::Source::Input, .rounding = AxisRule::Rounding::PowerOfTwo});
};

bool isRetroArchFile(const HostFile& file) {
    const std::filesystem::path path = pathFromUtf8(file.name);
    if (extensionOf(path) != ".glsl") {
        return isPresetFile(path) || extensionOf(path) == ".slang";
    }
    const glsl::Names words = glsl::wordsIn(file.text);
    return words.contains("VERTEX") && words.contains("FRAGMENT") &&
           (words.contains("VertexCoord") || words.contains("rubyVertexCoord"));
}

void readRetroArchFile(const HostFile& file, Effect& effect) {
    buildEffect(readPreset(file), effect);
}

}  // namespace

void buildEffect(Preset preset, Effect& effect) {
    EffectBuilder(std::move(preset), effect).build();
}

}  // namespace shadelab::retroarch

shadelab::Host shadelab::retroArchHost() {
    return {"a .glslp, .slangp or .slang of RetroArch's", retroarch::isRetroArchFile,
            retroarch::readRetroArchFile, retroarch::writePreset};
}
