#include "app/viewer/state/comparison_renderer.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "app/viewer/state/serial.hpp"
#include "core/stopwatch.hpp"
#include "estimate/estimator.hpp"

namespace shadelab::viewer {

Device& ComparisonRenderer::device(RendererKind kind) {
    const auto found = devices_.find(kind);
    return found != devices_.end() ? found->second : devices_.emplace(kind, factory_(kind)).first->second;
}

void ComparisonRenderer::draw(const Document& document, const Request& request, double nowMs) {
    forgetRemovedEntries();
    settled_ = settled_ && request_.gpu == request.gpu;
    request_ = request;
    const bool moved = subject_.sceneRevision != document.revision() || subject_.shot != request.shot;
    const bool drafts = moved && wantsDrafts(request);
    if (moved) {
        subject_ = {document.revision(), request.shot,
                    frameAt(document.scene(), request.shot.seconds, request.shot.camera), nextSerial()};
        applyShot(request.shot, subject_.frame.shader);
    }
    std::uint64_t listRevision = 0;
    for (const Entry& entry : techniques_.entries()) {
        listRevision = listRevision * 1'000'003 + entry.revision;
    }
    if (std::exchange(listRevision_, listRevision) != listRevision || moved) {
        changedAtMs_ = nowMs;
        timedFrames_ = 0;
        timedMs_ = 0;
        settled_ = false;
    }

    comparer_.collect(0);
    if (request.continuous) {
        device(request.shot.renderer).validateClocks();
    }
    // A comparison on the other cores would count against a software renderer.
    const Pane::Quality quality = comparer_.running() ? Pane::Quality::Untimed : Pane::Quality::Timed;
    for (const std::size_t index : request.techniques) {
        if (request.continuous || !pane(index).shows(techniques_[index], subject_)) {
            drawPane(index, drafts ? Pane::Quality::Draft : quality);
        }
    }
    constexpr double kMsBetweenErrors = 1500;
    const bool holds =
        techniques_[techniques_.selected()].heldFps && nowMs > comparedAtMs_ + kMsBetweenErrors;
    if ((request.liveErrors || holds) && !comparer_.running() && startComparing(request.techniques)) {
        comparedAtMs_ = nowMs;
        settled_ = false;
    }
    collectTimes();
    if (request.continuous) {
        estimateNext(false);
    }
}

bool ComparisonRenderer::refine(double nowMs) {
    constexpr double kRestMs = 120;
    constexpr int kWaitMs = 10;
    if (comparer_.running()) {
        return comparer_.collect(kWaitMs);
    }
    if (settled_ || nowMs < changedAtMs_ + kRestMs) {
        return false;
    }
    std::vector<std::size_t> all(techniques_.size());
    std::iota(all.begin(), all.end(), 0);
    for (const std::size_t index : all) {
        if (!isFinished(index)) {
            drawPane(index, Pane::Quality::Timed);
            return true;
        }
    }
    if (estimateNext(true)) {
        return true;
    }
    if (startComparing(all)) {
        return false;
    }
    if (device(subject_.shot.renderer).validateClocks()) {
        return true;
    }
    const bool timed = timeNextPane();
    settled_ = !collectTimes() && !timed;
    // After whole rounds, so that the figures on show come from the same number of frames.
    return settled_ || timedFrames_ % (3 * techniques_.size()) == 0;
}

void ComparisonRenderer::forgetRemovedEntries() {
    const std::vector<Entry>& entries = techniques_.entries();
    std::erase_if(slots_, [&](const auto& slot) {
        const bool removed = std::none_of(entries.begin(), entries.end(),
                                          [&](const Entry& entry) { return entry.id == slot.first; });
        if (removed) {
            comparer_.forget(slot.first);
        }
        return removed;
    });
}

void ComparisonRenderer::drawPane(std::size_t index, Pane::Quality quality) {
    pane(index).draw(device(subject_.shot.renderer), techniques_[index], subject_, quality);
}

bool ComparisonRenderer::isFinished(std::size_t index) {
    const Pane& drawn = pane(index);
    return drawn.shows(techniques_[index], subject_) && (!drawn.isDraft() || !drawn.error().empty());
}

// Whether its times are of the frames that the others are drawing.
bool ComparisonRenderer::keepsUp(std::size_t index) {
    const std::vector<std::size_t>& shown = request_.techniques;
    return std::find(shown.begin(), shown.end(), index) != shown.end() ||
           (!request_.continuous && pane(index).shows(techniques_[index], subject_));
}

bool ComparisonRenderer::wantsDrafts(const Request& request) {
    constexpr double kSlowMs = 90;
    double milliseconds = 0;
    for (const std::size_t index : request.techniques) {
        // A draft would have to be baked too.
        if (techniques_[index].technique.bake != Bake::Off) {
            return false;
        }
        milliseconds += pane(index).times().recentMedian().value_or(0);
    }
    return request.allowsDrafts && milliseconds > kSlowMs;
}

bool ComparisonRenderer::hasCurrentError(std::size_t index) {
    const Comparison* latest = comparer_.latest(techniques_[index].id);
    return latest != nullptr && latest->serial == pane(index).serial() &&
           latest->referenceSerial == pane(0).serial() && isFinished(index) && isFinished(0);
}

bool ComparisonRenderer::startComparing(const std::vector<std::size_t>& techniques) {
    const auto pictureOf = [&](std::size_t index) {
        std::shared_ptr<const Image> finished = image(index);
        return Picture{techniques_[index].id, pane(index).serial(), std::move(finished)};
    };
    std::vector<Picture> others;
    for (const std::size_t index : techniques) {
        if (index > 0 && !hasCurrentError(index) && image(0) && image(index) &&
            image(0)->size == image(index)->size) {
            others.push_back(pictureOf(index));
        }
    }
    if (others.empty()) {
        return false;
    }
    comparer_.start(pictureOf(0), std::move(others));
    return true;
}

// Returns whether some time is still on its way.
bool ComparisonRenderer::collectTimes() {
    bool waiting = false;
    for (std::size_t index = 0; index < techniques_.size(); ++index) {
        const Entry& entry = techniques_[index];
        FrameTimes& times = pane(index).times();
        if (times.collect() > 0 && entry.heldFps) {
            Technique retuned = entry.technique;
            // Five decimals, since it is shown in the technique's name.
            retuned.threshold =
                std::round(1e5F * slots_[entry.id].budget.update(retuned.threshold, times.history().back(),
                                                                 1000 / *entry.heldFps)) /
                1e5F;
            if (retuned.threshold != entry.technique.threshold) {
                techniques_.set(index, retuned);
            }
        }
        waiting = waiting || times.waiting();
    }
    return waiting;
}

// The techniques take turns, so that a passing disturbance touches them alike.
bool ComparisonRenderer::timeNextPane() {
    constexpr double kBudgetMs = 2500;
    const std::size_t rounds = timedFrames_ / techniques_.size();
    const std::size_t index = timedFrames_ % techniques_.size();
    if (index == 0 && (rounds >= FrameTimes::kRecent || (rounds >= 3 && timedMs_ > kBudgetMs))) {
        return false;
    }
    if (rounds == 0) {
        pane(index).times().outdate();
    }
    const Stopwatch stopwatch;
    if (pane(index).error().empty()) {
        drawPane(index, Pane::Quality::Timed);
    }
    timedMs_ += stopwatch.milliseconds();
    ++timedFrames_;
    return true;
}

bool ComparisonRenderer::estimateNext(bool followsView) {
    // Its pipeline is new, and would have to run buffers that feed back through every frame so far.
    constexpr double kLatestSimulatedSeconds = 0.5;
    RenderSettings settings = subject_.shot.settings;
    settings.view = DebugView::Shaded;
    for (const Entry& entry : request_.gpu ? std::span(techniques_.entries()) : std::span<const Entry>()) {
        Slot& slot = slots_[entry.id];
        const std::tuple wanted(entry.revision, subject_.sceneRevision, settings, request_.gpu);
        if (slot.estimateIsOf == wanted && (!followsView || slot.estimatedSubject == subject_.serial)) {
            continue;
        }
        slot.estimateIsOf = wanted;
        slot.estimatedSubject = subject_.serial;
        Frame frame = subject_.frame;
        if (const auto effect = effectOf(entry.technique, frame.shader); effect && hasFeedback(*effect)) {
            frame.seconds = std::min(frame.seconds, kLatestSimulatedSeconds);
        }
        try {
            const FrameCost cost =
                Estimator(request_.gpu)
                    .estimate(*device(RendererKind::Gl)
                                   .renderer()
                                   .createPipeline(entry.technique, request_.gpu->suited(settings)),
                              frame);
            slot.estimate = {cost.ms(), std::string(cost.limitedBy())};
        } catch (const std::exception& error) {
            slot.estimate = {.error = error.what()};
        }
        return true;
    }
    return false;
}

std::shared_ptr<const Image> ComparisonRenderer::image(std::size_t index) {
    if (!isFinished(index)) {
        drawPane(index, Pane::Quality::Untimed);
    }
    return pane(index).image();
}

std::shared_ptr<const Image> ComparisonRenderer::flipMap(std::size_t index) const {
    const Comparison* latest = comparer_.latest(techniques_[index].id);
    return latest != nullptr ? latest->flipMap : nullptr;
}

Reading ComparisonRenderer::reading(std::size_t index) {
    Reading reading;
    if (!pane(index).error().empty()) {
        return reading;
    }
    reading.milliseconds = pane(index).times().recentMedian();
    const auto estimateOf = [&](std::size_t at) {
        const Slot& slot = slots_[techniques_[at].id];
        const bool holds = request_.gpu && std::get<3>(slot.estimateIsOf) == request_.gpu &&
                           std::get<0>(slot.estimateIsOf) == techniques_[at].revision;
        return holds ? std::optional(slot.estimate) : std::nullopt;
    };
    reading.estimate = estimateOf(index);
    if (const auto reference = estimateOf(0); index > 0 && reference && reading.estimate &&
                                              reference->milliseconds * reading.estimate->milliseconds > 0) {
        reading.estimatedSpeedup = reference->milliseconds / reading.estimate->milliseconds;
    }
    if (index == 0 || !pane(0).error().empty()) {
        return reading;
    }
    const std::optional<double> referenceMs = pane(0).times().recentMedian();
    if (referenceMs && reading.milliseconds && *reading.milliseconds > 0 && keepsUp(0) && keepsUp(index)) {
        reading.speedup = *referenceMs / *reading.milliseconds;
        const std::span<const double> reference = pane(0).times().recent();
        const std::span<const double> own = pane(index).times().recent();
        if (const std::size_t pairs = std::min(reference.size(), own.size()); pairs >= 3) {
            reading.verdict = verdictOf(pairedSpeedup(reference.last(pairs), own.last(pairs)));
        }
    }
    if (const Comparison* latest = comparer_.latest(techniques_[index].id)) {
        reading.error = latest->error;
        reading.worstPatch = latest->worstPatch;
        reading.errorIsCurrent = hasCurrentError(index);
    }
    return reading;
}

}  // namespace shadelab::viewer
