// A preset numbers its passes, and its shaders name earlier passes by number or by distance. Adding a pass
// changes both. How a pass's result is sampled is said by the keys of the pass after it, so those move too.
#include <fmt/core.h>

#include "core/path.hpp"
#include "core/ranges.hpp"
#include "hosts/retroarch.hpp"
#include "hosts/retroarch/generated_shader.hpp"
#include "hosts/retroarch/preset.hpp"
#include "hosts/retroarch/shader_text.hpp"
#include "language/glsl_text.hpp"

namespace shadelab::retroarch {
namespace {

/// The place of the preset's pass 0, after those that hold the game's frames.
std::size_t firstPassOf(const Effect& effect) {
    return std::ranges::find(effect.passes, true, &EffectPass::isOfPreset) - effect.passes.begin();
}

class PassInserter {
public:
    PassInserter(const Effect& effect, const GeneratedPasses& generated)
        : effect_(effect),
          generated_(generated),
          old_(presetOf(effect)),
          new_(old_),
          firstPass_(firstPassOf(effect)),
          newNumbers_(placesAfterInserting(generated, firstPass_, old_.passes.size())) {}

    Effect build() && {
        new_.passes.clear();
        for (std::size_t number = 0; number <= newNumbers_.back(); ++number) {
            for (const std::string& stem : passKeyStems()) {
                new_.root.entries.erase(fmt::format("{}{}", stem, number));
            }
        }
        for (std::size_t number = 0; number < old_.passes.size(); ++number) {
            if (const auto own = generated_.find(firstPass_ + number); own != generated_.end()) {
                addGenerated(number, own->second);
            } else {
                addUnchanged(number);
            }
        }
        if (old_.feedbackPass && *old_.feedbackPass < newNumbers_.size()) {
            new_.feedbackPass = newNumbers_[*old_.feedbackPass];
            new_.root.entries["feedback_pass"].value = std::to_string(newNumbers_[*old_.feedbackPass]);
        }
        Effect result = effect_;
        result.passes.clear();
        buildEffect(std::move(new_), result);
        result.parameters = effect_.parameters;
        result.files = effect_.files;
        return result;
    }

private:
    void setKey(std::string_view stem, std::string value) {
        const std::string key = fmt::format("{}{}", stem, new_.passes.size());
        new_.root.entries[key] = {key, std::move(value), toUtf8(new_.root.file)};
    }

    void copyKeys(std::span<const char* const> stems, std::size_t from) {
        for (const char* stem : stems) {
            if (const ConfigEntry* entry = old_.root.find(fmt::format("{}{}", stem, from))) {
                setKey(stem, entry->value);
            }
        }
    }

    void setSampling(const Channel& channel) {
        setKey("filter_linear", channel.filter == Channel::Filter::Nearest ? "false" : "true");
        setKey("wrap_mode", channel.hasBorder              ? "clamp_to_border"
                            : channel.wrap == Wrap::Clamp  ? "clamp_to_edge"
                            : channel.wrap == Wrap::Mirror ? "mirrored_repeat"
                                                           : "repeat");
    }

    void setSize(const SizeRule& size) {
        for (const auto& [axis, rule] : {std::pair('x', size.width), {'y', size.height}}) {
            setKey(fmt::format("scale_type_{}", axis), rule.source == AxisRule::Source::Input ? "source"
                                                       : rule.source == AxisRule::Source::Output
                                                           ? "viewport"
                                                           : "absolute");
            setKey(fmt::format("scale_{}", axis), fmt::format("{}", rule.scale));
        }
    }

