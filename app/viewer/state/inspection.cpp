#include "app/viewer/state/inspection.hpp"

#include <fmt/core.h>

#include <utility>

#include "core/error.hpp"
#include "core/warning.hpp"
#include "report/probe_report.hpp"

namespace shadelab::viewer {

void Inspection::follow(const Document& document, const Entry& entry, const Shot& shot) {
    const std::pair revision(document.revision(), entry.revision);
    if (std::exchange(revision_, revision) == revision) {
        return;
    }
    const std::size_t textsBefore = texts().size();
    profile.reset();
    probe_.reset();
    answered_.reset();
    overlay_.reset();
    texts_.clear();
    try {
        texts_ = code_
                     .emplace(entry.technique, frameAt(document.seenThrough(shot), 0).shader,
                              UserCode::Stages::Both)
                     .listedTexts();
        question.text = texts().size() == textsBefore ? question.text : texts().size() - 1;
    } catch (const InputError& error) {
        readout_ = error.what();
    }
}

void Inspection::answer(Renderer& renderer, const Document& document, const Shot& shot) {
    if (!code_ || answered_ == std::pair(question, shot)) {
        return;
    }
    const bool isNewPoint =
        !answered_ || answered_->second != shot || answered_->first.text != question.text ||
        answered_->first.line != question.line || answered_->first.expression != question.expression;
    answered_ = {question, shot};
    readout_.clear();
    overlay_.reset();
    failed_ = false;
    const WarningCapture givenWhenDrawn;
    const Frame frame = frameAt(document.seenThrough(shot), shot.seconds);
    const RenderSettings settings{shot.settings.size, 1, DebugView::Shaded, shot.settings.maxFrameSeconds};
    try {
        if (question.overlay == Question::Overlay::Nans) {
            NanSearch search = findNans(renderer, *code_, frame, settings);
            readout_ = nanText(search);
            overlay_ = std::make_shared<const Image>(std::move(search.image));
        } else if (question.overlay == Question::Overlay::Iterations && profile) {
            readout_ = fmt::format("Iterations of loops, as profiled: black is none and pale yellow is {}.\n",
                                   profile->mostIterations);
            overlay_ = std::make_shared<const Image>(profile->heatMap);
        }
        probe(renderer, frame, settings, isNewPoint);
    } catch (const InputError& error) {
        readout_ += error.what();
        failed_ = true;
    }
}

void Inspection::probe(Renderer& renderer, const Frame& frame, const RenderSettings& settings,
                       bool isNewPoint) {
    const bool drawsValues = question.overlay == Question::Overlay::Values;
    if (isNewPoint) {
        probe_.reset();
    }
    if (question.line == 0 || (!question.pixel && !drawsValues)) {
        readout_ += "Click a line and a pixel to see what that line computes there.";
        return;
    }
    if (!probe_) {
        probe_.emplace(renderer, *code_, frame, settings,
                       ProbePoint{texts()[question.text].name, question.line, question.expression});
    }
    if (drawsValues) {
        ValuePicture picture = probe_->picture();
        readout_ += describe(*probe_, picture) + "\n";
        overlay_ = std::make_shared<const Image>(std::move(picture.image));
    }
    if (question.pixel) {
        readout_ += probeText(*probe_, *question.pixel, probe_->valuesAt(*question.pixel));
    }
}

}  // namespace shadelab::viewer
