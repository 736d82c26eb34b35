#pragma once

#include <memory>
#include <optional>

#include "gl/gl_renderer.hpp"

namespace shadelab::gl {

enum class Profile { Core, Compatibility };

/// An OpenGL context that shows nothing, current on the thread that made it for as long as it lives.
/// On Windows and macOS it is a hidden window, which GLFW allows only the main thread to make.
class OffscreenContext {
public:
    /// Throws DeviceError. `threads` reaches llvmpipe, and only before the process first uses OpenGL.
    /// Without `device`, it takes the first that works.
    explicit OffscreenContext(Profile profile = Profile::Core, int threads = 0,
                              std::optional<int> device = std::nullopt);
    /// One more than the last `device` that might work.
    static int deviceCount();
    ~OffscreenContext();
    OffscreenContext(const OffscreenContext&) = delete;
    OffscreenContext& operator=(const OffscreenContext&) = delete;

    static GlFunction findFunction(const char* name);

private:
    struct Native;
    std::unique_ptr<Native> native_;
};

}  // namespace shadelab::gl
