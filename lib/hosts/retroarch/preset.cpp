// The keys and their defaults are those of RetroArch's gfx/video_shader_parse.c.
#include "hosts/retroarch/preset.hpp"

#include <fmt/core.h>

#include "core/error.hpp"
#include "core/limits.hpp"
#include "core/path.hpp"
#include "core/text.hpp"
#include "core/warning.hpp"

namespace shadelab::retroarch {
namespace {

Channel samplingOf(bool isLinear, bool usesMipmaps, const ConfigEntry* wrap) {
    static const std::map<std::string, Wrap> wraps = {
        {"clamp_to_edge", Wrap::Clamp}, {"repeat", Wrap::Repeat}, {"mirrored_repeat", Wrap::Mirror}};
    const bool hasBorder = wrap == nullptr || !wraps.contains(wrap->value);
    if (wrap != nullptr && hasBorder && wrap->value != "clamp_to_border") {
        warn(fmt::format("{}: RetroArch knows no wrap mode \"{}\", and takes clamp_to_border", wrap->place,
                         wrap->value));
    }
    return {.filter = usesMipmaps ? Channel::Filter::Mipmap
                      : isLinear  ? Channel::Filter::Linear
                                  : Channel::Filter::Nearest,
            .wrap = hasBorder ? Wrap::Clamp : wraps.at(wrap->value),
            .flips = false,
            .hasBorder = hasBorder,
            .hasNearestMipmaps = usesMipmaps && !isLinear};
}

int wholeNumberOf(const ConfigEntry& entry) {
    return static_cast<int>(std::clamp(entry.number(), -1e9, 1e9));
}

/// The key for both axes comes before that for one.
const ConfigEntry* ofAxis(const Preset& preset, std::string_view stem, char axis, int number) {
    const ConfigEntry* both = preset.root.find(fmt::format("{}{}", stem, number));
    return both != nullptr ? both : preset.root.find(fmt::format("{}_{}{}", stem, axis, number));
}

AxisRule axisRule(const Preset& preset, char axis, int number) {
    const ConfigEntry* type = ofAxis(preset, "scale_type", axis, number);
    const ConfigEntry* scale = ofAxis(preset, "scale", axis, number);
    AxisRule rule{.source = AxisRule::Source::Input,
                  .scale = scale != nullptr ? scale->number() : 1,
                  .rounding = preset.isSlang ? AxisRule::Rounding::Nearest : AxisRule::Rounding::Down};
    if (type != nullptr && type->value == "viewport") {
        rule.source = AxisRule::Source::Output;
    } else if (type != nullptr && type->value == "absolute") {
        rule.source = AxisRule::Source::Absolute;
        rule.scale = std::floor(rule.scale);
    } else if (type != nullptr && type->value != "source") {
        type->refuse(fmt::format("a scale type is source, viewport or absolute, not \"{}\"", type->value));
    }
    if (scale != nullptr && (rule.scale < 0 || rule.scale > limits::kOutputSide)) {
        scale->refuse(fmt::format("a scale is from 0 to {}", limits::kOutputSide));
    }
    return rule;
}

class PresetReader {
public:
    Preset read(const HostFile& file) && {
        preset_.isSlang = extensionOf(pathFromUtf8(file.name)) == ".slangp";
        follow(parseConfig(file.text, pathFromUtf8(file.name)), true);
        const Config& root = preset_.root;
        const ConfigEntry* count = root.find("shaders");
        if (count == nullptr) {
            throw InputError(toUtf8(root.file) +
                             ": a preset needs \"shaders\", the number of its passes, or a #reference");
        }
        const int passes = wholeNumberOf(*count);
        if (passes < 1 || passes > limits::kPresetPasses) {
            count->refuse(fmt::format("a preset has from 1 to {} passes", limits::kPresetPasses));
        }
        for (int number = 0; number < passes; ++number) {
            addPass(number, *count);
        }
        if (const ConfigEntry* feedback = root.find("feedback_pass");
            feedback != nullptr && wholeNumberOf(*feedback) >= 0) {
            preset_.feedbackPass = wholeNumberOf(*feedback);
        }
        addTextures();
        return std::move(preset_);
    }

private:
    // The first reference of each file leads to the passes. The others, and the files on the way, set only
    // parameters and textures.
    void follow(Config config, bool leadsToPasses) {
        open_.push_back(absolutePath(config.file).lexically_normal());
        for (const ConfigEntry& reference : config.references) {
            const std::filesystem::path path = config.requireFile(reference);
            if (std::ranges::count(open_, absolutePath(path).lexically_normal()) > 0) {
                reference.refuse(fmt::format("this reference to {} makes a cycle", reference.value));
            }
            if (preset_.files.size() >= limits::kPresetReferences) {
                reference.refuse(
                    fmt::format("a preset may refer to at most {} files", limits::kPresetReferences));
            }
            preset_.files.push_back(path);
            follow(parseConfig(readShaderText(path), path),
                   leadsToPasses && &reference == config.references.data());
        }
        open_.pop_back();
        for (const auto& [key, entry] : config.entries) {
            preset_.overrides[key] = entry;
            fileOfKey_[key] = config.file;
        }
        preset_.comments.insert(preset_.comments.end(), config.comments.begin(), config.comments.end());
        preset_.files.insert(preset_.files.end(), config.includes.begin(), config.includes.end());
        if (leadsToPasses && config.references.empty()) {
            preset_.root = std::move(config);
        }
    }

