#include <fmt/core.h>

#include "core/path.hpp"
#include "core/ranges.hpp"
#include "core/text.hpp"
#include "hosts/retroarch.hpp"
#include "hosts/retroarch/preset.hpp"
#include "hosts/retroarch/shader_text.hpp"
#include "language/glsl_text.hpp"

namespace shadelab::retroarch {
namespace {

/// Writes the files that a preset needs into its folder. Each is written once, under a name of its own.
class PresetFolder {
public:
    PresetFolder(std::filesystem::path folder, const FileSink& sink)
        : folder_(std::move(folder)), sink_(sink) {}

    /// Returns its path from the preset.
    std::string add(std::string_view kind, const std::filesystem::path& original,
                    const std::string& content) {
        std::string stem = toUtf8(original.stem());
        std::ranges::replace(stem, '"', '-');
        for (int copy = 1;; ++copy) {
            std::string name = fmt::format("{}/{}{}{}", kind, stem, copy == 1 ? "" : fmt::format("-{}", copy),
                                           extensionOf(original));
            // Many file systems ignore the case of letters.
            const auto [entry, isNew] = written_.try_emplace(lowerAscii(name), name, content);
            if (isNew) {
                sink_(folder_ / pathFromUtf8(name), content);
            }
            if (entry->second.second == content) {
                return entry->second.first;
            }
        }
    }

private:
    std::filesystem::path folder_;
    const FileSink& sink_;
    std::map<std::string, std::pair<std::string, std::string>> written_;
};

/// Those of the passes and textures. An old value of a parameter is none of them.
bool describesPasses(const std::string& key, const Preset& preset) {
    const std::string stem = key.substr(0, key.find_last_not_of("0123456789") + 1);
    return passKeyStems().contains(stem) || stem == "feedback_pass" || stem == "textures" ||
           std::ranges::any_of(preset.textures, [&](const PresetTexture& texture) {
               return key == texture.name + "_linear" || key == texture.name + "_mipmap" ||
                      key == texture.name + "_wrap_mode";
           });
}

std::string lineOf(std::string_view key, std::string_view value) {
    return fmt::format("{} = \"{}\"\n", key, value);
}

/// Sets each parameter that the shaders declare with another value.
std::string overridesFor(const Effect& effect, std::span<const std::string> shaders) {
    std::vector<std::string> names;
    std::string lines;
    glsl::Names seen;
    for (const std::string& shader : shaders) {
        for (const std::string_view line : split(shader, '\n')) {
            const std::optional<HostParameter> declared = parameterIn(line);
            const HostParameter* own = declared && seen.insert(declared->name).second
                                           ? findBy(effect.parameters, declared->name, &HostParameter::name)
                                           : nullptr;
            if (declared && own != nullptr && own->initial != declared->initial) {
                names.push_back(own->name);
                lines += lineOf(own->name, fmt::format("{}", own->initial));
            }
        }
    }
    return names.empty() ? "" : '\n' + lineOf("parameters", join(names, ";")) + lines;
}

}  // namespace

void writePreset(const Effect& effect, const HostFile& /*original*/, const std::filesystem::path& path,
                 const FileSink& sink) {
    const Preset preset = presetOf(effect);
    const std::vector<std::string> shaders = mapped(editableTextsOf(effect), [&](const CodeText* code) {
        return preset.isSlang ? withIncludedFiles(*code) : code->text;
    });
    if (!isPresetFile(path)) {
        return sink(path, encodeTextLike(readBytes(preset.passes.front().shader), shaders.front()));
    }
    PresetFolder folder(path.parent_path(), sink);
    std::string text;
    for (const std::string& comment : preset.comments) {
        // An indented directive is a comment to RetroArch, and must stay one.
        text +=
            fmt::format("# {}\n", trim(std::string_view(comment).substr(comment.starts_with('#') ? 1 : 2)));
    }
    text += lineOf("shaders", std::to_string(shaders.size()));
    for (std::size_t number = 0; number < shaders.size(); ++number) {
        text += lineOf(fmt::format("shader{}", number),
                       folder.add("shaders", preset.passes.at(number).shader, shaders[number]));
    }
    text += '\n';
    for (const auto& [key, entry] : preset.root.entries) {
        text += describesPasses(key, preset) ? lineOf(key, entry.value) : "";
    }
    for (const PresetTexture& texture : preset.textures) {
        text += lineOf(texture.name, folder.add("textures", texture.file, readBytes(texture.file)));
    }
    sink(path, text + overridesFor(effect, shaders));
}

}  // namespace shadelab::retroarch
