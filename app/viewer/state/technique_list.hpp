#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "app/viewer/state/file_watcher.hpp"
#include "technique/technique.hpp"

namespace shadelab::viewer {

struct Entry {
    std::uint64_t id = 0;
    std::uint64_t revision = 0;  ///< Differs whenever the technique does.
    Technique technique;
    Reloader reloader;
    std::optional<float> heldFps;  ///< The frame rate that its threshold is being moved to hold.
};

/// The techniques on the bench: one at least, the first being the reference.
class TechniqueList {
public:
    static constexpr std::size_t kMost = 9;

    /// Throws InputError for none, or too many.
    explicit TechniqueList(const std::vector<Technique>& techniques);

    [[nodiscard]] const std::vector<Entry>& entries() const { return entries_; }
    [[nodiscard]] std::size_t size() const { return entries_.size(); }
    [[nodiscard]] const Entry& operator[](std::size_t index) const { return entries_[index]; }

    /// The one being edited.
    [[nodiscard]] std::size_t selected() const { return selected_; }
    /// The one last selected other than the reference; the reference if it is alone.
    [[nodiscard]] std::size_t compared() const { return compared_; }
    /// Ignores an index past the end.
    void select(std::size_t index);

    /// Appends and selects it. Throws InputError when there is no room.
    void add(const Technique& technique);
    /// Leaves the last one in place.
    void remove(std::size_t index);
    void makeReference(std::size_t index);
    void set(std::size_t index, const Technique& technique);
    void holdFps(std::size_t index, std::optional<float> fps) { entries_[index].heldFps = fps; }

    /// Reloads users' models whose files changed. True if anything to show has changed.
    bool poll(double nowMs);

private:
    std::vector<Entry> entries_;
    std::size_t selected_ = 0;
    std::size_t compared_ = 0;
};

/// Why the frame-time budget has nothing to move in this technique, if so.
std::optional<std::string> whyFpsCannotBeHeld(const Technique& technique);

/// "A" for the reference, then "B".
inline std::string letterOf(std::size_t index) {
    return std::string(1, static_cast<char>('A' + index));
}

}  // namespace shadelab::viewer
