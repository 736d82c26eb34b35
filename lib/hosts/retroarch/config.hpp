#pragma once

#include "hosts/host.hpp"

// The lines of a preset, as RetroArch's reader of configuration files takes them.
namespace shadelab::retroarch {

struct ConfigEntry {
    std::string key;
    std::string value;
    std::string place;  ///< "FILE:LINE"

    /// Throws InputError with the place.
    [[noreturn]] void refuse(std::string_view cause) const;
    /// The number that the value starts with, so "1.0f" is 1. With a warning, 0 if there is none.
    [[nodiscard]] double number() const;
};

struct Config {
    std::filesystem::path file;                               ///< What its paths are relative to.
    std::map<std::string, ConfigEntry, std::less<>> entries;  ///< Where a key is repeated, the first counts.
    std::vector<ConfigEntry> references;
    std::vector<std::string> comments;  ///< Whole lines, which may hold a licence.
    std::vector<std::filesystem::path> includes;

    /// Null for a key that is absent or empty.
    [[nodiscard]] const ConfigEntry* find(std::string_view key) const;
    /// Nothing if it is absent, or with a warning if RetroArch would not understand it.
    [[nodiscard]] std::optional<bool> flag(std::string_view key) const;
    /// The file that an entry names, if it exists.
    [[nodiscard]] std::optional<std::filesystem::path> findFile(const ConfigEntry& entry) const;
    /// The same, or an InputError with the entry's place.
    [[nodiscard]] std::filesystem::path requireFile(const ConfigEntry& entry) const;
};

/// The number that a text starts with.
std::optional<double> leadingNumber(std::string_view text);

/// Throws InputError for an #include that is missing or circular.
Config parseConfig(std::string_view text, const std::filesystem::path& file);

}  // namespace shadelab::retroarch
