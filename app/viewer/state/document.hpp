#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

#include "app/viewer/state/command_line.hpp"
#include "app/viewer/state/file_watcher.hpp"
#include "scenefile/scene_file.hpp"

namespace shadelab::viewer {

/// The open scene, its edits, and its files on disk. Edits are dropped only by revert().
class Document {
public:
    /// `source` is a built-in name or a path, and `scene` was loaded from it with `overrides`.
    Document(std::string source, Scene scene, SceneOverrides overrides = {});

    [[nodiscard]] const std::string& source() const { return source_; }
    [[nodiscard]] const SceneOverrides& overrides() const { return overrides_; }
    /// The source without its folder.
    [[nodiscard]] std::string name() const;
    /// Call edited() after changing it.
    [[nodiscard]] Scene& scene() { return current_.scene; }
    [[nodiscard]] const Scene& scene() const { return current_.scene; }
    /// Differs whenever the scene does, also between documents.
    [[nodiscard]] std::uint64_t revision() const { return current_.revision; }

    void edited();
    /// Makes all edits since the last call one step of undo.
    void endGesture();
    void undo() { travel(undo_, redo_); }
    void redo() { travel(redo_, undo_); }
    [[nodiscard]] bool hasUnsavedEdits() const { return current_.revision != savedRevision_; }

    /// Reloads changed files, unless that would lose edits. True if anything to show has changed.
    bool poll(double nowMs);
    /// Files changed while there were unsaved edits; revert() or keepEdits() settles it.
    [[nodiscard]] bool conflicted() const { return conflicted_; }
    void keepEdits() { conflicted_ = false; }
    /// Reads the source again. Throws InputError, and then keeps the edits.
    void revert();
    /// Why the files on disk cannot be shown, or nothing.
    [[nodiscard]] const std::string& error() const { return reloader_.error(); }

    /// With the shot's camera, mouse and channels.
    [[nodiscard]] Scene seenThrough(const Shot& shot) const;
    /// Writes the scene as the shot sees it, and makes that file the source. Throws InputError.
    void save(const std::filesystem::path& path, const Shot& shot);
    /// Whether the source is a file that save() wrote and no one has changed, so it holds no comments to
    /// lose.
    [[nodiscard]] bool ownsSource() const { return ownsSource_; }

private:
    struct Version {
        Scene scene;
        std::uint64_t revision = 0;
    };

    void adopt(Scene scene);
    void travel(std::vector<Version>& from, std::vector<Version>& to);

    std::string source_;
    SceneOverrides overrides_;
    Version current_;
    Version beforeGesture_;
    std::vector<Version> undo_;
    std::vector<Version> redo_;
    std::uint64_t savedRevision_ = 0;
    Reloader reloader_;
    bool conflicted_ = false;
    bool ownsSource_ = false;
};

}  // namespace shadelab::viewer