    /// For code of the old pass `reader` that is now in the pass being added.
    [[nodiscard]] glsl::Renames renamesFor(std::size_t reader) const {
        const std::size_t own = new_.passes.size();
        glsl::Renames renames;
        const auto rename = [&](const std::string& from, std::optional<std::size_t> fromNumber,
                                const std::string& to, std::optional<std::size_t> toNumber) {
            const auto digits = [](std::optional<std::size_t> number) {
                return number ? std::to_string(*number) : "";
            };
            for (const char* part : old_.isSlang
                                        ? std::vector{"", "Size"}
                                        : std::vector{"Texture", "InputSize", "TextureSize", "TexCoord"}) {
                for (const char* prefix : {"", "ruby"}) {
                    renames[prefix + from +
                            (old_.isSlang ? part + digits(fromNumber) : digits(fromNumber) + part)] =
                        prefix + to + (old_.isSlang ? part + digits(toNumber) : digits(toNumber) + part);
                }
            }
        };
        const bool followsSource = own == (reader == 0 ? 0 : newNumbers_[reader - 1] + 1);
        if (!followsSource && reader == 0) {
            rename(old_.isSlang ? "Source" : "", {}, old_.isSlang ? "Original" : "Orig", {});
        } else if (!followsSource) {
            const std::size_t source = newNumbers_[reader - 1];
            rename(old_.isSlang ? "Source" : "", {}, old_.isSlang ? "PassOutput" : "PassPrev",
                   old_.isSlang ? source : own - source);
        }
        for (std::size_t other = 0; other < newNumbers_.size(); ++other) {
            if (old_.isSlang) {
                rename("PassOutput", other, "PassOutput", newNumbers_[other]);
                rename("PassFeedback", other, "PassFeedback", newNumbers_[other]);
            } else if (other < reader) {
                rename("Pass", other + 1, "Pass", newNumbers_[other] + 1);
                rename("PassPrev", reader - other, "PassPrev", own - newNumbers_[other]);
            }
        }
        if (!old_.isSlang && reader > 0) {
            rename("PassPrev", reader + 1, "PassPrev", own + 1);
        }
        return renames;
    }

    void addPass(std::filesystem::path shader, std::string text) {
        new_.passes.push_back(readPassKeys(new_, static_cast<int>(new_.passes.size())));
        new_.passes.back().shader = std::move(shader);
        new_.passes.back().text = std::move(text);
    }

    void addUnchanged(std::size_t number) {
        copyKeys(kSamplingKeys, number);
        copyKeys(kSizeKeys, number);
        copyKeys(kTargetKeys, number);
        copyKeys(kFrameKeys, number);
        const CodeText& code = effect_.passes[firstPass_ + number].fragment;
        // slang's sizes are members of a block.
        addPass(old_.passes[number].shader, glsl::renamed(old_.isSlang ? withIncludedFiles(code) : code.text,
                                                          renamesFor(number), glsl::Members::Renamed));
    }

    void addGenerated(std::size_t number, const std::vector<GeneratedPass>& passes) {
        const GeneratedPass* before = nullptr;
        for (const GeneratedPass& pass : passes) {
            before != nullptr ? setSampling(before->sampling) : copyKeys(kSamplingKeys, number);
            copyKeys(kFrameKeys, number);
            const SizeRule size =
                before != nullptr ? sizeAfter(before->size, pass.size).value_or(pass.size) : pass.size;
            pass.alias.empty() && size == pass.size ? copyKeys(kSizeKeys, number) : setSize(size);
            std::filesystem::path shader = old_.passes[number].shader;
            if (pass.alias.empty()) {
                copyKeys(kTargetKeys, number);
            } else {
                setKey("alias", pass.alias);
                if (pass.format != TargetFormat::Rgba8 && !old_.isSlang) {
                    setKey("float_framebuffer", "true");
                }
                shader.replace_filename(pathFromUtf8(
                    fmt::format("{}-{}{}", toUtf8(shader.stem()), pass.alias, toUtf8(shader.extension()))));
            }
            addPass(shader,
                    shaderFileFor(withNamesOfPlace(pass, number), effect_.passes[firstPass_ + number]));
            before = &pass;
        }
    }

