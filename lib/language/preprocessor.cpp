#include "language/preprocessor.hpp"

#include <stdexcept>

#include "core/embedded.hpp"
#include "core/text.hpp"
#include "language/glsl_text.hpp"

namespace shadelab::glsl {
namespace {

bool conditionHolds(std::string_view condition, const Flags& flags) {
    bool any = false;
    bool all = true;
    bool negated = false;
    for (const Token& token : tokenize(condition)) {
        if (token.kind == Token::Kind::Word) {
            const auto flag = flags.find(token.text);
            if (flag == flags.end()) {
                throw std::logic_error("the shader library tests an unknown flag: " +
                                       std::string(token.text));
            }
            all = all && flag->second != negated;
        } else if (token.text == "|" && token.text.data()[1] == '|') {
            any = any || all;
            all = true;
        }
        negated = token.text == "!";
    }
    return any || all;
}

}  // namespace

std::string expandLibraryFile(std::string_view name, const Flags& flags) {
    const std::optional<std::string_view> source =
        embeddedFile(name.starts_with("passes/") ? "lib/shadergen/templates" + std::string(name.substr(6))
                                                 : "glsl/" + std::string(name));
    if (!source) {
        throw std::logic_error("the shader library has no " + std::string(name));
    }
    std::string text;
    bool active = true;
    bool taken = false;
    for (const std::string_view line : split(source->substr(0, source->size() - 1), '\n')) {
        if (line.starts_with("#if ") || line.starts_with("#elif ")) {
            taken = taken && line.starts_with("#elif ");
            active = conditionHolds(line.substr(line.find(' ')), flags) && !taken;
            taken = taken || active;
        } else if (line == "#else") {
            active = !taken;
        } else if (line == "#endif") {
            active = true;
        } else if (active && line.starts_with("#include ")) {
            text += expandLibraryFile(split(line, '"').at(1), flags);
        } else if (active) {
            text.append(line).push_back('\n');
        }
    }
    return text;
}

}  // namespace shadelab::glsl
