#include "app/viewer/state/technique_list.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "app/viewer/state/serial.hpp"
#include "app/viewer/state/technique_edits.hpp"
#include "app/viewer/state/winner.hpp"
#include "core/error.hpp"

namespace shadelab::viewer {

TechniqueList::TechniqueList(const std::vector<Technique>& techniques) {
    if (techniques.empty()) {
        throw InputError("the viewer needs a technique");
    }
    for (const Technique& technique : techniques) {
        add(technique);
    }
    select(std::min<std::size_t>(1, size() - 1));
}

void TechniqueList::select(std::size_t index) {
    if (index < size()) {
        selected_ = index;
        compared_ = index > 0 ? index : std::min(std::max<std::size_t>(compared_, 1), size() - 1);
    }
}

void TechniqueList::add(const Technique& technique) {
    if (size() == kMost) {
        throw InputError(fmt::format("the viewer compares at most {} techniques at once", kMost));
    }
    entries_.push_back({nextSerial()});
    set(size() - 1, technique);
    select(size() - 1);
}

void TechniqueList::remove(std::size_t index) {
    if (size() == 1) {
        return;
    }
    entries_.erase(entries_.begin() + static_cast<std::ptrdiff_t>(index));
    compared_ -= compared_ > index ? 1 : 0;
    select(std::min(selected_ > index ? selected_ - 1 : selected_, size() - 1));
}

void TechniqueList::makeReference(std::size_t index) {
    std::swap(entries_[0], entries_[index]);
}

void TechniqueList::set(std::size_t index, const Technique& technique) {
    Entry& entry = entries_[index];
    // The same models keep their reload error: turning a knob does not mend a file.
    if (technique.model != entry.technique.model || technique.farModel != entry.technique.farModel) {
        entry.reloader.watch(isUnsaved(technique) ? std::vector<std::filesystem::path>()
                                                  : watchedFilesOf(technique));
    }
    entry.technique = technique;
    entry.revision = nextSerial();
    if (whyFpsCannotBeHeld(technique)) {
        entry.heldFps.reset();
    }
}

bool TechniqueList::poll(double nowMs) {
    bool changed = false;
    for (std::size_t index = 0; index < size(); ++index) {
        Entry& entry = entries_[index];
        if (!entry.reloader.due(nowMs)) {
            continue;
        }
        const std::string oldError = entry.reloader.error();
        const bool loaded = entry.reloader.attempt(nowMs, [&] {
            set(index, withFreshModels(entry.technique));
            return watchedFilesOf(entry.technique);
        });
        changed = changed || loaded || entry.reloader.error() != oldError;
    }
    return changed;
}

std::optional<std::string> whyFpsCannotBeHeld(const Technique& technique) {
    if (const std::optional<std::string> reason = findOption("threshold")->whyUnused(technique)) {
        return "this moves the threshold, and " + *reason;
    }
    return std::nullopt;
}

}  // namespace shadelab::viewer
