#include "app/viewer/state/document.hpp"

#include <utility>

#include "app/viewer/state/serial.hpp"
#include "app/viewer/state/shader_outline.hpp"
#include "core/path.hpp"
#include "scenefile/scene_file.hpp"

namespace shadelab::viewer {
namespace {

std::vector<std::filesystem::path> watchedFiles(const Scene& scene) {
    std::vector<std::filesystem::path> files =
        outlineOf(frameAt(scene, 0).shader, plainTechnique(loadModel(kSourceModel))).includes;
    files.insert(files.begin(), scene.files.begin(), scene.files.end());
    return files;
}

}  // namespace

Document::Document(std::string source, Scene scene, SceneOverrides overrides)
    : source_(std::move(source)), overrides_(std::move(overrides)) {
    reloader_.watch(watchedFiles(scene));
    adopt(std::move(scene));
}

std::string Document::name() const {
    return toUtf8(pathFromUtf8(source_).filename());
}

void Document::adopt(Scene scene) {
    current_ = {std::move(scene), nextSerial()};
    beforeGesture_ = {withOwnMaterials(current_.scene), current_.revision};
    savedRevision_ = current_.revision;
    conflicted_ = false;
}

void Document::edited() {
    current_.revision = nextSerial();
}

void Document::endGesture() {
    constexpr std::size_t kUndoSteps = 100;
    if (current_.revision == beforeGesture_.revision) {
        return;
    }
    if (undo_.size() == kUndoSteps) {
        undo_.erase(undo_.begin());
    }
    undo_.push_back(std::exchange(beforeGesture_, {withOwnMaterials(current_.scene), current_.revision}));
    redo_.clear();
}

void Document::travel(std::vector<Version>& from, std::vector<Version>& to) {
    endGesture();
    if (from.empty()) {
        return;
    }
    to.push_back(std::exchange(beforeGesture_, std::move(from.back())));
    from.pop_back();
    current_ = {withOwnMaterials(beforeGesture_.scene), beforeGesture_.revision};
}

bool Document::poll(double nowMs) {
    if (hasUnsavedEdits()) {
        const bool changed = reloader_.changed();
        conflicted_ = conflicted_ || changed;
        ownsSource_ = ownsSource_ && !changed;
        return changed;
    }
    // A conflict ends by itself when the edits are undone.
    if (!reloader_.due(nowMs) && !std::exchange(conflicted_, false)) {
        return false;
    }
    ownsSource_ = false;
    const std::string oldError = error();
    return reloader_.attempt(nowMs, [&] {
        revert();
        return watchedFiles(scene());
    }) || error() != oldError;
}

void Document::revert() {
    adopt(loadScene(source_, scene().size, overrides_));
    reloader_.watch(watchedFiles(scene()));
    undo_.clear();
    redo_.clear();
}

Scene Document::seenThrough(const Shot& shot) const {
    Scene seen = scene();
    seen.camera = shot.camera;
    if (shot.mouse || !shot.channels.empty() || !shot.inputsFile.empty()) {
        applyShot(shot, shaderNodeOf(seen));
    }
    return seen;
}

void Document::save(const std::filesystem::path& path, const Shot& shot) {
    endGesture();
    Scene seen = seenThrough(shot);
    seen.size = shot.settings.size;
    saveScene(seen, path);
    // What shows from now on is what the file holds, so `render` cannot draw anything else.
    adopt(loadScene(toUtf8(path)));
    source_ = toUtf8(path);
    overrides_ = {};
    reloader_ = {};
    reloader_.watch(watchedFiles(scene()));
    ownsSource_ = true;
}

}  // namespace shadelab::viewer
