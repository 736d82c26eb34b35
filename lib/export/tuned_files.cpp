#include "export/tuned_files.hpp"

#include <fmt/core.h>

#include "core/error.hpp"
#include "core/path.hpp"
#include "export/export_folder.hpp"
#include "export/moved_includes.hpp"
#include "export/shader_export.hpp"
#include "hosts/effect_file.hpp"
#include "io/files.hpp"
#include "language/unified_diff.hpp"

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

/// What the includes of a text are beside, if it names no file of its own.
std::filesystem::path fileOfText(const UserCode& code, std::size_t index) {
    std::size_t part = 0;
    while (part + 1 < code.parts.size() && code.firstTextOf(part + 1) <= index) {
        ++part;
    }
    return code.parts.empty() ? code.technique().model->files.front()
                              : pathFromUtf8(code.parts[part].effect.name);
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

void exportTunedFiles(const UserCode& code, const TunedSource& source, const std::filesystem::path& folder) {
    OutputFolder output = openExportFolder(folder);
    exportTunedFiles(code, source, folder, output.sink());
    output.write();
}

void exportTunedFiles(const UserCode& code, const TunedSource& source, const std::filesystem::path& folder,
                      const FileSink& sink) {
    const std::filesystem::path tuned = tunedFileIn(folder, code);
    std::vector<std::string> texts;
    std::string diff;
    for (std::size_t index = 0; index < code.texts.size(); ++index) {
        const CodeText& original = code.texts[index];
        const std::string bytes = bytesOfText(code, original);
        const std::string& edited = source.texts.empty() ? original.text : source.texts[index];
        // A preset's writer puts the included files in.
        texts.push_back(code.shader() != nullptr && code.shader()->filtersGame
                            ? edited
                            : withIncludesFrom(
                                  folder, {original.name, edited,
                                           original.file.empty() ? fileOfText(code, index) : original.file}));
        diff += unifiedDiff(toUtf8(pathFromUtf8(original.name).filename()),
                            encodeTextLike(bytes, original.text), encodeTextLike(bytes, edited));
    }
    for (std::size_t part = 0; part < code.parts.size(); ++part) {
        Effect effect =
            withFragments(code.parts[part].effect,
                          {texts.begin() + static_cast<std::ptrdiff_t>(code.firstTextOf(part)), texts.end()});
        CodeText& vertex = effect.passes[mainPassOf(effect)].vertex;
        vertex.text = withIncludesFrom(folder, vertex);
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
        exportTunedFiles(*code, source, edited, job.sink);
        notes = source.edits.empty() ? "" : fmt::format("The edits alone are in {}.\n", toUtf8(edited));
    }
    return notes + exportForHost(host, job);
}

std::string exportTunedForLab(const HostExport& job, const UserCode* code, const TunedSource& source) {
    std::string notes;
    if (code != nullptr) {
        exportTunedFiles(*code, source, job.folder, job.sink);
        std::string file = toUtf8(tunedFileIn(job.folder, *code));
        if (code->parts.size() > 1) {
            file += fmt::format(", with the earlier post-processes from {} on,", code->fileFor(0, file));
        }
        notes = source.edits.empty()
                    ? fmt::format("The winner has no edits, so {} is your code unchanged.\n", file)
                    : fmt::format("The edited file is {}{} beside changes.diff.\n", file,
                                  file.ends_with(',') ? "" : ",");
    }
    exportShaders(job.frame, job.size, job.technique, Dialect::Glsl330, job.folder, job.sink);
    return notes + fmt::format("Its shaders are exported: {} says how to use them.\n",
                               toUtf8(job.folder / "inputs.md"));
}

}  // namespace shadelab
