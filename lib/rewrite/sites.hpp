#pragma once

#include "rewrite/clone_function.hpp"

// All the sites of a user's code, and the code with edits made at them.
namespace shadelab {

/// Version 0 of a function is the user's own, and version n is the one in the nth clone.
constexpr std::size_t kFunctionVersions = 4;

struct Setting {
    std::array<double, kFunctionVersions> amounts{};
    glm::dvec3 value{0.0};

    bool operator==(const Setting&) const = default;
};

/// One for each site.
using Settings = std::vector<Setting>;

/// The amount to write at a site in one version of its function, or nothing to leave the site as it is.
using AmountOf = std::function<std::optional<Amount>(std::size_t site, std::size_t version)>;

/// Every kind of edit. Where two have the same node, the later goes round the earlier.
std::span<const Rewrite* const> rewrites();

struct EditableCode {
    /// Keeps the `most` sites that could save most. Tabs whose buffers feed back have none. It refers to
    /// `userCode`, and `counts` has an entry for each of its units. What depends on the host's uniforms or on
    /// textures is frozen only if the inputs are fixed.
    EditableCode(const UserCode& userCode, std::span<const Counts> counts, std::size_t most,
                 bool hasFixedInputs = false);

    const UserCode* code = nullptr;
    std::vector<Site> sites;
    std::vector<Clone> clones;

    [[nodiscard]] Settings neutralSettings() const;
    /// Whether the site can have an amount of its own in this version.
    [[nodiscard]] bool isInVersion(const Site& site, std::size_t version) const;
    /// Whether an edit round the site does at least this much to its code.
    [[nodiscard]] bool isOverridden(const Site& site, const Settings& settings, std::size_t version,
                                    Rewrite::Original least) const;

    /// The user's texts with the edits made, and all else as it was.
    [[nodiscard]] std::vector<std::string> editedTexts(const Settings& settings) const;
    /// Makes edits in the user's texts or, if `unit` is given, in the preprocessed text of that.
    void write(const AmountOf& amountOf, glsl::Emitter& out, const CodeUnit* unit = nullptr) const;
};

/// The text of a site as the user wrote it.
inline std::string_view textOf(const UserCode& code, const TextRange& range) {
    return std::string_view(code.texts[range.text].text).substr(range.begin, range.end - range.begin);
}

}  // namespace shadelab
