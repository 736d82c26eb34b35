#include "export/finalists.hpp"

#include <fmt/core.h>

#include "core/error.hpp"
#include "core/path.hpp"
#include "core/warning.hpp"
#include "export/export_folder.hpp"
#include "export/shader_export.hpp"
#include "export/tuned_files.hpp"
#include "render/renderer_table.hpp"
#include "shadergen/frame_plan.hpp"

namespace shadelab {

void checkTunedExport(const Frame& frame, Size size, const Technique& reference, const UserCode* code,
                      const std::filesystem::path& folder) {
    const OutputFolder output = openExportFolder(folder);
    output.check(folder / "inputs.md");
    if (std::error_code ignored; !std::filesystem::exists(folder, ignored)) {
        return;
    }
    if (code != nullptr) {
        output.check(tunedFileIn(folder, *code));
        OutputFolder unwritten = output;
        exportTunedFiles(*code, {}, folder, unwritten.sink());
        output.check(folder / "changes.diff");
    }
    const WarningCapture givenForTheWinner;
    exportShaders(frame, size, reference, Dialect::Glsl330, folder,
                  [&](const std::filesystem::path& file, std::string_view) { output.check(file); });
    // A lower rate adds passes, whose shaders have names of their own.
    for (const Rate rate : {Rate::Adaptive, Rate::Half, Rate::Quarter}) {
        Technique technique = reference;
        technique.rate = rate;
        std::vector<PlannedProgram> programs;
        try {
            if (!whyRefused(technique, RendererKind::Gl) && !whyRefused(technique, frame.shader)) {
                programs = planFrame(frame, technique, {.size = size}).programs;
            }
        } catch (const InputError&) {
            continue;  // It cannot be drawn, so it cannot win.
        }
        for (const PlannedProgram& program : programs) {
            output.check(folder / (program.name + ".vert"));
            output.check(folder / (program.name + ".frag"));
        }
    }
}

std::filesystem::path finalistFolder(const std::filesystem::path& folder, std::size_t number) {
    return folder / fmt::format("finalist-{}", number);
}

Technique exportFinalist(Technique finalist, const UserCode* code, std::span<const std::string> tunedTexts,
                         const Frame& frame, Size size, const std::filesystem::path& folder,
                         const FileSink& sink) {
    if (code != nullptr && hasUserCode(finalist) && finalist.model != code->technique().model) {
        const UserCode edited(finalist, frame.shader);
        TunedSource source;
        for (const CodeText& text : edited.texts) {
            source.texts.push_back(text.text);
        }
        exportTunedFiles(*code, source, folder, sink);
        if (!std::ranges::equal(source.texts, tunedTexts)) {
            finalist = edited.withTexts(source.texts, toUtf8(tunedFileIn(folder, *code)));
        }
    }
    exportShaders(frame, size, finalist, Dialect::Glsl330, folder, sink);
    return finalist;
}

}  // namespace shadelab
