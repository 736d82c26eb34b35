#include "export/tuned_files.hpp"

#include <fmt/core.h>

#include "core/error.hpp"
#include "core/path.hpp"
#include "io/files.hpp"
#include "io/json_tree.hpp"
#include "io/shaders/shader_file.hpp"
#include "language/text_edits.hpp"
#include "language/unified_diff.hpp"

namespace shadelab {
namespace {

std::vector<std::filesystem::path> filesOfCode(const UserCode& code) {
    return code.shader() != nullptr ? code.shader()->files : code.technique().model->files;
}

/// With the line ends and the byte-order mark of the user's file, so that the diff fits it.
std::string savedLike(std::string_view original, std::string_view text) {
    std::string saved(original.starts_with("\xEF\xBB\xBF") ? original.substr(0, 3) : "");
    const bool hasReturns = original.find("\r\n") != std::string_view::npos;
    for (const char letter : text) {
        saved.append(letter == '\n' && hasReturns ? "\r" : "").push_back(letter);
    }
    return saved;
}

/// The file is no longer beside what it includes, so it names those by their way from the folder.
std::string withIncludesFrom(const std::filesystem::path& folder, const UserCode& edited, int number) {
    glsl::TextEdits edits(edited.texts[number].text);
    std::set<TextRange> done;
    for (const CodeUnit& unit : edited.units) {
        for (const auto& [range, file] : unit.preprocessor->includeTargets) {
            if (range.text == number && done.insert(range).second) {
                std::error_code ignored;
                const std::filesystem::path way =
                    std::filesystem::proximate(absolutePath(file), absolutePath(folder), ignored);
                edits.replace(
                    std::string_view(edited.texts[number].text).substr(range.begin, range.end - range.begin),
                    '"' + toUtf8(way) + '"');
            }
        }
    }
    return edits.result();
}

void replaceTabs(JsonTree& tree, const UserCode& code, const std::vector<std::string>& texts) {
    const auto original = std::ranges::find(code.texts, tree.text, &CodeText::text);
    if (tree.key == "code" && original != code.texts.end()) {
        tree.text = texts[original - code.texts.begin()];
    }
    for (JsonTree& child : tree.children) {
        replaceTabs(child, code, texts);
    }
}

}  // namespace

std::filesystem::path tunedFileIn(const std::filesystem::path& folder, const UserCode& code) {
    std::filesystem::path tuned = folder / ("tuned" + code.extension());
    std::vector<std::filesystem::path> inputs = filesOfCode(code);
    for (const CodeUnit& unit : code.units) {
        inputs.insert(inputs.end(), unit.preprocessor->includes.begin(), unit.preprocessor->includes.end());
    }
    for (const std::filesystem::path& input : inputs) {
        if (std::error_code ignored; std::filesystem::equivalent(input, tuned, ignored)) {
            throw InputError(fmt::format(
                "the export would replace {}, which it is made from; choose another folder", toUtf8(tuned)));
        }
    }
    return tuned;
}

void exportTunedFiles(const UserCode& code, const TunedSource& source, const ShaderNode& node,
                      const std::filesystem::path& folder) {
    const std::filesystem::path tuned = tunedFileIn(folder, code);
    const std::vector<std::filesystem::path> files = filesOfCode(code);
    const ImageShader* shader = code.shader();
    const bool isJson = shader != nullptr && shader->isShadertoyJson;
    const std::string bytes = isJson || files.empty() ? "" : readBytes(files.front());

    std::optional<UserCode> edited;
    if (!source.texts.empty()) {
        edited.emplace(code.withTexts(source.texts, ""), node);
    }
    std::vector<std::string> texts;
    std::string diff;
    for (std::size_t index = 0; index < code.texts.size(); ++index) {
        const CodeText& original = code.texts[index];
        texts.push_back(withIncludesFrom(folder, edited ? *edited : code, static_cast<int>(index)));
        const std::string name = toUtf8(pathFromUtf8(original.name).filename());
        diff += unifiedDiff(name, savedLike(bytes, original.text),
                            savedLike(bytes, (edited ? *edited : code).texts[index].text));
    }
    if (isJson) {
        JsonTree tree = parseJsonTree(imageShaderText(shader->source), shader->name);
        replaceTabs(tree, code, texts);
        writeFile(tuned, formatJsonTree(tree));
        for (const std::filesystem::path& texture :
             std::span(files).subspan(std::min<std::size_t>(files.size(), 1))) {
            writeFile(folder / texture.filename(), readBytes(texture));
        }
    } else {
        writeFile(tuned, savedLike(bytes, texts.front()));
    }
    writeFile(folder / "changes.diff", diff);
}

}  // namespace shadelab
