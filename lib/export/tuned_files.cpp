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

namespace shadelab {
namespace {

std::vector<std::filesystem::path> filesOfCode(const UserCode& code) {
    return code.shader() != nullptr ? code.shader()->files : code.technique().model->files;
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
    OutputFolder output = openExportFolder(folder);
    exportTunedFiles(code, source, node, folder, output.sink());
    output.write();
}

void exportTunedFiles(const UserCode& code, const TunedSource& source, const ShaderNode& node,
                      const std::filesystem::path& folder, const FileSink& sink) {
    const std::filesystem::path tuned = tunedFileIn(folder, code);
    const std::vector<std::filesystem::path> files = filesOfCode(code);
    // The diff must fit the user's file, byte for byte.
    const bool isWholeFile =
        !files.empty() && (code.shader() == nullptr || code.texts.front().name == code.shader()->name);
    const std::string bytes = isWholeFile ? readBytes(files.front()) : "";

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
        diff += unifiedDiff(name, encodeTextLike(bytes, original.text),
                            encodeTextLike(bytes, (edited ? *edited : code).texts[index].text));
    }
    if (code.shader() != nullptr) {
        saveEffect(withFragments(*code.shader(), std::move(texts)), tuned, sink);
    } else {
        sink(tuned, encodeTextLike(bytes, texts.front()));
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
        const std::string file = toUtf8(tunedFileIn(job.folder, *code));
        notes = source.edits.empty()
                    ? fmt::format("The winner has no edits, so {} is your code unchanged.\n", file)
                    : fmt::format("The edited file is {}, beside changes.diff.\n", file);
    }
    exportShaders(job.frame, job.size, job.technique, Dialect::Glsl330, job.folder, job.sink);
    return notes + fmt::format("Its shaders are exported: {} says how to use them.\n",
                               toUtf8(job.folder / "inputs.md"));
}

}  // namespace shadelab
