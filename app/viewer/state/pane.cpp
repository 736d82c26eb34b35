#include "app/viewer/state/pane.hpp"

#include <algorithm>
#include <utility>

#include "app/viewer/state/serial.hpp"
#include "app/viewer/state/technique_edits.hpp"

namespace shadelab::viewer {

void Pane::draw(Device& device, const Entry& entry, const Subject& subject, Quality quality) {
    const bool wasDraft = isDraft_;
    const Attempt attempt{entry.revision, subject.sceneRevision, &device, subject.shot.settings};
    bool drawn = false;
    if (attempt != failed_) {
        try {
            drawWith(device, entry.technique, subject, quality);
            lastGood_ = entry.technique;
            error_.clear();
            failed_ = {};
            drawn = true;
        } catch (const std::exception& error) {
            // Also a driver's refusal or a lack of memory: neither may take unsaved edits down with it.
            error_ = error.what();
            failed_ = attempt;
        }
    }
    if (!drawn && lastGood_) {
        try {
            drawWith(device, *lastGood_, subject, Quality::Untimed);
        } catch (const std::exception&) {
            lastGood_.reset();  // The old picture stays as it is.
        }
    }
    if (!shows(entry, subject) || wasDraft != isDraft_) {
        serial_ = nextSerial();
        image_.reset();
    }
    revision_ = entry.revision;
    subjectSerial_ = subject.serial;
}

void Pane::drawWith(Device& device, const Technique& technique, const Subject& subject, Quality quality) {
    const bool draft = quality == Quality::Draft;
    RenderSettings settings = subject.shot.settings;
    if (draft) {
        settings.size = {std::max(settings.size.width / 2, 1), std::max(settings.size.height / 2, 1)};
        settings.msaa = 1;
    }
    Target& target = draft ? draft_ : full_;
    if (target.device != &device || target.settings != settings || !canRetune(target.technique, technique)) {
        // The first frame compiles and uploads, so it is not timed; if it throws, the old target stays.
        std::unique_ptr<Pipeline> pipeline = device.renderer().createPipeline(technique, settings);
        pipeline->draw(subject.frame);
        target = {std::move(pipeline), &device, settings, technique};
        if (!draft) {
            times_ = FrameTimes();
            clockedBy_ = nullptr;
        }
    } else {
        target.pipeline->retune(technique);
        if (quality == Quality::Timed && device.clockReport()) {
            if (std::exchange(clockedBy_, &device) != &device) {
                times_ = FrameTimes(device.createClock());
            }
            times_.time(*target.pipeline, subject.frame);
        } else {
            target.pipeline->draw(subject.frame);
        }
    }
    isDraft_ = draft;
}

std::shared_ptr<const Image> Pane::image() {
    if (!image_ && pipeline() != nullptr) {
        image_ = std::make_shared<const Image>(pipeline()->read());
    }
    return image_;
}

}  // namespace shadelab::viewer
