#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "app/viewer/state/session.hpp"

namespace shadelab::viewer {

struct WindowOptions {
    std::optional<Size> size;     ///< In pixels.
    std::optional<double> scale;  ///< Of the panels; without it they follow the screen's.
    std::function<std::unique_ptr<Renderer>()> createCpuRenderer;
};

/// Returns when the window is closed. Throws DeviceError if there can be none.
void runViewer(Opening opening, const WindowOptions& options);

}  // namespace shadelab::viewer
