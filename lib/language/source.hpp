#pragma once

#include <algorithm>
#include <cstdint>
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

/// Bytes of one of the texts that a user wrote.
struct TextRange {
    int text = -1;  ///< Negative for what may not be edited, such as an included file.
    std::uint32_t begin = 0;
    std::uint32_t end = 0;

    [[nodiscard]] bool holds(const TextRange& other) const {
        return text == other.text && begin <= other.begin && other.end <= end;
    }
    auto operator<=>(const TextRange&) const = default;  // NOLINT(modernize-use-nullptr): a false alarm
};

/// Where a token of preprocessed code came from.
struct TokenOrigin {
    std::size_t offset = 0;  ///< In the preprocessed text.
    TextRange spelling;      ///< Where it is written, which may be in a #define.
    TextRange use;           ///< The whole call of the macro that made it, or else the same.
};

/// A text that a user wrote, or a part of one.
struct SourceText {
    std::string name;  ///< As messages show it.
    std::string_view text;
    int number = -1;  ///< For TextRange.
    int firstLine = 1;
    std::uint32_t firstByte = 0;
};

/// A user's GLSL, in which each line knows where it came from.
struct UserSource {
    std::string extensions;  ///< Its #extension lines, which must come before all code.
    std::string text;
    std::vector<SourceLine> lines;
    std::string version;  ///< What follows its #version: "300 es".
    std::string fault;    ///< Why a part of it could not be parsed, if so. That part is left to the driver.
    std::vector<TokenOrigin> origins;  ///< As the preprocessor left the text.

    void add(std::string_view line, const std::string& file, int number) {
        text.append(line).push_back('\n');
        lines.push_back({file, number, std::string(line)});
    }

    /// The #version to compile it with, if it asks for more than GLSL 3.30 has.
    [[nodiscard]] std::string laterVersion() const;

    /// The line of a byte of `text`.
    [[nodiscard]] const SourceLine& lineAt(std::size_t offset) const {
        return lines.at(static_cast<std::size_t>(std::count(text.data(), text.data() + offset, '\n')));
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
