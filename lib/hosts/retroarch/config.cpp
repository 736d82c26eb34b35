#include "hosts/retroarch/config.hpp"

#include <fmt/core.h>

#include "core/error.hpp"
#include "core/limits.hpp"
#include "core/path.hpp"
#include "core/text.hpp"
#include "core/warning.hpp"
#include "io/images/texture_file.hpp"

namespace shadelab::retroarch {
namespace {

/// Up to the closing quote, or without quotes up to a space or a comment.
std::string valueIn(std::string_view text) {
    text = trim(text);
    return std::string(text.starts_with('"') ? text.substr(1, text.find('"', 1) - 1)
                                             : text.substr(0, text.find_first_of(" \t#")));
}

void addLines(std::string_view text, const std::filesystem::path& file, Config& config) {
    int number = 0;
    for (const std::string_view line : split(text, '\n')) {
        ConfigEntry entry{.place = fmt::format("{}:{}", toUtf8(file), ++number)};
        if (line.starts_with("#reference ") || line.starts_with("#include ")) {
            entry.value = valueIn(line.substr(line.find(' ')));
        }
        if (line.starts_with("#reference ")) {
            config.references.push_back(entry);
        } else if (line.starts_with("#include ")) {
            const std::filesystem::path included = Config{file}.requireFile(entry);
            if (std::ranges::count(config.includes, included) > 0 ||
                config.includes.size() >= limits::kPresetReferences) {
                entry.refuse(fmt::format("{} is included twice, or after the limit of {} files", entry.value,
                                         limits::kPresetReferences));
            }
            config.includes.push_back(included);
            addLines(readShaderText(included), included, config);
        } else if (trim(line).starts_with('#') || trim(line).starts_with("//")) {
            config.comments.emplace_back(trim(line));
        } else if (const std::size_t equals = line.find('='); equals != std::string_view::npos) {
            entry.key = trim(line.substr(0, equals));
            entry.value = valueIn(line.substr(equals + 1));
            if (entry.key.find_first_of(" \t#\"") == std::string::npos) {
                config.entries.emplace(entry.key, entry);
            }
        }
    }
}

/// Only those that do not depend on the game or on RetroArch's settings.
std::string withWildcards(std::string name, const std::filesystem::path& preset) {
    const std::string language = extensionOf(preset) == ".glslp" ? "glsl" : "slang";
    for (const auto& [wildcard, text] :
         {std::pair<std::string_view, std::string>("$PRESET$", toUtf8(preset.stem())),
          {"$PRESET-DIR$", toUtf8(absolutePath(preset).parent_path().filename())},
          {"$VID-DRV-SHADER-EXT$", language},
          {"$VID-DRV-PRESET-EXT$", language + 'p'}}) {
        if (const std::size_t at = name.find(wildcard); at != std::string::npos) {
            name.replace(at, wildcard.size(), text);
        }
    }
    return name;
}

}  // namespace

std::optional<double> leadingNumber(std::string_view text) {
    constexpr std::size_t kLongest = 64;
    text = trim(text);
    text = text.substr(text.starts_with('+') ? 1 : 0, kLongest);
    for (text = text.substr(0, text.find_first_not_of("0123456789.-+eE")); !text.empty();
         text.remove_suffix(1)) {
        if (const std::optional<double> number = parseNumber(text)) {
            return std::clamp(*number, -1e37, 1e37);
        }
    }
    return std::nullopt;
}

void ConfigEntry::refuse(std::string_view cause) const {
    throw InputError(fmt::format("{}: {}", place, cause));
}

double ConfigEntry::number() const {
    const std::optional<double> parsed = leadingNumber(value);
    if (!parsed) {
        warn(fmt::format("{}: {} is not a number, so RetroArch takes {} as 0", place, value, key));
    }
    return parsed.value_or(0);
}

const ConfigEntry* Config::find(std::string_view key) const {
    const auto entry = entries.find(key);
    return entry != entries.end() && !entry->second.value.empty() ? &entry->second : nullptr;
}

std::optional<bool> Config::flag(std::string_view key) const {
    const ConfigEntry* entry = find(key);
    if (entry == nullptr) {
        return std::nullopt;
    }
    const bool isTrue = entry->value == "true" || entry->value == "1";
    if (isTrue || entry->value == "false" || entry->value == "0") {
        return isTrue;
    }
    warn(fmt::format("{}: {} takes true, false, 1 or 0, so RetroArch ignores \"{}\"", entry->place, key,
                     entry->value));
    return std::nullopt;
}

std::optional<std::filesystem::path> Config::findFile(const ConfigEntry& entry) const {
    std::filesystem::path folder = file.parent_path();
    std::optional<std::filesystem::path> found;
    // A colon stands for RetroArch's own folder, which is one of those above the preset.
    if (entry.value.starts_with(":/") || entry.value.starts_with(":\\")) {
        for (folder = absolutePath(file); !found && folder != folder.parent_path();
             folder = folder.parent_path()) {
            found = findNamedFile(entry.value.substr(2), folder.parent_path());
        }
        return found;
    }
    found = findNamedFile(withWildcards(entry.value, file), folder);
    found = found ? found : findNamedFile(entry.value, folder);
    return found ? std::optional(found->lexically_normal()) : std::nullopt;
}

std::filesystem::path Config::requireFile(const ConfigEntry& entry) const {
    const std::optional<std::filesystem::path> found = findFile(entry);
    if (!found) {
        entry.refuse(fmt::format("cannot find \"{}\"", entry.value));
    }
    return *found;
}

Config parseConfig(std::string_view text, const std::filesystem::path& file) {
    Config config{file};
    addLines(text, file, config);
    return config;
}

}  // namespace shadelab::retroarch
