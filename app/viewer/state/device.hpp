#pragma once

#include <memory>
#include <optional>

#include "measure/timing/clock_choice.hpp"
#include "render/renderer.hpp"

namespace shadelab::viewer {

/// A renderer, and which of its clocks can be believed.
class Device {
public:
    explicit Device(std::unique_ptr<Renderer> renderer);

    [[nodiscard]] Renderer& renderer() const { return *renderer_; }
    [[nodiscard]] const DeviceInfo& info() const { return info_; }

    /// Draws some heavy frames, so it is left until the first picture is up. False if it was done before.
    bool validateClocks();
    /// Nothing before validateClocks().
    [[nodiscard]] const std::optional<ClockReport>& clockReport() const { return clockReport_; }
    /// A new clock of the trusted kind, or null for fenced wall time.
    [[nodiscard]] std::unique_ptr<FrameClock> createClock() const;

private:
    std::unique_ptr<Renderer> renderer_;
    DeviceInfo info_;
    std::optional<ClockReport> clockReport_;
};

}  // namespace shadelab::viewer
