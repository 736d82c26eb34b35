#pragma once

#include <imgui.h>

#include <span>
#include <string_view>

#include "app/viewer/ui/window.hpp"

// Dear ImGui's set-up, and all that differs between its versions from 1.86 to 1.92.
namespace shadelab::viewer {

/// ImGui works in the window's own units. One exists at a time.
class ImGuiHost {
public:
    explicit ImGuiHost(const Window& window);
    ~ImGuiHost();
    ImGuiHost(const ImGuiHost&) = delete;
    ImGuiHost& operator=(const ImGuiHost&) = delete;

    /// `scale` is the framebuffer pixels to one pixel of the design.
    void beginFrame(std::span<const InputEvent> input, float scale);
    /// Paints the frame into the window's framebuffer.
    void endFrame();

private:
    const Window& window_;
    float scale_ = 0;
    float pixelRatio_ = 0;
};

enum class Font { Regular, Bold, Mono };

ImFont* fontOf(Font font);
/// Until ImGui::PopFont().
void pushFont(Font font);
/// Makes sure that these characters are in the fonts, from the next frame on.
void needGlyphs(std::string_view text);

ImTextureID textureId(unsigned glTexture);

}  // namespace shadelab::viewer
