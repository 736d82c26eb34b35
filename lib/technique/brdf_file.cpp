#include "technique/brdf_file.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/error.hpp"
#include "core/path.hpp"
#include "core/text.hpp"
#include "language/glsl_text.hpp"

namespace shadelab {
namespace {

// The words of a line, up to a comment.
std::vector<std::string> brdfWords(std::string_view line) {
    std::string text(line.substr(0, line.find('#')));
    std::replace(text.begin(), text.end(), '\t', ' ');
    std::vector<std::string> words;
    for (const std::string_view word : split(text, ' ')) {
        if (!word.empty()) {
            words.emplace_back(word);
        }
    }
    return words;
}

std::optional<std::string> uniformFor(const std::vector<std::string>& words) {
    if (words.size() < 3) {
        return std::nullopt;
    }
    const std::vector<glsl::Token> name = glsl::tokenize(words[1]);
    const bool numeric = std::all_of(words.begin() + 2, words.end(),
                                     [](const std::string& word) { return parseNumber(word).has_value(); });
    if (!numeric || name.size() != 1 || name[0].kind != glsl::Token::Kind::Word || name[0].text != words[1]) {
        return std::nullopt;
    }
    if (words[0] == "float" && words.size() == 5) {
        return fmt::format("uniform float {} = {};  // [{}, {}]", words[1], words[4], words[2], words[3]);
    }
    if (words[0] == "bool" && words.size() == 3) {
        return fmt::format("uniform bool {} = {};", words[1], parseNumber(words[2]) != 0.0);
    }
    if (words[0] == "color" && words.size() == 5) {
        return fmt::format("uniform vec3 {} = vec3({}, {}, {});  // color", words[1], words[2], words[3],
                           words[4]);
    }
    return std::nullopt;
}

struct BrdfSection {
    std::string name;
    std::size_t first = 0;  // Indices of the lines between the markers.
    std::size_t end = 0;
};

std::vector<BrdfSection> brdfSections(const std::vector<std::string_view>& lines, const std::string& file) {
    std::vector<BrdfSection> sections;
    bool sawKind = false;
    bool open = false;
    for (std::size_t i = 0; i < lines.size(); ++i) {
        const std::vector<std::string> words = brdfWords(lines[i]);
        if (open) {
            open = words != std::vector<std::string>{"::end", sections.back().name};
            sections.back().end = i;
        } else if (words.empty()) {
            continue;
        } else if (!sawKind) {
            if (words[0] != "analytic") {
                throw InputError(fmt::format(
                    "{}:{}: only .brdf files that start with \"analytic\" can be read", file, i + 1));
            }
            sawKind = true;
        } else if (words.size() == 2 && words[0] == "::begin") {
            sections.push_back({words[1], i + 1, i + 1});
            open = true;
        }
    }
    if (open) {
        throw InputError(fmt::format("{0}:{1}: \"::begin {2}\" has no \"::end {2}\"", file,
                                     sections.back().first, sections.back().name));
    }
    return sections;
}

}  // namespace

void addBrdfFile(glsl::Preprocessor& code, std::string_view text, const std::filesystem::path& path) {
    const std::string file = toUtf8(path);
    const std::vector<std::string_view> lines = split(text, '\n');
    const std::vector<BrdfSection> sections = brdfSections(lines, file);

    // Other sections, such as importance sampling, are of no use to a rasterizer.
    const BrdfSection* shader = nullptr;
    for (const BrdfSection& section : sections) {
        shader = section.name == "shader" ? &section : shader;
        for (std::size_t i = section.first; section.name == "parameters" && i < section.end; ++i) {
            const std::vector<std::string> words = brdfWords(lines[i]);
            if (const std::optional<std::string> uniform = uniformFor(words)) {
                code.source.add(*uniform, file, static_cast<int>(i + 1));
            } else if (!words.empty()) {
                throw InputError(
                    fmt::format("{}:{}: a parameter is \"float name min max default\", \"bool name 0|1\" or "
                                "\"color name r g b\"",
                                file, i + 1));
            }
        }
    }
    if (shader == nullptr) {
        throw InputError(file + ": has no \"::begin shader\" section");
    }
    const std::string_view body(
        lines[shader->first].data(),
        static_cast<std::size_t>(lines[shader->end].data() - lines[shader->first].data()));
    if (!glsl::wordsIn(body).contains("BRDF")) {
        throw InputError(file + ": does not define vec3 BRDF(vec3 L, vec3 V, vec3 N, vec3 X, vec3 Y)");
    }
    code.add({file, body, 0, static_cast<int>(shader->first + 1),
              static_cast<std::uint32_t>(body.data() - text.data())},
             path);
}

}  // namespace shadelab