    void addPass(int number, const ConfigEntry& count) {
        const Config& root = preset_.root;
        const auto key = [&](std::string_view stem) { return fmt::format("{}{}", stem, number); };
        const ConfigEntry* shader = root.find(key("shader"));
        if (shader == nullptr) {
            count.refuse(fmt::format("there are {} shaders, but no {}", count.value, key("shader")));
        }
        preset_.passes.push_back(readPassKeys(preset_, number));
        preset_.passes.back().shader = root.requireFile(*shader);
    }

    void addTextures() {
        const Config& root = preset_.root;
        const ConfigEntry* names = root.find("textures");
        if (names == nullptr) {
            return;
        }
        for (const std::string_view piece : split(names->value, ';')) {
            const std::string name(piece);
            if (name.empty()) {
                continue;
            }
            if (root.find(name) == nullptr) {
                names->refuse(fmt::format("no line gives the file of the texture {}", name));
            }
            preset_.textures.push_back(
                {name, Config{fileOfKey_.at(name)}.requireFile(preset_.overrides.at(name)),
                 samplingOf(root.flag(name + "_linear").value_or(true),
                            root.flag(name + "_mipmap").value_or(false), root.find(name + "_wrap_mode"))});
        }
    }

    Preset preset_;
    std::vector<std::filesystem::path> open_;
    std::map<std::string, std::filesystem::path> fileOfKey_;
};

}  // namespace

bool isPresetFile(const std::filesystem::path& path) {
    return extensionOf(path) == ".glslp" || extensionOf(path) == ".slangp";
}

const glsl::Names& passKeyStems() {
    static const glsl::Names stems = [] {
        glsl::Names all(kSamplingKeys.begin(), kSamplingKeys.end());
        all.insert(kSizeKeys.begin(), kSizeKeys.end());
        all.insert(kTargetKeys.begin(), kTargetKeys.end());
        all.insert(kFrameKeys.begin(), kFrameKeys.end());
        return all;
    }();
    return stems;
}

PresetPass readPassKeys(const Preset& preset, int number) {
    const Config& root = preset.root;
    const auto key = [&](std::string_view stem) { return fmt::format("{}{}", stem, number); };
    const ConfigEntry* alias = root.find(key("alias"));
    const ConfigEntry* modulus = root.find(key("frame_count_mod"));
    // The driver "gl" gives its buffers one level, wherever OpenGL has immutable textures.
    const bool usesMipmaps = root.flag(key("mipmap_input")).value_or(false) && preset.isSlang;
    PresetPass pass{.alias = alias != nullptr ? alias->value : "",
                    .sampling = samplingOf(root.flag(key("filter_linear")).value_or(false), usesMipmaps,
                                           root.find(key("wrap_mode"))),
                    .holdsFloats = root.flag(key("float_framebuffer")).value_or(false),
                    .holdsSrgb = root.flag(key("srgb_framebuffer")).value_or(false),
                    .frameCountModulus = modulus != nullptr ? std::max(wholeNumberOf(*modulus), 0) : 0};
    if (ofAxis(preset, "scale_type", 'x', number) != nullptr ||
        ofAxis(preset, "scale_type", 'y', number) != nullptr) {
        pass.size = SizeRule{axisRule(preset, 'x', number), axisRule(preset, 'y', number)};
    }
    return pass;
}

Preset presetOf(const Effect& effect) {
    return std::any_cast<Preset>(effect.hostLayout);
}

Preset readPreset(const HostFile& file) {
    const std::filesystem::path path = pathFromUtf8(file.name);
    if (isPresetFile(path)) {
        return PresetReader().read(file);
    }
    return {.isSlang = extensionOf(path) == ".slang",
            .passes = {{.shader = path, .sampling = samplingOf(false, false, nullptr), .text = file.text}}};
}

}  // namespace shadelab::retroarch
