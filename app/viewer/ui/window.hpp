#pragma once

#include <deque>
#include <optional>
#include <string>
#include <vector>

#include "core/image.hpp"
#include "gl/gl_renderer.hpp"

struct GLFWwindow;

namespace shadelab::viewer {

/// One call of a GLFW input callback, with GLFW's codes.
struct InputEvent {
    enum class Kind { Move, Button, Scroll, Key, Character };

    Kind kind = Kind::Move;
    int code = 0;
    int scancode = 0;
    int action = 0;
    int mods = 0;
    double x = 0;
    double y = 0;
};

/// As the help spells it: "W", "Shift+M", "?", "Ctrl+S", "Left". Empty for any other event.
std::string chordOf(const InputEvent& event);

/// The program's one window, with an OpenGL 3.3 core context that stays current.
class Window {
public:
    /// `size` is in framebuffer pixels; without it the window suits the screen. Throws DeviceError.
    explicit Window(std::optional<Size> size);
    ~Window();
    Window(const Window&) = delete;
    Window& operator=(const Window&) = delete;

    [[nodiscard]] GLFWwindow* handle() const { return handle_; }
    static GlLoader glLoader();

    /// Gathers events, waiting up to `seconds` for the first. True if the window must be painted.
    bool wait(double seconds);
    /// The events for one frame. Clicks and shortcuts get a frame each, so that when frames are slow none is
    /// lost, and each sees what the one before did. `typing` lets characters come together.
    std::vector<InputEvent> takeInput(bool typing);
    std::vector<std::string> takeDroppedFiles();
    bool takeCloseRequest();

    [[nodiscard]] bool minimised() const;
    /// Framebuffer pixels to one of the window's own units: 2 on a Retina screen, 1 on X11 and Windows.
    [[nodiscard]] float pixelRatio() const;
    /// Framebuffer pixels to one pixel of a screen of ordinary density.
    [[nodiscard]] float contentScale() const;

    void setTitle(const std::string& title);
    void present();

private:
    void listen();
    void resize(std::optional<Size> size);

    GLFWwindow* handle_ = nullptr;
    std::deque<InputEvent> input_;
    std::vector<std::string> dropped_;
    std::string title_;
    bool disturbed_ = true;
};

}  // namespace shadelab::viewer
