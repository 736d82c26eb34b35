#include "export/hosts/written_defines.hpp"

#include <fmt/core.h>

#include "language/text_edits.hpp"

namespace shadelab {
namespace {

/// False if the text does not define the macro.
bool redefineIn(std::string& text, std::string_view macro, const std::string& body) {
    const std::vector<glsl::Token> tokens = glsl::tokenize(text);
    glsl::TextEdits edits(text);
    bool isDefined = false;
    for (std::size_t at = 2; at < tokens.size(); ++at) {
        if (tokens[at - 2].text != "#" || tokens[at - 1].text != "define" || tokens[at].text != macro) {
            continue;
        }
        std::size_t last = at;
        while (last + 1 < tokens.size() && tokens[last + 1].inDirective && tokens[last + 1].text != "#") {
            ++last;
        }
        edits.insertBefore(tokens[at].text, fmt::format("{} {}", macro, body));
        edits.erase(tokens[at].text, tokens[last].text);
        isDefined = true;
    }
    text = edits.result();
    return isDefined;
}

}  // namespace

std::string afterVersion(std::string text, std::string_view lines) {
    const std::vector<glsl::Token> tokens = glsl::tokenize(text);
    const bool hasVersion = tokens.size() > 1 && tokens[0].text == "#" && tokens[1].text == "version";
    const std::size_t end =
        hasVersion ? text.find('\n', static_cast<std::size_t>(tokens[1].text.data() - text.data()))
                   : std::string::npos;
    return text.insert(end == std::string::npos ? 0 : end + 1, lines);
}

std::string withDefines(std::string text, const Technique& technique) {
    Effect effect{.passes = {{.fragment = {.text = std::move(text)}}}};
    writeDefines(technique, effect);
    return std::move(effect.passes.front().fragment.text);
}

void writeDefines(const Technique& technique, Effect& effect) {
    for (const auto& [name, setting] : technique.settings) {
        if (!name.starts_with(kDefinePrefix)) {
            continue;
        }
        const std::string macro = name.substr(kDefinePrefix.size());
        const std::string definition = fmt::format("#define {} {}\n", macro, setting.text);
        const bool isInCommon = glsl::wordsIn(effect.common.text).contains(macro);
        if (isInCommon && !redefineIn(effect.common.text, macro, setting.text)) {
            effect.common.text = afterVersion(effect.common.text, definition);
        }
        for (EffectPass& pass : effect.passes) {
            std::string& text = pass.fragment.text;
            if (!redefineIn(text, macro, setting.text) && !isInCommon) {
                text = afterVersion(text, definition);
            }
        }
    }
}

}  // namespace shadelab
