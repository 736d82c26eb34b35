#pragma once

#include "technique/technique.hpp"

namespace shadelab {

struct SourceLine {
    std::string file;
    int number = 0;  ///< From 1; 0 for a line that shadelab added.
};

/// GLSL in which each line knows where it came from.
struct UserSource {
    enum class Entry { Reflectance, Brdf };

    Entry entry = Entry::Reflectance;  ///< The function that it defines for the lab to call.
    std::string extensions;            ///< Its #extension lines, which must come before all code.
    std::string text;
    std::vector<SourceLine> lines;

    void add(std::string_view line, const std::string& file, int number) {
        text.append(line).push_back('\n');
        lines.push_back({file, number});
    }
};

/// Everything that a user's code declares at file scope gets this prefix, so it cannot meet the library's
/// names or GLSL's own.
constexpr std::string_view kUserPrefix = "user_";

/// Reads a .glsl or .brdf file. In its source, uniforms have no initializers.
Model readUserModel(std::string_view name, const std::filesystem::path& path);

}  // namespace shadelab
