#include "hosts/retroarch/shader_text.hpp"

#include <fmt/core.h>

#include "core/error.hpp"
#include "core/limits.hpp"
#include "core/path.hpp"
#include "core/text.hpp"
#include "hosts/retroarch/config.hpp"
#include "io/images/texture_file.hpp"

namespace shadelab::retroarch {
namespace {

void appendWithIncludes(const CodeText& code, int depth, std::string& whole) {
    int number = 0;
    for (const std::string_view line : split(code.text, '\n')) {
        ++number;
        const bool isOptional = afterPragma(line, "include_optional").has_value();
        const std::vector<std::string_view> pieces = split(line, '"');
        if (pieces.size() < 3 || (!isOptional && !line.starts_with("#include "))) {
            whole.append(line).push_back('\n');
            continue;
        }
        const std::optional<std::filesystem::path> file = findNamedFile(pieces[1], code.file.parent_path());
        if (!file && !isOptional) {
            throw InputError(fmt::format("{}:{}: cannot find \"{}\"", code.name, number, pieces[1]));
        }
        if (depth >= limits::kIncludeDepth || whole.size() > 4 * limits::kShaderBytes) {
            throw InputError(fmt::format("{}:{}: the includes make a cycle, or are past the limit of {} MiB",
                                         code.name, number, 4 * limits::kShaderBytes >> 20));
        }
        if (file) {
            appendWithIncludes({toUtf8(*file), readShaderText(*file), *file}, depth + 1, whole);
        }
    }
}

}  // namespace

std::string withIncludedFiles(const CodeText& code) {
    std::string whole;
    appendWithIncludes(code, 0, whole);
    whole.pop_back();
    return whole;
}

std::optional<std::string_view> afterPragma(std::string_view line, std::string_view name) {
    constexpr std::string_view kStart = "#pragma ";
    if (!line.starts_with(kStart)) {
        return std::nullopt;
    }
    line = trim(line.substr(kStart.size()));
    return line.substr(0, line.find_first_of(" \t")) == name ? std::optional(trim(line.substr(name.size())))
                                                             : std::nullopt;
}

std::optional<HostParameter> parameterIn(std::string_view line) {
    const std::vector<std::string_view> pieces = split(afterPragma(line, "parameter").value_or(""), '"');
    std::vector<float> numbers;
    for (std::string_view rest = pieces.size() < 3 ? "" : trim(pieces[2]);
         const std::optional<double> number = leadingNumber(rest);) {
        numbers.push_back(static_cast<float>(*number));
        rest = trim(rest.substr(std::min(rest.find_first_of(" \t"), rest.size())));
    }
    if (numbers.size() < 3) {
        return std::nullopt;
    }
    return HostParameter{
        std::string(trim(pieces[0])),       std::string(trim(pieces[1])), numbers[0], numbers[1], numbers[2],
        numbers.size() > 3 ? numbers[3] : 0};
}

}  // namespace shadelab::retroarch
