#pragma once

#include <imgui.h>

#include <map>
#include <memory>

#include "app/viewer/state/pane.hpp"
#include "gl/handle.hpp"

namespace shadelab::viewer {

/// Paints pictures into the current ImGui window, pixel for pixel. A GL pipeline's never leaves the device.
class PicturePainter {
public:
    void paint(Pane& pane, ImVec2 min, ImVec2 max);
    void paint(const std::shared_ptr<const Image>& image, ImVec2 min, ImVec2 max);
    /// Frees the textures of images that were not painted since the last call.
    void sweep();

private:
    struct Upload {
        gl::Texture texture;
        bool used = false;
    };

    std::map<std::shared_ptr<const Image>, Upload> uploads_;
};

}  // namespace shadelab::viewer
