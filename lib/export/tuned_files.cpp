#include "export/tuned_files.hpp"

#include <fmt/core.h>

#include "core/error.hpp"
#include "core/path.hpp"
#include "export/export_folder.hpp"
#include "export/shader_export.hpp"
#include "hosts/effect_file.hpp"
#include "io/files.hpp"
#include "language/text_edits.hpp"
#include "language/unified_diff.hpp"
#include "core/ranges.hpp"

namespace shadelab {
namespace {

std::vector<std::filesystem::path> filesOfCode(const UserCode& code) {
    std::vector<std::filesystem::path> files = filesOf(code.technique());
    for (const ShaderPart& part : code.parts) {
        files.insert(files.end(), part.effect.files.begin(), part.effect.files.end());
    }
    for (const CodeUnit& unit : code.units) {
        files.insert(files.end(), unit.preprocessor->includes.begin(), unit.preprocessor->includes.end());
    }
    return files;
}

/// The file is no longer beside what it includes, so it names those by their way from the folder.
std::string withIncludesFrom(const std::filesystem::path& folder, std::string_view text, int number,
                             std::span<const glsl::Preprocessor* const> preprocessors) {
    glsl::TextEdits edits(text);
    std::set<TextRange> done;
    for (const glsl::Preprocessor* preprocessor : preprocessors) {
        for (const auto& [range, file] : preprocessor->includeTargets) {
            if (range.text == number && done.insert(range).second) {
                std::error_code ignored;
                const std::filesystem::path way = std::filesystem::proximate(absolutePath(file), absolutePath(folder), ignored);
                edits.replace(text.substr(range.begin, range.end - range.begin), '"' + toUtf8(way) + '"');
            }
        }
    }
    return edits.result();
}

void moveVertexStage(const ShaderPart& part, const std::filesystem::path& folder, Effect& effect) {
    const std::size_t pass = mainPassOf(effect);
    if (CodeText& vertex = effect.passes[pass].vertex; !vertex.text.empty()) {
        // Only a text that can be edited has its includes located, so it is read as a fragment stage is.
        ShaderPart alone = part;
        alone.effect.common = {};
        alone.effect.passes = {{.fragment = vertex, .role = EffectPass::Role::Main, .defines = effect.passes[pass].defines}};
        const std::unique_ptr<glsl::Preprocessor> preprocessor = preprocessPass(alone, 0, StageKind::Fragment);
        vertex.text = withIncludesFrom(folder, vertex.text, 0, std::array{&std::as_const(*preprocessor)});
    }
}

/// The bytes of the file that a text is the whole of, or none. The diff must fit that file, byte for byte.
std::string bytesOfText(const UserCode& code, const CodeText& text) {
    if (code.shader() == nullptr) {
        return readBytes(code.technique().model->files.front());
    }
    for (const ShaderPart& part : code.parts) {
        if (!part.effect.files.empty() && text.name == part.effect.name) {
            return readBytes(part.effect.files.front());
        }
    }
    return text.file.empty() ? "" : readBytes(text.file);
}

}  // namespace

std::filesystem::path tunedFileIn(const std::filesystem::path& folder, const UserCode& code) {
    std::filesystem::path tuned = folder / ("tuned" + code.extension());
    for (const std::filesystem::path& input : filesOfCode(code)) {
        if (std::error_code ignored; std::filesystem::equivalent(input, tuned, ignored)) {
            throw InputError(fmt::format(
                "the export would replace {}, which it is made from; choose another folder", toUtf8(tuned)));
        }
    }
    return tuned;
}

void exportTunedFiles(const UserCode& code, const TunedSource& source, const ShaderNode& node,
                      const std::filesystem::path& folder) {
    OutputFolder output = openExportFolder(folder);
    exportTunedFiles(code, source, node, folder, output.sink());
    output.write();
}

void exportTunedFiles(const UserCode& code, const TunedSource& source, const ShaderNode& node,
                      const std::filesystem::path& folder, const FileSink& sink) {
    const std::filesystem::path tuned = tunedFileIn(folder, code);
    std::optional<UserCode> edited;
    if (!source.texts.empty()) {
        edited.emplace(code.withTexts(source.texts, ""), node);
    }
    const UserCode& now = edited ? *edited : code;
    const std::vector<const glsl::Preprocessor*> preprocessors = mapped(now.units, [](const CodeUnit& unit) { return &std::as_const(*unit.preprocessor); });
    std::vector<std::string> texts;
    std::string diff;
    for (std::size_t index = 0; index < code.texts.size(); ++index) {
        const CodeText& original = code.texts[index];
        const std::string bytes = bytesOfText(code, original);
        texts.push_back(withIncludesFrom(folder, now.texts[index].text, static_cast<int>(index), preprocessors));
        diff += unifiedDiff(toUtf8(pathFromUtf8(original.name).filename()), encodeTextLike(bytes, original.text), encodeTextLike(bytes, now.texts[index].text));
    }
    for (std::size_t part = 0; part < code.parts.size(); ++part) {
        Effect effect = withFragments(code.parts[part].effect, {texts.begin() + static_cast<std::ptrdiff_t>(code.firstTextOf(part)), texts.end()});
        moveVertexStage(code.parts[part], folder, effect);
        saveEffect(effect, pathFromUtf8(code.fileFor(part, toUtf8(tuned))), sink);
    }
    if (code.parts.empty()) {
        sink(tuned, encodeTextLike(bytesOfText(code, code.texts.front()), texts.front()));
    }
    sink(folder / "changes.diff", diff);
}

std::filesystem::path editedFolderIn(const std::filesystem::path& folder, const ExportHost* host) {
    return host != nullptr ? folder / "edited" : folder;
}

std::string exportTunedForHost(const ExportHost& host, const HostExport& job, const UserCode* code,
                               const TunedSource& source) {
    std::string notes;
    if (code != nullptr) {
        const std::filesystem::path edited = editedFolderIn(job.folder, &host);
        exportTunedFiles(*code, source, job.frame.shader, edited, job.sink);
        notes = source.edits.empty() ? "" : fmt::format("The edits alone are in {}.\n", toUtf8(edited));
    }
    return notes + exportForHost(host, job);
}

std::string exportTunedForLab(const HostExport& job, const UserCode* code, const TunedSource& source) {
    std::string notes;
    if (code != nullptr) {
        exportTunedFiles(*code, source, job.frame.shader, job.folder, job.sink);
        std::string file = toUtf8(tunedFileIn(job.folder, *code));
        if (code->parts.size() > 1) {
            file += fmt::format(", with the earlier post-processes from {} on,", code->fileFor(0, file));
        }
        notes = source.edits.empty()
                    ? fmt::format("The winner has no edits, so {} is your code unchanged.\n", file)
                    : fmt::format("The edited file is {}{} beside changes.diff.\n", file, file.ends_with(',') ? "" : ",");
    }
    exportShaders(job.frame, job.size, job.technique, Dialect::Glsl330, job.folder, job.sink);
    return notes + fmt::format("Its shaders are exported: {} says how to use them.\n",
                               toUtf8(job.folder / "inputs.md"));
}

}  // namespace shadelab
