#include <fmt/core.h>

#include <algorithm>

#include "core/text.hpp"
#include "language/source.hpp"

namespace shadelab {
namespace {

constexpr std::size_t kMostLogLines = 8;

struct LogEntry {
    int line = 0;  // 0 when the driver gave none.
    std::string_view message;
};

// Mesa writes "0:12(3): ...", NVIDIA "0(12) : ...", and AMD, Intel and Apple "ERROR: 0:12: ...".
LogEntry readLogEntry(std::string_view text) {
    std::string_view rest = text;
    for (const std::string_view prefix : {"ERROR: ", "WARNING: "}) {
        rest.remove_prefix(rest.starts_with(prefix) ? prefix.size() : 0);
    }
    if (!rest.starts_with("0:") && !rest.starts_with("0(")) {
        return {0, text};
    }
    rest.remove_prefix(2);
    const std::size_t digits = std::min(rest.find_first_not_of("0123456789"), rest.size());
    const std::size_t colon = rest.find(':', digits);
    const std::optional<double> line = parseNumber(rest.substr(0, digits));
    if (!line || *line > 1e9 || colon == std::string_view::npos) {
        return {0, text};
    }
    return {static_cast<int>(*line), trim(rest.substr(colon + 1))};
}

std::string withUsersNames(std::string_view message) {
    std::string text(message);
    for (const std::string_view prefix : {"user_", "userx"}) {
        for (std::size_t at = text.find(prefix); at != std::string::npos; at = text.find(prefix, at + 1)) {
            text.erase(at, prefix.size());
        }
    }
    return text;
}

std::string explained(const LogEntry& entry, const ShaderStage& stage, bool showsLine) {
    const std::vector<SourceLine>& lines = stage.userSource->lines;
    const std::string message = withUsersNames(entry.message);
    const int index = entry.line - stage.firstUserLine;
    if (entry.line == 0 || index < 0) {
        return lines.back().file + ": " + message;
    }
    if (static_cast<std::size_t>(index) >= lines.size()) {
        // An unclosed brace, or an entry point of the wrong form, shows only in the code that follows.
        return fmt::format("{}:{} (at the end, or in the lab's call of it): {}", lines.back().file,
                           lines.back().number, message);
    }
    const SourceLine& line = lines[index];
    return faultAt({line.file, line.number, showsLine ? line.text : ""}, message);
}

}  // namespace

std::string faultAt(const SourceLine& line, std::string_view cause) {
    constexpr std::size_t kLongestShown = 200;
    const std::string_view text = trim(line.text);
    return fmt::format("{}:{}: {}{}{:.{}}", line.file, line.number, cause, text.empty() ? "" : "\n    ", text,
                       kLongestShown);
}

std::string explainCompileLog(std::string_view log, const ShaderStage& stage) {
    if (!stage.userSource) {
        return std::string(trim(log));
    }
    std::vector<std::string> errors;
    int lastLine = 0;
    for (const std::string_view text : split(trim(log), '\n')) {
        const LogEntry entry = readLogEntry(trim(text));
        const bool isWarning = text.starts_with("WARNING") || entry.message.starts_with("warning");
        if (!isWarning && !entry.message.empty() && errors.size() < kMostLogLines) {
            errors.push_back(explained(entry, stage, entry.line != lastLine));
            lastLine = entry.line;
        }
    }
    if (log.find("texture(sampler2D, vec3") != std::string_view::npos) {
        errors.emplace_back(
            "A channel that is read as a cube map or a volume needs one: "
            "--channel N=builtin:sky or N=builtin:volume");
    }
    return errors.empty() ? explained({0, trim(log)}, stage, false) : join(errors, "\n");
}

}  // namespace shadelab