    [[nodiscard]] GeneratedPass withNamesOfPlace(GeneratedPass pass, std::size_t reader) const {
        const glsl::Renames renames = renamesFor(reader);
        // Two old names of one texture may become the same.
        glsl::Names seen;
        const auto isRepeated = [&](std::string& name) {
            return !seen.insert(name = glsl::renamed(name, renames)).second;
        };
        std::vector<ShaderVariable> uniforms;
        for (ShaderVariable& uniform : pass.uniforms) {
            if (!isRepeated(uniform.name)) {
                uniforms.push_back(uniform);
            }
        }
        std::vector<std::string> samplers;
        for (std::string& sampler : pass.samplers) {
            if (!isRepeated(sampler)) {
                samplers.push_back(sampler);
            }
        }
        pass.uniforms = std::move(uniforms);
        pass.samplers = std::move(samplers);
        pass.vertexBody = glsl::renamed(pass.vertexBody, renames);
        pass.fragmentBody = glsl::renamed(pass.fragmentBody, renames);
        return pass;
    }

    const Effect& effect_;
    const GeneratedPasses& generated_;
    Preset old_;
    Preset new_;
    std::size_t firstPass_;
    std::vector<std::size_t> newNumbers_;  ///< Of each old pass.
};

/// R16G16_SFLOAT becomes R8G8_UNORM, so a channel that the author leaves out stays out.
std::string withNarrowFormat(std::string_view slang) {
    std::vector<std::string> lines;
    for (const std::string_view line : split(slang, '\n')) {
        std::string& own = lines.emplace_back(line);
        if (const auto format = afterPragma(line, "format"); format && format->ends_with("_SFLOAT")) {
            const std::string_view channels = format->find('A') < format->find('_')   ? "R8G8B8A8"
                                              : format->find('G') < format->find('_') ? "R8G8"
                                                                                      : "R8";
            own.replace(own.find(*format), format->size(), fmt::format("{}_UNORM", channels));
        }
    }
    return join(lines, "\n");
}

}  // namespace

InputNames namesOfAlias(const EffectPass& pass, const std::string& alias) {
    return pass.isVulkanGlsl ? InputNames{alias, alias + "Size", alias + "Size"}
                             : InputNames{alias + "Texture", alias + "InputSize", alias + "TextureSize"};
}

InputNames namesOfInput(const EffectPass& pass, std::string_view nameInCode) {
    const std::string name(nameInCode);
    const auto input = pass.inputs.find(name);
    if (input != pass.inputs.end() && input->second.image) {
        return {name};
    }
    if (pass.isVulkanGlsl) {
        const std::string stem = name.substr(0, name.find_last_not_of("0123456789") + 1);
        const bool isNumbered = stem == "OriginalHistory" || stem == "PassOutput" || stem == "PassFeedback";
        const std::string size = isNumbered ? stem + "Size" + name.substr(stem.size()) : name + "Size";
        return {name, size, size};
    }
    // A sampler that RetroArch does not know reads the pass before.
    const bool isKnown = input != pass.inputs.end() || pass.hostValues.contains(name);
    const std::string stem = isKnown ? name.substr(0, name.rfind("Tex")) : "";
    return namesOfAlias(pass, stem.starts_with("ruby") ? stem.substr(4) : stem);
}

Effect withGeneratedPasses(const Effect& effect, const GeneratedPasses& generated) {
    return PassInserter(effect, generated).build();
}

Effect withLastPassOnScreen(const Effect& effect) {
    Preset preset = presetOf(effect);
    for (const char* stem : kSizeKeys) {
        preset.root.entries.erase(fmt::format("{}{}", stem, preset.passes.size() - 1));
    }
    Effect changed = effect;
    changed.hostLayout = std::move(preset);
    return withGeneratedPasses(changed, {});
}

Effect withNarrowTargets(Effect effect, const std::set<std::size_t>& passes) {
    Preset preset = presetOf(effect);
    const std::size_t first = firstPassOf(effect);
    for (const std::size_t pass : passes) {
        preset.root.entries.erase(fmt::format("float_framebuffer{}", pass - first));
        if (CodeText& code = effect.passes[pass].fragment; preset.isSlang) {
            code.text = withNarrowFormat(withIncludedFiles(code));
        }
    }
    effect.hostLayout = std::move(preset);
    return withGeneratedPasses(effect, {});
}

}  // namespace shadelab::retroarch
