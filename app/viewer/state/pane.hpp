#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>

#include "app/viewer/state/command_line.hpp"
#include "app/viewer/state/device.hpp"
#include "app/viewer/state/frame_times.hpp"
#include "app/viewer/state/technique_list.hpp"

namespace shadelab::viewer {

/// A scene ready to draw.
struct Subject {
    std::uint64_t sceneRevision = 0;
    Shot shot;
    Frame frame;
    std::uint64_t serial = 0;  ///< Differs whenever any of the above does.
};

/// Keeps one technique's picture. When the technique cannot be drawn, the last one that could stands in.
class Pane {
public:
    enum class Quality { Timed, Untimed, Draft };

    /// A draft has fewer pixels, so that a slow device can follow the pointer.
    void draw(Device& device, const Entry& entry, const Subject& subject, Quality quality);

    [[nodiscard]] bool shows(const Entry& entry, const Subject& subject) const {
        return entry.revision == revision_ && subject.serial == subjectSerial_;
    }
    [[nodiscard]] bool isDraft() const { return isDraft_; }
    /// Differs whenever the picture does.
    [[nodiscard]] std::uint64_t serial() const { return serial_; }
    /// Why the picture is not the technique's, or nothing.
    [[nodiscard]] const std::string& error() const { return error_; }

    /// Null until something has been drawn.
    [[nodiscard]] Pipeline* pipeline() const { return (isDraft_ ? draft_ : full_).pipeline.get(); }
    /// Read back when first asked for. Null until something has been drawn.
    std::shared_ptr<const Image> image();

    [[nodiscard]] FrameTimes& times() { return times_; }
    [[nodiscard]] const FrameTimes& times() const { return times_; }

private:
    struct Target {
        std::unique_ptr<Pipeline> pipeline;
        const Device* device = nullptr;
        RenderSettings settings;
        Technique technique;
    };
    /// What a failure depends on; the camera and the time are not among it.
    struct Attempt {
        std::uint64_t techniqueRevision = 0;
        std::uint64_t sceneRevision = 0;
        const Device* device = nullptr;
        RenderSettings settings;

        bool operator==(const Attempt&) const = default;
    };

    void drawWith(Device& device, const Technique& technique, const Subject& subject, Quality quality);

    Target full_;
    Target draft_;
    bool isDraft_ = false;
    std::optional<Technique> lastGood_;
    Attempt failed_;
    std::string error_;
    std::uint64_t revision_ = 0;
    std::uint64_t subjectSerial_ = 0;
    std::uint64_t serial_ = 0;
    std::shared_ptr<const Image> image_;
    FrameTimes times_;
    const Device* clockedBy_ = nullptr;  ///< Whose clock `times_` has.
};

}  // namespace shadelab::viewer
