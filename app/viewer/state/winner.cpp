#include "app/viewer/state/winner.hpp"

#include <fmt/core.h>

#include "core/path.hpp"
#include "export/export_folder.hpp"
#include "export/shader_export.hpp"
#include "export/tuned_files.hpp"
#include "language/unified_diff.hpp"
#include "report/tune_report.hpp"

namespace shadelab::viewer {
namespace {

Technique withModelNamed(Technique technique, std::string name) {
    Model model = *technique.model;
    model.name = std::move(name);
    technique.model = std::make_shared<const Model>(std::move(model));
    return technique;
}

}  // namespace

Winner::Winner(const TuneResult& result, const Technique& reference, Frame frame, Size size,
               const ExportHost* host)
    : code_(parsedUserCode(reference, frame.shader)),
      source_(result.source),
      best_(result.bestTechnique),
      frame_(std::move(frame)),
      size_(size),
      host_(host),
      conclusion_(shadelab::conclusion(result)) {
    choose(std::vector(source_.edits.size(), true));
}

bool Winner::isRewrittenForHost() const {
    return host_ != nullptr && host_->readBack != nullptr && best_.rate != Rate::Pixel;
}

void Winner::keep(std::size_t edit, bool isKept) {
    std::vector<bool> kept = kept_;
    kept.at(edit) = isKept;
    choose(std::move(kept));
}

void Winner::choose(std::vector<bool> kept) {
    TunedSource chosen;
    for (std::size_t index = 0; index < kept.size(); ++index) {
        if (kept[index]) {
            chosen.edits.push_back(source_.edits[index]);
        }
    }
    Technique edited = best_;
    std::string diff;
    if (code_ && !chosen.edits.empty()) {
        chosen.texts = source_.textsWith(kept);
        edited.model = code_->withTexts(chosen.texts, std::string(kUnsavedModel) + code_->extension()).model;
        for (std::size_t index = 0; index < chosen.texts.size(); ++index) {
            diff += unifiedDiff(code_->texts[index].name, code_->texts[index].text, chosen.texts[index]);
        }
    } else if (code_ && !kept.empty()) {
        edited.model = code_->technique().model;
    }
    shown_ = isRewrittenForHost() ? withModelNamed(host_->readBack(edited, frame_.shader),
                                                   fmt::format("{} for {}", kUnsavedModel, host_->name))
                                  : edited;
    kept_ = std::move(kept);
    chosen_ = std::move(chosen);
    edited_ = std::move(edited);
    diff_ = std::move(diff);
    instructions_.clear();
}

void Winner::exportTo(const std::filesystem::path& folder) {
    const UserCode* code = code_ ? &*code_ : nullptr;
    // The written files name the technique, and so the file of its edited code.
    const Technique named =
        code != nullptr && !chosen_.edits.empty()
            ? withModelNamed(edited_, toUtf8(tunedFileIn(editedFolderIn(folder, host_), *code)))
            : edited_;
    OutputFolder output = openExportFolder(folder);
    const HostExport job{frame_, size_, named, folder, output.sink()};
    std::string notes = host_ != nullptr ? exportTunedForHost(*host_, job, code, chosen_)
                                         : exportTunedForLab(job, code, chosen_);
    output.write();
    instructions_ = std::move(notes);
    if (isUnsaved(shown_)) {
        shown_ = parseTechnique(isRewrittenForHost() ? toUtf8(folder / host_->fileFor(named, frame_.shader))
                                                     : toString(named));
    }
}

std::string freeExportFolder() {
    std::string folder;
    std::error_code unknown;
    for (int number = 1; folder.empty() || std::filesystem::exists(folder, unknown); ++number) {
        folder = fmt::format("shadelab-tuned-{:03}", number);
    }
    return folder;
}

}  // namespace shadelab::viewer
