#pragma once

#include <algorithm>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace shadelab {

struct SourceLine {
    std::string file;
    int number = 0;    ///< From 1; 0 for a line that shadelab added.
    std::string text;  ///< As the user wrote it.
};

/// "file:12: cause", and below it the line itself.
std::string faultAt(const SourceLine& line, std::string_view cause);

/// A user's GLSL, in which each line knows where it came from.
struct UserSource {
    std::string extensions;  ///< Its #extension lines, which must come before all code.
    std::string text;
    std::vector<SourceLine> lines;

    void add(std::string_view line, const std::string& file, int number) {
        text.append(line).push_back('\n');
        lines.push_back({file, number, std::string(line)});
    }

    /// The line of a piece of `text`.
    [[nodiscard]] const SourceLine& lineOf(std::string_view piece) const {
        return lines.at(static_cast<std::size_t>(std::count(text.data(), piece.data(), '\n')));
    }
};

/// Everything that a user's code declares at file scope gets a prefix, so that it cannot collide with the
/// library's names or GLSL's own. GLSL reserves names with two underscores in a row, so _x takes another.
inline std::string prefixedName(std::string_view name) {
    return std::string(name.starts_with('_') ? "userx" : "user_").append(name);
}

struct ShaderStage {
    std::string text;
    std::shared_ptr<const UserSource> userSource;  ///< Null when the stage holds no code of the user's.
    int firstUserLine = 0;                         ///< The line of `text`, from 1, where that code starts.
};

struct ShaderSources {
    ShaderStage vertex;
    ShaderStage fragment;
};

/// A driver's compile log, with the user's own files, lines and names in place of the assembled ones.
std::string explainCompileLog(std::string_view log, const ShaderStage& stage);

}  // namespace shadelab
